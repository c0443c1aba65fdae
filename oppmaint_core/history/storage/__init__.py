"""This package holds the append-only store of records, and this PC's settings."""
