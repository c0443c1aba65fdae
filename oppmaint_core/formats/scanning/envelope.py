"""ISO/IEC 15434 labels, usual on electronics: "[)>", a format number, and fields such as 1P and S."""

import re

from oppmaint_core.errors import InputError
from oppmaint_core.formats.scanning.gs1 import read_gs1
from oppmaint_core.formats.scanning.label import GROUP_SEPARATOR, Label, only_value

ENVELOPE_HEADER = "[)>"
# Scanners send RS and EOT in as many ways as GS, so every control character parts two fields.
_SEPARATORS = re.compile(r"[\x00-\x1f]+")
_FIELD = re.compile(r"(\d{0,3}[A-Z])(.+)", re.ASCII | re.IGNORECASE)
_GS1_FORMAT, _IDENTIFIER_FORMAT = "05", "06"
_NO_SERIAL = "This barcode holds no serial (field S). Scan the serial's barcode, or type the serial."


def read_envelope(text: str) -> Label:
    """Read a scan that starts with the header."""
    pieces = [piece for piece in _SEPARATORS.split(text.removeprefix(ENVELOPE_HEADER)) if piece]
    format_number, *rest = pieces or [""]
    if format_number == _GS1_FORMAT:
        return read_gs1(GROUP_SEPARATOR.join(rest))
    if format_number != _IDENTIFIER_FORMAT:
        raise InputError(
            "The fields of this barcode cannot be told apart. Type the serial, "
            "and set the scanner to send control characters."
        )
    fields = [field for piece in rest if (field := _FIELD.fullmatch(piece))]

    def value(identifier: str, what: str) -> str:
        return only_value([field[2].strip() for field in fields if field[1].upper() == identifier], what)

    # 1P is the maker's part number, and P the customer's.
    part_number = value("1P", "part number") or value("P", "part number")
    return Label(value("S", "serial"), value("1T", "lot"), part_number, advice=_NO_SERIAL)
