"""A unit's history is put into words here, for the Units screen."""
