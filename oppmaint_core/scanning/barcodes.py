"""The serial in a plain, GS1 or HIBC barcode."""

import re

from oppmaint_core.errors import InputError
from oppmaint_core.scanning.hibc import hibc_serial, is_hibc

GROUP_SEPARATOR = "\x1d"
MAX_SERIAL_LENGTH = 64
_MAX_SCAN_LENGTH = 500
_SYMBOLOGY = re.compile(r"\][a-z][0-9a-z]", re.IGNORECASE)
_GS1_SYMBOLOGIES = ("]c1", "]d2", "]e0", "]q3", "]j1")
_GTIN_FIELD = re.compile(r"01(\d{14})", re.ASCII)
# Serial, lot and the dates: what follows the product code on a device label.
_USUAL_NEXT_FIELDS = ("21", "10", "11", "17")


def read_serial(scan: str) -> str:
    """The serial as printed, or InputError if the scan is damaged or holds none."""
    if len(scan) > _MAX_SCAN_LENGTH:
        raise InputError(
            f"This scan is longer than {_MAX_SCAN_LENGTH} characters. Scan the serial's barcode."
        )
    # Spaces stay for now: an HIBC check character can be one.
    text = scan.strip("\r\n\t\x02\x03").lstrip()
    declared_gs1 = text.startswith(GROUP_SEPARATOR)
    if symbology := _SYMBOLOGY.match(text):
        text, declared_gs1 = text[3:], symbology[0].lower() in _GS1_SYMBOLOGIES
    if is_hibc(text):
        return _checked(hibc_serial(text))
    text = text.strip(f" {GROUP_SEPARATOR}")
    if declared_gs1 or _looks_like_gs1(text):
        return _checked(_gs1_serial(text))
    return _checked(text)


def _checked(serial: str) -> str:
    if not serial:
        raise InputError("Scan or type a serial.")
    if len(serial) > MAX_SERIAL_LENGTH:
        raise InputError(
            f"A serial has at most {MAX_SERIAL_LENGTH} characters; this has {len(serial)}. Scan again."
        )
    if not serial.isprintable():
        raise InputError(
            "This scan holds control characters, which no serial has. Scan the serial's barcode."
        )
    return serial


def _looks_like_gs1(text: str) -> bool:
    """Without a symbology prefix, digits alone may be a plain serial: GS1 needs a product code (01)."""
    if re.match(r"\(\d{2,4}\)", text) and re.search(r"\((01|21)\)", text):
        return True
    if GROUP_SEPARATOR in text:
        return True
    if not (field := _GTIN_FIELD.match(text)):
        return False
    check_sum = sum(int(digit) * (3, 1)[place % 2] for place, digit in enumerate(field[1]))
    return check_sum % 10 == 0 or text[field.end() :].startswith(_USUAL_NEXT_FIELDS)


def _gs1_serial(text: str) -> str:
    from biip import ParseError
    from biip.gs1_messages import GS1Message

    try:
        message = GS1Message.parse_hri(text) if text.startswith("(") else GS1Message.parse(text)
    except (ParseError, ValueError):
        raise InputError(
            "This GS1 barcode is incomplete or misread. Scan it again, or type the serial."
        ) from None
    fields = {field.ai.ai: field for field in message.element_strings}
    if "01" in fields and fields["01"].gtin_error:
        raise InputError("The check digit of this barcode's product code is wrong. Scan it again.")
    if "21" not in fields:
        raise InputError(
            "This barcode holds a product code but no serial. Scan the one marked (21), or type the serial."
        )
    return fields["21"].value
