"""A preview says what an import would do. Nothing is stored until it is applied."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from oppmaint_core.formatting import count, listing
from oppmaint_core.history.importing.bias import bias_of_rows, bias_of_units
from oppmaint_core.history.importing.log import Log, Problem
from oppmaint_core.history.importing.plan import UnitPlan
from oppmaint_core.history.importing.stored_unit import Stored, kind_of
from oppmaint_core.history.importing.wording import describe, difference
from oppmaint_core.history.records.imports import Import
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.records import Author, Record, serial_key
from oppmaint_core.model.unit_type import UnitType

# What to leave out when rows have problems: nothing (so refuse), those rows, or all rows of their units.
Skip = Literal["", "rows", "units"]
# The id of an import that found nothing to store.
UNCHANGED = "unchanged"


class Counts(NamedTuple):
    """`stays`, `repairs` and `sales` are those added. `jobs` are the repairs that come from a job log."""

    rows: int
    units: int
    new_units: int
    stays: int
    repairs: int
    already_on_file: int
    skipped_rows: int
    skipped_units: int
    jobs: int = 0
    sales: int = 0
    changed: int = 0
    dropped: int = 0
    # The units on file that are now known to have run for longer.
    brought_up_to_date: int = 0
    import_id: str = ""

    def sentence(self, done: bool) -> str:
        sentences = self._what_it_does(done) or [
            f"Nothing new: {count(self.units, 'unit')} in {count(self.rows, 'row')}."
        ]
        if self.already_on_file:
            sentences.append(f"Already on file: {count(self.already_on_file, 'record')}.")
        if self.skipped_units or self.skipped_rows:
            units = f" and the rest of {count(self.skipped_units, 'unit')}" if self.skipped_units else ""
            sentences.append(f"Left out: {count(self.skipped_rows, 'row')}{units}.")
        return " ".join(sentences)

    def _for_whom(self) -> str:
        # `units` are all those in the files, and most of a weekly export's get nothing new.
        if self.new_units == self.units:
            return f" for {count(self.units, 'unit')}"
        return f", with {count(self.new_units, 'new unit')}" if self.new_units else ""

    def _what_it_does(self, done: bool) -> list[str]:
        added = {
            ("job", ""): self.jobs,
            ("first shipment", ""): self.sales,
            ("time in service", "times in service"): self.stays,
            ("repair", ""): self.repairs - self.jobs,
        }
        sentences = []
        if things := [count(amount, *noun) for noun, amount in added.items() if amount]:
            sentences.append(f"{'Added' if done else 'This adds'} {listing(things)}{self._for_whom()}.")
        if self.changed:
            sentences.append(f"{'Changed' if done else 'It changes'} {count(self.changed, 'record')}.")
        if self.dropped:
            sentences.append(f"{'Dropped' if done else 'It drops'} {count(self.dropped, 'record')}.")
        if self.brought_up_to_date:
            units = count(self.brought_up_to_date, "unit")
            sentences.append(f"{'Brought' if done else 'It brings'} the history of {units} up to date.")
        return sentences


class Change(NamedTuple):
    action: Literal["changes", "drops", "adds"]
    # For a drop, these are the file and row of the earlier import.
    file: str
    row: int | None
    serial: str
    text: str


@dataclass
class Preview:
    unit_type: UnitType
    author: Author
    # The type's own records, if it is new or changed.
    type_records: list[Record]
    # The import as it will be listed, as yet without its id and summary.
    listed: Import
    # What the files and the settings are, from which the id is made.
    digest: str
    log: Log
    rows: int
    plans: list[UnitPlan]
    earlier: Mapping[str, Import]
    problems: list[Problem]
    # Where the files differ from what the bench recorded. The bench's record counts.
    disagreements: list[Problem]
    # Worth knowing, but no obstacle.
    notes: list[str] = field(default_factory=list)

    def _left_out(self, skip: Skip) -> set[str]:
        return {serial_key(p.serial) for p in self.problems if p.serial} if skip == "units" else set()

    def kept(self, skip: Skip) -> list[UnitPlan]:
        left_out = self._left_out(skip)
        return [plan for plan in self.plans if not left_out or serial_key(plan.serial) not in left_out]

    def counts(self, skip: Skip = "") -> Counts:
        plans = self.kept(skip)
        listed = [plan for plan in plans if plan.adds or plan.changes or plan.already_on_file]
        added = Counter(
            "stay" if isinstance(fact, Stay) else kind_of(fact) for plan in listed for fact, _ in plan.adds
        )
        return Counts(
            rows=self.rows,
            units=len(listed),
            new_units=sum(plan.is_new for plan in listed),
            stays=added["stay"],
            repairs=added["stays"] + added["jobs"],
            already_on_file=sum(plan.already_on_file for plan in listed),
            skipped_rows=len(self.problems),
            skipped_units=len(self._left_out(skip)),
            jobs=added["jobs"],
            sales=added["sales"],
            changed=sum(len(plan.changes) for plan in plans),
            dropped=sum(len(plan.drops) for plan in plans),
            brought_up_to_date=sum(plan.brings_up_to_date and not plan.is_new for plan in plans),
        )

    def changes(self, skip: Skip = "") -> Iterator[Change]:
        """List what the import changes, then what it drops, then what it adds."""
        plans = self.kept(skip)
        for plan in plans:
            for (fact, row), old in plan.changes:
                text = "; ".join(difference(each.fact, fact) for each in old)
                yield Change("changes", *self.log.locate(row), plan.serial, text)
        for plan in plans:
            for stored in plan.drops:
                yield Change("drops", *self._origin(stored), plan.serial, describe(stored.fact))
        for plan in plans:
            for fact, row in plan.adds:
                yield Change("adds", *self.log.locate(row), plan.serial, describe(fact))

    def _origin(self, stored: Stored) -> tuple[str, int | None]:
        """Name the file that a fact on file came from and, if that is known, its row."""
        origin: tuple[str, int | None] = ("an earlier import", None)
        for entry in stored.entries:
            if source := self.earlier.get(entry.import_id):
                files = zip(source.files, source.forms, strict=True)
                names = [name for name, form in files if form == kind_of(stored.fact)] or source.files
                if len(names) == 1 and (row := entry.row_of(stored.short_id)):
                    return names[0], row
                origin = (listing(names), None)
        return origin

    def bias(self, skip: Skip) -> str:
        """Say how leaving out rows or units would bias the lifetimes. The text is empty if it would not."""
        if not skip or not self.problems:
            return ""
        if skip == "rows":
            return bias_of_rows(self.log)
        return bias_of_units(self.log, self._left_out(skip), (plan.serial for plan in self.plans))
