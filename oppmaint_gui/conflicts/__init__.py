"""Showing and settling conflicts between benches."""
