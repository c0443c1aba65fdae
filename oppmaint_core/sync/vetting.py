"""Checking records before they cross to another bench, where they could never be deleted."""

from collections import defaultdict
from collections.abc import Sequence

from oppmaint_core.formatting import count
from oppmaint_core.records.registry import fault_of
from oppmaint_core.samples import is_sample
from oppmaint_core.storage.records import Record, serial_key


class Gate:
    """Lets sound records through. One unsound record holds back its unit: half a visit gives wrong ages."""

    def __init__(self) -> None:
        self._held: set[tuple[str, str]] = set()
        self._first_fault = ""

    def admit(self, parcel: Sequence[Record]) -> list[Record]:
        units = defaultdict(list)
        for record in parcel:
            if is_sample(record.part_number):
                continue
            unit = (record.part_number, serial_key(record.serial))
            units[unit].append(record)
            if unit not in self._held and (fault := fault_of(record)):
                self._held.add(unit)
                owner = f"{record.part_number} {record.serial}".strip()
                self._first_fault = self._first_fault or (
                    f"the {record.kind!r:.20} record of {owner!r:.80} from {record.station!r:.40}: {fault}"
                )
        return [record for unit, records in units.items() if unit not in self._held for record in records]

    def warning(self) -> str:
        if not self._held:
            return ""
        return (
            f"The records of {count(len(self._held), 'unit')} were held back, first because of "
            f"{self._first_fault}. If another bench has a newer OppMaint, update this one."
        )
