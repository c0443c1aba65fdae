"""These modules read what the cells of a column mean: dates, numbers, serials and the like."""
