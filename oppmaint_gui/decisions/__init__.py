"""The list of recorded decisions."""
