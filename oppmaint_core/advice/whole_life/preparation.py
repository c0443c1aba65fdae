"""Least-squares policy iteration, run backwards from the end of service, fits a type's value function.

With no service left, nothing more is spent. Each longer stage then rests on the shorter ones (backward
induction). Simulated units are repaired, both as the present fit advises and by other plans, and run to their
next return. By Bellman's equation, the value before that stay should equal the discounted cost of the return
plus the value after it. `regression` finds the coefficients for which that holds on average.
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

PREPARING = N_("Preparing this type. Later advice is quick.")
# The times at which reliability is weighed, as shares of the last. Every second one is a stage as well.
_NODES = (np.arange(1, 15) / 14) ** 2
# The times end where even the most reliable unit's discounted chance of still working falls to this.
_NEGLIGIBLE = 0.005
_STAGE_GROWTH, _MOST_LONG_STAGES = 1.6, 6
# The bench mostly reads the last stage, so that one gets three rounds, with these multiples of the units.
_LAST_ROUNDS = (1, 2, 8)
# The units in a round are this effort divided by the type's pieces, within limits. A member of a redundancy
# group takes longer to advise, and so counts as several more pieces.
_EFFORT_A_ROUND, _GROUP_EFFORT, _FEWEST_UNITS, _MOST_UNITS = 16_000, 3, 100, 600
_UNITS_AVERAGED = 400
_NEGLECTED_SHARE = 0.3


def learn_outlook(unit_type: UnitType, progress: Progress) -> WholeLifeOutlook:
    """Fit a type's outlook. The simulation is seeded, so the same type always gives the same result."""
    progress(0, tr(PREPARING))
    risks = Risks(unit_type)
    structure = risks.structure
    outlook = _blank_outlook(risks)
    outlays = structure.prices + structure.access_costs + structure.step_labour
    if not (unit_type.policy.logistic_cost or outlays.any()):
        return outlook  # nothing costs anything, and a fit would only find noise
    learner = _PolicyIteration(risks, outlook)
    last = len(outlook.stages) - 1
    rounds = [(stage, 1) for stage in range(1, last)] + [(last, size) for size in _LAST_ROUNDS]
    effort = structure.size + _GROUP_EFFORT * int((~structure.in_series).sum())
    units = int(np.clip(_EFFORT_A_ROUND // effort, _FEWEST_UNITS, _MOST_UNITS))
    done = 0
    work = sum(size for _, size in rounds)
    for stage, size in rounds:
        learner.learn(stage, units * size, part_of(progress, done / work, (done + size) / work))
        done += size
    return outlook


def _blank_outlook(risks: Risks) -> WholeLifeOutlook:
    """Make an outlook of zeros, with times and stages that suit how long the type's units last."""
    policy = risks.unit_type.policy
    new = np.zeros(risks.structure.size)
    service = policy.service_years * DAYS_PER_YEAR
    rate = daily_rate(policy)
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
    times = np.append(nodes, policy.min_reliability_days)
    grid = AgeGrid.of(risks.unit_type)
    constants, weights = np.zeros(len(stages)), np.zeros((len(stages), len(times)))
    curves = np.zeros((len(stages), *grid.ages.shape))
    return WholeLifeOutlook(grid, times, rate, stages, constants, weights, curves, np.zeros(len(times)))


class _PolicyIteration:
    """Fills in an outlook, a stage at a time."""

    def __init__(self, risks: Risks, outlook: WholeLifeOutlook) -> None:
        self._structure = structure = risks.structure
        self._outlook = outlook
        self._units = TrialUnits(risks)
        self._adviser = BatchAdviser(risks, outlook)
        self._curves = PartCurves(self._adviser, outlook)
        self._logistics = structure.unit_type.policy.logistic_cost
        self._first_pieces = np.unique(structure.component_of, return_index=True)[1]
        # Units that have come back after being repaired as advised.
        self._returned = self._units.neglected(_FEWEST_UNITS)
        self._repair_cost = float(structure.cash(structure.with_mates(self._returned.failed)).mean())
        # At each stage, the mean of V over units that have been repaired as advised.
        self._mean_value = np.zeros(len(outlook.stages))
        self._stage = 0
        self._update_averages(*self._advised_returns(0, _FEWEST_UNITS, no_progress))

    def learn(self, stage: int, count: int, progress: Progress) -> None:
        """Run one round on `count` returned units, each repaired once as advised and once by another plan."""
        outlook, days = self._outlook, self._outlook.stages[stage]
        if stage > self._stage:
            self._start(stage)
        returns, advised = self._advised_returns(days, count, part_of(progress, 0, 0.3))
        self._update_averages(returns, advised)
        shapes = self._curves.shapes(stage, outlook.weights[stage], self._surroundings)

        others = self._units.other_plans(advised.plans, self._structure.with_mates(returns.failed))
        plans = np.vstack((advised.plans, others))
        repaired = np.where(self._structure.renewed(plans), 0, np.vstack((returns.ages, returns.ages)))
        stay = self._units.run(repaired, plans)
        self._returned = ReturnedUnits(stay.days[:count], stay.ages[:count], stay.failed[:count])
        before = self._features(repaired, plans, stage, shapes)
        cash, after = self._next_returns(stay, stage, shapes, part_of(progress, 0.3, 1))

        # Control variates: whether a unit failed by each time, less the chance that it would. They have a
        # mean of zero, and take most of the noise out of the fit.
        spans = self._outlook.times_within(stage)
        controls = (stay.days[:, None] <= outlook.times[:spans]) - before[:, 1 : 1 + spans]
        padded = np.hstack((after, np.zeros_like(controls)))
        fitted = fit_steps(np.hstack((before, controls)), padded, cash, self._prior(stage))[:-spans]
        self._store(stage, fitted, shapes)
        self._mean_value[stage] = (before[:count] @ fitted).mean()

    def _start(self, stage: int) -> None:
        """Give a new stage a first guess, scaled up from the stage before it."""
        outlook = self._outlook
        self._stage = stage
        if stage > 1:
            shorter, longer = outlook.annuity(outlook.stages[stage - 1 : stage + 1])
            self._mean_value[stage] = self._mean_value[stage - 1] * longer / shorter
        guess = self._prior(stage).values
        spans = self._outlook.times_within(stage)
        outlook.weights[stage, :spans] = guess[1 : 1 + spans]
        self._store(
            stage, guess[:-spans], self._curves.shapes(stage, outlook.weights[stage], self._surroundings)
        )

    def _advised_returns(
        self, days_left: float, count: int, progress: Progress
    ) -> tuple[OpenedUnits, Advised]:
        """Advise a shuffled sample of returns: units last repaired as advised, and some neglected ones."""
        neglected_units = self._units.neglected(round(_NEGLECTED_SHARE * count))
        own = np.arange(count - len(neglected_units.days)) % len(self._returned.days)
        ages = np.vstack((self._returned.ages[own], neglected_units.ages))
        failed = np.vstack((self._returned.failed[own], neglected_units.failed))
        order = self._units.shuffled(count)
        returns = OpenedUnits(ages[order], failed[order], np.full((count, 1), days_left))
        return returns, self._adviser.advise(returns, lambda done: progress(done / count, tr(PREPARING)))

    def _update_averages(self, returns: OpenedUnits, advised: Advised) -> None:
        """Average the sample into the typical unit's hazard and each piece's `Surroundings`."""
        some = slice(_UNITS_AVERAGED)
        batch, _ = self._adviser.batch(returns.only(some))
        hazards = batch.hazards
        plans = advised.plans[some, None]
        unworn = hazards.reliability(plans) / np.maximum(hazards.no_repair_fault(plans), SMALLEST)
        self._outlook.usual_hazard[:] = -np.log(np.clip(unworn[:, 0].mean(axis=0), SMALLEST, 1))
        self._surroundings = surroundings(
            self._adviser.risks, batch, Advised(advised.plans[some], advised.floor_prices[some])
        )

    def _next_returns(
        self, stay: ReturnedUnits, stage: int, shapes: CurveShapes, progress: Progress
    ) -> tuple[Floats, Floats]:
        """Give the right side of Bellman's equation: each unit's discounted cost from its next return on.

        V after that return is interpolated between stages, so the cost has two parts. The first is known:
        cash, plus the earlier stages' share of V. The second is this stage's share, given as features, since
        their coefficients are still to be fitted.
        """
        outlook, days = self._outlook, self._outlook.stages[stage]
        in_time: Flags = stay.days < days
        returns = OpenedUnits(stay.ages, stay.failed, (days - stay.days)[:, None]).only(in_time)
        plans = self._adviser.advise(
            returns, lambda done: progress(done / len(returns.ages), tr(PREPARING))
        ).plans
        repairs = self._structure.cash(plans)
        when = outlook.between(returns.service[:, 0])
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
        """Give each unit's features: 1, its chance of failing by each time, and each component's shapes."""
        places = self._outlook.grid.places(ages, self._structure.component_of)
        failing = 1 - self._adviser.reliability(ages, plans)[:, : self._outlook.times_within(stage)]
        sums = [np.add.reduceat(places.read(shape), self._first_pieces, axis=1) for shape in shapes]
        return np.column_stack((np.ones(len(ages)), failing, *sums))

    def _store(self, stage: int, coefficients: Floats, shapes: CurveShapes) -> None:
        outlook, spans = self._outlook, self._outlook.times_within(stage)
        wear, failure = coefficients[1 + spans :].reshape(2, -1, 1)
        outlook.constants[stage] = coefficients[0]
        outlook.weights[stage, :spans] = coefficients[1 : 1 + spans]
        outlook.curves[stage] = wear * shapes.wear + failure * shapes.failure

    def _prior(self, stage: int) -> CoefficientPrior:
        """Give the prior for the coefficients of the features, followed by those of the control variates.

        A time's weight is how much more an average return costs in the span before that time than in the span
        after it.
        """
        outlook, around = self._outlook, self._surroundings
        middles = self._curves.middles[: self._outlook.times_within(stage)]
        usual = outlook.between(outlook.stages[stage] - middles).read(self._mean_value)
        one_return = self._logistics + self._repair_cost + 1e-6
        costs = np.exp(-outlook.daily_rate * middles) * (one_return + np.maximum(usual, 0))
        weights = np.maximum(-np.diff(costs, append=0), 0)
        weight_spreads = 0.3 * weights + 0.01 * one_return
        ones = np.ones(len(self._first_pieces))
        renewal = around.renewal_costs.mean(axis=1)
        failure_spreads = around.failure_extra + 0.3 * renewal + 0.05 * one_return
        values = np.concatenate(([0], weights, ones, around.failure_extra, weights))
        spreads = np.concatenate(
            ([10 * costs[0]], weight_spreads, 0.25 * ones, failure_spreads, weight_spreads)
        )
        places = np.arange(len(values))
        return CoefficientPrior(values, spreads, (places > 0) & (places < len(values) - len(weights)))
