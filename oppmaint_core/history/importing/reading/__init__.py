"""This package recognises spreadsheets of history, and gathers what they say of each unit type."""
