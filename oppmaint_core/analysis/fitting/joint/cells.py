"""The two things that a likelihood of failures needs: the time at risk, and the parts at each failure.

Time at risk is split into cells (Lexis splitting), within each of which a part's multiplier is constant.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from oppmaint_core.analysis.fitting.history.tables import History, join, sums
from oppmaint_core.arrays import Floats, Indices
from oppmaint_core.model.fleet import Pair

# A unit may have been retired at any time since it was last seen. These Gauss-Legendre nodes, as shares of
# that silence, are the times that are tried.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
SILENCE_NODES, SILENCE_WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
# A failure on a part's first day is taken to have come in the middle of it.
YOUNGEST = 0.5


def stretch_edges(history: History, *, may_retire: bool) -> Floats:
    """Give a row of times for each unit. Stretch 0 ends at the first, and each later one at the next."""
    end = history.units.end
    if not may_retire:
        return end[:, None]
    watched = np.clip(history.units.watched_from, history.last_seen, end)
    return np.column_stack((watched, watched[:, None] + (end - watched)[:, None] * SILENCE_NODES, end))


@dataclass(frozen=True)
class Cells:
    """A row is the part of one life that lies in one stretch of its unit and one period of the calendar."""

    life: Indices
    # This numbers the stretches of all units, as the flattened `stretch_edges` do.
    stretch: Indices
    period: Indices
    first_age: Floats
    last_age: Floats
    # How many stretches there are, including those with no cell.
    stretches: int

    @classmethod
    def of(cls, history: History, edges: Floats, period_ends: Sequence[float]) -> "Cells":
        """`period_ends` has the last day of every period but the present one."""
        lives, width = history.lives, edges.shape[1]
        cuts = np.column_stack([edges, *map(history.clocks_on, period_ends)])
        order = np.argsort(cuts, axis=1, kind="stable")
        cuts, ends_stretch = np.take_along_axis(cuts, order, axis=1), order < width
        stretches = np.minimum(ends_stretch.cumsum(axis=1) - ends_stretch, width - 1)
        periods = (~ends_stretch).cumsum(axis=1) - ~ends_stretch
        found, start = [], lives.watched_at
        for column in range(cuts.shape[1]):
            end = np.minimum(cuts[:, column][lives.unit], lives.ended_at)
            life = np.flatnonzero(end > start)
            unit, new_at = lives.unit[life], lives.new_at[life]
            places = unit * width + stretches[unit, column], periods[unit, column]
            found.append((life, *places, np.maximum(start[life] - new_at, 0), end[life] - new_at))
            start = np.maximum(start, end)
        life, stretch, period, first_age, last_age = map(np.concatenate, zip(*found, strict=True))
        return cls(life, stretch, period, first_age, last_age, edges.size)


@dataclass(frozen=True)
class Suspects:
    """A row is a part that may have been the one whose failure brought a unit back.

    A return is one failure, however many parts were found dead.
    """

    # The visits that are returns with a fault. `event` is a place among them.
    visits: Indices
    event: Indices
    life: Indices
    count: Floats
    age: Floats
    period: Indices
    # The share of them that came out in the unit's previous repair.
    touched: Floats
    # For each event, the visit of that repair, or -1.
    previous: Indices

    @classmethod
    def of(cls, history: History, pairs: Sequence[Pair], period_ends: Sequence[float]) -> "Suspects":
        lives, visits = history.lives, history.visits
        returns = np.flatnonzero(history.returns)
        event, life = join(visits.unit[returns], lives.unit)
        visit, component = returns[event], lives.component[life]
        clock = visits.clock[visit]
        may_be_it = lives.exchangeable[life] | (lives.failed[life] & (lives.ended_at[life] == clock))
        kept = (lives.watched_at[life] < clock) & (clock <= lives.ended_at[life])
        kept &= visits.suspected[visit, component] | (may_be_it & _causes(history, pairs)[visit, component])
        life, component, clock = life[kept], component[kept], clock[kept]
        returns, event = np.unique(visit[kept], return_inverse=True)

        previous = _previous_repairs(history)[returns]
        repair = previous[event]
        was_fitted = lives.fitted_at[life] == visits.clock[repair]
        touched = np.where(was_fitted, 1.0, visits.refitted[repair, component]) * (repair >= 0)
        period = np.zeros(len(life), dtype=np.intp)
        for day in period_ends:
            period += clock > history.clocks_on(day)[lives.unit[life]]
        age = np.maximum(clock - lives.new_at[life], YOUNGEST)
        return cls(returns, event, life, lives.count[life], age, period, touched, previous)

    def by_event(self, values: Floats) -> Floats:
        return sums(self.event, values, len(self.visits))


def _causes(history: History, pairs: Sequence[Pair]) -> Floats:
    """Mark the failed components of each visit, less those that died with another."""
    failed = history.visits.failed > 0
    causes, places = failed.copy(), {name: place for place, name in enumerate(history.unit_type.ids)}
    for pair in pairs:
        if pair.cause != pair.victim and pair.cause in places and pair.victim in places:
            causes[:, places[pair.victim]] &= ~failed[:, places[pair.cause]]
    return np.where(causes.any(axis=1, keepdims=True), causes, failed)


def _previous_repairs(history: History) -> Indices:
    visits = history.visits
    latest = np.maximum.accumulate(np.where(visits.pieces_out > 0, np.arange(len(visits)), -1))
    previous = np.append(-1, latest[:-1])[: len(visits)]
    followed = visits.clock[previous] >= history.units.watched_from[visits.unit]
    return np.where((previous >= 0) & (visits.unit[previous] == visits.unit) & followed, previous, -1)
