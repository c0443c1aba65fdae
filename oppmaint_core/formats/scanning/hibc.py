"""HIBC labels: a plus sign, the product, further fields after slashes, and a modulo 43 check character."""

import re

from oppmaint_core.formats.scanning.label import DamagedLabel, Label
from oppmaint_core.i18n import N_, tr

_ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-. $/+%"
# "$+" or "S" leads a serial directly. After "$$+" a flag says how long the expiry date before it is:
# 0 or 1 begins MMYY, 2 and 3 take six digits, 4 eight, 5 five, 6 seven, and 7 none.
_EXPIRY = r"(?:[01]\d{3}|[23]\d{6}|4\d{8}|5\d{5}|6\d{7}|7)"
_SERIAL_FIELD = re.compile(rf"(?:S|\$\+|\$\$\+{_EXPIRY})(.+)")
# A lot has the same prefixes, without the plus sign. Older labels put a quantity before the date (8 and two
# digits, or 9 and five), or have no sign at all and five digits for the year and its day.
_QUANTITY = r"(?:8\d\d|9\d{5})?"
_LOT_FIELD = re.compile(rf"(?:\$\${_QUANTITY}{_EXPIRY}|\$(?![$+])|\d\d[0-3]\d\d)(.+)")
_NO_SERIAL = N_("This barcode holds a product code but no serial. Scan the other one, or type the serial.")


def _unframed(text: str) -> str:
    # The printed line under the bars is framed by asterisks.
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == "*" else text


def is_hibc(text: str) -> bool:
    label = _unframed(text.upper())
    # A secondary barcode that starts with a date could be any number, so its check character must be right.
    return bool(
        re.match(r"\+([A-Z][A-Z0-9]{5}|\$)", label)
        or (re.match(r"\+\d\d[0-3]\d\d...", label) and _is_sound(label))
    )


def _is_sound(label: str) -> bool:
    data, check = label[:-1], label[-1]
    return (
        set(data) <= set(_ALPHABET) and _ALPHABET[sum(map(_ALPHABET.index, data)) % len(_ALPHABET)] == check
    )


def read_hibc(text: str) -> Label:
    """Read a scan of which `is_hibc` is true."""
    label = _unframed(text.upper())
    if not _is_sound(label):
        raise DamagedLabel(tr("The check character of this HIBC barcode is wrong. Scan it again."))
    # A secondary barcode has no product code, and ends with a character that links it to the primary one.
    product, *fields = label[1:-1].split("/") if label[1].isalpha() else ["", *label[1:-2].split("/")]

    def first(pattern: re.Pattern[str]) -> str:
        return next((found[1].strip() for field in fields if (found := pattern.fullmatch(field))), "")

    return Label(first(_SERIAL_FIELD), first(_LOT_FIELD), advice=_NO_SERIAL, device_id=product)
