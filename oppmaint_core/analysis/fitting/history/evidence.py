"""All that learning takes from a type's stored history, gathered in one pass over its units."""

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.fitting.history.reading import history_of
from oppmaint_core.analysis.fitting.history.tables import AgeBasis, History, Lives, split_by
from oppmaint_core.errors import InputError
from oppmaint_core.history.decisions.repair_fates import RepairFate, fate_of_repair
from oppmaint_core.history.records.repair import Source
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.timeline import Timeline, all_timelines
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.model.lifetimes.life_data import LifeData
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress

RECENT_REPAIRS = 30
_UNITS_PER_REPORT = 50
_NOTABLE_LATE_SHARE = 0.05
# Units that never came back are missed once this many, or this share of all, are to be expected.
_MISSED_UNITS, _MISSED_SHARE = 3, 0.05


class PastArrival(NamedTuple):
    """A unit as it reached the bench."""

    day: date
    state: UnitState


@dataclass(frozen=True)
class RecordedLives:
    """One component's lives as the records have them, pooled over its pieces and over all units."""

    rows: Lives

    def _life_data(self, kinds: tuple[AgeBasis, ...]) -> LifeData:
        lives = self.rows.rows(np.isin(self.rows.age, kinds))
        ages = np.maximum(lives.ended_at - lives.new_at, 0)
        # A life that ended before failures were being logged was watched for no time.
        return LifeData.of(ages, lives.failed, np.clip(lives.watched_at - lives.new_at, 0, ages))

    @cached_property
    def data(self) -> LifeData:
        """Give the lives whose age is known."""
        return self._life_data((AgeBasis.KNOWN,))

    @cached_property
    def _aged(self) -> LifeData:
        return self._life_data((AgeBasis.KNOWN, AgeBasis.ESTIMATED, AgeBasis.BOUNDED))

    @property
    def apart(self) -> LifeData:
        """Give the lives that have an age, with each failure in a row of its own that has no time at risk."""
        aged = self._aged
        return LifeData.apart(
            aged.entry, aged.time, aged.count, aged.time[aged.failed], aged.count[aged.failed]
        )

    @property
    def lives(self) -> int:
        """Count the lives that were watched, and whose age is known or can be estimated."""
        return len(self._aged.time)

    @property
    def failures(self) -> int:
        return self._aged.failures

    @property
    def oldest_days(self) -> float:
        return float(self._aged.time.max(initial=0))

    @property
    def unknown(self) -> int:
        return int((self.rows.age == AgeBasis.UNKNOWN).sum())

    @property
    def unknown_start(self) -> int:
        """Count the lives that `data` leaves out."""
        return int((self.rows.age != AgeBasis.KNOWN).sum())


