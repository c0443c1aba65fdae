"""One unit's past, derived from its records: each component's lives and its age today."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from oppmaint_core.history.conflicts import rival_corrections, rival_imports
from oppmaint_core.history.lives import Life, replay
from oppmaint_core.history.time_in_service import TimeInService, reconcile
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.records.repair import RecordedRepair, recorded_repairs
from oppmaint_core.records.stay import LATEST, Moment, Stay, recorded_stays
from oppmaint_core.storage.records import Record, standing
from oppmaint_core.storage.store import Store


@dataclass(frozen=True)
class Timeline:
    serial: str
    in_service: TimeInService
    repairs: list[RecordedRepair]
    # For each piece of the type, oldest first; the last is the part now fitted.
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
        return self.in_service.days_until(LATEST)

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
        worked = (r for r, _ in self.repairs if r.step or r.failed or r.preventive or r.job)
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
                if life.is_estimate:
                    estimated.add(name)
        return UnitState(
            ages=ages, failed=frozenset(failed), estimated=frozenset(estimated), serial=self.serial
        )


def build_timeline(unit_type: UnitType, records: Sequence[Record]) -> Timeline:
    """From all the records of one unit. Superseded ones are left out."""
    current = standing(records)
    stays, repairs = recorded_stays(current), recorded_repairs(current)
    repairs.sort(key=lambda entry: (entry.repair.moment, entry.record.id))
    in_service = reconcile(stays)
    lives = replay(unit_type, in_service, [repair for repair, _ in repairs])
    serial = min((record.serial for record in records), default="")
    rivals = any(rival_corrections(records, current)) or any(rival_imports(repairs))
    return Timeline(serial, in_service, repairs, lives, rivals)


def unit_timeline(store: Store, unit_type: UnitType, serial: str) -> Timeline:
    return build_timeline(unit_type, store.of_unit(unit_type.part_number, serial))


def all_timelines(store: Store, unit_type: UnitType) -> Iterator[Timeline]:
    for records in store.each_unit(unit_type.part_number):
        yield build_timeline(unit_type, records)
