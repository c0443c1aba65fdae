"""Monte Carlo sampling of the units to which the value function is fitted.

A fit is only good for the states in its sample. So the sample mixes units that were repaired as advised with
neglected ones, in which only what failed was ever replaced. It also mixes the advised plans with others
(exploration). Arrays have a row for each unit and a column for each piece.
"""

from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.lasting.next_return import next_return
from oppmaint_core.advice.lasting.risks import Risks
from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.schema import MAX_DAYS

# A fixed seed makes every bench prepare the same outlook.
_SEED = 1992
_OLDEST_UNIT = 30.0 * DAYS_PER_YEAR
_FLIPPED_SHARE = 1 / 8


class ReturnedUnits(NamedTuple):
    """Says how many days some units lasted, and with which ages and failures they came back."""

    days: Floats
    ages: Floats
    failed: Flags


class TrialUnits:
    """Draws units whose hazards are those of a typical unit of the fleet."""

    def __init__(self, risks: Risks) -> None:
        self._risks = risks
        self._structure = risks.structure
        self._random = np.random.default_rng(_SEED)

    def _days_left(self, ages: Floats) -> Floats:
        """Draw each piece's remaining life, by inverting its cumulative hazard at an exponential variate."""
        exponentials = -np.log1p(-self._random.random(ages.T.shape)).T
        ends = self._risks.ages_at_failure(ages, exponentials / self._risks.typical.renewed)
        return np.clip(ends - ages, 0, 10.0 * MAX_DAYS)

    def shuffled(self, count: int) -> Indices:
        return self._random.random(count).argsort()

    def neglected(self, count: int) -> ReturnedUnits:
        """Draw the returns of units, young and old, in which only what failed was ever replaced."""
        new = np.zeros((count, self._structure.size))
        unit_ages = _OLDEST_UNIT * self._random.random((count, 1)) ** 2
        first, second = self._days_left(new), self._days_left(new)
        since = unit_ages - first
        # A piece that has failed more than once is taken to be at a random point of its life.
        later = np.where(second > since, since, second * self._random.random(new.shape))
        ages = np.where(first > unit_ages, unit_ages, later)
        return self.run(ages, new.astype(bool), days_since=np.inf)

    def run(self, ages: Floats, plans: Flags, days_since: float = 0.0) -> ReturnedUnits:
        """Simulate units until their next return. `ages` are those after the repairs, which were `plans`."""

        def chances(columns: int) -> Floats:
            return 1 - self._random.random((len(ages), columns))

        since = np.full(len(ages), days_since)
        days, failed = next_return(self._risks, self._days_left(ages), plans, chances, since)
        return ReturnedUnits(days, np.where(failed, 0, np.minimum(ages + days[:, None], MAX_DAYS)), failed)

    def other_plans(self, advised: Flags, corrective: Flags) -> Flags:
        """Draw the plans that the advice is compared with.

        Half replace only what failed, a quarter follow a random part of the advice, and a quarter reverse a
        few of its choices.
        """
        kinds = np.arange(len(advised))[:, None] % 4
        partly = self._random.random(advised.shape) < self._random.random((len(advised), 1))
        flipped = advised ^ (self._random.random(advised.shape) < max(_FLIPPED_SHARE, 1 / advised.shape[1]))
        extra = np.where(kinds == 2, advised & partly, flipped & (kinds == 3))
        return corrective | self._structure.with_mates(extra)
