"""HIBC labels: a plus sign, the product, further fields after slashes, and a modulo 43 check character."""

import re

from oppmaint_core.formats.scanning.label import DamagedLabel, Label

_ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-. $/+%"
# "$+" or "S" leads a serial directly. After "$$+" a flag says how long the expiry date before it is:
# 0 or 1 begins MMYY, 2 and 3 take six digits, 4 eight, 5 five, 6 seven, and 7 none.
_EXPIRY = r"(?:[01]\d{3}|[23]\d{6}|4\d{8}|5\d{5}|6\d{7}|7)"
_SERIAL_FIELD = re.compile(rf"(?:S|\$\+|\$\$\+{_EXPIRY})(.+)")
# A lot is led in the same way, without the plus sign.
_LOT_FIELD = re.compile(rf"(?:\$\${_EXPIRY}|\$(?![$+]))(.+)")
_NO_SERIAL = "This barcode holds a product code but no serial. Scan the other one, or type the serial."


def _unframed(text: str) -> str:
    # The printed line under the bars is framed by asterisks.
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == "*" else text


def is_hibc(text: str) -> bool:
    return bool(re.match(r"\+([A-Z][A-Z0-9]{5}|\$)", _unframed(text.upper())))


def read_hibc(text: str) -> Label:
    """Read a scan of which `is_hibc` is true."""
    label = _unframed(text.upper())
    data, check = label[:-1], label[-1]
    if set(data) - set(_ALPHABET) or _ALPHABET[sum(map(_ALPHABET.index, data)) % len(_ALPHABET)] != check:
        raise DamagedLabel("The check character of this HIBC barcode is wrong. Scan it again.")
    # A second barcode of its own has no product, and ends with a character that links it to the first.
    fields = data[1:-1].split("/") if data.startswith("+$") else data.split("/")[1:]

    def first(pattern: re.Pattern[str]) -> str:
        return next((found[1].strip() for field in fields if (found := pattern.fullmatch(field))), "")

    product = "" if data.startswith("+$") else data[1:].split("/")[0]
    return Label(first(_SERIAL_FIELD), first(_LOT_FIELD), advice=_NO_SERIAL, device_id=product)
