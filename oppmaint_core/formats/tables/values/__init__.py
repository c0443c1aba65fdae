"""The third step: reading what the cells of a column mean, as dates, numbers, serials and the like."""
