"""Lives summed into a few dozen bands of age, so that a likelihood costs the same however many there are."""

from dataclasses import dataclass

import numpy as np

from oppmaint_core.analysis.fitting.life_data.goodness import bands_for, counts_misfit
from oppmaint_core.analysis.fitting.life_data.ranking import CHI_SQUARED_95, Wear
from oppmaint_core.arrays import Floats
from oppmaint_core.model.lifetimes.life_data import LifeData

# Edges closer than this share of their age are merged.
_NARROWEST = 0.002
_SHAPES = 2.0 ** (np.arange(-40, 61) / 12)


@dataclass(frozen=True)
class LifeTable:
    """The risk is taken as constant within a band, at the average that a lifetime gives it."""

    edges: Floats
    # For each band, the failures in it and the mean number of parts being watched.
    failures: Floats
    at_risk: Floats

    @classmethod
    def of(cls, data: LifeData) -> "LifeTable":
        """`data` must hold at least one life."""
        edges = _edges(data)
        watched = [(np.minimum(data.time, age) - np.minimum(data.entry, age)) @ data.count for age in edges]
        bands = np.searchsorted(edges, data.time[data.failed]) - 1
        failures = np.bincount(bands, data.count[data.failed], len(edges) - 1).astype(float)
        return cls(edges, failures, np.maximum(np.diff(watched), 0) / np.diff(edges))

    def expected_failures(self, hazards: Floats) -> Floats:
        """Count the failures that lifetimes predict, from their cumulative hazards at the edges."""
        return _rises(hazards) @ self.at_risk

    def loglik(self, hazards: Floats) -> Floats:
        """Give the log-likelihood, up to a constant, from cumulative hazards at the edges (the last axis)."""
        rises, failed = _rises(hazards), self.failures > 0
        return np.log(rises[..., failed]) @ self.failures[failed] - rises @ self.at_risk

    def wear(self) -> Wear:
        """Tell whether the risk changes with age, by a likelihood-ratio test of the Weibull at 5 %."""
        total = self.failures.sum()
        if not total:
            return "unclear"
        hazards = (self.edges / self.edges[-1]) ** _SHAPES[:, None]
        logliks = self.loglik(hazards * (total / self.expected_failures(hazards))[:, None])
        if 2 * (logliks.max() - logliks[_SHAPES.searchsorted(1)]) < CHI_SQUARED_95:
            return "unclear"
        return "rising" if _SHAPES[logliks.argmax()] > 1 else "falling"

    def misfits(self, hazards: Floats) -> bool:
        """Compare the failures with those that a lifetime predicts, in bands with about equally many."""
        reached = self.failures.cumsum()
        bands = bands_for(reached[-1])
        band = np.searchsorted(
            reached[-1] * np.arange(1, bands) / bands, reached - self.failures, side="right"
        )
        seen, expected = (
            np.bincount(band, each).astype(float) for each in (self.failures, _rises(hazards) * self.at_risk)
        )
        return counts_misfit(seen[seen > 0], expected[seen > 0])


def _rises(hazards: Floats) -> Floats:
    """A lifetime that overflows or underflows is made very unlikely, but never undefined."""
    rises = np.diff(hazards)
    return np.fmax(np.fmin(rises, 1e200), 1e-200)


def _edges(data: LifeData) -> Floats:
    """Make bands narrow where failures fall, and end one wherever many lives end together."""
    start, end = data.entry.min(), data.time.max()
    edges = [start + (end - start) * np.linspace(0, 1, 9)[:-1], end * np.array([0.94, 0.97])]
    edges.append(np.quantile(data.time, (0.1, 0.3, 0.5, 0.7, 0.9, 0.98), method="nearest") * (1 + 1e-9))
    # Slivers of failures that were shared out among many parts do not place a band.
    if len(failures := data.time[data.failed & (data.count >= data.count[data.failed].max(initial=0) / 50)]):
        first, last = failures.min(), failures.max()
        edges += [first * np.array([0.2, 0.5, 0.75]), np.geomspace(first / 1.02, last * 1.02, 12)]
        if len(failures) > 20:
            edges.append(np.quantile(failures, (np.arange(10) + 0.5) / 10))
    kept = [end]
    for edge in np.sort(np.concatenate(edges))[::-1]:
        if start < edge < kept[-1] * (1 - _NARROWEST):
            kept.append(edge)
    return np.array([start, *reversed(kept)])
