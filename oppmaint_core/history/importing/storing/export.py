"""An export is what one import's files say about one unit type. Reading ends here, and storing begins."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple

from oppmaint_core.history.records.circulation import Circulation
from oppmaint_core.history.records.listing import Fact
from oppmaint_core.history.storage.records import Record, serial_key
from oppmaint_core.i18n import N_
from oppmaint_core.model.unit_type import UnitType

# The window and the command each say how to reconcile.
NEEDS_RECONCILING = N_("If this file is right, let it replace the earlier import.")
# What to leave out when rows have problems: nothing (so refuse), those rows, or all rows of their units.
Skip = Literal["", "rows", "units"]


class Problem(NamedTuple):
    file: str
    row: int
    serial: str
    cause: str


class Contradiction(Problem):
    """This is a row that contradicts an earlier import. Reconciling would accept it."""


class Logged(NamedTuple):
    """This is a fact as a file gives it, with the first of its rows."""

    fact: Fact
    row: int


class ExportedUnit(NamedTuple):
    serial: str
    facts: list[Logged]


class SourceFile(NamedTuple):
    name: str
    # "jobs", "sales", "swaps", "stays" or "events". A list of one event is, for example, "events: failed".
    # Any other form, such as that of goods movements, is only shown.
    form: str
    # A depot's file may have no row about this type. It is then no reason to drop any of its records.
    has_rows: bool = True


@dataclass
class Export:
    """This holds one type's facts and the import's settings.

    A type that a depot's job log or swap list does not mention gets an export too, with no units, which
    records that its units ran without failure for longer.
    """

    unit_type: UnitType
    files: tuple[SourceFile, ...]
    # Gives the file, and the number in it, of a Logged.row.
    locate: Callable[[int], tuple[str, int]]
    # The day of the export.
    as_of: date | None = None
    # The files hold all of their logs for their period, so what they lack is dropped.
    reconcile: bool = False
    # The first day of that period. Without it, the first date in the files is taken.
    covers_from: date | None = None
    # The log records no failures before this day.
    failures_from: date | None = None
    # OppMaint's own export states until when shipped units ran. That goes before `as_of`.
    known_until: date | None = None
    # It also says how units get back to customers, which counts unless a user has stated that.
    circulation: Circulation | None = None
    # The period of its goods movements, as a listing has it.
    movements: tuple[date, date] | None = None
    # The last date of a repair of any type in the files. It shows that `as_of` is not too late.
    last_repair: date = date.min
    # By the key of each serial.
    units: dict[str, ExportedUnit] = field(default_factory=dict)
    # How many rows were read for this type, and those of them that cannot be used.
    rows: int = 0
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # Records that are stored together with it, such as a new revision of the type, and its number.
    type_records: list[Record] = field(default_factory=list)
    revision: int = 0
    # Says how leaving out these problems' rows or units would bias the lifetimes.
    bias: Callable[[Skip, Sequence[Problem]], str] = lambda skip, problems: ""

    def add(self, serial: str, fact: Fact, row: int) -> None:
        key = serial_key(serial)
        if (unit := self.units.get(key)) is None:
            unit = self.units[key] = ExportedUnit(serial, [])
        unit.facts.append(Logged(fact, row))
