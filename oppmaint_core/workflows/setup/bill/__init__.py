"""A bill of materials is read from a table, and its parts become components."""
