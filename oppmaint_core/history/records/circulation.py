"""These records tell how units travel between the workshop and the customers."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, NamedTuple

from pydantic import Field, StrictBool, StrictInt

from oppmaint_core.history.records.kind import DataclassBody, RecordKind, ValidatedBody
from oppmaint_core.history.storage.records import Record

MOST_TYPICAL_DAYS = 3650
_TypicalDays = Annotated[StrictInt, Field(ge=0, le=MOST_TYPICAL_DAYS)]


class Circulation(ValidatedBody):
    """This says how the units of a type get back to customers. It supersedes the statement before it."""

    # Under advance exchange the customer gets a spare at once, and the repaired unit goes on the shelf.
    exchange: StrictBool = False
    # From a unit's removal until the workshop receives it.
    transit_days: _TypicalDays = 0
    # From the end of its repair until it is installed again.
    shelf_days: _TypicalDays = 0

    @property
    def longest_shelf_days(self) -> int:
        """Give the wait on the shelf beyond which the swap list may well lack the unit's installation."""
        return max(4 * self.shelf_days, self.shelf_days + 120)


# The typical days that are assumed if nobody has stated them, and the swap lists have too few examples.
USUAL_EXCHANGE = Circulation(exchange=True, transit_days=30, shelf_days=90)
CIRCULATION = RecordKind("circulation", Circulation, of_one_unit=False)


@dataclass(frozen=True, slots=True)
class Swap(DataclassBody):
    """This is one unit's half of a row of a swap list: it was put into a system, or taken out."""

    day: date
    installed: bool
    system: str = ""


class RecordedSwap(NamedTuple):
    swap: Swap
    record: Record
