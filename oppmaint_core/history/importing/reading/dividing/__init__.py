"""This makes each row of a file complete in itself, and divides the rows among the unit types."""
