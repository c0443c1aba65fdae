"""One unit's records are replayed into its times in service and the life of each piece."""
