"""Turns units' timelines into the arrays that the tests work on.

A rate is right only if units that did not come back are counted like those that did. So a unit that was last
seen working is taken to have run on, and a first stay is left out if it is on file only because it ended.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from oppmaint_core.analysis.watch.exposure import NO_LOT, Exposure, Origin, PartSpells, ServiceRuns
from oppmaint_core.history.records.repair import Source
from oppmaint_core.history.units.lives import Life
from oppmaint_core.history.units.returns import Cause, Return
from oppmaint_core.history.units.timeline import Timeline
from oppmaint_core.model.unit_type import UnitType

# If a greater share than this has come back, the files are taken to list only units that did.
_ALL_RETURNED = 0.98
# A column of staff is never tested as a trait: they get different work, and ranking would make them hide
# faults.
_STAFF = re.compile(
    r"technici|techniker|\btech\b|engineer|ing[eé]nieur|installer|installateur|monteur|op[eé]rat(or|eu)|bearbeiter"
    r"|mitarbeiter|pr[uü]fer|tester|repairer|r[eé]parateur|assembler|inspect(or|eur)|employ[eé]|worker|staff"
    r"|intervenant|\bfse\b|(\b|_)(by|par|von|durch)$",
    re.IGNORECASE,
)


class _RunRow(NamedTuple):
    first_day: float
    first_clock: float
    days: float
    after_repair: bool
    returned: bool
    no_fault: bool

    @property
    def last_clock(self) -> float:
        return self.first_clock + self.days


def exposure_of(unit_type: UnitType, timelines: Sequence[Timeline]) -> Exposure:
    timelines = [timeline for timeline in timelines if not timeline.is_empty]
    returns = [{each.clock: each for each in timeline.returns()} for timeline in timelines]
    last_day = max(map(_last_seen, timelines), default=1)
    listed_until = _listed_until(timelines, returns)
    spell_reader = _SpellReader(unit_type, returns)
    runs: list[tuple[float, ...]] = []
    spells: list[tuple[float, ...]] = []
    for unit, (timeline, came_back) in enumerate(zip(timelines, returns, strict=True)):
        own = list(_runs_of(timeline, came_back, last_day))
        if own and not own[0].first_clock and not own[0].after_repair and own[0].first_day > listed_until:
            del own[0]
        runs += [(unit, *run) for run in own]
        spells += [(unit, *spell) for spell in spell_reader.spells_of(timeline, came_back, own)]
    of_runs, of_spells = np.array(runs, float).reshape(-1, 7).T, np.array(spells, float).reshape(-1, 9).T
    names = dict.fromkeys(
        name for timeline in timelines for name in timeline.traits if not _STAFF.search(name)
    )
    return Exposure(
        unit_type.ids,
        [timeline.serial for timeline in timelines],
        np.array([day.toordinal() if (day := timeline.new_on) else math.nan for timeline in timelines]),
        {name: [timeline.traits.get(name, "") for timeline in timelines] for name in names},
        list(spell_reader.lots),
        ServiceRuns(of_runs[0].astype(np.intp), *of_runs[1:4], *(of_runs[4:] > 0)),
        PartSpells(*of_spells[:4].astype(np.intp), *of_spells[4:], np.ones(len(spells))),  # type: ignore[call-arg]
        last_day,
    )


def _last_seen(timeline: Timeline) -> int:
    days = [stay.end for stay, _ in timeline.in_service.stays[-1:]]
    return max((day.toordinal() for day in [*days, *(r.day for r, _ in timeline.repairs[-1:])]), default=0)


def _listed_until(timelines: Sequence[Timeline], returns: Sequence[dict[float, Return]]) -> int:
    """Give the last day until which the files list new units, whether or not they came back."""
    if sum(map(bool, returns)) > _ALL_RETURNED * len(timelines):
        return 0
    firsts = (timeline.in_service.stays[0].stay for timeline in timelines if timeline.in_service.stays)
    return max((stay.start.toordinal() for stay in firsts if not stay.is_from_bench), default=0)


def _stays_of(timeline: Timeline, last_day: int) -> list[tuple[float, float]]:
    """Give each stay's first day and length. One with no dates is taken to have ended as late as it can."""
    stays = [(stay.end.toordinal() - stay.length, stay.length) for stay, _ in timeline.in_service.stays]
    if timeline.whereabouts == "in service":
        stays[-1] = stays[-1][0], last_day - stays[-1][0]
    elif timeline.whereabouts == "repaired" and timeline.repairs[-1].repair.source is Source.BENCH:
        stays.append((_last_seen(timeline), last_day - _last_seen(timeline)))
    return stays


