"""The log-rank test, in the form of Cox's partial likelihood.

Each failure is compared with all that were at risk at the same age, in the same stratum. No lifetime is
assumed, so neither a wrong shape nor anything that was learnt can raise an alarm or hide one.
"""

from typing import NamedTuple

import numpy as np
from scipy import optimize

from oppmaint_core.arrays import Flags, Floats, Indices

# Strata are laid end to end on one axis, this many days apart.
_STRATUM_DAYS = 1e6
_GREATEST_RATIO = 1e3


class Excess(NamedTuple):
    """A group's hazard is `ratio` times that of the others."""

    ratio: float
    # Twice the log of the likelihood ratio against no difference.
    deviance: float


class RiskSets:
    """Each row is at risk from just after its entry until its exit, where it may have a failure."""

    def __init__(
        self, strata: Indices, entry: Floats, exit: Floats, failures: Floats, weights: Floats
    ) -> None:
        entry, exit = strata * _STRATUM_DAYS + entry, strata * _STRATUM_DAYS + exit
        self.failures = failures * (exit > entry)
        failed = self.failures > 0
        ages, which = np.unique(exit[failed], return_inverse=True)
        self._counts = np.bincount(which, self.failures[failed], len(ages))
        self._first, self._stop = np.searchsorted(ages, entry, "right"), np.searchsorted(ages, exit, "right")
        self.reweigh(weights)

    def reweigh(self, weights: Floats) -> None:
        self._weights, self._total = weights, self._at_risk(weights)

    def _at_risk(self, weights: Floats) -> Floats:
        size = len(self._counts) + 1
        changes = np.bincount(self._first, weights, size) - np.bincount(self._stop, weights, size)
        return np.asarray(np.maximum(np.cumsum(changes)[:-1], 1e-12), dtype=float)

    def expected(self, group: Flags | None = None, ratio: float = 1.0) -> Floats:
        """Give each row's expected failures, by Breslow's estimate of the hazard.

        With a group and its ratio, all rows get the hazard of those outside the group.
        """
        total = self._total if group is None else self._at_risk(self._weights * np.where(group, ratio, 1))
        cumulative = np.append(0.0, np.cumsum(self._counts / total))
        return np.asarray(self._weights * (cumulative[self._stop] - cumulative[self._first]))

    def excess_of(self, group: Flags) -> Excess:
        """Estimate by how much a group fails more than the others. A group that fails less gets 1."""
        shares = np.minimum(self._at_risk(self._weights * group) / self._total, 1.0)
        observed = float(self.failures[group].sum())

        def score(log_ratio: float) -> float:
            raised = shares * np.exp(log_ratio) / (1 + shares * np.expm1(log_ratio))
            return observed - float(self._counts @ raised)

        highest = float(np.log(_GREATEST_RATIO))
        if score(0.0) <= 1e-6:
            return Excess(1.0, 0.0)
        log_ratio = highest if score(highest) >= 0 else optimize.brentq(score, 0.0, highest, xtol=1e-4)
        gain = observed * log_ratio - self._counts @ np.log1p(shares * np.expm1(log_ratio))
        return Excess(float(np.exp(log_ratio)), max(2 * float(gain), 0.0))
