"""What people and programs write where they have no value."""

import re
from collections.abc import Collection

from oppmaint_core.formats.tables.values.cells import folded

_BLANKS = frozenset(
    {
        "",
        "none",
        "null",
        "(null)",
        "<null>",
        "\\n",
        "nil",
        "nan",
        "nat",
        "<na>",
        "(blank)",
        "(empty)",
        "(none)",
    }
    | {"na", "n/a", "n.a", "n. a", "n/d", "not applicable", "k.a", "keine", "entfällt", "aucun", "néant"}
)
_DASHES = "-–—−_. "
# These say that there is a value, but that the writer did not know it.
_UNKNOWNS = frozenset(
    {
        "unknown",
        "unk",
        "not known",
        "not available",
        "not given",
        "not provided",
        "missing",
        "tbd",
        "tba",
        "tbc",
    }
    | {"unreadable", "illegible", "no serial", "no serial number", "no s/n", "no sn", "nsn", "no label"}
    | {"unbekannt", "ohne", "inconnu", "desconocido", "ditto", "same", "same as above", '"', "''", "〃"}
)
# The first and last years of common databases and programs. They write these for "no date" and "not yet".
_EDGE_YEARS = {"0001", "0100", "1601", "1753", "1800", "1899", "1900", "1901", "1904"}
_EDGE_YEARS |= {"2099", "2100", "2199", "2200", "2999", "3000", "4000", "4712", "9000", "9998"}
_EDGE_DAYS = ([0, 1], [1, 1], [12, 30], [12, 31])
# The start of Unix time, as seen east and west of Greenwich, and the ends of two other clocks.
_EDGE_DATES = ([1, 1, 1970], [12, 31, 1969], [1, 19, 2038], [6, 6, 2079])
# Excel's day numbers for 1 January 1900 and 31 December 9999, and a date field filled with nines.
_EDGE_NUMBERS = ("1", "2958465", "99999999")


def is_blank(text: str) -> bool:
    """Tell whether the text only says that there is nothing, as "N/A" and "-" do."""
    word = folded(text)
    return word in _BLANKS or not word.strip(_DASHES)


def is_no_serial(text: str) -> bool:
    """Tell whether the text stands in for a serial that the writer did not have."""
    word = folded(text)
    is_crossed_out = not word.strip(_DASHES + "?*/") or (len(word) >= 3 and not word.strip("x"))
    return word in _BLANKS or word.strip("()<>[]") in _UNKNOWNS or is_crossed_out


def filler_serials(serials: Collection[str]) -> set[str]:
    """Pick out serials such as 0000 and 999999, unless the next number shows that they belong to a run."""
    zeros = {serial for serial in serials if not serial.strip("0") and serial[:-1] + "1" not in serials}
    nines = {serial for serial in serials if len(serial) >= 6 and not serial.strip("9")}
    return zeros | {serial for serial in nines if serial[:-1] + "8" not in serials}


def is_placeholder_date(parts: list[str]) -> bool:
    """Tell whether a date is a placeholder. `parts` are its year, month and day as digits, in any order."""
    numbers = sorted(map(int, parts))
    if not any(numbers) or (len(parts) == 1 and parts[0] in _EDGE_NUMBERS):
        return True
    if len(parts) != 3:
        return False
    if numbers in _EDGE_DATES or numbers == [0, 0, 1] or numbers[2] == 9999:
        return True
    year = max(parts, key=len)
    numbers.remove(int(year))
    return year in _EDGE_YEARS and numbers in _EDGE_DAYS


def is_empty_date_mask(text: str) -> bool:
    """Tell whether the text is a date field that nobody filled in, such as "__/__/____"."""
    return bool(re.fullmatch(r"[-_./ ]+|(dd|mm|yyyy|yy)([-./](dd|mm|yyyy|yy)){2}", text))
