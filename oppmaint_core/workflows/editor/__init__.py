"""The state of the unit type editor: a draft, and the changes that can be made to it."""
