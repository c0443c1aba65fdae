"""Reads timelines into the tables of a `History`, one unit at a time."""

import statistics
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from oppmaint_core.advice.lasting.structure import UnitStructure
from oppmaint_core.analysis.fitting.history.tables import AgeBasis, History, Lives, Stays, Units, Visits
from oppmaint_core.arrays import Floats
from oppmaint_core.history.records.repair import Source
from oppmaint_core.history.units.lives import Life
from oppmaint_core.history.units.returns import Cause
from oppmaint_core.history.units.timeline import Timeline
from oppmaint_core.model.unit_type import UnitType

# A unit that was removed longer ago than this, and has no job, is not waiting to be opened.
_LONGEST_WAIT = 120


class _VisitRow(NamedTuple):
    unit: int
    clock: float
    day: int
    # None while the unit waits to be opened.
    cause: Cause | None
    # These name pieces.
    failed: tuple[str, ...] = ()
    assemblies: tuple[str, ...] = ()
    worked_on: tuple[str, ...] = ()


def history_of(unit_type: UnitType, timelines: Iterable[Timeline], *, arriving: bool = False) -> History:
    """With `arriving`, each unit has just come back with a fault that its timeline does not have yet."""
    reader = _Reader(unit_type, arriving)
    for timeline in timelines:
        if not timeline.is_empty:
            reader.add(timeline)
    return reader.history()


def _columns(rows: list[Any], *kinds: type) -> list[Any]:
    table = np.array(rows, dtype=float).reshape(-1, len(kinds))
    return [table[:, place].astype(kind) for place, kind in enumerate(kinds)]


def _age_of(life: Life) -> AgeBasis:
    if life.origin == "unknown":
        return AgeBasis.UNKNOWN
    if life.before_log:
        return AgeBasis.BOUNDED
    return AgeBasis.ESTIMATED if life.origin == "estimated" or life.time_estimated else AgeBasis.KNOWN


