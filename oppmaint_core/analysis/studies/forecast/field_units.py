"""Where a type's units are on the last day that history covers."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from statistics import median
from typing import Literal, NamedTuple

import numpy as np

from oppmaint_core.analysis.fitting.history.tables import AgeBasis, History
from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.errors import InputError
from oppmaint_core.history.records.repair import Repair, Source
from oppmaint_core.history.units.timeline import Timeline
from oppmaint_core.i18n import tr
from oppmaint_core.model.pieces import PieceNames
from oppmaint_core.model.unit_type import UnitType

# The days from one time in service to the next, where history has no dates to tell.
ASSUMED_TURNAROUND = 14.0
# A unit counts as out of use if it has been in the workshop this long, and for three usual turnarounds.
LONGEST_IDLE = 180.0

Place = Literal["in_service", "sent_back", "repaired", "awaiting_repair", "idle", "scrapped"]
_IN_THE_WORKSHOP: tuple[Place, ...] = ("repaired", "awaiting_repair")


class _Sighting(NamedTuple):
    """A unit as its latest record left it."""

    place: Place
    day: date
    # The pieces that it is known to need.
    awaited: frozenset[str]


@dataclass(frozen=True)
class FieldUnits:
    """The units that may come back. Arrays have an entry for each of them."""

    known_until: date
    # Their places in the type's `History`.
    numbers: Indices
    # Pieces that a unit in the workshop is known to need, with a row for each piece.
    failed: Flags
    awaiting_repair: Flags
    # The days that each is taken to have run since its records end, or the days until it is in service.
    days_run: Floats
    delay: Floats
    # How many units are in each place, including those that cannot come back.
    places: Counter[Place]
    # For each unit in service, the days for which it is only assumed to have gone on running.
    unconfirmed_days: Floats
    # How many of them hold a part whose age is not known.
    of_unknown_age: int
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


class FieldSurvey:
    """Collects where each unit is, one timeline at a time."""

    def __init__(self, unit_type: UnitType) -> None:
        self._unit_type, self._names = unit_type, PieceNames(unit_type)
        self._sightings: list[_Sighting] = []
        # The days between one time in service and the next.
        self._gaps: list[int] = []

    def add(self, timeline: Timeline) -> None:
        if (last := timeline.last_moment()) is None:
            return
        open_stay = timeline.open_stay()
        visit = next((repair for repair, _ in reversed(timeline.repairs) if repair.is_visit), None)
        place = _place(timeline, visit)
        needed = visit.failed if visit and visit.outcome == "waiting" and place == "awaiting_repair" else ()
        awaited = frozenset(piece for name in needed for piece in self._names.find(name)[:1])
        self._sightings.append(
            _Sighting(place, max(last[0], open_stay.end) if open_stay else last[0], awaited)
        )
        stays = (stay for stay, _ in timeline.in_service.stays)
        dated = ((a, b) for a, b in pairwise(stays) if a.days is None and b.days is None and not a.open)
        self._gaps += [(then.start - first.end).days for first, then in dated]

    def field_units(self, history: History) -> FieldUnits:
        """`history` must be that of the same timelines."""
        if not self._sightings:
            number = self._unit_type.part_number
            raise InputError(
                tr("{type} has no units on file to forecast from. Import its history first.", type=number)
            )
        known_until = max(sighting.day for sighting in self._sightings)
        measured = float(median(self._gaps)) if self._gaps else None
        # If the log has repairs in the middle of stays, they were made on site, and there is no turnaround.
        if (
            measured is None
            and (history.visits.clock < history.units.end[history.visits.unit]).any()
            and len(history.stays) <= len(history.units)
        ):
            measured = 0.0
        turnaround = ASSUMED_TURNAROUND if measured is None else measured

        since = np.array([(known_until - each.day).days for each in self._sightings], dtype=float)
        places = np.array([each.place for each in self._sightings], dtype=object)
        places[np.isin(places, _IN_THE_WORKSHOP) & (since > max(LONGEST_IDLE, 3 * turnaround))] = "idle"
        numbers = np.flatnonzero(~np.isin(places, ("idle", "scrapped")))
        # This is negative for a unit that has yet to leave the workshop.
        running = np.where(places == "in_service", since, since - turnaround)
        running = np.where(np.isin(places, _IN_THE_WORKSHOP), np.minimum(running, 0), running)[numbers]
        failed = np.zeros((len(self._unit_type.piece_ids), len(numbers)), dtype=bool)
        for column, unit in enumerate(numbers):
            if awaited := self._sightings[unit].awaited:
                failed[:, column] = [name in awaited for name in self._unit_type.piece_ids]
        lives = history.lives
        return FieldUnits(
            known_until,
            numbers,
            failed,
            places[numbers] == "awaiting_repair",
            np.maximum(running, 0),
            np.maximum(-running, 0),
            Counter(places.tolist()),
            since[places == "in_service"],
            len(np.intersect1d(numbers, lives.unit[lives.running & (lives.age == AgeBasis.UNKNOWN)])),
            measured,
            known_until.toordinal() - history.visits.day[history.visits.faulty > 0.5],
        )


def _place(timeline: Timeline, last_visit: Repair | None) -> Place:
    whereabouts = timeline.whereabouts
    if whereabouts == "in service":
        return "in_service"
    if whereabouts in ("scrapped", "unrepaired"):
        return "scrapped"
    if whereabouts == "repaired":
        # The bench never records a shipment, whereas an imported log would have shown one.
        return "sent_back" if last_visit and last_visit.source is Source.BENCH else "repaired"
    if whereabouts == "on the shelf":
        return "repaired"
    if whereabouts in ("workshop", "on its way"):
        return "repaired" if timeline.open_job and timeline.open_job.replaced else "awaiting_repair"
    return "idle"
