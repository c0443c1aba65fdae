"""This gives a type's current check against its record, and repeats it only when the history has changed.

This module is read at every scan, so it loads NumPy only when there is something to work out.
"""

import zlib
from datetime import date

from oppmaint_core.analysis import worked_out
from oppmaint_core.history.exports.index import index_of
from oppmaint_core.history.records.circulation import CIRCULATION
from oppmaint_core.history.records.imports import UNDO
from oppmaint_core.history.records.withdrawal import WITHDRAWAL
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.fingerprint import Fingerprint, fingerprint
from oppmaint_core.model.fleet import FleetBehaviour, RecordCheck
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.schema import Frozen

# A week's few returns move nothing. A type is learnt again once its history has grown by this share, or
# after so many days. Each type has its own number of days, so that a depot's do not all fall due at once.
_GROWTH = 0.05
_LEAST_DAYS, _MOST_DAYS = 28, 91
# Few as they may be, these records can change much of the history.
_CORRECTIONS = (WITHDRAWAL.name, UNDO.name, CIRCULATION.name)


class _Basis(Frozen):
    """The history from which something was worked out."""

    history: Fingerprint
    corrections: int
    late_start: date | None = None

    @classmethod
    def of(cls, store: Store, part_number: str) -> "_Basis":
        corrections = store.tally_of_kinds(_CORRECTIONS, part_number)[0]
        # So can the finding that the job log begins late.
        late_start = index_of(store.of_type(part_number)).fleet_facts.late_start
        return cls(history=fingerprint(store, part_number), corrections=corrections, late_start=late_start)

    def still_serves(self, now: "_Basis", part_number: str) -> bool:
        grown = now.history.records - self.history.records
        days = ((now.history.known_until or date.min) - (self.history.known_until or date.min)).days
        allowed = _LEAST_DAYS + zlib.crc32(part_number.encode()) % (_MOST_DAYS - _LEAST_DAYS)
        # History that has changed without growing was corrected.
        was_corrected = (now.corrections, now.late_start) != (self.corrections, self.late_start) or (
            grown <= 0 and now.history[:2] != self.history[:2]
        )
        return not was_corrected and grown <= _GROWTH * self.history.records and 0 <= days < allowed


class LastCheck(Frozen):
    # Of the type that was checked.
    digest: str
    basis: _Basis
    check: RecordCheck
    # Set if the type was learnt from that very history.
    is_learnt: bool = False


def _digest(unit_type: UnitType) -> str:
    """Digest the type, without a check that was only attached to it."""
    fleet = unit_type.fleet
    learnt = fleet.model_dump_json(exclude={"check"}) if fleet and fleet.is_learnt else ""
    return worked_out.digest(unit_type.model_dump_json(exclude={"fleet"}), learnt)


def _load(store: Store, unit_type: UnitType) -> LastCheck | None:
    kept = worked_out.load(store, unit_type.part_number, LastCheck)
    return kept if kept and kept.digest == _digest(unit_type) else None


def _keep(
    store: Store, unit_type: UnitType, basis: _Basis, check: RecordCheck, *, is_learnt: bool = False
) -> None:
    kept = LastCheck(digest=_digest(unit_type), basis=basis, check=check, is_learnt=is_learnt)
    worked_out.keep(store, unit_type.part_number, kept)


def _with_check(unit_type: UnitType, check: RecordCheck) -> UnitType:
    fleet = (unit_type.fleet or FleetBehaviour()).model_copy(update={"check": check})
    return unit_type.model_copy(update={"fleet": fleet})


def note_as_learnt(store: Store, unit_type: UnitType) -> None:
    """Note that a type has just been learnt from the history on file, so that it is not checked again."""
    if unit_type.fleet:
        _keep(
            store, unit_type, _Basis.of(store, unit_type.part_number), unit_type.fleet.check, is_learnt=True
        )


def is_freshly_learnt(store: Store, unit_type: UnitType) -> bool:
    """Tell whether learning the type again would change next to nothing."""
    kept, number = _load(store, unit_type), unit_type.part_number
    return kept is not None and kept.is_learnt and kept.basis.still_serves(_Basis.of(store, number), number)


def with_current_check(
    store: Store, unit_type: UnitType, progress: Progress = no_progress, *, work_out: bool = False
) -> UnitType:
    """Give the type with its state as it was last worked out, for deciding and showing but not for storing.

    With `work_out`, a state that is missing or out of date is worked out first. That reads the whole history.
    """
    kept, number = _load(store, unit_type), unit_type.part_number
    if work_out and not (kept and kept.basis.still_serves(_Basis.of(store, number), number)):
        from oppmaint_core.analysis.fitting.checking.record import check_as_stated
        from oppmaint_core.analysis.fitting.history.evidence import gather_evidence

        basis, evidence = _Basis.of(store, number), gather_evidence(store, unit_type, progress)
        if not evidence.units:
            return unit_type
        _keep(store, unit_type, basis, check := check_as_stated(evidence)[0])
        return _with_check(unit_type, check)
    return _with_check(unit_type, kept.check) if kept else unit_type
