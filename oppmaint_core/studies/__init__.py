"""Studies of a policy: on a fleet, under other figures, and over simulated years."""
