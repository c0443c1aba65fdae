"""This is the one place that works out a unit's chance of lasting, and draws how it comes back.

The model is one of competing risks with proportional hazards. Each piece has its lifetime's cumulative hazard
times a multiplier. The unit needs every piece, except that a redundancy group needs only some of its members.
A repair adds a hazard of its own, which grows with the number of pieces that came out.

`opened_unit` gives the chance for the unit on the bench, and `risks` for many units at once. A new kind of
risk is added to `risks`, which the solver, the simulations and the back-test all use.
"""
