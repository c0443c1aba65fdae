"""Stored unit types are kept as numbered revisions, each with its picture."""
