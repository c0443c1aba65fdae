"""Checking records before they cross to another bench, where they could never be deleted."""

from collections import defaultdict
from collections.abc import Sequence

from oppmaint_core.formatting import count
from oppmaint_core.history.records.registry import fault_of
from oppmaint_core.history.storage.records import Record, id_fits, say_the_same, serial_key, superseded_ids
from oppmaint_core.history.storage.store import Store
from oppmaint_core.samples import is_sample

_CHANGED = "it was changed after it was recorded"
_CURE_IF_CHANGED = (
    "Run the check under Settings on each bench, then sync to a new file or an empty server database."
)
_CURE_IF_UNREADABLE = "If another bench has a newer OppMaint, update this one."


def _described(record: Record) -> str:
    owner = f"{record.part_number} {record.serial}".strip()
    return f"the {record.kind!r:.20} record of {owner!r:.80} from {record.station!r:.40}"


class Gate:
    """The gate lets sound records through. An unsound one holds back its unit, whose ages it affects."""

    def __init__(self, store: Store) -> None:
        self._store = store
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
            if unit not in self._held and (
                fault := fault_of(record) or ("" if id_fits(record) else _CHANGED)
            ):
                self._held.add(unit)
                cure = _CURE_IF_CHANGED if fault == _CHANGED else _CURE_IF_UNREADABLE
                self._first_fault = self._first_fault or f"{_described(record)}: {fault}. {cure}"
        return [record for unit, records in units.items() if unit not in self._held for record in records]

    def compare_with_ours(self, theirs: Sequence[Record]) -> None:
        """Note the records that this bench holds under the same id, with other contents."""
        ours = {record.id: record for record in self._store.get_many(record.id for record in theirs)}
        self._differing += [ours[r.id] for r in theirs if r.id in ours and not say_the_same(ours[r.id], r)]

    def warning(self) -> str:
        warnings = []
        if self._held:
            units = count(len(self._held), "unit")
            warnings.append(f"The records of {units} were held back, first because of {self._first_fault}")
        if differing := [record for record in self._differing if self._still_counts(record)]:
            warnings.append(
                f"Both sides hold {count(len(differing), 'record')} under one id with different contents, "
                f"first {_described(differing[0])}. One copy was changed, so the benches' ages may differ. "
                "Check the unit against its printed report, and correct or withdraw that record."
            )
        return " ".join(warnings)

    def _still_counts(self, record: Record) -> bool:
        related = self._store.of_unit(record.part_number, record.serial)
        return record.id not in superseded_ids(related)
