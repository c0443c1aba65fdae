"""The structure diagram."""
