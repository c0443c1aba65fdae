"""What the advice does for each of some given units."""
