"""GS1 labels: numbered fields in a barcode, in brackets as printed, or in a Digital Link web address."""

import re

from oppmaint_core.errors import InputError
from oppmaint_core.formats.scanning.label import GROUP_SEPARATOR, DamagedLabel, Label, only_value

_PRODUCT, _LOT, _SERIAL, _PART_NUMBER = "01", "10", "21", "240"
_PRODUCT_FIELD = re.compile(r"01(\d{14})", re.ASCII)
# Serial, lot and the dates: what follows the product code on a device label.
_USUAL_NEXT_FIELDS = ("21", "10", "11", "17")
_NO_SERIAL = "This barcode holds a product code but no serial. Scan the one marked (21), or type the serial."


def is_web_address(text: str) -> bool:
    return text.lower().startswith(("http://", "https://"))


def looks_like_gs1(text: str) -> bool:
    """Tell whether a scan with no symbology prefix is GS1. Digits alone need a product code (01)."""
    if re.match(r"\(\d{2,4}\)", text) and re.search(r"\((01|21)\)", text):
        return True
    if GROUP_SEPARATOR in text or is_web_address(text):
        return True
    if not (field := _PRODUCT_FIELD.match(text)):
        return False
    check_sum = sum(int(digit) * (3, 1)[place % 2] for place, digit in enumerate(field[1]))
    return check_sum % 10 == 0 or text[field.end() :].startswith(_USUAL_NEXT_FIELDS)


def without_product_code(text: str) -> str:
    """Cut out the product code, whose digits may spell a short serial by chance."""
    return re.sub(r"(^|^\]\w\w|[(/\x1d])01[)/]?\d{14}", GROUP_SEPARATOR, text, count=1)


def read_gs1(text: str) -> Label:
    """Read the fields of a GS1 label. A web address is only taken apart, never opened."""
    from biip import ParseError
    from biip.gs1_digital_link_uris import GS1DigitalLinkURI
    from biip.gs1_messages import GS1Message

    try:
        if is_web_address(text):
            fields = GS1DigitalLinkURI.parse(text).element_strings
        else:
            fields = (GS1Message.parse_hri if text.startswith("(") else GS1Message.parse)(
                text
            ).element_strings
    except (ParseError, ValueError):
        if is_web_address(text):
            raise InputError("This is a web address, not a serial. Scan the serial's barcode.") from None
        raise InputError(
            "This GS1 barcode is incomplete or misread. Scan it again, or type the serial."
        ) from None
    if any(field.ai.ai == _PRODUCT and field.gtin_error for field in fields):
        raise DamagedLabel("The check digit of this barcode's product code is wrong. Scan it again.")

    def value(number: str, what: str) -> str:
        return only_value([field.value for field in fields if field.ai.ai == number], what)

    return Label(
        value(_SERIAL, "serial"),
        value(_LOT, "lot"),
        value(_PART_NUMBER, "part number"),
        advice=_NO_SERIAL,
        device_id=next((field.value for field in fields if field.ai.ai == _PRODUCT), ""),
    )
