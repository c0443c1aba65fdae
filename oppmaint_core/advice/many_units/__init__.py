"""Advises thousands of units of one type at once, for simulations and for preparing a whole-life type."""