@dataclass(frozen=True)
class Evidence:
    history: History
    # Units with overlapping or unfinished times in service, whose running time may be wrong.
    doubtful_units: int
    # The latest repairs at which every age was known, newest first.
    recent: list[PastArrival]
    # The day of each repair that was recorded on a bench, and how it has turned out by `today`.
    bench_repairs: list[tuple[date, RepairFate]]
    today: date

    @property
    def units(self) -> int:
        return len(self.history.units)

    @cached_property
    def components(self) -> dict[str, RecordedLives]:
        lives, ids = self.history.lives, self.history.unit_type.ids
        rows = split_by(lives.component, len(ids))
        return {name: RecordedLives(lives.rows(own)) for name, own in zip(ids, rows, strict=True)}

    @cached_property
    def never_returned(self) -> int:
        stays = self.history.stays
        return self.units - len(np.union1d(self.history.visits.unit, stays.unit[~stays.open]))

    @property
    def only_returned(self) -> bool:
        """Tell whether units seem to be on file only because they failed."""
        history = self.history
        if self.never_returned or not any(each.lives for each in self.components.values()):
            return False
        # A log that picks each unit up at its first return, and follows it from there, is fair to it.
        if history.stays.open.any() and not history.units.day.any():
            return False
        # Where units come back often enough, it is no wonder that all of them have (a Poisson count).
        watched, stays = np.maximum(history.units.end - history.units.watched_from, 0), history.stays
        rate = len(history.visits) / max(watched.sum(), 1)
        # A unit whose record ends in the workshop would have been watched on, had it not come back.
        last_days = np.zeros(self.units)
        last_days[stays.unit] = stays.last_day
        never_back = np.exp(-rate * (watched + np.maximum(history.known_until - last_days, 0))).sum()
        return bool(never_back > min(_MISSED_UNITS, _MISSED_SHARE * self.units))

    def require_units(self) -> None:
        """Refuse a type with no history, for the commands that have nothing to say of one."""
        if not self.units:
            number = self.history.unit_type.part_number
            raise InputError(tr('{type} has no history. Add some with "oppmaint-cli import".', type=number))

    def cautions(self) -> list[str]:
        """List what may make every lifetime from this history wrong."""
        cautions, history = [], self.history
        if self.only_returned:
            cautions.append(
                tr(
                    "Every unit in this history has come back. If other units are still running and are not "
                    "on file, these lives are too short. Import those units too."
                )
            )
        is_late = history.visits.day > history.known_until
        if history.stays.open.any() and is_late.sum() > _NOTABLE_LATE_SHARE * len(is_late):
            cautions.append(
                tr(
                    "{share} of the returns came after the last day to which the other units are known to "
                    "have run, so these lives are too short. Import a newer log.",
                    share=fmt.percent(is_late.mean()),
                )
            )
        if self.doubtful_units:
            cautions.append(
                tr_count(
                    "The running time of {count} unit may be wrong. See the Units screen.",
                    "The running time of {count} units may be wrong. See the Units screen.",
                    self.doubtful_units,
                )
            )
        return cautions


def read_timelines(store: Store, unit_type: UnitType, progress: Progress = no_progress) -> Iterator[Timeline]:
    """Yield the timeline of each unit of the type, reporting progress on the way."""
    expected = max(len(store.serial_keys(unit_type.part_number)), 1)
    for read, timeline in enumerate(all_timelines(store, unit_type)):
        if read % _UNITS_PER_REPORT == 0:
            progress(min(read / expected, 1), tr("Reading the history"))
        yield timeline


def gather_evidence(
    store: Store, unit_type: UnitType, progress: Progress = no_progress, *, today: date | None = None
) -> Evidence:
    return evidence_of(unit_type, read_timelines(store, unit_type, progress), today)


def evidence_of(unit_type: UnitType, timelines: Iterable[Timeline], today: date | None = None) -> Evidence:
    doubtful, bench_repairs, judged_on = 0, [], today or date.today()
    # The day, the serial and the clock put the visits in order, and no two visits share them.
    recent: list[tuple[date, str, float, UnitState]] = []

    def noted(timeline: Timeline) -> Timeline:
        nonlocal doubtful
        doubtful += bool(timeline.doubts())
        for position, (repair, _) in enumerate(timeline.repairs):
            if repair.source is Source.BENCH:
                days = unit_type.policy.min_reliability_days
                bench_repairs.append((repair.day, fate_of_repair(timeline, position, days, judged_on)))
        oldest = recent[0][0] if len(recent) == RECENT_REPAIRS else date.min
        if timeline.repairs and timeline.repairs[-1].repair.day > oldest:
            for clock, day in timeline.visits().items():
                state = timeline.on_arrival(clock) if day > oldest else None
                if state and len(state.ages) + len(state.failed) == len(timeline.lives):
                    push = heapq.heappushpop if len(recent) == RECENT_REPAIRS else heapq.heappush
                    push(recent, (day, timeline.serial, clock, state))
        return timeline

    history = history_of(unit_type, map(noted, timelines))
    arrivals = [PastArrival(day, state) for day, _, _, state in sorted(recent, reverse=True)]
    return Evidence(history, doubtful, arrivals, bench_repairs, judged_on)
