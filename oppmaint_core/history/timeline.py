"""One unit's past, derived from its records: each component's lives and its age today."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from oppmaint_core.history.conflicts import rival_corrections, rival_imports
from oppmaint_core.history.time_in_service import TimeInService, reconcile
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.records.repair import RecordedRepair, Repair, recorded_repairs
from oppmaint_core.records.stay import Moment, Stay, recorded_stays
from oppmaint_core.storage.records import Record, standing
from oppmaint_core.storage.store import Store

# How a part's age is known: fitted with the new unit or at a repair, stated, guessed, or not at all.
Origin = Literal["original", "replaced", "entered", "estimated", "unknown"]
Ending = Literal["failed", "preventive", "running"]

_LATEST: Moment = (date.max, 0)
_SOURCES = {"original": "Original,", "replaced": "Replaced", "entered": "Entered", "estimated": "Estimated"}


@dataclass(slots=True)
class Life:
    """One physical part's time in the unit. The `_at` figures are on the unit's running clock."""

    origin: Origin
    # The day on which it was fitted or its age was stated.
    since: date | None
    # When it was new; negative if that is before the records begin.
    new_at: float
    # From when a failure would have been recorded.
    watched_at: float
    ended_at: float = 0.0
    ending: Ending = "running"
    until: date | None = None

    @property
    def age(self) -> float | None:
        """At its end or, for a part still in the unit, now."""
        return None if self.origin == "unknown" else self.ended_at - self.new_at

    @property
    def entry_age(self) -> float:
        """Its age when observation began: the left truncation."""
        return max(0.0, self.watched_at - self.new_at)

    def source(self) -> str:
        """Where its age comes from, in words."""
        return "" if self.origin == "unknown" else f"{_SOURCES[self.origin]} {self.since}"


@dataclass(frozen=True)
class Timeline:
    serial: str
    in_service: TimeInService
    repairs: list[RecordedRepair]
    # For each component of the type, oldest first; the last is the part now fitted.
    lives: dict[str, list[Life]]
    # Benches corrected or imported one repair differently.
    rival_repairs: bool

    @property
    def disputed(self) -> bool:
        """Whether a supervisor has a conflict to settle."""
        return bool(self.in_service.conflicts) or self.rival_repairs

    def ages(self) -> dict[str, float | None]:
        """Days in operation as far as the records go; None where they do not tell."""
        return {name: lives[-1].age for name, lives in self.lives.items()}

    def running_days(self) -> float:
        return self.in_service.days_until(_LATEST)

    def open_stay(self) -> Stay | None:
        """The stay in which the records last saw the unit, if they have no removal from it."""
        last = self.in_service.stays[-1].stay if self.in_service.stays else None
        return last if last and last.open else None

    def last_moment(self) -> Moment | None:
        """The day of the latest installation, removal or repair, with the highest step so far."""
        moments = [(stay.start if stay.open else stay.end, stay.step) for stay, _ in self.in_service.stays]
        moments += [repair.moment for repair, _ in self.repairs]
        return (max(day for day, _ in moments), max(step for _, step in moments)) if moments else None

    def doubts(self) -> list[str]:
        """What may make the ages wrong."""
        doubts = [
            f"The stay from {stay.start} has no removal on file and counts only until {stay.end}."
            for stay, _ in self.in_service.stays[:-1]
            if stay.open
        ]
        if self.in_service.conflicts:
            doubts.append(
                "Two records claim the same time in service. It counts once until a supervisor settles it."
            )
        if self.rival_repairs:
            doubts.append(
                "Two records of one repair differ. Ages may be wrong until a supervisor settles it."
            )
        return doubts

    def visits(self) -> dict[float, date]:
        """The day of each visit to a bench, by the running clock. Rows with no time between are one visit."""
        worked = (r for r, _ in self.repairs if r.step or r.failed or r.preventive)
        return {self.in_service.days_until(repair.moment): repair.day for repair in worked}

    def repair_count(self) -> int:
        return len(self.visits())

    def on_arrival(self, clock: float) -> UnitState:
        """The unit as it came to the visit after `clock` days of running. Unknown ages are left out."""
        ages, failed, estimated = {}, set(), set()
        for name, lives in self.lives.items():
            life = next(life for life in lives if life.ended_at >= clock)
            if life.ending == "failed" and life.ended_at == clock:
                failed.add(name)
            elif life.origin != "unknown" and life.new_at <= clock:
                ages[name] = clock - life.new_at
                if life.origin == "estimated":
                    estimated.add(name)
        return UnitState(
            ages=ages, failed=frozenset(failed), estimated=frozenset(estimated), serial=self.serial
        )


def build_timeline(unit_type: UnitType, records: Sequence[Record]) -> Timeline:
    """From all the records of one unit. Superseded ones are left out."""
    current = standing(records)
    stays, repairs = recorded_stays(current), recorded_repairs(current)
    repairs.sort(key=lambda entry: (entry.repair.moment, entry.record.id))
    service = reconcile(stays)
    lives = _Lives(unit_type, service, [repair for repair, _ in repairs]).by_component
    serial = min((record.serial for record in records), default="")
    rivals = any(rival_corrections(records, current)) or any(rival_imports(repairs))
    return Timeline(serial, service, repairs, lives, rivals)


def unit_timeline(store: Store, unit_type: UnitType, serial: str) -> Timeline:
    return build_timeline(unit_type, store.of_unit(unit_type.part_number, serial))


def all_timelines(store: Store, unit_type: UnitType) -> Iterator[Timeline]:
    for records in store.each_unit(unit_type.part_number):
        yield build_timeline(unit_type, records)


class _Lives:
    """Replays the repairs along the unit's running clock."""

    def __init__(self, unit_type: UnitType, service: TimeInService, repairs: Sequence[Repair]) -> None:
        self._ids = unit_type.current_ids()
        self._watched_at = service.days_until((service.watched_from, 0)) if service.watched_from else 0.0
        new_on = _first_installation(service, repairs)
        self.by_component: dict[str, list[Life]] = {}
        for component in unit_type.components:
            known = new_on is not None and (component.tracked_since or date.min) <= new_on
            first = Life("original" if known else "unknown", new_on if known else None, 0.0, self._watched_at)
            self.by_component[component.id] = [first]
        for repair in repairs:
            self._apply(repair, service.days_until(repair.moment))
        now = service.days_until(_LATEST)
        for lives in self.by_component.values():
            lives[-1].ended_at = now

    def _lives_of(self, name: str) -> list[Life] | None:
        """None for a component that the type no longer has."""
        return self.by_component.get(self._ids.get(name.casefold(), ""))

    def _apply(self, repair: Repair, clock: float) -> None:
        for name, days in repair.ages.items():
            if lives := self._lives_of(name):
                life = lives[-1]
                if life.origin == "unknown":
                    life.watched_at = max(clock, self._watched_at)
                life.origin = "estimated" if name in repair.estimated else "entered"
                life.since, life.new_at = repair.day, clock - days
        for name in repair.failed:
            self._renew(name, "failed", repair.day, clock)
        for name in repair.preventive:
            self._renew(name, "preventive", repair.day, clock)

    def _renew(self, name: str, ending: Ending, day: date, clock: float) -> None:
        if not (lives := self._lives_of(name)):
            return
        life = lives[-1]
        if len(lives) > 1 and lives[-2].ended_at == clock:
            # It has not run since it was last renewed: this is the same repair, reported again.
            if ending == "failed" and lives[-2].until == day:
                lives[-2].ending = ending
            life.origin, life.new_at = "replaced", clock
            return
        life.ended_at, life.ending, life.until = clock, ending, day
        lives.append(Life("replaced", day, clock, max(clock, self._watched_at)))


def _first_installation(service: TimeInService, repairs: Sequence[Repair]) -> date | None:
    """The day on which the unit was new, if its records go back that far."""
    if not service.stays or not (first := service.stays[0].stay).from_new:
        return None
    seen_before = any((repair.ages or repair.step) and repair.day <= first.start for repair in repairs)
    return None if seen_before else first.start
