"""A layout says what the columns of a history file are, and a meaning says how its rows are to be taken."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.files import read_bytes
from oppmaint_core.formats.tables.limits import MAX_MB
from oppmaint_core.formats.tables.options import NO_ANSWERS, ReadOptions
from oppmaint_core.formats.tables.reader import read_table
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.typed_words import header_word
from oppmaint_core.formats.tables.values.cells import folded, header_key
from oppmaint_core.formatting import listing
from oppmaint_core.history.importing.reading.forms import (
    DATE_ROLES,
    EVENT_OF,
    LIST_ROLES,
    REQUIRED_ROLES,
    ROLES,
    Form,
)
from oppmaint_core.history.importing.reading.vocabulary import (
    header_keys,
    header_names,
    language_of,
    meaning_in,
)
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress, no_progress

_WESTERN_EUROPEAN = "cp1252"
_COLUMN_NUMBER = re.compile(r"(?<!\d)\d{1,2}(?!\d)")


class Unsettled(InputError):
    """The import cannot go on without a setting. The window and the command each say how to give it."""

    def __init__(self, text: str, setting: str) -> None:
        """`setting` is a role, "as_of", "models", "type", "orders", "figures" or "[not ]continuous"."""
        super().__init__(text)
        self.setting = setting


@dataclass(frozen=True)
class FileLayout:
    """A layout gives the form of one file and the roles of its columns."""

    form: Form
    # The header for each role. An empty one says that the file has no such column.
    columns: Mapping[str, str]
    # In a file without an event column, the event that every row is.
    every_row: str = ""

    @property
    def kind(self) -> str:
        """Name the kind of log, so that a later export can be told from another log."""
        return f"{self.form}: {self.every_row}" if self.every_row and self.form != "jobs" else self.form


def header_stem(header: str) -> str:
    """Give what "Part 1" and "Part 2" have in common."""
    return header_key(_COLUMN_NUMBER.sub("", header))


class HistoryFile(NamedTuple):
    table: Table
    layout: FileLayout
    # By column, the dates that have been read already. They are read before the file is divided by type,
    # since one type's few rows may not show whether the day or the month comes first.
    days: Mapping[int, Sequence[date | None]] = MappingProxyType({})
    # Its place among the files of the import.
    place: int = 0

    def _find(self, header: str) -> int:
        headers = self.table.headers
        return headers.index(header) if header in headers else self.table.require(header)

    def _answered(self, role: str) -> list[int]:
        """List the columns to which the user gave this role, in answer to a question."""
        headers = (header for each, header in self.table.options.column if each == role)
        return [column for column in map(self.table.find, headers) if column is not None]

    def column(self, role: str) -> int | None:
        if role not in ROLES[self.layout.form]:
            return None
        header = self.layout.columns.get(role)
        column = self._find(header) if header else next(iter(self._answered(role)), None)
        return None if column in self.table.ignored else column

    def numbered_columns(self, role: str) -> list[int]:
        """List a role's column together with those that continue it, such as "Part 2"."""
        if (first := self.column(role)) is None:
            return []
        others = {self.column(other) for other in ROLES[self.layout.form] if other != role}
        stem = header_stem(self.table.headers[first])
        # A column without a header is called "Column 3", and continues no other.
        return [
            column
            for column, header in enumerate(self.table.headers)
            if column == first
            or (header_stem(header) == stem != "column" and column not in others | self.table.ignored)
        ]

    def columns(self, role: str) -> list[int]:
        """List every column that is read for a role."""
        if role in LIST_ROLES and role in ROLES[self.layout.form]:
            return list(dict.fromkeys([*self.numbered_columns(role), *self._answered(role)]))
        if role == "quantity":  # there is one for each column of parts
            return self.numbered_columns(role)[: max(1, len(self.numbered_columns("component")))]
        if (column := self.column(role)) is None:
            return []
        return [column, *self._further_statuses()] if role == "outcome" else [column]

    def _further_statuses(self) -> list[int]:
        """List the free columns that add to a job's status, as "Resolution" does beside "Status"."""
        taken = {*map(self.column, ROLES[self.layout.form]), *self.table.ignored}
        keys = header_keys("further_status")
        return [
            at for at, name in enumerate(self.table.headers) if at not in taken and header_key(name) in keys
        ]

    def used_columns(self) -> list[int]:
        return [column for role in ROLES[self.layout.form] for column in self.columns(role)]

    def lists_parts(self) -> bool:
        """Tell a job log that names its parts from a list of orders, whose parts are in goods movements."""
        return bool(self.columns("component") or self.columns("failed"))

    def missing_roles(self) -> list[str]:
        """List the roles that still need a column before the file can be read."""
        form = self.layout.form
        excused = {"event"} if self.layout.every_row else set()
        if form == "jobs" and "shipped" in self.layout.columns:  # the user may say that there is none
            excused.add("shipped")
        return [role for role in REQUIRED_ROLES[form] if role not in excused and self.column(role) is None]

    def required(self, role: str) -> int:
        if (column := self.column(role)) is None:
            self.table.check_header_code_page()
            text = tr(
                '{file}: has no column "{role}". Its columns are {headers}.',
                file=self.table.source,
                role=header_word(role),
                headers=listing(self.table.headers, 12),
            )
            raise Unsettled(text, role)
        return column

    def last_date(self) -> date | None:
        """Give the file's latest date that is not in the future, or None if its dates need a question."""
        columns = [column for role in DATE_ROLES for column in self.columns(role)]
        with suppress(InputError):
            read = [self.days[at] for at in columns] if self.days else self.table.collecting().dates(*columns)
            days = set[date | None]().union(*read)
            return max((day for day in days if day and day <= date.today() + timedelta(1)), default=None)
        return None


