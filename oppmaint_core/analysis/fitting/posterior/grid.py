"""One family's posterior, on a grid that is fitted round it.

The grid has a row for each steepness. Each row has its own range of median lives, because with few failures
the likely pairs lie along a narrow, curved ridge.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from oppmaint_core.analysis.fitting.posterior.life_table import LifeTable
from oppmaint_core.arrays import Floats
from oppmaint_core.model.lifetimes.families import Lifetime
from oppmaint_core.model.lifetimes.prior import LOG_STEEPNESS_LIMITS, Prior, log_median_at_unit_scale

_ROWS, _COLUMNS, _PROBES = 19, 31, 9
# How far the log density has fallen at the grid's rim, and at the rim of its densely covered core.
_RIM, _CORE = 10.0, 2.0
# The search reaches this far in ln(median life) beyond the prior and the ages seen.
_REACH = 10.0
_USUAL_LOG_STEEPNESS = (LOG_STEEPNESS_LIMITS[0], np.log(60))
_MOST_ZOOMS = 10


class _RowIntervals(NamedTuple):
    """One interval for each row."""

    low: Floats
    high: Floats


class _Probes(NamedTuple):
    """A log density at evenly spaced places in each row's interval."""

    low: Floats
    step: Floats
    values: Floats

    @classmethod
    def of(cls, log_density: Callable[[Floats], Floats], within: _RowIntervals) -> "_Probes":
        step = (within.high - within.low) / (_PROBES - 1)
        return cls(within.low, step, log_density(within.low[:, None] + step[:, None] * np.arange(_PROBES)))

    def around_peak(self, fall: float) -> tuple[_RowIntervals, int]:
        """Enclose the probes within `fall` of each peak. Also give the fewest that any row has."""
        near = self.values >= self.values.max(axis=1, keepdims=True) - fall
        first, last = near.argmax(axis=1), _PROBES - 1 - near[:, ::-1].argmax(axis=1)
        ends = np.maximum(first - 1, 0), np.minimum(last + 1, _PROBES - 1)
        return _RowIntervals(*(self.low + self.step * end for end in ends)), int((last - first).min()) + 1

    def log_integrals(self) -> Floats:
        peaks = self.values.max(axis=1)
        areas = np.exp(self.values - peaks[:, None]).sum(axis=1) * np.maximum(self.step, 1e-300)
        return np.asarray(peaks + np.log(areas))


def _zoom(
    log_density: Callable[[Floats], Floats], probes: _Probes, fall: float, enough: int
) -> tuple[_RowIntervals, _Probes]:
    """Narrow each interval until `enough` probes are within `fall` of its peak."""
    for _ in range(_MOST_ZOOMS):
        within, fewest = probes.around_peak(fall)
        if fewest >= enough:
            break
        probes = _Probes.of(log_density, within)
    return within, probes


def _nodes(
    log_density: Callable[[Floats], Floats], within: _RowIntervals, count: int
) -> tuple[Floats, Floats]:
    """Place nodes densely in the core and ever wider in the tails. Also give the width of each."""
    rim, probes = _zoom(log_density, _Probes.of(log_density, within), _RIM, enough=4)
    core, _ = _zoom(log_density, probes, _CORE, enough=2)
    centre, half = (core.low + core.high) / 2, np.maximum((core.high - core.low) / 2, 1e-9)
    first, last = (np.arcsinh((end - centre) / half) for end in rim)
    spaced = np.linspace(first, last, count, axis=1)
    step = np.maximum(spaced[:, 1:2] - spaced[:, :1], 1e-12)
    return centre[:, None] + half[:, None] * np.sinh(spaced), half[:, None] * np.cosh(spaced) * step


