"""The whole-life objective: approximate dynamic programming for the expected cost of all later returns.

The exact value function depends on every piece's age, which is far too many dimensions to tabulate. So
`outlook` gives it a linear form that the solver can optimise exactly, and `preparation` fits that form to
simulated units. `cache` keeps the result, and `advice` is what the rest of the program calls.

Terms used in this package:

- outlook: a unit type's fitted value function V, the expected discounted cost of a unit's later returns.
- stay: the time in service from one repair to the next return.
- service left: the days until the unit is retired. A stage is one such length at which V is tabulated.
- times: the days after a repair at which reliability is evaluated. A span lies between two of them.
- curve: the part of V that depends on one piece's age.
- multiplier: a factor on a piece's hazard. The typical unit has those of the fleet's average.
- floor: the least chance of lasting a set period that a repair should reach.
- gate: a piece that has to come out before others can be reached.
"""
