"""What the advice does for given units: at this repair, and if it is followed from then on."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.decision.result import Plan
from oppmaint_core.analysis.studies.simulation.advice import bench_plans
from oppmaint_core.analysis.studies.simulation.age_rules import corrective_rule
from oppmaint_core.analysis.studies.simulation.engine import Run, simulate
from oppmaint_core.analysis.studies.simulation.estimates import Estimate, mean_of
from oppmaint_core.analysis.studies.simulation.populations import UnitsOnBench
from oppmaint_core.analysis.studies.simulation.stages import Stages
from oppmaint_core.analysis.studies.simulation.workload import check_workload, usual_run, usual_years
from oppmaint_core.analysis.studies.subjects import Subjects
from oppmaint_core.formatting import number
from oppmaint_core.model.state import UnitState
from oppmaint_core.progress import Progress, no_progress


class Prospect(NamedTuple):
    """What a fleet study keeps of a plan."""

    total: float
    # Parts and labour.
    spent_now: float
    six_months: float
    residual_life: float
    meets_floor: bool

    @classmethod
    def of(cls, plan: Plan) -> "Prospect":
        cost, life = plan.cost, plan.mean_residual_life
        return cls(cost.total, cost.parts + cost.labour, plan.six_month_reliability, life, plan.meets_floor)


class FleetUnit(NamedTuple):
    state: UnitState
    # The working pieces that the advice replaces, beyond those that a matched set obliges.
    replace: tuple[str, ...]
    corrective: Prospect
    advised: Prospect
    proven_optimal: bool

    @property
    def net_benefit(self) -> float:
        return self.corrective.total - self.advised.total

    @property
    def life_gain(self) -> float:
        before, after = self.corrective.residual_life, self.advised.residual_life
        return 0.0 if before == after else after - before  # both may be infinite


@dataclass(frozen=True)
class Fleet:
    subjects: Subjects
    units: tuple[FleetUnit, ...]
    # The simulated cash saved on each unit by following the advice at this repair and all later ones,
    # against never replacing a working part. That is the comparison which the life-cycle study makes.
    lasting_saving: Estimate
    # The simulated cash that each unit costs if no working part is ever replaced.
    corrective_cost: float
    run: Run

    @property
    def sign(self) -> int:
        """Give 1 if the advice saves cash in the end, -1 if it costs more, and 0 if there is little in it."""
        return self.lasting_saving.sign(self.corrective_cost)


def study_fleet(subjects: Subjects, progress: Progress = no_progress) -> Fleet:
    unit_type, count = subjects.unit_type, len(subjects.states)
    check_workload(unit_type, count, 1)
    stages = Stages(progress, 2)
    rule, units = stages.advice(unit_type), []
    for done, state in enumerate(subjects.states, 1):
        stage = stages.next(f"Unit {number(done)} of {number(count)}", 1 / count)
        advised, corrective, proven = bench_plans(unit_type, state, stage)
        extra = tuple(name for name in advised.replace if name not in corrective.replace)
        # Two rows of one matrix product can round apart, and the same plan must gain exactly 0.
        prospects = Prospect.of(corrective), Prospect.of(advised if extra else corrective)
        units.append(FleetUnit(state, extra, *prospects, proven))

    run = usual_run(unit_type, usual_years(unit_type), stages.next("Starting the simulation", 0))
    # Each unit is followed equally often or, where they are too many, a random sample is.
    run = run._replace(units=run.units - run.units % count or run.units)
    order = np.random.default_rng(run.seed).permutation(count)
    ages, failed, *_ = subjects.arrivals()
    population = UnitsOnBench(unit_type, ages[:, order], failed[:, order])
    never, always = (
        simulate(unit_type, each, run, stages.next("Simulating later repairs", length), population=population)
        for each, length in ((corrective_rule, 0.1), (rule, 0.9))
    )
    return Fleet(subjects, tuple(units), mean_of(never.cost - always.cost), float(never.cost.mean()), run)
