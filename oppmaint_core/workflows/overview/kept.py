"""The overview's figures, as they are cached between runs. They hold no words, so they suit any language."""

from datetime import datetime
from typing import NamedTuple

from oppmaint_core.analysis.studies.worth.figures import YearlyWorth
from oppmaint_core.model.fleet import RecordCheck
from oppmaint_core.schema import Frozen

# The stock list looks this far ahead of each type's history.
STOCK_DAYS = 90


class ListedType(NamedTuple):
    part_number: str
    name: str


class ListedTypes(Frozen):
    """This lists the overview's types, since reading a hundred of their revisions would take seconds."""

    types: tuple[ListedType, ...]


class PartNeed(NamedTuple):
    """This says how many pieces of one component a type's repairs will take."""

    id: str
    name: str
    price: float
    expected: float
    # A histogram: for each number of pieces, how many of the forecast's futures needed that many.
    futures: dict[int, int]
    # What else the workshop's files call it, such as the number that superseded its id.
    aliases: tuple[str, ...] = ()


class TypeFigures(Frozen):
    # A digest of all that they depend on.
    inputs: str
    worked_out_at: datetime
    floor: float
    units: int
    check: RecordCheck
    # False until the worth and the needs, which take longest, have been worked out once.
    is_complete: bool = True
    worth: YearlyWorth | None = None
    needs: tuple[PartNeed, ...] = ()
    # Why the worth or the needs could not be worked out. This alone is in words.
    problem: str = ""
