"""A linear approximation of the value function V: the expected discounted cost of a unit's later returns.

    V = constant + Σ curve(a piece's age) + Σ weight(t) · (1 - R(t))

R is the unit's chance of lasting. The last term prices the next return, and what follows from it, by how
soon it comes. The curves price what each piece's age will still cost from then on. This form is used because
the searches handle it just as they do the paper's objective, and so can still prove a plan optimal.

V also depends on the service that is left. It is tabulated at a few lengths of service, called stages, and
interpolated between them. Where the day of retirement is uncertain, V is averaged over it.

V is fitted to a typical unit. Another unit's multipliers enter R exactly, but they also make every later stay
shorter or longer. By the renewal-reward theorem costs grow with the rate of returns, so V is scaled by that.
A part that is worse than its replacement would be, as one of a bad batch is, stays so after the next return
too. `_lingering_costs` adds that to its curve.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.lasting.opened_unit import OpenedUnit
from oppmaint_core.advice.lasting.structure import UnitStructure
from oppmaint_core.advice.many_units.adviser import LaterTerms
from oppmaint_core.advice.many_units.age_grid import CERTAIN_HAZARD, POINTS, AgeGrid, Places
from oppmaint_core.advice.solver.later_cost import LaterCost
from oppmaint_core.arrays import Floats, Indices

_MOST_SCALED, _TINY = 10.0, 1e-12


class BetweenStages(NamedTuple):
    """Holds the weights for interpolating between the stage `below` and the next, whose `share` is given."""

    below: Indices
    share: Floats

    def read(self, by_stage: Floats) -> Floats:
        share = self.share.reshape(self.share.shape + (1,) * (by_stage.ndim - 1))
        return (1 - share) * by_stage[self.below] + share * by_stage[self.below + 1]


class _CurveCosts(NamedTuple):
    """Holds each piece's curve at its age and at age 0, and the change in their sum if it is ordered."""

    kept: Floats
    new: Floats
    by_ordering: Floats


