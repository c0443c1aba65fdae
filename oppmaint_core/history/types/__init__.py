"""Stored unit types are kept as numbered revisions, each with its picture.

Each revision supersedes the one before, as in version control. Two benches that edit a type at once leave two
heads, called rivals. Every bench uses the same one of them until a supervisor settles that conflict.
"""
