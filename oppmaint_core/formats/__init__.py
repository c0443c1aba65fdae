"""Formats turn outside text into values and back: tables, barcodes, typed entries and documents."""
