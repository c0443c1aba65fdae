"""Counts the returns and the parts in each future of a forecast, and gives their ranges."""

import math

import numpy as np
from scipy import special

from oppmaint_core.analysis.studies.forecast.futures import FUTURES
from oppmaint_core.analysis.studies.simulation.engine import Repairs
from oppmaint_core.analysis.studies.simulation.estimates import Estimate
from oppmaint_core.arrays import Floats, Indices
from oppmaint_core.model.unit_type import UnitType

# The stock suffices in this share of futures. A range leaves out as many futures on either side.
SUFFICES = 0.95


class FutureCounts:
    """The counts are the returns, then each component's failed pieces, its preventive ones, and both."""

    def __init__(self, unit_type: UnitType, units_in_a_future: int, skipped_days: int) -> None:
        self._size, self._skipped_days = units_in_a_future, skipped_days
        self._first_pieces = np.cumsum([0, *(component.quantity for component in unit_type.components)])[:-1]
        # These have an entry, or a row, for each repair.
        self._units: list[Indices] = [np.zeros(0, dtype=np.intp)]
        self._counts: list[Floats] = [np.zeros((0, 1 + 3 * len(unit_type.components)))]

    def add(self, repairs: Repairs) -> None:
        within = repairs.days >= self._skipped_days
        failed, renewed = (
            np.add.reduceat(flags[:, within].astype(float), self._first_pieces)
            for flags in (repairs.fitted & repairs.arrivals.failed, repairs.fitted)
        )
        returns = np.full(within.sum(), repairs.are_returns)
        self._units.append(repairs.units[within])
        self._counts.append(np.vstack((returns, failed, renewed - failed, renewed)).T)

    def estimates(self, fleet_size: int, spread: float, more_returns: float) -> tuple[list[Estimate], Floats]:
        """Give each count's mean and range for a fleet of this many units, and each future's pieces.

        For the ranges, each future's counts are multiplied by a lognormal error. `spread` is the standard
        deviation of its logarithm, from the back-test. `more_returns` were not simulated, and are taken to
        need the same parts as those that were.
        """
        units, places = np.unique(np.concatenate(self._units), return_inverse=True)
        by_unit = _sums(np.concatenate(self._counts), places, len(units))
        counts = _sums(by_unit, units // max(1, self._size), FUTURES)
        if fleet_size > self._size:
            counts = self._scaled(counts, by_unit, fleet_size / self._size)
        if simulated := counts[:, 0].mean():
            counts = counts * (1 + more_returns / simulated)
        scores = np.random.default_rng(0).permutation(special.ndtri((np.arange(FUTURES) + 0.5) / FUTURES))
        means, counts = counts.mean(axis=0), np.maximum(counts, 0) * np.exp(spread * scores)[:, None]
        lows, highs = np.quantile(counts, (1 - SUFFICES, SUFFICES), axis=0, method="inverted_cdf")
        # Round outwards, but not for a quarter or less, or that error would turn an exact 3 into 2 to 4.
        estimates = [
            Estimate(float(mean), math.floor(low + 0.25), math.ceil(high - 0.25))
            for mean, low, high in zip(means, lows, highs, strict=True)
        ]
        return estimates, counts[:, -len(self._first_pieces) :]

    def _scaled(self, counts: Floats, by_unit: Floats, factor: float) -> Floats:
        """Scale the counts of a sample of units up to a fleet that is `factor` times as large.

        Their variance has two parts. Sampling noise grows with `factor`. The error of the lifetimes is common
        to all units, and so grows with its square.
        """
        mean, variance = counts.mean(axis=0), np.maximum(counts.var(axis=0), 1e-12)
        # Units of one future share its lifetimes, so the variance among them is the sampling noise.
        within_futures = (self._size * (by_unit**2).sum(axis=0) - (counts**2).sum(axis=0)) / FUTURES
        chance = np.clip(within_futures / (self._size - 1), 0, variance)
        wanted = factor * chance + factor**2 * (variance - chance + variance / FUTURES)
        return np.asarray(factor * mean + (counts - mean) * np.sqrt(wanted / variance))


def _sums(rows: Floats, groups: Indices, group_count: int) -> Floats:
    return np.column_stack([np.bincount(groups, column, group_count) for column in rows.T])
