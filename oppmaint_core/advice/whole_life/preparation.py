"""Least-squares policy iteration, run backwards from the end of service, fits a type's value function.

With no service left, nothing more is spent. Each longer stage then rests on the shorter ones. Simulated units
are repaired as the present fit advises, or otherwise, and run to their next return. By Bellman's equation,
the value before that stay should equal the discounted cost of the return plus the value after it.
"""

import math

import numpy as np

from oppmaint_core.advice.lasting.reliability_table import ReliabilityTable
from oppmaint_core.advice.lasting.risks import Risks
from oppmaint_core.advice.many_units.adviser import BatchAdviser, OpenedUnits
from oppmaint_core.advice.many_units.age_grid import AgeGrid
from oppmaint_core.advice.many_units.local_search import Advised
from oppmaint_core.advice.many_units.unit_batch import SMALLEST
from oppmaint_core.advice.solver.later_cost import daily_rate
from oppmaint_core.advice.whole_life.outlook import WholeLifeOutlook
from oppmaint_core.advice.whole_life.part_curves import CurveShapes, PartCurves
from oppmaint_core.advice.whole_life.regression import CoefficientPrior, fit_steps
from oppmaint_core.advice.whole_life.surroundings import surroundings
from oppmaint_core.advice.whole_life.trial_units import ReturnedUnits, TrialUnits
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress, part_of

PREPARING = N_("Preparing this unit type")
# The times at which reliability is weighed, as shares of the last. Every second one is a stage as well.
_NODES = (np.arange(1, 15) / 14) ** 2
# The last time is where even a sound unit's discounted chance of still working falls to this.
_NEGLIGIBLE = 0.005
_STAGE_GROWTH, _MOST_LONG_STAGES = 1.6, 6
# The bench uses the last stage, so that one is learnt again and on more units.
_LAST_ROUNDS = (1, 2, 8)
# A round has fewer units where each takes longer to advise, as a member of a redundancy group does.
_EFFORT_A_ROUND, _GROUP_EFFORT, _FEWEST_UNITS, _MOST_UNITS = 16_000, 3, 100, 600
_UNITS_AVERAGED = 400
_NEGLECTED_SHARE = 0.3


