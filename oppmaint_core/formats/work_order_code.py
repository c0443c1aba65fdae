"""The barcode on a work order, which names the unit and its job.

It is Code 128, which every scanner reads, and it holds digits only. Code 128 packs two digits into one
symbol, so spelling each character as two digits makes it no longer. Digits also survive Caps Lock and the
swapped letters of other keyboard layouts, and the check digits tell which layout garbled the digit row.

    88 | digest of the part number (6) | serial | 99 | job number | check digits (6)

Nothing has to be looked up, so the code works on any bench, and for a unit that is not on file yet.
"""

import re
import zlib
from collections.abc import Iterable
from typing import NamedTuple

from oppmaint_core.formats.scanning.keyboards import ungarbled

_PREFIX, _SEPARATOR = "88", "99"
# Printable ASCII takes the pairs 00 to 94. Any other character is this pair and then its code point.
_ESCAPE = "95"
_CHARACTER = r"(?:[0-8]\d|9[0-4]|95\d{6})"
_CODE = re.compile(rf"{_PREFIX}(\d{{6}})({_CHARACTER}+)(?:{_SEPARATOR}({_CHARACTER}+))?(\d{{6}})", re.ASCII)
# A longer code would need bars too thin for an office printer, or be too wide for a hand scanner.
_MOST_DIGITS, _MOST_DIGITS_WITH_JOB = 150, 72
_UNSHIFTED = str.maketrans("!@#$%^&*()", "1234567890")
# Scanners may send a symbology identifier, such as "]C0", before the code.
_IDENTIFIER_LENGTH = 3


class ScannedWorkOrder(NamedTuple):
    """What a work order's barcode says."""

    # Empty if none of the unit types on file has the number that was printed.
    part_number: str
    serial: str
    # Empty if the job had no number, or if it was too long for the barcode.
    job: str


def work_order_code(part_number: str, serial: str, job: str = "") -> str:
    """Give the digits of the barcode. There are none if the serial is missing, or too long to print."""
    unit = _PREFIX + _digest(part_number) + _spelt(serial)
    with_job = _checked(unit + _SEPARATOR + _spelt(job))
    code = with_job if job and len(with_job) <= _MOST_DIGITS_WITH_JOB else _checked(unit)
    return code if len(code) <= _MOST_DIGITS and _CODE.fullmatch(code) else ""


def read_work_order_code(scan: str, part_numbers: Iterable[str] = ()) -> ScannedWorkOrder | None:
    """Read a scan on any keyboard layout, or give None if it is not a work order's barcode.

    `part_numbers` are those of the unit types on file. They are read only if the scan is such a barcode.
    """
    typed = "".join(filter(str.isprintable, scan)).strip()
    if len(typed) > _MOST_DIGITS + _IDENTIFIER_LENGTH:
        return None
    # On Linux, Caps Lock turns the é of a French digit row into É.
    for reading in (typed, *ungarbled(typed), *ungarbled(typed.lower())):
        digits = reading.translate(_UNSHIFTED)
        # The identifier's bracket is a dead key on some layouts, so fewer characters may come of it.
        for start in range(_IDENTIFIER_LENGTH + 1):
            fields = _CODE.fullmatch(digits, start)
            if fields and fields[0] == _checked(digits[start : fields.start(4)]):
                types = {name for name in part_numbers if _digest(name) == fields[1]}
                part_number = types.pop() if len(types) == 1 else ""
                return ScannedWorkOrder(part_number, _read(fields[2]), _read(fields[3] or ""))
    return None


def _digest(text: str) -> str:
    return f"{zlib.crc32(text.encode('utf-8', 'replace')) % 10**6:06}"


def _checked(digits: str) -> str:
    return digits + _digest(digits)


def _spelt(text: str) -> str:
    return "".join(
        f"{ord(each) - 32:02}" if " " <= each <= "~" else f"{_ESCAPE}{ord(each):06}" for each in text
    )


def _read(digits: str) -> str:
    return "".join(
        chr(int(each) + 32 if len(each) == 2 else int(each.removeprefix(_ESCAPE)))
        for each in re.findall(_CHARACTER, digits)
    )
