"""Serials in cells, and the ways in which spreadsheets and people spoil them."""

import re
from collections.abc import Callable, Collection
from itertools import islice

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.options import Question
from oppmaint_core.formats.tables.values.cells import Cell, Day, as_text
from oppmaint_core.formats.tables.values.placeholders import is_no_serial
from oppmaint_core.formatting import listing
from oppmaint_core.i18n import tr

_ROUNDED = re.compile(r"\d([.,]\d+)?e\+\d+", re.IGNORECASE)
# Letters and then digits: nothing can be wrong with such a serial, which spares the slower checks.
_USUAL = re.compile(r"[A-Za-z]+-?[0-9]+")
_LIST_MARK = re.compile(r"[,;\n|]| (?:and|et|und|&|\+) ")
# These may separate two serials, or only two halves of one serial.
_WEAK_MARK = re.compile(r"[/\s]")
_RUN = re.compile(r"(\S+?) ?(?:-|–|\.\.\.?| to | à | bis ) ?(\S+)")
_MAY_LIST = re.compile(r"[\s,;|/–]|\.\.|^([A-Za-z]+-?)\d+-\1\d")
_GROUPED_NUMBER = re.compile(r"\d{1,3}(,\d{3})+|\d+,\d{1,2}")
_CODE_OF_TWO_NUMBERS = re.compile(r"\d{1,4}[-/.]\d{1,4}")
_SHOWN_AS_DATE = re.compile(r"[A-Z][a-zäé]{2}[- ]\d\d|\d\d?\.?[- ][A-Z][a-zäé]{2}|\d\d?([/.])\d\d?\1\d{4}")
_SHORTEST_LISTED = 3


def listed_serials(cells: Collection[Cell]) -> dict[Cell, list[str]]:
    """Find the cells that list several serials, such as "A1001, A1002", and give the serials of each.

    A space or a slash separates serials only if they are alike, and have a prefix or look like the other
    cells.
    """
    found: dict[Cell, list[str]] = {}
    candidates = [text for text in _unusual(cells) if type(text) is str and _MAY_LIST.search(text)]
    usual = {_shape(as_text(cell)) for cell in islice(cells, 1000)} if candidates else set()

    def are_alike(pieces: list[str]) -> bool:
        prefixes = {piece.rstrip("0123456789") for piece in pieces}
        return len(set(map(_shape, pieces))) == 1 and (
            _shape(pieces[0]) in usual
            or (len(prefixes) == 1 and prefixes != {""} and len(pieces[0]) > _SHORTEST_LISTED)
        )

    for text in candidates:
        listed, spaced = (
            list(filter(None, map(str.strip, mark.split(text)))) for mark in (_LIST_MARK, _WEAK_MARK)
        )
        if _are_serials(listed) and (are_alike(listed) or not _GROUPED_NUMBER.fullmatch(text)):
            found[text] = listed
        elif _are_serials(spaced) and are_alike(spaced):
            found[text] = spaced
    return found


def spoilt_serials(cells: Collection[Cell]) -> dict[Cell, str]:
    """Give the fault of each cell that is not one serial: a list, a range, or a code that became a date."""
    if not (texts := _unusual(cells)):
        return {}
    faults = {
        cell: tr(
            "It holds several serials: {serials}. Give each a row of its own.", serials=listing(serials, 4)
        )
        for cell, serials in listed_serials(cells).items()
    }
    usual = {_shape(as_text(cell)) for cell in islice(cells, 1000)}
    # In a text file, "Mar-21" counts as a spoilt 3-21 only if other cells still have codes of that form.
    has_such_codes = any(map(_CODE_OF_TWO_NUMBERS.fullmatch, texts))
    for text in (cell for cell in cells if isinstance(cell, str)) if has_such_codes else texts:
        if isinstance(text, Day) or (has_such_codes and _SHOWN_AS_DATE.fullmatch(text)):
            faults[text] = became_a_date(text)
        elif _is_range(text, usual):
            faults[text] = tr('"{text}" is a range of serials. Give each a row of its own.', text=text[:60])
    return faults


def _unusual(cells: Collection[Cell]) -> list[str]:
    return [
        cell for cell in cells if isinstance(cell, str) and not (cell.isalnum() or _USUAL.fullmatch(cell))
    ]


def _is_range(text: str, usual_shapes: Collection[str]) -> bool:
    """Tell whether a text such as A1001-A1005 joins two serials that look like the column's others."""
    run = _MAY_LIST.search(text) and _RUN.fullmatch(text[:130])
    if not run or not _are_serials([run[1], run[2]]):
        return False
    return run[1] < run[2] and _shape(run[1]) == _shape(run[2]) and _shape(run[1]) in usual_shapes


def became_a_date(text: str) -> str:
    return tr("A spreadsheet has turned this code into the date {date}. Enter it again, as text.", date=text)


def _are_serials(pieces: list[str]) -> bool:
    return len(pieces) > 1 and all(
        len(piece) >= _SHORTEST_LISTED and " " not in piece and any(map(str.isdigit, piece))
        for piece in pieces
    )


def _shape(text: str) -> str:
    """Give a serial's pattern of letters and digits: AB-123 has the shape AA-000."""
    return re.sub(r"\d", "0", re.sub(r"[^\W\d]", "A", text))


def read_serial(text: str, digits: int, fillers: Collection[str]) -> str:
    """Check one serial. If it is all digits, fill it with zeros to the length `digits`; 1 takes them off."""
    if _USUAL.fullmatch(text):
        return text
    if _ROUNDED.fullmatch(text):
        raise InputError(
            tr('A spreadsheet has rounded the serial to "{text}". Enter it again, as text.', text=text)
        )
    if text in fillers or is_no_serial(text) or not text.isprintable():
        shown = " ".join(text[:60].split())
        raise InputError(tr('"{text}" is not a serial. Enter the unit\'s own serial.', text=shown))
    if not (text := without_decimal_zero(text)).isdigit():
        return text
    return (text.lstrip("0") if digits == 1 else text).zfill(digits)


def without_decimal_zero(code: str) -> str:
    """Turn "417.0" into "417". A program that keeps codes as decimal numbers writes the former."""
    return code[:-2] if code.endswith(".0") and code[:-2].isdigit() else code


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
                str(len(long)): tr("one unit: serials have {digits} digits", digits=len(long)),
                "0": tr("two different units"),
            }
            question = tr(
                "{place}: the file has both {long} and {short}. Are they one unit?",
                place=place_of(cell),
                long=long,
                short=short,
            )
            raise Question(question, "serial_digits", choices)
