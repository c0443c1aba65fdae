"""Each component's lives, gathered from the stored history."""

import heapq
import statistics
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.fitting.observed import ObservedLives
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.timeline import Timeline, all_timelines
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress

RECENT_REPAIRS = 30
_UNITS_PER_REPORT = 50
_NOTABLE_LATE_SHARE = 0.05


class Visit(NamedTuple):
    """A unit as it reached the bench."""

    day: date
    state: UnitState


class _RankedVisit(NamedTuple):
    """The first three fields put visits in order, and no two visits share them."""

    day: date
    serial: str
    clock: float
    state: UnitState


@dataclass(frozen=True)
class Evidence:
    components: dict[str, ObservedLives]
    units: int
    never_returned: int
    # True when units seem to be on file only because they failed.
    only_returned: bool
    # Units with overlapping or unfinished times in service, whose running time may be wrong.
    doubtful_units: int
    # The share of all returns that came after the day to which the other units are known to have run.
    late_share: float
    # The latest repairs at which every age was known, newest first.
    recent: list[Visit]

    def cautions(self) -> list[str]:
        """List what may make every lifetime from this history wrong."""
        cautions = []
        if self.only_returned:
            cautions.append(
                "Every unit in this history has come back. If other units are still running and are not on "
                "file, these lives are too short, and too many parts will be replaced. "
                "Import those units too."
            )
        if self.late_share > _NOTABLE_LATE_SHARE:
            cautions.append(
                f"{fmt.percent(self.late_share)} of the returns came after the last day to which the other "
                "units are known to have run, so these lives are too short. Import a newer log."
            )
        if self.doubtful_units:
            cautions.append(
                f"The running time of {fmt.count(self.doubtful_units, 'unit')} may be wrong: "
                "times in service overlap or lack a date. See the Units screen."
            )
        return cautions


def read_timelines(store: Store, unit_type: UnitType, progress: Progress = no_progress) -> Iterator[Timeline]:
    """Yield the timeline of each unit of the type, reporting progress on the way."""
    expected = max(len(store.search_units(part_number=unit_type.part_number)), 1)
    for read, timeline in enumerate(all_timelines(store, unit_type)):
        if read % _UNITS_PER_REPORT == 0:
            progress(min(read / expected, 1), "Reading the history")
        yield timeline


def gather_evidence(store: Store, unit_type: UnitType, progress: Progress = no_progress) -> Evidence:
    return evidence_of(unit_type, read_timelines(store, unit_type, progress))


def evidence_of(unit_type: UnitType, timelines: Iterable[Timeline]) -> Evidence:
    """A failure is an event. A preventive replacement and a part still in a unit are censored."""
    observed = {component.id: ObservedLives(component) for component in unit_type.components}
    pieces = {component.id: component.piece_ids for component in unit_type.components}
    recent: list[_RankedVisit] = []
    returned_on: list[date] = []
    running_on: list[date] = []
    units = never_returned = doubtful = seen_new = 0
    for timeline in timelines:
        if timeline.is_empty:
            continue
        units += 1
        visits = timeline.visits()
        never_returned += not visits and all(stay.open for stay, _ in timeline.in_service.stays)
        returned_on += visits.values()
        if stay := timeline.open_stay():
            running_on.append(stay.end)
        seen_new += any(lives[0].origin == "original" for lives in timeline.lives.values())
        doubtful += bool(timeline.doubts())
        for name, lives in observed.items():
            lives.add_unit([timeline.lives[piece] for piece in pieces[name]])
        _keep_recent(recent, timeline, visits)
    newest_first = [Visit(visit.day, visit.state) for visit in sorted(recent, reverse=True)]
    known_until = statistics.median_high(running_on) if running_on else date.max
    late_share = sum(day > known_until for day in returned_on) / max(len(returned_on), 1)
    # A log that picks each unit up at its first return, and follows it from there, is fair to what it shows.
    any_life = any(lives.lives for lives in observed.values())
    only_returned = bool(any_life and not never_returned and (seen_new or not running_on))
    return Evidence(observed, units, never_returned, only_returned, doubtful, late_share, newest_first)


def _keep_recent(heap: list[_RankedVisit], timeline: Timeline, visits: dict[float, date]) -> None:
    oldest = heap[0].day if len(heap) == RECENT_REPAIRS else date.min
    for clock, day in visits.items():
        if day > oldest:
            state = timeline.on_arrival(clock)
            if len(state.ages) + len(state.failed) == len(timeline.lives):
                push = heapq.heappushpop if len(heap) == RECENT_REPAIRS else heapq.heappush
                push(heap, _RankedVisit(day, timeline.serial, clock, state))
