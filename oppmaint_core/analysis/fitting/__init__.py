"""Learning lifetimes from life data and from the stored history."""
