"""ISO/IEC 15434 labels, usual on electronics: "[)>", a format number, and fields such as 1P and S."""

import re
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formats.scanning.gs1 import read_gs1
from oppmaint_core.formats.scanning.label import GROUP_SEPARATOR, Label, only_value
from oppmaint_core.i18n import N_, tr

# Mouser's older labels begin with a stray ">".
_HEADER = re.compile(r">?\[\)>")
# Scanners send RS and EOT in as many ways as GS, so every control character separates two fields.
_SEPARATORS = re.compile(r"[\x00-\x1f]+")
_GS1_FORMAT = "05"
_NO_SERIAL = N_("This barcode holds no serial. Scan the serial's barcode, or type the serial.")


class _Format(NamedTuple):
    """How a format writes a field, and the identifiers of the fields that matter, the best one first."""

    field: re.Pattern[str]
    serial: tuple[str, ...]
    lot: tuple[str, ...]
    part_number: tuple[str, ...]
    device_id: tuple[str, ...] = ()


# 1P is the maker's part number, P the customer's, and 8P a GTIN.
_DATA_IDENTIFIERS = _Format(
    re.compile(r"(\d{0,3}[A-Z])(.+)", re.ASCII | re.IGNORECASE), ("S",), ("1T",), ("1P", "P"), ("8P",)
)
# Aviation and defence name their fields with three letters and a space.
_TEXT_IDENTIFIERS = _Format(
    re.compile(r"([A-Z]{3}) (.+)", re.ASCII | re.IGNORECASE),
    ("SER", "SEQ", "UCN"),
    ("LOT", "LTN"),
    ("PNR", "PNO"),
)
_FORMATS = {"06": _DATA_IDENTIFIERS, "12": _TEXT_IDENTIFIERS, "DD": _TEXT_IDENTIFIERS}


def is_envelope(text: str) -> bool:
    return bool(_HEADER.match(text))


def read_envelope(text: str) -> Label:
    """Read a scan of which `is_envelope` is true."""
    pieces = [piece for piece in _SEPARATORS.split(_HEADER.sub("", text, count=1)) if piece]
    format_number, *rest = pieces or [""]
    if format_number == _GS1_FORMAT:
        return read_gs1(GROUP_SEPARATOR.join(rest))
    if not (known := _FORMATS.get(format_number.upper())):
        raise InputError(
            tr(
                "The fields of this barcode cannot be told apart. "
                "Type the serial, and set the scanner to send control characters."
            )
        )
    fields = [field for piece in rest if (field := known.field.fullmatch(piece))]

    def value(identifiers: tuple[str, ...]) -> str:
        values = (
            only_value([f[2].strip() for f in fields if f[1].upper() == name], name) for name in identifiers
        )
        return next(filter(None, values), "")

    return Label(
        value(known.serial),
        value(known.lot),
        value(known.part_number),
        advice=_NO_SERIAL,
        device_id=value(known.device_id),
    )
