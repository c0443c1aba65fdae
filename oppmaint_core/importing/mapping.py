"""What the columns and words of a history file mean."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Literal, NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import listing
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.tables.cells import folded
from oppmaint_core.tables.options import NO_ANSWERS, ReadOptions
from oppmaint_core.tables.reader import read_table
from oppmaint_core.tables.table import Table
from oppmaint_core.tables.units_table import SERIAL_NAMES

Form = Literal["stays", "events"]

# The headers by which each role's column is recognised.
HEADERS = {
    "serial": SERIAL_NAMES,
    "installed": ("installed", "installed on", "install date", "installation date", "date installed"),
    "removed": ("removed", "removed on", "removal date", "date removed"),
    "failed": ("failed", "failed components", "failed parts"),
    "preventive": ("preventive", "preventative", "preventive components", "preventive parts"),
    "date": ("date", "event date", "datetime", "timestamp", "datum"),
    "event": ("event", "event type", "action"),
    "component": ("component", "components", "component id"),
    "days": ("days", "age"),
}
ROLES: dict[Form, tuple[str, ...]] = {
    "stays": ("serial", "installed", "removed", "failed", "preventive", "component", "event"),
    "events": ("serial", "date", "event", "component", "days"),
}
# The words by which each event is recognised.
_EVENT_WORDS = {
    "installed": ("install", "installation"),
    "removed": ("removal", "uninstalled"),
    "failed": ("failure",),
    "replaced": ("preventive", "preventative"),
    "age": (),
    "estimated age": (),
    "last seen": (),
    "used before": (),
    "failures recorded": (),
    "ran": (),
    "visit": (),
}
EVENTS = tuple(_EVENT_WORDS)
_EVENT_OF = {word: event for event, words in _EVENT_WORDS.items() for word in (event, *words)}


class Unsettled(InputError):
    """The import needs a setting. The window and the command each add their own way to give it."""

    def __init__(self, text: str, setting: str) -> None:
        """`setting` is a role, "as_of" or "continuous"."""
        super().__init__(text)
        self.setting = setting


@dataclass(frozen=True)
class Layout:
    """One file's columns."""

    form: Form
    # The header for each role. An empty one says that the file has no such column.
    columns: Mapping[str, str]
    # In a file without an event column, the event that every row is.
    every_row: str = ""


class HistoryFile(NamedTuple):
    table: Table
    layout: Layout

    def column(self, role: str) -> int | None:
        header = self.layout.columns.get(role) if role in ROLES[self.layout.form] else None
        return self.table.require(header) if header else None

    def required(self, role: str) -> int:
        if (column := self.column(role)) is None:
            self.table.check_code_page(f"{self.table.source}, header", self.table.headers)
            raise Unsettled(
                f'{self.table.source}: has no column "{role}". '
                f"Its columns are {listing(self.table.headers, 12)}.",
                role,
            )
        return column


@dataclass(frozen=True)
class Meaning:
    """What holds for all the files of one import."""

    # Units with no removal are known to have run until this day.
    as_of: date | None = None
    # The log has no installations, because its units run without a break.
    continuous: bool = False
    # The log records no failures before this day.
    failures_from: date | None = None
    # By folded word, the event or component id that it stands for; "" to pass over it.
    events: Mapping[str, str] = field(default_factory=dict)
    components: Mapping[str, str] = field(default_factory=dict)

    def event_of(self, word: str) -> str | None:
        return self.events.get(folded(word), _EVENT_OF.get(folded(word)))


def read_history(
    path: str | Path,
    options: ReadOptions = NO_ANSWERS,
    progress: Progress = no_progress,
    headers: Sequence[str] = (),
) -> Table:
    """`headers` are further column names to expect."""
    table = read_table(path, [*headers, *(n for names in HEADERS.values() for n in names)], options, progress)
    if not len(table):
        raise InputError(f"{path}: has a header but no rows below it. Choose a file with history in it.")
    return table


def guess_layout(table: Table, chosen: Mapping[str, str] | None = None, every_row: str = "") -> Layout:
    """By the headers, around the columns that the user has `chosen`."""
    columns = dict(chosen or {})
    for role, names in HEADERS.items():
        found = None if role in columns else table.find(*names)
        if found is not None and table.headers[found] not in columns.values():
            columns[role] = table.headers[found]
    has_events = columns.get("date") and (every_row or columns.get("event"))
    is_stays = columns.get("installed") or columns.get("removed")
    return Layout("stays" if is_stays and not has_events else "events", columns, every_row)
