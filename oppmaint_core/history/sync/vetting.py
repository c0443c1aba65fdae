"""Records are checked here before they cross to another bench, where they could never be deleted."""

from collections import defaultdict
from collections.abc import Sequence

from oppmaint_core.history.records.registry import fault_of
from oppmaint_core.history.storage.filing import IdCheck
from oppmaint_core.history.storage.records import Record, say_the_same, serial_key, superseded_ids
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.samples import is_sample


def _described(record: Record) -> str:
    owner = f"{record.part_number} {record.serial}".strip()
    kind, unit, station = f"{record.kind!r:.20}", f"{owner!r:.80}", f"{record.station!r:.40}"
    # Translators: {kind} is a code in quotation marks, which stays in English.
    return tr("the {kind} record of {unit} from {station}", kind=kind, unit=unit, station=station)


class Gate:
    """The gate lets valid records through. An invalid one holds back its whole unit, whose ages need it."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._ids = IdCheck(store.renumberings())
        self._held: set[tuple[str, str]] = set()
        self._first_fault = ""
        self._differing: list[Record] = []

    def admit(self, parcel: Sequence[Record]) -> list[Record]:
        units = defaultdict(list)
        for record in parcel:
            if is_sample(record.part_number):
                continue
            unit = (record.part_number, serial_key(record.serial))
            units[unit].append(record)
            if unit not in self._held and (fault := self._fault_of(record)):
                self._held.add(unit)
                self._first_fault = self._first_fault or fault
        return [record for unit, records in units.items() if unit not in self._held for record in records]

    def _fault_of(self, record: Record) -> str:
        if fault := fault_of(record):
            return tr(
                "The first is {record}: {fault}. If another bench has a newer OppMaint, update this one.",
                record=_described(record),
                fault=fault,
            )
        if not self._ids.fits(record):
            return tr(
                "The first is {record}: it was changed after it was recorded. Run the check under Settings "
                "on each bench, then sync to a new file or an empty server database.",
                record=_described(record),
            )
        return ""

    def _agree(self, ours: Record, theirs: Record) -> bool:
        return ours == theirs or say_the_same(
            self._ids.as_made(ours) or ours, self._ids.as_made(theirs) or theirs
        )

    def compare_with_ours(self, theirs: Sequence[Record]) -> None:
        """Note the records that this bench holds under the same id, with other contents."""
        ours = {
            record.id: record
            for record in self._store.get_many((record.id for record in theirs), as_filed=True)
        }
        self._differing += [ours[r.id] for r in theirs if r.id in ours and not self._agree(ours[r.id], r)]

    def warning(self) -> str:
        warnings = []
        if self._held:
            held = tr_count(
                "The records of {count} unit were held back.",
                "The records of {count} units were held back.",
                len(self._held),
            )
            warnings += [held, self._first_fault]
        if differing := [record for record in self._differing if self._still_counts(record)]:
            warnings += [
                tr_count(
                    "Both sides hold {count} record under one id with different contents: {record}.",
                    "Both sides hold {count} records under one id with different contents, first {record}.",
                    len(differing),
                    record=_described(differing[0]),
                ),
                tr(
                    "One copy was changed, so the benches' ages may differ. Check the unit against its "
                    "printed report, and correct or withdraw that record."
                ),
            ]
        return " ".join(warnings)

    def _still_counts(self, record: Record) -> bool:
        related = self._store.of_unit(self._store.filing().shown(record.part_number), record.serial)
        return record.id not in superseded_ids(related)
