"""The Unit types screen and its editor."""
