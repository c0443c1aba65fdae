"""Where a type's units are on the last day that history covers, and how old their pieces are."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from statistics import median
from typing import Literal, NamedTuple

import numpy as np

from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.errors import InputError
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.units.timeline import Timeline
from oppmaint_core.model.pieces import PieceNames
from oppmaint_core.model.unit_type import UnitType

# The days from one time in service to the next, where history has no dates to tell.
ASSUMED_TURNAROUND = 14.0
# A unit that has not been sent out for this many days, and three usual turnarounds, is out of use.
LONGEST_IDLE = 180.0

Place = Literal["in_service", "sent_back", "repaired", "awaiting_repair", "idle", "scrapped"]
_RUNNING: tuple[Place, ...] = ("in_service", "sent_back")


class _Sighting(NamedTuple):
    """A unit as its latest record left it. The arrays have an entry for each piece."""

    place: Place
    day: date
    days_since_opened: float
    ages: Floats
    unknown: Flags
    failed: Flags


@dataclass(frozen=True)
class FieldUnits:
    """The units that may come back. Arrays have a row for each piece and a column for each unit."""

    known_until: date
    # Where an age is unknown, this is the least that it can be.
    ages: Floats
    unknown: Flags
    # Pieces that a unit in the workshop is known to need.
    failed: Flags
    awaiting_repair: Flags
    # The days that each unit has run since it was last opened, or since its records begin.
    days_since_opened: Floats
    # The days from `known_until` until each unit is in service.
    delay: Floats
    # How many units are in each place, including those that cannot come back.
    places: Counter[Place]
    # For each unit in service, the days for which it is only assumed to have gone on running.
    unconfirmed_days: Floats
    # The usual days from one time in service to the next, if history tells.
    measured_turnaround: float | None
    # For each return with a fault on file, how many days before `known_until` it was.
    past_returns: Floats

    @property
    def count(self) -> int:
        return len(self.delay)

    @property
    def turnaround(self) -> float:
        return ASSUMED_TURNAROUND if self.measured_turnaround is None else self.measured_turnaround


def field_units(unit_type: UnitType, timelines: Iterable[Timeline]) -> FieldUnits:
    sightings, gaps, returns = [], list[int](), list[date]()
    names = PieceNames(unit_type)
    for timeline in timelines:
        if last := timeline.last_moment():
            open_stay = timeline.open_stay()
            day = max(last[0], open_stay.end) if open_stay else last[0]
            sightings.append(_sighting(names, timeline, day))
            stays = [stay for stay, _ in timeline.in_service.stays]
            dated = ((a, b) for a, b in pairwise(stays) if a.days is None and b.days is None and not a.open)
            gaps += [(then.start - first.end).days for first, then in dated]
            returns += _returns_with_a_fault(timeline)
    if not sightings:
        raise InputError(
            f"{unit_type.part_number} has no units on file to forecast from. Import its history first."
        )
    known_until = max(sighting.day for sighting in sightings)
    measured = float(median(gaps)) if gaps else None
    turnaround = ASSUMED_TURNAROUND if measured is None else measured

    places, kept, days_run, unconfirmed = Counter[Place](), [], [], []
    for sighting in sightings:
        place, since = sighting.place, (known_until - sighting.day).days
        if place in ("repaired", "awaiting_repair") and since > max(LONGEST_IDLE, 3 * turnaround):
            place = "idle"
        places[place] += 1
        if place == "in_service":
            unconfirmed.append(since)
        if place not in ("idle", "scrapped"):
            # This is negative for a unit that has yet to leave the workshop.
            running = since if place == "in_service" else since - turnaround
            days_run.append(running if place in _RUNNING else min(0.0, running))
            kept.append(sighting)

    shape = len(kept), len(unit_type.piece_ids)
    return FieldUnits(
        known_until,
        np.array([each.ages for each in kept], dtype=float).reshape(shape).T + np.maximum(days_run, 0.0),
        np.array([each.unknown for each in kept], dtype=bool).reshape(shape).T,
        np.array([each.failed for each in kept], dtype=bool).reshape(shape).T,
        np.array([each.place == "awaiting_repair" for each in kept], dtype=bool),
        np.array([each.days_since_opened for each in kept]) + np.maximum(days_run, 0.0),
        np.maximum(np.negative(days_run), 0.0),
        places,
        np.array(unconfirmed, dtype=float),
        measured,
        np.array([(known_until - day).days for day in returns], dtype=float),
    )


def _returns_with_a_fault(timeline: Timeline) -> Iterable[date]:
    """Give the days of the visits at which something had failed, since only such returns are forecast."""
    faulty = (
        repair for repair, _ in timeline.repairs if repair.is_visit and (repair.failed or repair.mended)
    )
    return {timeline.in_service.days_until(repair.moment): repair.day for repair in faulty}.values()


def _sighting(names: PieceNames, timeline: Timeline, day: date) -> _Sighting:
    pieces = timeline.unit_type.piece_ids
    fitted = [timeline.lives[name][-1] for name in pieces]
    visit = next((repair for repair, _ in reversed(timeline.repairs) if repair.is_visit), None)
    place, awaited = _place(timeline, visit), set[str]()
    if place == "awaiting_repair" and visit and visit.outcome == "waiting":
        awaited = {piece for name in visit.failed for piece in names.find(name)[:1]}
    return _Sighting(
        place,
        day,
        timeline.running_days() - max(timeline.visits(), default=0.0),
        np.array([life.ended_at - life.new_at for life in fitted]),
        np.array([life.age is None for life in fitted]),
        np.array([name in awaited for name in pieces]),
    )


def _place(timeline: Timeline, last_visit: Repair | None) -> Place:
    whereabouts = timeline.whereabouts
    if whereabouts == "in service":
        return "in_service"
    if whereabouts in ("scrapped", "unrepaired"):
        return "scrapped"
    if whereabouts == "repaired":
        # The bench never records a shipment, whereas an imported log would have shown one.
        return "sent_back" if last_visit and last_visit.step else "repaired"
    if whereabouts == "workshop":
        return "repaired" if timeline.open_job and timeline.open_job.replaced else "awaiting_repair"
    return "idle"
