"""Bringing repair history in from tables, and writing it out again."""
