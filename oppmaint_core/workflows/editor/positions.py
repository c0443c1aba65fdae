"""The marks of pieces on a board (reference designators), as a bill lists them: "C1, C2, C5-C8"."""

import re

from oppmaint_core.model.unit_type import MAX_PIECES

_MARK = re.compile(r"[A-Z]{1,4}\d{1,4}[A-Z]?|[A-Z]{1,4}\?", re.IGNORECASE)
_RANGE = re.compile(r"([A-Z]+)(\d{1,4})-\1?(\d{1,4})", re.IGNORECASE)
_DASH = re.compile(r"(?<=\d) ?(?:-|–|\.\.\.?|…|~| to | à | bis ) ?(?=[A-Za-z]*\d)")


def marks_in(text: str) -> list[str]:
    """List the marks of a cell, with its ranges written out. Words such as "front left" stay one mark."""
    marks = []
    for item in filter(None, map(str.strip, re.split(r"[,;\n]", text))):
        words = [mark for word in re.split(r"[\s/]+", _DASH.sub("-", item)) for mark in _written_out(word)]
        marks += words if all(map(_MARK.fullmatch, words)) else [item]
    return marks


def are_marks(text: str) -> bool:
    """Tell whether a cell holds nothing but marks such as C1 and R12."""
    return all(map(_MARK.fullmatch, marks_in(text)))


def _written_out(word: str) -> list[str]:
    found = _RANGE.fullmatch(word)
    if not found or not 0 < int(found[3]) - int(found[2]) < MAX_PIECES:
        return [word]
    letters, first, last = found.groups()
    width = len(first) if first.startswith("0") else 1
    return [f"{letters}{number:0{width}}" for number in range(int(first), int(last) + 1)]
