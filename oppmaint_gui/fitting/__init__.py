"""Learning a type's lifetimes from its history."""
