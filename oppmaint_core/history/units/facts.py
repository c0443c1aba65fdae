"""A unit's facts are its stays, repairs and sales that were not corrected, withdrawn, dropped or undone."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from operator import attrgetter

from oppmaint_core.history.records.imports import IMPORT_ENTRY, UNDO, ImportEntry, short_id
from oppmaint_core.history.records.repair import REPAIR, RecordedRepair, Repair
from oppmaint_core.history.records.sale import SALE, RecordedSale, Sale
from oppmaint_core.history.records.stay import STAY, RecordedStay, Stay
from oppmaint_core.history.storage.records import Record, standing

FACT_KINDS = (STAY.name, REPAIR.name, SALE.name)
UNDONE = "Its import was undone"
DROPPED = "Changed or dropped by a later import"
_AS_THEY_HAPPENED = attrgetter("repair.day", "repair.step", "record.id")
_AS_THEY_WERE_MADE = attrgetter("number", "import_id")


class Imports:
    """This tells what the imports of one unit have brought and taken away."""

    def __init__(self, records: Sequence[Record]) -> None:
        self._all = IMPORT_ENTRY.bodies(records)
        self._all.sort(key=_AS_THEY_WERE_MADE)
        undone = {undo.import_id for undo in UNDO.bodies(records)}
        # The entries of imports that were not undone, oldest first.
        self.entries: list[ImportEntry] = []
        self._added: set[str] = set()
        self._listings: dict[str, list[ImportEntry]] = {}
        self._dropped_by: dict[str, int] = {}
        self.until: date | None = None
        self.watched_from: date | None = None
        for entry in self._all:
            self._added.update(entry.adds)
            if entry.import_id not in undone:
                self._take_in(entry)
        # Most units have nothing undone or dropped, and then no fact needs looking up.
        self.object_to_any = bool(undone or self._dropped_by)

    def _take_in(self, entry: ImportEntry) -> None:
        self.entries.append(entry)
        for fact in entry.has:
            self._listings.setdefault(fact, []).append(entry)
        for fact in entry.drops:
            self._dropped_by[fact] = entry.number
        if entry.until:
            self.until = max(entry.until, self.until or date.min)
        if entry.watched_from:
            self.watched_from = max(entry.watched_from, self.watched_from or date.min)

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


@dataclass(slots=True)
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


def facts_of(records: Sequence[Record]) -> Facts:
    """Read the facts from all the records of one unit."""
    imports = Imports(records)
    facts = Facts([], [], [], imports, {}, imports.until)
    for record in standing(records):
        if (kind := record.kind) not in FACT_KINDS:
            continue
        if imports.object_to_any and (reason := imports.objection(record)):
            facts.taken_away[record.id] = reason
        elif kind == REPAIR.name:
            facts.repairs.append(RecordedRepair(Repair.from_json(record.body), record))
        elif kind == STAY.name:
            facts.stays.append(RecordedStay(Stay.from_json(record.body), record))
        else:
            facts.sales.append(RecordedSale(Sale.from_json(record.body), record))
    facts.repairs.sort(key=_AS_THEY_HAPPENED)
    return facts
