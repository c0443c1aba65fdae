"""Unit types, lifetimes and the state of a unit on the bench."""
