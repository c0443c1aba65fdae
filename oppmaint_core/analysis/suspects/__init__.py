"""Which parts of a unit have most likely failed, from its complaint and its ages."""
