"""Serials in cells."""

import re
from collections.abc import Callable, Collection

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.options import Question
from oppmaint_core.formats.tables.values.cells import Cell, as_text
from oppmaint_core.formats.tables.values.placeholders import is_no_serial
from oppmaint_core.i18n import tr

_ROUNDED = re.compile(r"\d([.,]\d+)?e\+\d+", re.IGNORECASE)
# Letters and then digits: nothing can be wrong with such a serial, which spares the slower checks.
_USUAL = re.compile(r"[A-Za-z]+-?[0-9]+")


def read_serial(text: str, digits: int, fillers: Collection[str]) -> str:
    """Check one serial. If it is all digits, fill it with zeros to the length `digits`; 1 takes them off."""
    if _USUAL.fullmatch(text):
        return text
    if _ROUNDED.fullmatch(text):
        raise InputError(f'A spreadsheet has rounded the serial to "{text}". Enter it again, as text.')
    if text in fillers or is_no_serial(text) or not text.isprintable():
        shown = " ".join(text[:60].split())
        raise InputError(f'"{shown}" is not a serial. Enter the unit\'s own serial.')
    # A program that keeps serials as decimal numbers writes 417 as "417.0".
    if text.endswith(".0") and text[:-2].isdigit():
        text = text[:-2]
    if not text.isdigit():
        return text
    return (text.lstrip("0") if digits == 1 else text).zfill(digits)


def filler_question(serial: str, place: str) -> Question:
    """Make the question whether a serial such as 0000 names a unit."""
    choices = {
        "real": tr("it is a unit's real serial"),
        "filler": tr("it is not a serial: its rows cannot be used"),
    }
    question = tr(
        '{place}: is "{serial}" a real serial, or a filler for one that was not known?',
        place=place,
        serial=serial,
    )
    return Question(question, "round_serials", choices)


def ask_about_zeros(cells: Collection[Cell], place_of: Callable[[Cell], str]) -> None:
    """Raise a Question if two serials differ only in their leading zeros."""
    seen: dict[str, Cell] = {}
    for cell in cells:
        if not (text := as_text(cell)).isdigit() or not (number := text.lstrip("0")):
            continue
        other = seen.setdefault(number, cell)
        if as_text(other) != text:
            short, long = sorted((text, as_text(other)), key=len)
            choices = {
                str(len(long)): f"one unit: serials have {len(long)} digits",
                "0": "two different units",
            }
            question = f"{place_of(cell)}: the file has both {long} and {short}. Are they one unit?"
            raise Question(question, "serial_digits", choices)
