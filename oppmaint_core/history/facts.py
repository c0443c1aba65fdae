"""A unit's facts are its stays, repairs and sales that were not corrected, withdrawn, dropped or undone."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from oppmaint_core.records.imports import IMPORT_ENTRY, UNDO, ImportEntry, short_id
from oppmaint_core.records.repair import REPAIR, RecordedRepair, recorded_repairs
from oppmaint_core.records.sale import SALE, RecordedSale
from oppmaint_core.records.stay import STAY, RecordedStay, recorded_stays
from oppmaint_core.storage.records import Record, standing

FACT_KINDS = (STAY.name, REPAIR.name, SALE.name)
UNDONE = "Its import was undone"
DROPPED = "Changed or dropped by a later import"


class Imports:
    """This tells what the imports of one unit have brought and taken away."""

    def __init__(self, records: Sequence[Record]) -> None:
        self._all = sorted(IMPORT_ENTRY.bodies(records), key=lambda entry: (entry.number, entry.import_id))
        undone = {undo.import_id for undo in UNDO.bodies(records)}
        # The entries of imports that were not undone, oldest first.
        self.entries = [entry for entry in self._all if entry.import_id not in undone]
        self._added = {fact for entry in self._all for fact in entry.adds}
        self._listings: dict[str, list[ImportEntry]] = {}
        for entry in self.entries:
            for fact in entry.has:
                self._listings.setdefault(fact, []).append(entry)
        self._dropped_by = {fact: entry.number for entry in self.entries for fact in entry.drops}
        self.until: date | None = max((e.until for e in self.entries if e.until), default=None)
        self.watched_from = max((e.watched_from for e in self.entries if e.watched_from), default=None)

    def brought(self, record: Record) -> bool:
        """Tell whether a listed import stored the record. Those of OppMaint 1 left no entries."""
        return short_id(record) in self._added

    def listing(self, record: Record) -> Sequence[ImportEntry]:
        """Give the entries, oldest first, of the imports that have this fact and were not undone."""
        return self._listings.get(short_id(record), ())

    def objection(self, record: Record) -> str:
        """Say why a fact does not count. The text is empty if no import objects to it."""
        fact = short_id(record)
        if fact in self._added and fact not in self._listings:
            return UNDONE
        return DROPPED if fact in self._dropped_by and not self._restored(fact) else ""

    def _restored(self, fact: str) -> bool:
        # Only an import that knew of the drop lifts it: another bench may import an old export unawares.
        latest = max((entry.number for entry in self._listings.get(fact, ())), default=0)
        return any(fact in e.restores and self._dropped_by[fact] < e.number <= latest for e in self._all)


@dataclass(frozen=True)
class Facts:
    stays: list[RecordedStay]
    # In the order in which they happened, the jobs of job logs among them.
    repairs: list[RecordedRepair]
    sales: list[RecordedSale]
    imports: Imports
    # For each fact that an import has taken away, the reason.
    taken_away: dict[str, str]
    # A unit that a job log or sales list has shipped is known to have run until this day.
    until: date | None


def facts_of(records: Sequence[Record], imports: Imports | None = None) -> Facts:
    """Read the facts from all the records of one unit."""
    imports = imports or Imports(records)
    current = [r for r in standing(records) if r.kind in FACT_KINDS]
    taken_away = {record.id: reason for record in current if (reason := imports.objection(record))}
    current = [record for record in current if record.id not in taken_away]
    repairs = sorted(recorded_repairs(current), key=lambda entry: (entry.repair.moment, entry.record.id))
    sales = [RecordedSale(SALE.body(record), record) for record in SALE.among(current)]
    return Facts(recorded_stays(current), repairs, sales, imports, taken_away, imports.until)
