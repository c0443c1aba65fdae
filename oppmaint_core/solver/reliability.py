"""The unit's reliability under many plans at once."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.solver.quadrature import lobatto_rule, refined

_LARGEST_TABULATED = 8
_BITS = 1 << np.arange(_LARGEST_TABULATED)
# Panel edges in ln(days): even from a few microseconds to a million years, then wider for heavy tails.
_LOG_DAYS = np.append(np.arange(-24.0, 20, 2), np.geomspace(20, 500, 12))
_NEGLIGIBLE = 1e-10
_LIFE_TOLERANCE = 1e-6


class Group(NamedTuple):
    """A redundancy group: the unit works while `needed` of the components in `rows` do."""

    rows: Indices
    needed: int


def redundancy_groups(unit_type: UnitType) -> list[Group]:
    row_of = {name: row for row, name in enumerate(unit_type.ids)}
    return [Group(np.array([row_of[n] for n in g.components]), g.needed) for g in unit_type.redundancy]


class ReliabilityTable:
    """Each component's hazard, kept and new, tabulated at fixed times after the repair.

    Methods take a row of flags for each plan, and give a row for each plan and a column for each time.
    """

    def __init__(self, unit_type: UnitType, lifetimes: LifetimeSet, ages: Floats, times: Floats) -> None:
        self.kept = lifetimes.hazard_ahead(ages, times)
        self.new = lifetimes.hazard_ahead(np.zeros_like(ages), times)
        self.groups = redundancy_groups(unit_type)
        self.in_series = np.ones(len(ages), dtype=bool)
        for group in self.groups:
            self.in_series[group.rows] = False
        self._kept_exponent = -self.kept[self.in_series].sum(axis=0)
        self._gain = self.in_series[:, None] * (self.kept - self.new)

    def reliability(self, renewed: Flags) -> Floats:
        """R_sys."""
        exponent = renewed.astype(float) @ self._gain
        exponent += self._kept_exponent
        result: Floats = np.exp(np.minimum(exponent, 0, out=exponent), out=exponent)
        for number, (rows, needed) in enumerate(self.groups):
            if len(renewed) > 2 and len(rows) <= _LARGEST_TABULATED:
                result *= self._by_pattern[number][renewed[:, rows] @ _BITS[: len(rows)]]
            else:
                result *= at_least(needed, self.chances(renewed, rows))
        return result

    @cached_property
    def _by_pattern(self) -> dict[int, Floats]:
        """For each small group, its reliability under every choice of its members."""
        none = np.zeros_like(self.in_series)
        return {
            number: at_least(needed, self.chances(every_choice(none, rows), rows))
            for number, (rows, needed) in enumerate(self.groups)
            if len(rows) <= _LARGEST_TABULATED
        }

    def series_reliability(self, renewed: Flags, among: Flags) -> Floats:
        """The chance that all of the components `among` work, leaving out those in redundancy groups."""
        among = among & self.in_series
        return np.exp(-((renewed & among) @ self.new + (~renewed & among) @ self.kept))

    def chances(self, renewed: Flags, rows: Indices) -> Floats:
        """The reliability of each of these components, along a new first axis."""
        new, kept = np.exp(-self.new[rows, None]), np.exp(-self.kept[rows, None])
        return np.where(renewed[:, rows].T[..., None], new, kept)


def every_choice(plan: Flags, rows: Indices) -> Flags:
    """`plan` with each way of choosing among `rows`: bit i of a result's number is its choice for rows[i]."""
    plans = np.tile(plan, (2 ** len(rows), 1))
    plans[:, rows] = (np.arange(len(plans))[:, None] >> np.arange(len(rows))) & 1
    return plans


def at_least_each(fewest: int, most: int, working: Floats) -> Floats:
    """at_least for each number from `fewest` to `most`, along the first axis."""
    enough = np.zeros((most + 1, *working.shape[1:]))
    enough[0] = 1
    for seen, chance in enumerate(working, 1):
        # Lower counts can no longer grow to `fewest`, and higher ones cannot have been reached.
        low, high = max(1, fewest - (len(working) - seen)), min(seen, most)
        enough[low : high + 1] += chance * (enough[low - 1 : high] - enough[low : high + 1])
    return enough[fewest:]


def at_least(needed: int, working: Floats) -> Floats:
    """The chance that `needed` or more components work, given each one's chance along the first axis."""
    return np.asarray(at_least_each(needed, needed, working)[0])


def mean_residual_lives(unit_type: UnitType, lifetimes: LifetimeSet, ages: Floats, plans: Flags) -> Floats:
    """∫₀^∞ R_sys(t) dt for each plan, taken over ln t so that lives of any length are resolved alike."""
    power = _tail_power(unit_type)
    if power <= 1:
        return np.full(len(plans), np.inf)

    def integrand(log_days: Floats) -> Floats:
        days = np.exp(log_days)
        return ReliabilityTable(unit_type, lifetimes, ages, days).reliability(plans) * days

    # R_sys never rises, so these samples bound the integral from below, and each panel's part from above.
    samples = integrand(_LOG_DAYS)
    size = np.maximum(samples.max(axis=1, keepdims=True), math.exp(_LOG_DAYS[0]))
    matters = (samples[:, :-1] * np.exp(np.diff(_LOG_DAYS)) > _NEGLIGIBLE * size).any(axis=0)
    edges = _LOG_DAYS[: np.flatnonzero(matters).max(initial=0) + 2]
    nodes, weights = lobatto_rule(refined(edges, lambda points: integrand(points) / size, _LIFE_TOLERANCE))
    values = integrand(nodes)
    before, beyond = values[:, 0], values[:, -1] / (power - 1)
    return before + values @ weights + beyond


def _tail_power(unit_type: UnitType) -> float:
    """The p with which R_sys(t) ends as t^-p. Only log-logistic parts fade as slowly as a power."""
    lives = [component.lifetime for component in unit_type.components]
    powers = np.array([life.shape if life.family == "loglogistic" else np.inf for life in lives])
    for rows, needed in redundancy_groups(unit_type):
        # A group lasts through its `needed` slowest-fading members.
        powers[rows[np.argsort(powers[rows])[needed:]]] = 0
    return math.fsum(powers)