class _Reader:
    def __init__(self, unit_type: UnitType, arriving: bool) -> None:
        self._unit_type, self._arriving = unit_type, arriving
        self._pieces = [component.piece_ids for component in unit_type.components]
        self._labels = {"": 0}
        self._traits: list[dict[str, int]] = []
        self._units: list[tuple[float, ...]] = []
        self._stays: list[tuple[float, ...]] = []
        self._lives: list[tuple[float, ...]] = []
        self._visits: list[_VisitRow] = []
        # For each unit's last stay, whether it is open, and its last day.
        self._last_stays: list[tuple[bool, int]] = []

    def _label(self, text: str) -> int:
        return self._labels.setdefault(text, len(self._labels))

    def add(self, timeline: Timeline) -> None:
        unit, service, clock = len(self._units), timeline.in_service, 0.0
        for stay, _ in service.stays:
            days = stay.start.toordinal(), stay.end.toordinal()
            self._stays.append((unit, clock, stay.length, *days, stay.open))
            clock += stay.length
        if service.stays:
            self._last_stays.append((stay.open, stay.end.toordinal()))
        new_day = new_on.toordinal() if (new_on := timeline.new_on) else 0
        watched_from = service.days_until((service.watched_from, 0)) if service.watched_from else 0.0
        self._units.append((unit, watched_from, clock, new_day))
        self._traits.append({name: self._label(text) for name, text in timeline.traits.items()})
        self._add_visits(unit, timeline, self._add_lives(unit, timeline, new_day), clock)

    def _add_lives(self, unit: int, timeline: Timeline, new_day: int) -> dict[float, list[str]]:
        """Also give the pieces that were worked on at each time."""
        worked_on: dict[float, list[str]] = {}
        for component, pieces in enumerate(self._pieces):
            for piece in pieces:
                fitted_at = 0.0
                for life in timeline.lives[piece]:
                    running, original = life.ending == "running", life.origin not in ("replaced", "used")
                    row = (
                        unit,
                        component,
                        fitted_at,
                        life.new_at,
                        max(life.watched_at, fitted_at),
                        life.ended_at,
                        life.ending == "failed",
                        running,
                        1,
                        _age_of(life),
                        life.position_assumed or bool(life.maybe_older or life.maybe_younger),
                        original,
                        new_day if original or not life.since else life.since.toordinal(),
                        self._label(life.part_number) if life.part_number else 0,
                        self._label(life.lot) if life.lot else 0,
                    )
                    self._lives.append(row)
                    fitted_at = life.ended_at
                    if not running and not life.left_with:
                        worked_on.setdefault(fitted_at, []).append(piece)
        return worked_on

    def _add_visits(
        self, unit: int, timeline: Timeline, worked_on: dict[float, list[str]], end: float
    ) -> None:
        returns, stays = timeline.returns(), timeline.in_service.stays
        for each in returns:
            pieces = tuple(worked_on.get(each.clock, ()))
            waits = each.source is Source.SWAP_LIST or self._arriving or timeline.open_job
            cause = None if each.clock == end and not pieces and waits else each.cause
            visit = unit, each.clock, each.day.toordinal(), cause, each.failed, each.assemblies, pieces
            self._visits.append(_VisitRow(*visit))
        is_counted = returns and returns[-1].clock == end
        if stays and not is_counted and (self._arriving or not stays[-1].stay.open):
            self._visits.append(_VisitRow(unit, end, stays[-1].stay.end.toordinal(), None))

    def history(self) -> History:
        running = [day for is_open, day in self._last_stays if is_open]
        latest = max((day for _, day in self._last_stays), default=date.min.toordinal())
        known_until = statistics.median_low(running) if running else latest
        names = tuple(sorted({name for traits in self._traits for name in traits}))
        traits = np.array([[each.get(name, 0) for name in names] for each in self._traits], dtype=np.intp)
        unit, watched_from, end, day = _columns(self._units, int, float, float, float)
        kinds = (int, int, float, float, float, float, bool, bool, float, int, bool, bool, float, int, int)
        return History(
            self._unit_type,
            Units(unit, watched_from, end, traits.reshape(len(unit), len(names)), day),
            Stays(*_columns(self._stays, int, float, float, float, float, bool)),
            self._visit_table(known_until),
            _one_failure_a_set(self._unit_type, Lives(*_columns(self._lives, *kinds))),
            known_until,
            names,
            tuple(self._labels),
        )

    def _visit_table(self, known_until: int) -> Visits:
        structure, nesting = UnitStructure(self._unit_type), self._unit_type.nesting()
        quantities = np.bincount(structure.component_of)
        visits = [visit for visit in self._visits if visit.cause or visit.day >= known_until - _LONGEST_WAIT]

        @cache
        def failed(pieces: tuple[str, ...]) -> Floats:
            return np.bincount(structure.component_of, structure.flags(pieces)).astype(float)

        @cache
        def inside(assemblies: tuple[str, ...]) -> Floats:
            return failed(tuple(nesting.with_contents(assemblies)))

        @cache
        def taken_out(pieces: tuple[str, ...]) -> Floats:
            """Give the number of pieces that came out, and then each component's share that went back."""
            out = structure.taken_out(plan := structure.flags(pieces))
            return np.append(out.sum(), np.bincount(structure.component_of, out & ~plan) / quantities)

        def matrix(rows: list[Floats], extra: int = 0) -> Floats:
            return np.array(rows).reshape(len(visits), len(quantities) + extra)

        def caused_by(*causes: Cause | None) -> Any:
            return np.array([visit.cause in causes for visit in visits], dtype=bool)

        out = matrix([taken_out(visit.worked_on) for visit in visits], extra=1)
        faulty, no_fault = (
            caused_by(Cause.PARTS_FAILED, Cause.ASSEMBLY, Cause.UNKNOWN),
            caused_by(Cause.NO_FAULT),
        )
        # A unit that has not been opened yet is as likely to have a fault as those that have been.
        share = 1.0 if self._arriving else faulty.sum() / max(faulty.sum() + no_fault.sum(), 1)
        suspected = matrix([inside(visit.assemblies) for visit in visits]) > 0
        unit, clock, day = _columns([visit[:3] for visit in visits], int, float, float)
        return Visits(
            unit,
            clock,
            day,
            faulty=np.where(caused_by(None), share, faulty),
            no_fault=no_fault,
            corrective=np.array(
                [0 < len(v.worked_on) <= len(v.failed + v.assemblies) for v in visits], dtype=bool
            ),
            failed=matrix([failed(visit.failed) for visit in visits]),
            suspected=suspected | caused_by(None, Cause.UNKNOWN)[:, None],
            pieces_out=out[:, 0],
            refitted=out[:, 1:],
        )


def _one_failure_a_set(unit_type: UnitType, lives: Lives) -> Lives:
    """A whole matched set that is listed as failed was changed for the failure of one piece."""
    sizes = np.array([each.quantity * each.replace_together for each in unit_type.components])
    rows = np.flatnonzero(lives.failed & (sizes[lives.component] > 1))
    keys = np.column_stack((lives.unit[rows], lives.component[rows], lives.ended_at[rows]))
    _, firsts, place, counts = np.unique(
        keys, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    failed = lives.failed.copy()
    failed[rows[counts[place] == sizes[lives.component[rows]]]] = False
    failed[rows[firsts]] = True
    return replace(lives, failed=failed)
