"""The forecast says which units will come back, and which parts they will need.

It is a Monte Carlo simulation, and a future is one replication of it. `returns` is the way in.
"""
