"""A plan says what an import would do to one unit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from oppmaint_core.history.importing.log import Fact, Log, Logged
from oppmaint_core.history.importing.stored_unit import Stored, from_bench
from oppmaint_core.history.records.imports import IMPORT_ENTRY, ImportEntry, short_id
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.storage.records import Author, Record, as_json

# The window and the command each say how to reconcile.
NEEDS_RECONCILING = "If this file is right, let it replace the earlier import."
_BENCH_STAYS = "If the file is right, withdraw that record on the Units screen."


class Replacement(NamedTuple):
    """A fact of the files takes the place of others that are on file."""

    new: Logged
    old: tuple[Stored, ...]


class Absent(NamedTuple):
    """An imported fact is on file, but the files do not have it. The days place it in a period."""

    stored: Stored
    first_day: date
    last_day: date
    # Earlier reports of it, which must go with it.
    reports: tuple[str, ...] = ()
    # An earlier import has dropped it. Dropping it again keeps it out if that import is undone.
    is_dropped: bool = False


@dataclass(slots=True)
class UnitPlan:
    serial: str
    is_new: bool
    in_files: bool = True
    adds: list[Logged] = field(default_factory=list)
    # Most units have none of these, and a million share the empty tuple.
    changes: tuple[Replacement, ...] = ()
    drops: tuple[Stored, ...] = ()
    already_on_file: int = 0
    # The short ids of facts on file: those that the files repeat, those that an import has taken away,
    # and those that go without being worth a line in the preview.
    keeps: tuple[str, ...] = ()
    taken_away: tuple[str, ...] = ()
    quiet_drops: tuple[str, ...] = ()
    until: date | None = None
    watched_from: date | None = None
    # Whether `until` or `watched_from` is later than that on file.
    brings_up_to_date: bool = False

    @property
    def does_anything(self) -> bool:
        return bool(self.adds or self.changes or self.drops or self.brings_up_to_date)

    def records(
        self, author: Author, part_number: str, import_id: str, number: int, log: Log
    ) -> list[Record]:
        """Make the records of its new facts, and the entry that ties them to the import."""
        new = [*self.adds, *(change.new for change in self.changes)] if self.changes else self.adds
        records = author.from_bodies(part_number, self.serial, [kind_and_body(fact) for fact, _ in new])
        row_by_id = {short_id(record): row for record, (_, row) in zip(records, new, strict=True)}
        entry = as_json(self._entry(row_by_id, import_id, number, log).content())
        return records + author.from_bodies(part_number, self.serial, [(IMPORT_ENTRY.name, entry)])

    def _entry(self, row_by_id: dict[str, int], import_id: str, number: int, log: Log) -> ImportEntry:
        ids = set(row_by_id)
        adds = tuple(sorted(ids.difference(self.taken_away, self.keeps)))
        rows = " ".join([str(log.row_numbers[row_by_id[name]]) for name in adds])
        if not (self.keeps or self.taken_away or self.changes or self.drops or self.quiet_drops):
            return ImportEntry(import_id, number, adds, (), (), (), self.until, self.watched_from, rows)
        gone = [*self.drops, *(old for change in self.changes for old in change.old)]
        return ImportEntry(
            import_id,
            number,
            adds=adds,
            keeps=tuple(set(self.keeps)),
            restores=tuple(ids.intersection(self.taken_away)),
            drops=tuple({*(old.short_id for old in gone), *self.quiet_drops}.difference(ids, self.keeps)),
            until=self.until,
            watched_from=self.watched_from,
            rows=rows,
        )


def kind_and_body(fact: Fact) -> tuple[str, str]:
    kind = "repair" if isinstance(fact, Repair) else "sale" if isinstance(fact, Sale) else "stay"
    return kind, as_json(fact.content())


def as_record(author: Author, part_number: str, serial: str, fact: Fact) -> Record:
    """Make a record whose id depends on the fact alone, so that every PC stores it under the same one."""
    return author.from_bodies(part_number, serial, [kind_and_body(fact)])[0]


@dataclass(slots=True)
class Comparison:
    """This collects the findings while one unit's rows are compared with its records."""

    log: Log
    plan: UnitPlan
    # Whether the files may change and drop what earlier imports had.
    reconcile: bool
    # The files are up to date until this day.
    as_of: date
    # Tells whether a fact of the stays or events form came from the same kind of log as the files.
    same_kind: Callable[[Stored], bool]
    absent: list[Absent] = field(default_factory=list)
    # The imports that have a fact which the files repeat or correct. "" stands for those of OppMaint 1.
    related: set[str] = field(default_factory=set)
    # The short ids of the facts on file that the files repeat.
    kept: list[str] = field(default_factory=list)

    def meet(self, old: Sequence[Stored]) -> None:
        """Note that the files tell of the same thing as these facts do."""
        for each in old:
            for entry in each.entries:
                self.related.add(entry.import_id)
            if not each.entries:
                self.related.add("")

    def keep(self, old: Sequence[Stored], facts: int = 1) -> None:
        """Note so many facts of the files that these on file already state."""
        self.meet(old)
        self.plan.already_on_file += facts
        self.kept += [each.short_id for each in old if not from_bench(each.fact)]

    def change(self, new: Logged, old: Sequence[Stored]) -> None:
        self.meet(old)
        self.plan.changes += (Replacement(new, tuple(old)),)

    def may_overrule(self, old: Sequence[Stored], rows: Sequence[int], cause: str) -> bool:
        """Tell whether the files may replace the facts that they contradict. If not, reject the rows."""
        self.meet(old)
        of_bench = any(from_bench(each.fact) for each in old)
        if of_bench or not self.reconcile:
            self.log.reject(rows, f"{cause} {_BENCH_STAYS if of_bench else NEEDS_RECONCILING}")
        return self.reconcile and not of_bench
