"""The whole-life objective: approximate dynamic programming for the expected cost of all later returns.

The exact value of a unit depends on every piece's age, which is far too many dimensions to tabulate. So
`outlook` gives it a form that the solver can optimise exactly, and `preparation` fits that form to simulated
units. `cache` keeps the result, and `advice` is what the rest of the program calls.
"""
