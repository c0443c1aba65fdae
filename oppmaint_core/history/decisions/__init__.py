"""Decisions that were made on a bench are recorded, listed and reviewed here."""
