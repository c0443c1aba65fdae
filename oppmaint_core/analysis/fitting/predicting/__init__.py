"""What a stored type, with all that it has learnt, says of the units in a history."""