def _runs_of(timeline: Timeline, returns: dict[float, Return], last_day: int) -> Iterator[_RunRow]:
    watched_from = (timeline.in_service.watched_from or date.min).toordinal()
    closed = {r.day for r, _ in timeline.repairs if r.shipped and not (r.failed or r.preventive or r.finding)}
    clock = 0.0
    for first_day, length in _stays_of(timeline, last_day):
        day_of_zero, start, clock = (
            first_day - clock,
            clock + max(watched_from - first_day, 0),
            clock + length,
        )
        cuts = sorted({start, clock, *(each for each in returns if start < each < clock)})
        for since, until in pairwise(cuts if start < clock else ()):
            back = returns.get(until)
            returned = back is not None and back.cause is not Cause.PLANNED
            # Most job logs show that nothing was found only by listing no part.
            no_fault = back is not None and returned and (back.cause is Cause.NO_FAULT or back.day in closed)
            yield _RunRow(day_of_zero + since, since, until - since, since in returns, returned, no_fault)


class _SpellReader:
    """Gives a unit's spells as rows of `PartSpells`, for the components that have failed in any unit."""

    def __init__(self, unit_type: UnitType, returns: Sequence[dict[float, Return]]) -> None:
        numbers = {piece: n for n, each in enumerate(unit_type.components) for piece in each.piece_ids}
        failed = {
            numbers[piece] for of_unit in returns for each in of_unit.values() for piece in _failed(each)
        }
        self._numbers = {piece: number for piece, number in numbers.items() if number in failed}
        self._unnamed = len(unit_type.components)
        self.lots: dict[str, int] = {}

    def spells_of(
        self, timeline: Timeline, returns: dict[float, Return], runs: Sequence[_RunRow]
    ) -> Iterator[tuple[float, ...]]:
        if not runs:
            return
        first, last = runs[0].first_clock, runs[-1].last_clock
        of_unit = Origin.ORIGINAL if timeline.new_on else Origin.UNKNOWN
        for run in runs:
            unnamed = run.returned and not _failed(returns[run.last_clock])
            yield self._unnamed, of_unit, NO_LOT, 0, run.first_clock, run.last_clock, unnamed, unnamed
        failures = {
            clock: Counter(self._numbers[piece] for piece in _failed(each)) for clock, each in returns.items()
        }
        for piece, number in self._numbers.items():
            for life in timeline.lives[piece]:
                since, until = (
                    max(life.watched_at, first),
                    last if life.ending == "running" else life.ended_at,
                )
                if since < until:
                    failed = failures.get(until) if life.ending == "failed" else None
                    shares = (1 / failed[number], 1 / failed.total()) if failed else (0, 0)
                    lot = self.lots.setdefault(life.lot.upper(), len(self.lots)) if life.lot else NO_LOT
                    yield number, _origin(life), lot, life.new_at, since, until, *shares


def _failed(back: Return) -> tuple[str, ...]:
    return back.failed + back.assemblies


def _origin(life: Life) -> Origin:
    if life.origin == "original":
        return Origin.PERHAPS_ORIGINAL if life.before_log else Origin.ORIGINAL
    return Origin.REPLACEMENT if life.origin in ("replaced", "used") else Origin.UNKNOWN
