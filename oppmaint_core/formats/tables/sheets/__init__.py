"""Turning each kind of workbook into rows of cells that mean what the sheet shows."""
