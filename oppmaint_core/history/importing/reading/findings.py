"""This collects what the readers have to tell the user, over all types, so that each thing is said once.

There are two sorts of finding: foreign names, and notes with a count of rows.
"""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from pathlib import PurePath
from typing import Literal

from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import folded
from oppmaint_core.formatting import number
from oppmaint_core.i18n import tr

# A "part" stands in a column of parts, a "word" in a job's text, and an "event" says what was done or why.
NameKind = Literal["model", "part", "word", "event"]
# This bounds memory, since a column that was chosen by mistake may have a million different names.
_MOST_NAMES = 5000


@dataclass
class ForeignName:
    """This is a name in the files that is not that of a unit type, a component or an event."""

    kind: NameKind
    text: str
    rows: int = 0
    # A part's description, or a text in which a word stands.
    example: str = ""
    first_day: date | None = None
    last_day: date | None = None
    # The part numbers of the types in whose rows it stands.
    types: set[str] = field(default_factory=set)
    # By a type's part number, what it probably means there. A model means the type itself.
    proposed: dict[str, str] = field(default_factory=dict)
    # The evidence is strong, so the files were read as is proposed.
    is_assumed: bool = False
    # Nobody has said yet what it means.
    is_new: bool = False
    # Its rows cannot be used until somebody has said what it means.
    is_needed: bool = False

    @property
    def key(self) -> tuple[NameKind, str]:
        return self.kind, folded(self.text)

    @property
    def wants_an_answer(self) -> bool:
        return self.is_new and bool(self.proposed or self.is_needed)

    @property
    def is_left_out(self) -> bool:
        """Tell whether it was passed over although nobody has said so."""
        return self.is_new and not self.is_assumed and not self.is_needed

    def add(self, other: "ForeignName") -> None:
        """Merge in another occurrence of this name, from another type or file."""
        days = [day for each in (self, other) for day in (each.first_day, each.last_day) if day]
        self.first_day, self.last_day = min(days, default=None), max(days, default=None)
        self.rows += other.rows
        self.example = self.example or other.example
        self.types |= other.types
        self.proposed |= other.proposed
        self.is_assumed |= other.is_assumed
        self.is_new |= other.is_new
        self.is_needed |= other.is_needed


class ReadingFindings:
    def __init__(self) -> None:
        self._names: dict[tuple[NameKind, str], ForeignName] = {}
        self._counts: Counter[tuple[str, str]] = Counter()
        self._first_rows: dict[tuple[str, str], int] = {}

    def meet(self, name: ForeignName) -> None:
        if known := self._names.get(name.key):
            known.add(name)
        elif len(self._names) < _MOST_NAMES or name.proposed:
            self._names[name.key] = name

    def count(self, table: Table, note: str, amount: int = 1) -> None:
        """Count towards a note on a file. The note is marked with N_, and has the placeholder {count}."""
        self._counts[table.source, note] += amount

    def count_rows(self, table: Table, note: str, rows: Collection[int]) -> None:
        """Do as `count` does, for a note that also names the first {row}."""
        if rows:
            self.count(table, note, len(rows))
            first = table.row_numbers[min(rows)]
            self._first_rows[table.source, note] = min(
                first, self._first_rows.get((table.source, note), first)
            )

    def total(self, note: str) -> int:
        return sum(amount for (_, each), amount in self._counts.items() if each == note)

    def names(self) -> list[ForeignName]:
        """List the names, first those that want an answer, and otherwise the commonest first."""
        kinds = ("model", "part", "word", "event")
        return sorted(
            self._names.values(), key=lambda n: (not n.wants_an_answer, kinds.index(n.kind), -n.rows, n.text)
        )

    def notes(self) -> list[str]:
        notes = []
        for (source, note), amount in (+self._counts).items():
            text = tr(note, count=number(amount), row=self._first_rows.get((source, note)))
            notes.append(f"{PurePath(source).name}: {text}")
        return notes
