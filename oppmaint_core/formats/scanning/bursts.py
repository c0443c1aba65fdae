"""Telling a scan from typing, once keys have come faster than a person usually types."""

import re

from oppmaint_core.formats.scanning.label import GROUP_SEPARATOR

SHORTEST_SCAN = 4
_SHORTEST_WITH_ENTER = 2
# A remote desktop or a text expander can send these in one go, and no serial looks like them.
_AGE_OR_DATE = re.compile(r"~?[\d.,]+ (d|y|mo|h|days?|years?|months?|hours?)|\d{4}-\d\d-\d\d")
_LABEL_STARTS = ("[)>", ">[)>", "]", "+", "(", "http")


def is_scan(text: str, *, ended: bool, in_text_field: bool) -> bool:
    """Judge a burst of keys. `ended` says that Enter or Tab came as part of it."""
    text = text.strip(GROUP_SEPARATOR)
    has_digit = any(map(str.isdigit, text))
    if len(text) < (_SHORTEST_WITH_ENTER if ended and has_digit else SHORTEST_SCAN):
        return False
    if _AGE_OR_DATE.fullmatch(text):
        return False
    if not in_text_field or (has_digit and text.lower().startswith(_LABEL_STARTS)):
        return True
    # Quick fingers can run four letters together, but they do not add Enter at that speed.
    words = text.split()
    if not has_digit:
        return (ended and len(words) == 1) or not any(map(str.isascii, filter(str.isalpha, text)))
    return ended or len(words) <= 2
