"""The model describes a unit type, the lifetimes of its components, and one unit on the bench."""
