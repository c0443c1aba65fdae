"""Printing results."""

import json
from collections.abc import Sequence


def print_json(value: object) -> None:
    """One line of strict JSON."""
    print(json.dumps(value, allow_nan=False))


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Rows in aligned columns; the first is the header."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print_text("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def print_text(text: str) -> None:
    """Screen wording, with the typographic characters that terminals and scripts trip on made plain."""
    print(text.replace("\u00a0", " ").replace("−", "-").replace("→", "->"))
