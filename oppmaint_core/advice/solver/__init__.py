"""Finds one unit's cheapest plan that meets the floor. `search` is the way in.

`cost_tables` scores plans. `enumeration` checks all of them if they are few enough. Otherwise `genetic`
searches, with `polish` as its local search.
"""