def learn_outlook(unit_type: UnitType, progress: Progress) -> WholeLifeOutlook:
    """Work out the outlook of a type. The same type always gives the same result."""
    progress(0, tr(PREPARING))
    risks = Risks(unit_type)
    structure, outlook = risks.structure, _blank_outlook(risks)
    outlays = structure.prices + structure.access_costs + structure.step_labour
    if not (unit_type.policy.logistic_cost or outlays.any()):
        return outlook  # nothing costs anything, and a fit would only find noise
    learner, last = _PolicyIteration(risks, outlook), len(outlook.stages) - 1
    rounds = [(stage, 1) for stage in range(1, last)] + [(last, size) for size in _LAST_ROUNDS]
    effort = structure.size + _GROUP_EFFORT * int((~structure.in_series).sum())
    units = int(np.clip(_EFFORT_A_ROUND // effort, _FEWEST_UNITS, _MOST_UNITS))
    done, work = 0, sum(size for _, size in rounds)
    for stage, size in rounds:
        learner.learn(stage, units * size, part_of(progress, done / work, (done + size) / work))
        done += size
    return outlook


def _blank_outlook(risks: Risks) -> WholeLifeOutlook:
    """Choose the times and the stages to suit how long the type's units last."""
    policy, new = risks.unit_type.policy, np.zeros(risks.structure.size)
    service, rate = policy.service_years * DAYS_PER_YEAR, daily_rate(policy)
    days = service * np.geomspace(1e-5, 1, 121)
    # Where hazards fall with age, the soundest unit is an old one.
    hazards = (
        risks.piece_hazards(ages, risks.typical.renewed, days) for ages in (new + 10 * DAYS_PER_YEAR, new)
    )
    soundest = ReliabilityTable(risks, days, *hazards).best_case()
    reach = days[min(int((soundest * np.exp(-rate * days) > _NEGLIGIBLE).sum()), len(days) - 1)]
    nodes = reach * _NODES
    longer = min(math.ceil(math.log(service / reach, _STAGE_GROWTH)), _MOST_LONG_STAGES)
    stages = np.concatenate(([0], nodes[1::2], np.geomspace(reach, service, longer + 1)[1:]))
    times, grid = np.append(nodes, policy.min_reliability_days), AgeGrid.of(risks.unit_type)
    constants, weights = np.zeros(len(stages)), np.zeros((len(stages), len(times)))
    curves = np.zeros((len(stages), *grid.ages.shape))
    return WholeLifeOutlook(grid, times, rate, stages, constants, weights, curves, np.zeros(len(times)))


class _PolicyIteration:
    """Fills in an outlook, a stage at a time."""

    def __init__(self, risks: Risks, outlook: WholeLifeOutlook) -> None:
        self._structure = structure = risks.structure
        self._outlook, self._units, self._adviser = outlook, TrialUnits(risks), BatchAdviser(risks, outlook)
        self._curves = PartCurves(self._adviser, outlook)
        self._logistics = structure.unit_type.policy.logistic_cost
        self._firsts = np.unique(structure.component_of, return_index=True)[1]
        # Units that have come back after being repaired as advised.
        self._back = self._units.neglected(_FEWEST_UNITS)
        self._repair_cost = float(structure.cash(structure.with_mates(self._back.failed)).mean())
        # At each stage, the mean outlook of a unit that has been repaired as advised.
        self._usual = np.zeros(len(outlook.stages))
        self._stage = 0
        self._average(*self._advised_returns(0, _FEWEST_UNITS, no_progress))

    def learn(self, stage: int, count: int, progress: Progress) -> None:
        """Take one round of policy iteration on `count` returns, each repaired in two ways."""
        outlook, days = self._outlook, self._outlook.stages[stage]
        if stage > self._stage:
            self._start(stage)
        returns, advised = self._advised_returns(days, count, part_of(progress, 0, 0.3))
        self._average(returns, advised)
        shapes = self._curves.shapes(stage, outlook.weights[stage], self._around)

        others = self._units.other_plans(advised.plans, self._structure.with_mates(returns.failed))
        plans = np.vstack((advised.plans, others))
        repaired = np.where(self._structure.renewed(plans), 0, np.vstack((returns.ages, returns.ages)))
        stay = self._units.run(repaired, plans)
        self._back = ReturnedUnits(stay.days[:count], stay.ages[:count], stay.failed[:count])
        before = self._features(repaired, plans, stage, shapes)
        cash, after = self._next_returns(stay, stage, shapes, part_of(progress, 0.3, 1))

        # Whether a unit failed by each time, less the chance that it would, is luck with a mean of zero. As a
        # control variate, it takes most of the noise out of the fit.
        spans = self._outlook.times_within(stage)
        luck = (stay.days[:, None] <= outlook.times[:spans]) - before[:, 1 : 1 + spans]
        padded = np.hstack((after, np.zeros_like(luck)))
        fitted = fit_steps(np.hstack((before, luck)), padded, cash, self._guess(stage))[:-spans]
        self._store(stage, fitted, shapes)
        self._usual[stage] = (before[:count] @ fitted).mean()

    def _start(self, stage: int) -> None:
        """Give a new stage a first guess, scaled up from the stage before it."""
        outlook, self._stage = self._outlook, stage
        if stage > 1:
            shorter, longer = outlook.annuity(outlook.stages[stage - 1 : stage + 1])
            self._usual[stage] = self._usual[stage - 1] * longer / shorter
        guess, spans = self._guess(stage).values, self._outlook.times_within(stage)
        outlook.weights[stage, :spans] = guess[1 : 1 + spans]
        self._store(stage, guess[:-spans], self._curves.shapes(stage, outlook.weights[stage], self._around))

    def _advised_returns(
        self, days_left: float, count: int, progress: Progress
    ) -> tuple[OpenedUnits, Advised]:
        """Mix units that were repaired as advised with ones that a centre would inherit, and advise all."""
        inherited = self._units.neglected(round(_NEGLECTED_SHARE * count))
        own = np.arange(count - len(inherited.days)) % len(self._back.days)
        ages = np.vstack((self._back.ages[own], inherited.ages))
        failed = np.vstack((self._back.failed[own], inherited.failed))
        order = self._units.shuffled(count)
        returns = OpenedUnits(ages[order], failed[order], np.full((count, 1), days_left))
        return returns, self._adviser.advise(returns, lambda done: progress(done / count, tr(PREPARING)))

    def _average(self, returns: OpenedUnits, advised: Advised) -> None:
        """Renew the averages through which each piece meets the rest of the unit."""
        some = slice(_UNITS_AVERAGED)
        batch, _ = self._adviser.batch(returns.only(some))
        hazards, plans = batch.hazards, advised.plans[some, None]
        unworn = hazards.reliability(plans) / np.maximum(hazards.no_repair_fault(plans), SMALLEST)
        self._outlook.usual_hazard[:] = -np.log(np.clip(unworn[:, 0].mean(axis=0), SMALLEST, 1))
        self._around = surroundings(
            self._adviser.risks, batch, Advised(advised.plans[some], advised.floor_prices[some])
        )

    def _next_returns(
        self, stay: ReturnedUnits, stage: int, shapes: CurveShapes, progress: Progress
    ) -> tuple[Floats, Floats]:
        """Give each unit's discounted cost from its next return on, in two parts.

        The first is cash, and the outlook as far as earlier stages give it. The second is the features of
        the rest, which this stage is still to price.
        """
        outlook, days = self._outlook, self._outlook.stages[stage]
        in_time: Flags = stay.days < days
        returns = OpenedUnits(stay.ages, stay.failed, (days - stay.days)[:, None]).only(in_time)
        plans = self._adviser.advise(
            returns, lambda done: progress(done / len(returns.ages), tr(PREPARING))
        ).plans
        repairs, when = self._structure.cash(plans), outlook.between(returns.service[:, 0])
        if len(repairs) >= _FEWEST_UNITS:
            self._repair_cost = float(repairs.mean())
        own_share = np.where(when.below == stage - 1, when.share, 0)
        settled = returns._replace(service=np.minimum(returns.service, outlook.stages[stage - 1]))
        later = self._adviser.price(settled, plans).total - repairs
        discounts = np.exp(-outlook.daily_rate * stay.days[in_time])
        features = self._features(
            np.where(self._structure.renewed(plans), 0, returns.ages), plans, stage, shapes
        )

        cash, after = np.zeros(len(in_time)), np.zeros((len(in_time), features.shape[1]))
        cash[in_time] = discounts * (self._logistics + repairs + (1 - own_share) * later)
        after[in_time] = (discounts * own_share)[:, None] * features
        return cash, after

    def _features(self, ages: Floats, plans: Flags, stage: int, shapes: CurveShapes) -> Floats:
        """Give, for each unit: 1, its chance of having failed by each time, and each component's shapes."""
        places = self._outlook.grid.places(ages, self._structure.component_of)
        failing = 1 - self._adviser.reliability(ages, plans)[:, : self._outlook.times_within(stage)]
        sums = [np.add.reduceat(places.read(shape), self._firsts, axis=1) for shape in shapes]
        return np.column_stack((np.ones(len(ages)), failing, *sums))

    def _store(self, stage: int, coefficients: Floats, shapes: CurveShapes) -> None:
        outlook, spans = self._outlook, self._outlook.times_within(stage)
        wear, failure = coefficients[1 + spans :].reshape(2, -1, 1)
        outlook.constants[stage] = coefficients[0]
        outlook.weights[stage, :spans] = coefficients[1 : 1 + spans]
        outlook.curves[stage] = wear * shapes.wear + failure * shapes.failure

    def _guess(self, stage: int) -> CoefficientPrior:
        """Give the prior for the coefficients of the features, followed by those of the control variates.

        A time's weight is what a usual return costs if it comes before that time, over one just after it.
        """
        outlook, around = self._outlook, self._around
        middles = self._curves.middles[: self._outlook.times_within(stage)]
        usual = outlook.between(outlook.stages[stage] - middles).read(self._usual)
        one_return = self._logistics + self._repair_cost + 1e-6
        costs = np.exp(-outlook.daily_rate * middles) * (one_return + np.maximum(usual, 0))
        weights = np.maximum(-np.diff(costs, append=0), 0)
        weight_spreads = 0.3 * weights + 0.01 * one_return
        ones, renewal = np.ones(len(self._firsts)), around.renewal_costs.mean(axis=1)
        failure_spreads = around.failure_extra + 0.3 * renewal + 0.05 * one_return
        values = np.concatenate(([0], weights, ones, around.failure_extra, weights))
        spreads = np.concatenate(
            ([10 * costs[0]], weight_spreads, 0.25 * ones, failure_spreads, weight_spreads)
        )
        places = np.arange(len(values))
        return CoefficientPrior(values, spreads, (places > 0) & (places < len(values) - len(weights)))
