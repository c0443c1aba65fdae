"""This lets a type's part number be corrected although its records never change.

Its records stay filed under the number that it first had, and so do those that it gains later. The store
translates between that number and today's, which is the one shown. If another type then takes the first
number, its records are filed under that number with a suffix, such as "5401200~2".
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import count

from oppmaint_core.history.storage.records import Record, content_id, id_fits, standing

# The kind of record that gives a type another part number.
RENUMBERED = "renumbering"
_SUFFIX = re.compile(r"~\d+$")


class Filing:
    """This maps each type's filed part number to the one that is shown, and back."""

    def __init__(self, renumberings: Iterable[Record] = (), filed_types: Iterable[str] = ()) -> None:
        """Both arguments have part numbers as filed.

        If benches gave two types the same number, only one gets it. Sorting makes every bench choose alike.
        """
        wanted = {r.part_number: r.content()["part_number"] for r in sorted(standing(list(renumberings)))}
        others = sorted(set(filed_types) - wanted.keys())
        later = {name: first for name in others if (first := _SUFFIX.sub("", name)) in wanted}
        taken = {name.casefold() for name in others}
        # Today's number of each type for which that is not the one on its records.
        self._shown: dict[str, str] = {}
        for name, number in (*sorted(wanted.items()), *later.items()):
            if number.casefold() not in taken:
                self._shown[name] = number
            taken.add(self.shown(name).casefold())
        self._filed = {number: name for name, number in self._shown.items()}

    def shown(self, filed: str) -> str:
        return self._shown.get(filed, filed)

    def filed(self, part_number: str) -> str:
        if part_number in self._filed or part_number not in self._shown:
            return self._filed.get(part_number, part_number)
        return next(name for turn in count(2) if (name := f"{part_number}~{turn}") not in self._shown)

    def as_shown(self, records: list[Record]) -> list[Record]:
        if not self._shown:
            return records
        return [record._replace(part_number=self.shown(record.part_number)) for record in records]

    def as_filed(self, record: Record) -> Record:
        if not self._shown or (filed := self.filed(record.part_number)) == record.part_number:
            return record
        kind, serial, supersedes, body = record.kind, record.serial, record.supersedes, record.body
        # Two types that have had one number may hold equal revisions, which must not share an id.
        if not serial and record.id == content_id(kind, record.part_number, serial, supersedes, body):
            return record._replace(id=content_id(kind, filed, serial, supersedes, body), part_number=filed)
        return record._replace(part_number=filed)


class IdCheck:
    """This checks the ids of filed records. An id hashes the part number that was shown at the time."""

    def __init__(self, renumberings: Iterable[Record] = ()) -> None:
        self._numbers: dict[str, list[str]] = defaultdict(list)
        for record in renumberings:
            self.fits(record)

    def as_made(self, record: Record) -> Record | None:
        """Give the record with the part number that its id fits, or None if it fits none."""
        if id_fits(record):
            return record
        numbers = (_SUFFIX.sub("", record.part_number), *self._numbers.get(record.part_number, ()))
        return next(filter(id_fits, (record._replace(part_number=number) for number in numbers)), None)

    def fits(self, record: Record) -> bool:
        """Check the next record. A renumbering is always stored before the records that follow from it."""
        if (fits := self.as_made(record) is not None) and record.kind == RENUMBERED:
            self._numbers[record.part_number].append(record.content()["part_number"])
        return fits
