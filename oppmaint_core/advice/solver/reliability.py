"""The unit's reliability under many plans at once."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from oppmaint_core.advice.solver.assembly import Assembly
from oppmaint_core.advice.solver.quadrature import lobatto_rule, refined
from oppmaint_core.arrays import Flags, Floats, Indices

_LARGEST_TABULATED = 8
_BITS = 1 << np.arange(_LARGEST_TABULATED)
# Panel edges in ln(days): even from a few microseconds to a million years, then wider for heavy tails.
_LOG_DAYS = np.append(np.arange(-24.0, 20, 2), np.geomspace(20, 500, 12))
_NEGLIGIBLE = 1e-10
_LIFE_TOLERANCE = 1e-6


class ReliabilityTable:
    """Holds each piece's hazard, kept and renewed, at fixed times after the repair.

    Methods take a row of flags for each plan, and give a row for each plan and a column for each time.
    """

    def __init__(self, assembly: Assembly, ages: Floats, renewed_ages: Floats, times: Floats) -> None:
        both = assembly.lifetimes.hazard_ahead(np.column_stack((ages, renewed_ages)).ravel(), times)
        self.kept, self.new = both[0::2], both[1::2]
        self.groups, self.in_series = assembly.groups, assembly.in_series
        self._kept_exponent = -self.kept[self.in_series].sum(axis=0)
        self._gain = self.in_series[:, None] * (self.kept - self.new)

    def reliability(self, renewed: Flags) -> Floats:
        """Give R_sys, the chance that the whole unit still works."""
        exponent = renewed.astype(float) @ self._gain
        exponent += self._kept_exponent
        result: Floats = np.exp(np.minimum(exponent, 0, out=exponent), out=exponent)
        for number, (rows, needed) in enumerate(self.groups):
            if len(renewed) > 2 and len(rows) <= _LARGEST_TABULATED:
                result *= self._by_pattern[number][renewed[:, rows] @ _BITS[: len(rows)]]
            else:
                result *= at_least(needed, self.chances(renewed, rows))
        return result

    def best_case(self) -> Floats:
        """Give, for each time, a reliability that no plan exceeds."""
        least = np.minimum(self.kept, self.new)
        result: Floats = np.exp(-least[self.in_series].sum(axis=0))
        for rows, needed in self.groups:
            result *= at_least(needed, np.exp(-least[rows]))
        return result

    @cached_property
    def _by_pattern(self) -> dict[int, Floats]:
        """Tabulate each small group's reliability under every choice of its members."""
        none = np.zeros_like(self.in_series)
        return {
            number: at_least(needed, self.chances(every_choice(none, rows), rows))
            for number, (rows, needed) in enumerate(self.groups)
            if len(rows) <= _LARGEST_TABULATED
        }

    def series_reliability(self, renewed: Flags, among: Flags) -> Floats:
        """Give the chance that all of the pieces `among` work, leaving out those in redundancy groups."""
        among = among & self.in_series
        return np.exp(-((renewed & among) @ self.new + (~renewed & among) @ self.kept))

    def chances(self, renewed: Flags, rows: Indices) -> Floats:
        """Give the reliability of each of these pieces, along a new first axis."""
        new, kept = np.exp(-self.new[rows, None]), np.exp(-self.kept[rows, None])
        return np.where(renewed[:, rows].T[..., None], new, kept)


def every_choice(plan: Flags, rows: Indices) -> Flags:
    """Vary `plan` in every way among `rows`. Bit i of a result's number is its choice for rows[i]."""
    plans = np.tile(plan, (2 ** len(rows), 1))
    plans[:, rows] = (np.arange(len(plans))[:, None] >> np.arange(len(rows))) & 1
    return plans


def at_least_each(fewest: int, most: int, working: Floats) -> Floats:
    """Give `at_least` for each number from `fewest` to `most`, along the first axis."""
    enough = np.zeros((most + 1, *working.shape[1:]))
    enough[0] = 1
    for seen, chance in enumerate(working, 1):
        # Lower counts can no longer grow to `fewest`, and higher ones cannot have been reached.
        low, high = max(1, fewest - (len(working) - seen)), min(seen, most)
        enough[low : high + 1] += chance * (enough[low - 1 : high] - enough[low : high + 1])
    return enough[fewest:]


def at_least(needed: int, working: Floats) -> Floats:
    """Give the chance that `needed` or more pieces work, from each one's chance along the first axis."""
    return np.asarray(at_least_each(needed, needed, working)[0])


def importances(needed: int, working: Floats) -> Floats:
    """Give, for each member along the first axis, the chance that exactly `needed` - 1 of the others work."""
    size = len(working)
    # Counting the dead instead of the working is the same, and is quicker where few may be dead.
    count, chances = (needed - 1, working) if 2 * needed <= size else (size - needed, 1 - working)

    def among_earlier(chances: Floats) -> Floats:
        exactly = np.zeros((size, count + 1, *working.shape[1:]))
        exactly[0, 0] = 1
        for seen, chance in enumerate(chances[:-1]):
            exactly[seen + 1] = exactly[seen] * (1 - chance)
            exactly[seen + 1, 1:] += exactly[seen, :-1] * chance
        return exactly

    return np.asarray((among_earlier(chances) * among_earlier(chances[::-1])[::-1, ::-1]).sum(axis=1))


def mean_residual_lives(
    assembly: Assembly, table_at: Callable[[Floats], ReliabilityTable], plans: Flags
) -> Floats:
    """Integrate each plan's R_sys over all time. Using ln t resolves lives of any length alike."""
    power = _tail_power(assembly)
    if power <= 1:
        return np.full(len(plans), np.inf)

    def integrand(log_days: Floats) -> Floats:
        days = np.exp(log_days)
        return table_at(days).reliability(plans) * days

    # R_sys never rises, so these samples bound the integral from below, and each panel's part from above.
    samples = integrand(_LOG_DAYS)
    size = np.maximum(samples.max(axis=1, keepdims=True), math.exp(_LOG_DAYS[0]))
    matters = (samples[:, :-1] * np.exp(np.diff(_LOG_DAYS)) > _NEGLIGIBLE * size).any(axis=0)
    edges = _LOG_DAYS[: np.flatnonzero(matters).max(initial=0) + 2]
    nodes, weights = lobatto_rule(refined(edges, lambda points: integrand(points) / size, _LIFE_TOLERANCE))
    values = integrand(nodes)
    before, beyond = values[:, 0], values[:, -1] / (power - 1)
    return before + values @ weights + beyond


def _tail_power(assembly: Assembly) -> float:
    """Find the p with which R_sys(t) ends as t^-p. Only log-logistic parts fade as slowly as a power."""
    powers = np.array([piece.component.predictive.tail_power for piece in assembly.pieces])
    for rows, needed in assembly.groups:
        # A group lasts through its `needed` slowest-fading members.
        powers[rows[np.argsort(powers[rows])[needed:]]] = 0
    return math.fsum(powers)
