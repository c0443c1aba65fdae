"""A unit's visit to the bench, from the scan to the record."""
