"""Importing and exporting history."""
