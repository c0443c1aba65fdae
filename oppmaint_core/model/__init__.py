"""A unit type, its file, and the state of one unit on the bench."""
