"""Decides each of some units as the bench would, and keeps what the advice gains in each."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.decision.plans import detailed_plans
from oppmaint_core.advice.decision.result import Plan
from oppmaint_core.advice.solver.search import quickest, solve
from oppmaint_core.advice.whole_life.advice import cost_tables, prepare
from oppmaint_core.analysis.studies.simulation.stages import Stages
from oppmaint_core.analysis.studies.simulation.workload import check_workload
from oppmaint_core.analysis.studies.subjects import Subjects
from oppmaint_core.formatting import number
from oppmaint_core.i18n import tr
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress


class Prospect(NamedTuple):
    """Holds what a fleet study keeps of a plan."""

    total: float
    # Parts and labour.
    spent_now: float
    six_months: float
    residual_life: float
    meets_floor: bool

    @classmethod
    def of(cls, plan: Plan) -> "Prospect":
        cost, life = plan.cost, plan.mean_residual_life
        return cls(cost.total, cost.now, plan.six_month_reliability, life, plan.meets_floor)


class FleetUnit(NamedTuple):
    state: UnitState
    # The working pieces that the advice replaces, other than the rest of a failed piece's matched set.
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
class FleetStudy:
    subjects: Subjects
    units: tuple[FleetUnit, ...]


def study_fleet(subjects: Subjects, progress: Progress = no_progress) -> FleetStudy:
    unit_type, count = subjects.unit_type, len(subjects.states)
    check_workload(unit_type, count, 1)
    stages, units = Stages(progress, count), []
    prepare(unit_type, stages.next(tr("Preparing the advice"), 0))
    for done, state in enumerate(subjects.states, 1):
        stage = stages.next(tr("Unit {number} of {count}", number=number(done), count=number(count)))
        units.append(_decided(unit_type, state, stage))
    return FleetStudy(subjects, tuple(units))


def _decided(unit_type: UnitType, state: UnitState, progress: Progress) -> FleetUnit:
    tables = cost_tables(unit_type, state, progress)
    solution = solve(tables, quickest(tables), progress=progress)
    advised, corrective = detailed_plans(tables, np.array([solution.plan, tables.corrective]))
    extra = tuple(name for name in advised.replace if name not in corrective.replace)
    # Two rows of one matrix product can round apart, and the same plan must gain exactly 0.
    prospects = Prospect.of(corrective), Prospect.of(advised if extra else corrective)
    return FleetUnit(state, extra, *prospects, solution.proven_optimal)
