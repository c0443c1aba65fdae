"""Holds what a type predicts against its record."""