@dataclass(frozen=True)
class Posterior:
    """Every array has a row for each steepness. `weights` sum to 1."""

    family: type[Lifetime]
    log_steepness: Floats
    log_medians: Floats
    weights: Floats
    # Of the lives, averaged over the posterior.
    mean_loglik: float
    # The log marginal likelihood, by which two priors are compared.
    log_evidence: float

    @property
    def shapes(self) -> Floats:
        return self.family.shape_for(np.exp(self.log_steepness))[:, None]

    @property
    def log_scales(self) -> Floats:
        return self.log_medians - log_median_at_unit_scale(self.family, self.shapes)

    def typical(self) -> tuple[float, float]:
        """Give a shape and a log scale on the ridge: the mean steepness, and the mean median life there."""
        of_rows = self.weights.sum(axis=1)
        log_steepness, likely = of_rows @ self.log_steepness, of_rows > 0
        ridge = (self.weights * self.log_medians).sum(axis=1)[likely] / of_rows[likely]
        shape = self.family.shape_for(np.exp([log_steepness]))
        log_median = np.interp(log_steepness, self.log_steepness[likely], ridge)
        return float(shape[0]), float(log_median - log_median_at_unit_scale(self.family, shape)[0])

    def draw(self, steepness_quantile: float, median_quantile: float) -> tuple[float, float]:
        """Give the shape and the log scale that stand at these quantiles."""
        row = min(
            int(np.searchsorted(self.weights.sum(axis=1).cumsum(), steepness_quantile)), len(self.weights) - 1
        )
        weights, shape = self.weights[row], self.family.shape_for(np.exp(self.log_steepness[row : row + 1]))
        below = (weights.cumsum() - weights / 2) / weights.sum()
        log_median = np.interp(median_quantile, below, self.log_medians[row])
        return float(shape[0]), float(log_median - log_median_at_unit_scale(self.family, shape)[0])


def posterior_of(family: type[Lifetime], prior: Prior, table: LifeTable) -> Posterior:
    """Callers silence NumPy's floating-point warnings, since the search passes through absurd lifetimes."""
    log_oldest = np.log(table.edges[-1])
    lowest, highest = min(prior.log_median, log_oldest) - _REACH, max(prior.log_median, log_oldest) + _REACH

    def along_rows(log_steepness: Floats) -> tuple[Callable[[Floats], Floats], _RowIntervals]:
        """Give the log density as a function of each row's medians, and the range in which to look."""
        shapes = family.shape_for(np.exp(log_steepness))[:, None, None]
        offsets = log_median_at_unit_scale(family, shapes)

        def log_density(log_medians: Floats) -> Floats:
            hazards = family.curves(shapes, log_medians[..., None] - offsets).cumulative_hazard(table.edges)
            return table.loglik(hazards) + prior.log_density_of_median(log_medians, log_steepness[:, None])

        return log_density, _RowIntervals(np.full(len(shapes), lowest), np.full(len(shapes), highest))

    def across_rows(log_steepness: Floats) -> Floats:
        nonlocal lowest, highest
        log_density, within = along_rows(log_steepness[0])
        found, probes = _zoom(log_density, _Probes.of(log_density, within), _RIM, enough=3)
        log_masses = probes.log_integrals() + prior.log_density_of_steepness(log_steepness[0])
        # Later rows lie among the likely ones and their neighbours, and so do their medians.
        likely = np.convolve(log_masses >= log_masses.max() - _RIM, np.ones(3), "same") > 0
        if likely.any():
            lowest, highest = found.low[likely].min(), found.high[likely].max()
        return log_masses[None]

    log_steepness, heights = np.zeros(1), np.ones(1)
    if family.has_shape():
        low, high = (
            _USUAL_LOG_STEEPNESS[0],
            min(max(_USUAL_LOG_STEEPNESS[1], prior.log_steepness + 1), LOG_STEEPNESS_LIMITS[1]),
        )
        (log_steepness,), (heights,) = _nodes(
            across_rows, _RowIntervals(np.array([low]), np.array([high])), _ROWS
        )
    log_density, within = along_rows(log_steepness)
    log_medians, widths = _nodes(log_density, within, _COLUMNS)
    values = log_density(log_medians)
    of_rows = prior.log_density_of_steepness(log_steepness) + np.log(heights)
    log_masses = values + np.log(widths) + of_rows[:, None]
    log_evidence = float(np.logaddexp.reduce(log_masses, axis=None))
    weights = np.exp(log_masses - log_evidence)
    logliks = values - prior.log_density_of_median(log_medians, log_steepness[:, None])
    return Posterior(
        family, log_steepness, log_medians, weights, float((weights * logliks).sum()), log_evidence
    )
