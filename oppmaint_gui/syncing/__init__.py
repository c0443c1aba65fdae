"""Syncing in the background, and showing how it stands."""
