"""GS1 labels: numbered fields in a barcode, in brackets as printed, or in a Digital Link web address."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from oppmaint_core.errors import InputError
from oppmaint_core.formats.scanning.label import GROUP_SEPARATOR, DamagedLabel, Label, only_value
from oppmaint_core.i18n import N_, tr

if TYPE_CHECKING:
    from biip.gs1_element_strings import GS1ElementString

_PRODUCT, _LOT, _SERIAL, _PART_NUMBER = "01", "10", "21", "240"
# A returnable asset's identifier (GRAI) has 14 digits, and then the asset's serial.
_ASSET, _ASSET_DIGITS = "8003", 14
# Only fields of fixed length, such as dates, can stand before the product code without a separator.
_PRODUCT_FIELD = re.compile(r"(?P<before>(?:1[1-35-7]\d\d[01]\d[0-3]\d|20\d\d)*)01(?P<code>\d{14})", re.ASCII)
_BRACKETED = re.compile(r"(?=\(\d{2,4}\))")
# Serial, lot and the dates: what follows the product code on a device label.
_USUAL_NEXT_FIELDS = ("21", "10", "11", "17")
_NO_SERIAL = N_(
    "This barcode holds a product code but no serial. Scan the one marked (21), or type the serial."
)


def is_web_address(text: str) -> bool:
    return text.lower().startswith(("http://", "https://"))


def looks_like_gs1(text: str) -> bool:
    """Tell whether a scan with no symbology prefix is GS1. Digits alone need a product code (01)."""
    if re.match(r"\(\d{2,4}\)", text) and re.search(r"\((01|21|8003)\)", text):
        return True
    if GROUP_SEPARATOR in text or is_web_address(text):
        return True
    if not (field := _PRODUCT_FIELD.match(text)):
        return False
    check_sum = sum(int(digit) * (3, 1)[place % 2] for place, digit in enumerate(field["code"]))
    is_sound, goes_on = check_sum % 10 == 0, text[field.end() :].startswith(_USUAL_NEXT_FIELDS)
    return (is_sound and goes_on) if field["before"] else (is_sound or goes_on)


def without_product_code(text: str) -> str:
    """Cut out the product code, whose digits may contain a short serial by chance."""
    return re.sub(r"(^|^\]\w\w|[(/\x1d])01[)/]?\d{14}", GROUP_SEPARATOR, text, count=1)


def read_gs1(text: str) -> Label:
    """Read the fields of a GS1 label. A web address is only taken apart, never opened."""
    from biip import ParseError
    from biip.gs1_digital_link_uris import GS1DigitalLinkURI
    from biip.gs1_messages import GS1Message

    fields: Sequence[GS1ElementString]
    try:
        if is_web_address(text):
            fields = GS1DigitalLinkURI.parse(text).element_strings
        else:
            fields = (
                _bracketed_fields(text) if text.startswith("(") else GS1Message.parse(text).element_strings
            )
    except (ParseError, ValueError):
        if is_web_address(text):
            raise InputError(tr("This is a web address, not a serial. Scan the serial's barcode.")) from None
        raise InputError(
            tr("This GS1 barcode is incomplete or misread. Scan it again, or type the serial.")
        ) from None
    if any(field.ai.ai == _PRODUCT and field.gtin_error for field in fields):
        raise DamagedLabel(tr("The check digit of this barcode's product code is wrong. Scan it again."))

    def value(number: str) -> str:
        return only_value([field.value for field in fields if field.ai.ai == number], f"({number})")

    return Label(
        value(_SERIAL) or value(_ASSET)[_ASSET_DIGITS:],
        value(_LOT),
        value(_PART_NUMBER),
        advice=_NO_SERIAL,
        device_id=value(_PRODUCT),
    )


def _bracketed_fields(text: str) -> list["GS1ElementString"]:
    """Read the printed form, "(01)…(21)…". A serial may hold brackets too, at which biip would cut it."""
    from biip.gs1_messages import GS1Message

    pieces: list[str] = []
    for piece in filter(None, _BRACKETED.split(text)):
        # A number in brackets with nothing after it starts no field.
        if pieces and re.fullmatch(r"\(\d+\)\s*", piece):
            pieces[-1] += piece
        else:
            pieces.append(piece)
    fields = []
    for piece in pieces:
        number, _, value = piece[1:].partition(")")
        (field,) = GS1Message.parse(number + value.strip(" " + GROUP_SEPARATOR)).element_strings
        if field.ai.ai != number:
            raise ValueError("the number in brackets names no field")
        fields.append(field)
    return fields
