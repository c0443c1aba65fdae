"""The append-only record store and the settings of this PC."""
