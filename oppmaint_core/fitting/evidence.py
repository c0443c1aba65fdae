"""Each component's life data, rebuilt from the stored history."""

import heapq
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np

from oppmaint_core.history.lives import Life
from oppmaint_core.history.timeline import Timeline, all_timelines
from oppmaint_core.lifetimes.life_data import LifeData
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.storage.store import Store

RECENT_REPAIRS = 30
_UNITS_PER_REPORT = 50


class ComponentEvidence(NamedTuple):
    data: LifeData
    # Lives left out because their start is unknown or only guessed.
    unknown_start: int


class Visit(NamedTuple):
    """A unit as it reached the bench."""

    day: date
    state: UnitState


@dataclass(frozen=True)
class Evidence:
    components: dict[str, ComponentEvidence]
    units: int
    never_returned: int
    # Units with overlapping or unfinished stays, whose running time may be wrong.
    doubtful_units: int
    # The latest repairs at which every age was known, newest first.
    recent: list[Visit]


@dataclass
class _Lives:
    # (age, failed, entry age)
    rows: list[tuple[float, bool, float]] = field(default_factory=list)
    unknown_start: int = 0

    def add(self, lives: Iterable[Life]) -> None:
        for life in lives:
            if (age := life.age) is None or life.origin == "estimated":
                self.unknown_start += 1
            else:
                # A life that ended before failures were being logged was watched for no time.
                self.rows.append((age, life.ending == "failed", min(life.entry_age, age)))

    def evidence(self) -> ComponentEvidence:
        return ComponentEvidence(LifeData.of(*np.array(self.rows).reshape(-1, 3).T), self.unknown_start)


def gather_evidence(store: Store, unit_type: UnitType, progress: Progress = no_progress) -> Evidence:
    """A failure is an event; a preventive replacement and a part still in a unit are censored."""
    expected = max(len(store.search_units(part_number=unit_type.part_number)), 1)
    lives = {name: _Lives() for name in unit_type.ids}
    recent: list[tuple[date, str, float, UnitState]] = []
    units = never_returned = doubtful = 0
    for read, timeline in enumerate(all_timelines(store, unit_type)):
        if read % _UNITS_PER_REPORT == 0:
            progress(min(read / expected, 1), "Reading the history")
        if not timeline.in_service.stays and not timeline.repairs:
            continue  # all of its records were withdrawn
        units += 1
        never_returned += not timeline.repair_count() and all(s.open for s, _ in timeline.in_service.stays)
        doubtful += bool(timeline.doubts())
        for name, of_component in timeline.lives.items():
            lives[name].add(of_component)
        _keep_recent(recent, timeline, unit_type)
    visits = [Visit(day, state) for day, _, _, state in sorted(recent, reverse=True)]
    components = {name: gathered.evidence() for name, gathered in lives.items()}
    return Evidence(components, units, never_returned, doubtful, visits)


def _keep_recent(
    heap: list[tuple[date, str, float, UnitState]], timeline: Timeline, unit_type: UnitType
) -> None:
    oldest = heap[0][0] if len(heap) == RECENT_REPAIRS else date.min
    for clock, day in timeline.visits().items():
        if day > oldest and not (state := timeline.on_arrival(clock)).missing_ages(unit_type):
            push = heapq.heappushpop if len(heap) == RECENT_REPAIRS else heapq.heappush
            push(heap, (day, timeline.serial, clock, state))
