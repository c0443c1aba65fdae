"""The kinds of text and number that a unit type's keys hold."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field, StringConstraints

from oppmaint_core.i18n import tr
from oppmaint_core.schema import MAX_DAYS, Number

_TABLE_HEADERS = ("serial", "failed")


def _usable_id(text: str) -> str:
    if re.search(r"[\s,;|=]", text):
        raise ValueError(
            tr('"{text}" holds a space or one of , ; | = which part ids in lists. Use _ or -', text=text)
        )
    if text.casefold() in _TABLE_HEADERS:
        raise ValueError(tr('"{text}" is a column of the units table. Choose another id', text=text))
    return text


def _one_line(text: str) -> str:
    if re.search(r"[\x00-\x1f]", text):
        raise ValueError(tr("holds a line break or control character. Keep it to one line"))
    return text


Label = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200), AfterValidator(_one_line)]
Code = Annotated[Label, Field(min_length=1, max_length=64)]
ComponentId = Annotated[Code, AfterValidator(_usable_id)]
Days = Annotated[Number, Field(gt=0, le=MAX_DAYS)]
