"""Exports are compared with what is on file, stored and undone here."""
