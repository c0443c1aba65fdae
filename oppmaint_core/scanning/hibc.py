"""HIBC supplier labels: "+", the product, "/"-parted extra data, and a modulo 43 check character."""

import re

from oppmaint_core.errors import InputError

_ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-. $/+%"
# "$+" or "S" leads a serial directly. After "$$+" a flag says how long the expiry date before it is:
# 0 or 1 begins MMYY, 2 and 3 take six digits, 4 eight, 5 five, 6 seven, and 7 none.
_SERIAL_FIELD = re.compile(r"(?:S|\$\+|\$\$\+(?:[01]\d{3}|[23]\d{6}|4\d{8}|5\d{5}|6\d{7}|7))(.+)")


def _unframed(text: str) -> str:
    # The printed line under the bars is framed by asterisks.
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == "*" else text


def is_hibc(text: str) -> bool:
    return bool(re.match(r"\+([A-Z][A-Z0-9]{5}|\$)", _unframed(text.upper())))


def hibc_serial(text: str) -> str:
    label = _unframed(text.upper())
    data, check = label[:-1], label[-1]
    if set(data) - set(_ALPHABET) or _ALPHABET[sum(map(_ALPHABET.index, data)) % len(_ALPHABET)] != check:
        raise InputError("The check character of this HIBC barcode is wrong. Scan it again.")
    # A second barcode of its own has no product, and ends with a character that links it to the first.
    fields = data[1:-1].split("/") if data.startswith("+$") else data.split("/")[1:]
    for field in fields:
        if serial := _SERIAL_FIELD.fullmatch(field):
            return serial[1].strip()
    raise InputError(
        "This barcode holds a product code but no serial. Scan the other one, or type the serial."
    )
