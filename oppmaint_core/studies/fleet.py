"""What the advice does for a whole fleet."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from oppmaint_core.decision.plans import detailed_plans
from oppmaint_core.decision.result import Plan
from oppmaint_core.formatting import number
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import Component
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.solver.cost_tables import CostTables
from oppmaint_core.solver.search import quickest, solve
from oppmaint_core.studies.subjects import Subjects
from oppmaint_core.studies.workload import check_workload


class Prospect(NamedTuple):
    """What a fleet study keeps of a plan."""

    total: float
    six_months: float
    horizon: float
    residual_life: float
    meets_floor: bool

    @classmethod
    def of(cls, plan: Plan) -> "Prospect":
        chances = plan.six_month_reliability, plan.horizon_reliability
        return cls(plan.cost.total, *chances, plan.mean_residual_life, plan.meets_floor)


class FleetUnit(NamedTuple):
    state: UnitState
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


class Purchase(NamedTuple):
    component: Component
    for_failures: int
    preventive: int

    @property
    def quantity(self) -> int:
        return self.for_failures + self.preventive

    @property
    def cost(self) -> float:
        return self.quantity * self.component.cost


@dataclass(frozen=True)
class Fleet:
    subjects: Subjects
    units: tuple[FleetUnit, ...]

    def purchases(self) -> list[Purchase]:
        """The parts that following the advice would use, dearest line first."""
        failed = Counter(name for unit in self.units for name in unit.state.failed)
        preventive = Counter(name for unit in self.units for name in unit.replace)
        lines = (Purchase(c, failed[c.id], preventive[c.id]) for c in self.subjects.unit_type.components)
        return sorted((line for line in lines if line.quantity), key=lambda line: -line.cost)


def study_fleet(subjects: Subjects, progress: Progress = no_progress) -> Fleet:
    check_workload(subjects.unit_type, len(subjects.states), 1)
    units = []
    for state, report in each_state(subjects, progress):
        tables = CostTables(subjects.unit_type, state)
        solution = solve(tables, quickest(tables), progress=report)
        advised, corrective = detailed_plans(tables, np.array([solution.plan, tables.failed]))
        # Two rows of one matrix product can round apart, and the same plan must gain exactly 0.
        prospects = Prospect.of(corrective), Prospect.of(advised if advised.replace else corrective)
        units.append(FleetUnit(state, advised.replace, *prospects, solution.proven_optimal))
    return Fleet(subjects, tuple(units))


def each_state(subjects: Subjects, progress: Progress) -> Iterator[tuple[UnitState, Progress]]:
    """Each unit, with a callback for its solver that counts units instead of generations."""
    total = len(subjects.states)
    for done, state in enumerate(subjects.states):

        def report(share: float, _: str, done: int = done) -> None:
            progress((done + share) / total, f"Unit {number(done + 1)} of {number(total)}")

        report(0, "")
        yield state, report