@dataclass(frozen=True, eq=False)
class WholeLifeOutlook:
    """Holds V at several stages, from no service left to the policy's `service_years`, which is the last."""

    grid: AgeGrid
    # Days after a repair. The last entry is the floor's period, and has no weight in V.
    times: Floats
    daily_rate: float
    # The days of service left at each stage. The arrays below have a first axis for the stage too.
    stages: Floats
    constants: Floats
    weights: Floats
    curves: Floats
    # By time: the hazard from wear of a typical unit that has been repaired as advised.
    usual_hazard: Floats

    def annuity(self, days: Floats) -> Floats:
        """Give the present worth of 1 a day for so many days. V grows nearly in step with it."""
        return -np.expm1(-self.daily_rate * days) / self.daily_rate if self.daily_rate else days

    def times_within(self, stage: int) -> int:
        """Count the times that lie within a stage's service."""
        return int(np.searchsorted(self.times[:-1], self.stages[stage], side="right"))

    def between(self, days_left: Floats) -> BetweenStages:
        """Find the two stages around each length of service. Any beyond the last stage is clipped to it."""
        days = np.clip(days_left, 0, self.stages[-1])
        below = np.clip(np.searchsorted(self.stages, days) - 1, 0, len(self.stages) - 2)
        start = self.stages[below]
        return BetweenStages(below, self.annuity(days - start) / self.annuity(self.stages[below + 1] - start))

    def later_cost(self, unit: OpenedUnit, service: Floats) -> LaterCost:
        """Give V for the unit on the bench, averaged over one row of equally likely lengths of service."""
        shares = self.between(service[0]).read(np.eye(len(self.stages))).mean(axis=0)
        curves = np.tensordot(shares, self.curves, 1)
        worse_by = unit.multipliers.excess(unit.discarded | unit.failed)

        def curves_at(ages: Floats) -> Floats:
            return self.grid.places(ages, unit.structure.component_of).read(curves)

        constant, weights, renewal = self._for_own_multipliers(
            unit.structure,
            shares,
            _CurveCosts(
                curves_at(unit.ages), curves_at(np.zeros_like(unit.ages)), unit.change_by_ordering(curves_at)
            ),
            unit.risks.relative_hazard(unit.multipliers),
            unit.risks.piece_hazards(unit.ages, worse_by, self.times) if worse_by.any() else None,
        )
        return LaterCost(self.times, weights, float(constant), renewal)

    def later_terms(
        self,
        structure: UnitStructure,
        places: Places,
        service: Floats,
        relative: Floats,
        excess: Floats | None,
    ) -> LaterTerms:
        """Do as `later_cost` does for many units. `places` locates their pieces' ages on the grid."""
        shares = self.between(service).read(np.eye(len(self.stages))).mean(axis=1)
        kept = (
            np.asarray(sum(self._curves_at(places, self.between(days)) for days in service.T))
            / service.shape[1]
        )
        new = shares @ self.curves[:, structure.component_of, 0]
        costs = _CurveCosts(kept, new, structure.with_contents_added(new - kept))
        return self._for_own_multipliers(structure, shares, costs, relative, excess)

    def _for_own_multipliers(
        self,
        structure: UnitStructure,
        shares: Floats,
        costs: _CurveCosts,
        relative: Floats,
        excess: Floats | None,
    ) -> LaterTerms:
        """Turn a typical unit's V into this unit's. Many units add a first axis.

        `shares` weighs the stages, `relative` is the unit's hazard against a typical one's, and `excess` is
        the hazard that pieces' own multipliers add, by piece and time.
        """
        weights = shares @ self.weights
        scale = self._rate_of_returns(weights, relative)[..., None]
        constants = scale[..., 0] * (shares @ self.constants + costs.kept.sum(axis=-1) + weights.sum(axis=-1))
        weights, renewal = scale * weights, scale * costs.by_ordering
        if excess is None:
            return LaterTerms(constants, weights, renewal)
        lingering = self._lingering_costs(
            structure, excess, scale * (costs.kept - costs.new), weights, relative
        )
        return LaterTerms(
            constants + lingering.sum(axis=-1), weights, renewal - structure.with_contents_added(lingering)
        )

    def _lingering_costs(
        self,
        structure: UnitStructure,
        excess: Floats,
        by_age: Floats,
        weights: Floats,
        relative_hazards: Floats,
    ) -> Floats:
        """Give what a kept piece's excess hazard costs, beyond bringing the next return forward.

        If the piece survives that return, it shortens the following stay too, and so on: a geometric series.
        The series is capped by the cost of renewing the piece at that return. `by_age` is what the piece's
        curve charges already.
        """

        def weighed(by_piece: Floats, by_time: Floats) -> Floats:
            return (by_piece[..., :-1] @ by_time[..., :-1, None])[..., 0]

        costs = structure.prices + structure.access_costs + structure.step_labour
        others_last = np.exp(-relative_hazards[..., None] * self.usual_hazard)
        spared = np.exp(-np.clip(excess, -CERTAIN_HAZARD, CERTAIN_HAZARD))
        # The discount factor of a return at each time is the share of the weights from that time on.
        shares = weights / (weights.sum(axis=-1, keepdims=True) + _TINY)
        discounts = shares[..., ::-1].cumsum(axis=-1)[..., ::-1]
        # The discounted chance that another part brings the unit back while this piece still works.
        sees_a_return = weighed(np.sqrt(np.minimum(spared, 1)), shares * (1 - others_last))
        renewing = sees_a_return * costs
        charged = np.clip(by_age, 0, renewing)
        # Each extra failure costs a part, less the share that its curve charges for renewing it anyway.
        more_failures = np.clip(weighed(-np.diff(spared, prepend=1), discounts * others_last), -1, 1)
        own_repairs = more_failures * costs * (1 - charged / (renewing + _TINY))
        one_stay = own_repairs + weighed(1 - spared, weights * others_last)
        series = one_stay * sees_a_return / np.maximum(1 - sees_a_return, _TINY)
        return np.asarray((own_repairs + np.clip(series, -charged, renewing - charged)) * structure.in_series)

    def _rate_of_returns(self, weights: Floats, relative_hazards: Floats) -> Floats:
        """Give a unit's rate of returns relative to a typical unit's: the inverse ratio of their stays."""
        usual = np.sum(weights * np.exp(-self.usual_hazard), axis=-1)
        own = np.sum(weights * np.exp(-relative_hazards[..., None] * self.usual_hazard), axis=-1)
        return np.asarray(np.clip((usual + _TINY) / (own + _TINY), 1 / _MOST_SCALED, _MOST_SCALED))

    def _curves_at(self, places: Places, when: BetweenStages) -> Floats:
        """Read the curves by unit and piece, each unit at its own length of service left."""
        stride = self.curves[0].size
        table = self.curves.reshape(-1, POINTS)
        earlier = places._replace(below=places.below + stride * when.below[:, None])
        later = earlier._replace(below=earlier.below + stride)
        share = when.share[:, None]
        return (1 - share) * earlier.read(table) + share * later.read(table)