@dataclass(frozen=True)
class Meaning:
    """These settings hold for all the files of one import."""

    # Units that are in service are known to have run until this day.
    as_of: date | None = None
    # The log has no installations, because its units run without a break.
    continuous: bool = False
    # The log records no failures before this day.
    failures_from: date | None = None
    # By folded word, the event or component id that it stands for; "" to pass over it. A word for a
    # component holds in each type that has the component.
    events: Mapping[str, str] = field(default_factory=dict)
    components: Mapping[str, str] = field(default_factory=dict)
    # By a name in the column of models, the part number of the type that it means; "" for none.
    models: Mapping[str, str] = field(default_factory=dict)
    # Change and drop what an earlier import of this log had, where the files differ from it.
    reconcile: bool = False
    # The files hold all of the log from this day on. Without it, their own first date is taken.
    covers_from: date | None = None

    def event_of(self, word: str) -> str | None:
        return self.events.get(folded(word), EVENT_OF.get(folded(word)) or meaning_in("event", word) or None)


def read_history(
    path: str | Path,
    options: ReadOptions = NO_ANSWERS,
    progress: Progress = no_progress,
    headers: Iterable[str] = (),
    *,
    may_be_empty: bool = False,
) -> Table:
    """Read a table of history. `headers` are further column names to expect.

    Among a depot's weekly exports, one may well be empty.
    """
    names = [*headers, *header_names()]
    table = read_table(path, names, options, progress)
    if not len(table) and not may_be_empty:
        raise InputError(tr("{file}: has a header but no rows below it.", file=path))
    if table.code_page_unknown and language_of(table.headers):
        with suppress(InputError):
            if not _is_damaged_utf_8(read_bytes(Path(path), MAX_MB)):
                return read_table(path, names, replace(options, encoding=_WESTERN_EUROPEAN), progress)
    return table


def _is_damaged_utf_8(data: bytes) -> bool:
    """Tell UTF-8 with stray bytes from Western text, in which a pair such as "ß“" is UTF-8 by chance.

    Such pairs are few, and give no Western letter.
    """
    beyond_ascii = re.sub(r"[\x00-\x7f]+", "", data.decode("utf-8", "replace"))
    valid = beyond_ascii.replace("\ufffd", "")
    return 2 * len(valid) > len(beyond_ascii) or bool(valid.encode(_WESTERN_EUROPEAN, "ignore"))
