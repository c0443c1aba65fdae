"""Whether the advice pays over the whole life of new units."""
