"""The bench's worksheet for a stored unit, filled in with no technician at hand to answer questions."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from oppmaint_core.analysis.suspects.guide import FaultGuide, fault_guide
from oppmaint_core.analysis.suspects.hint import Hint
from oppmaint_core.history.storage.store import Store, UnitKey
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.workflows.bench.known_unit import KnownUnit, load_known_unit, renew_check
from oppmaint_core.workflows.bench.visit import Visit
from oppmaint_core.workflows.bench.worksheet import Worksheet


class StoredUnits:
    """Opens units as they would arrive on the bench on one day. Each unit type is read only once."""

    def __init__(self, store: Store, day: date) -> None:
        self._store, self._day = store, day
        self._types: dict[str, KnownUnit] = {}
        self._guides: dict[str, FaultGuide] = {}

    def type_of(self, unit: UnitKey) -> KnownUnit:
        if unit.part_number not in self._types:
            blank = Visit(part_number=unit.part_number)
            renew_check(self._store, current_revision(self._store, unit.part_number).unit_type)
            self._types[unit.part_number] = load_known_unit(self._store, blank, self._day)
        return self._types[unit.part_number]

    def worksheet(self, unit: UnitKey, failed: Iterable[str], unknown_age: str = "") -> Worksheet:
        """Mark these pieces as failed, and give `unknown_age` to those whose age is not on file.

        Where the bench would ask how long the unit has run, it is taken to have come straight from where
        the records last saw it. One that is long overdue on the shelf has more likely run.
        """
        known_unit = replace(self.type_of(unit), records=self._store.of_unit(*unit))
        visit = Visit(part_number=unit.part_number, serial=unit.serial, failed=frozenset(failed))
        sheet = Worksheet(known_unit, visit)
        if sheet.needs_last_stay and (question := known_unit.question):
            shelved = known_unit.timeline.overdue_since
            answer = question.ran_unnoted(shelved) if shelved else question.straight_from_records()
            sheet = Worksheet(known_unit, visit.changed(last_stay=answer))
        if unknown_age and (missing := sheet.missing_ages):
            sheet = Worksheet(known_unit, sheet.visit.with_age(missing, unknown_age, estimate=True))
        return sheet

    def hint(self, sheet: Worksheet, complaint: str = "") -> Hint:
        """Rank the unit's likeliest failed parts. Without a complaint, that of its open job is used."""
        unit_type = sheet.unit_type
        if unit_type.part_number not in self._guides:
            self._guides[unit_type.part_number] = fault_guide(self._store, unit_type, fresh=True)
        return self._guides[unit_type.part_number].hint(sheet.state_so_far, complaint or sheet.complaint)
