"""From a unit type and a unit's state to a decision."""

from collections.abc import Iterable

import numpy as np

from oppmaint_core.decision.explain import alternatives, opposites
from oppmaint_core.decision.plans import curve_days, detailed_plans, priced_plans
from oppmaint_core.decision.result import Choice, Decision
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import listing
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.solver.cost_tables import CostTables
from oppmaint_core.solver.search import Solver, quickest, solve


def choose(
    unit_type: UnitType,
    state: UnitState,
    *,
    solver: Solver = "auto",
    seed: int = 0,
    progress: Progress = no_progress,
) -> Choice:
    """The best plan and the corrective one, without curves or explanations."""
    tables = CostTables(unit_type, state)
    solution = solve(tables, quickest(tables, solver), seed, progress)
    recommended, corrective = priced_plans(tables, np.array([solution.plan, tables.failed]))
    return Choice(
        serial=state.serial,
        proven_optimal=solution.proven_optimal,
        recommended=recommended,
        corrective=corrective,
    )


def decide(
    unit_type: UnitType,
    state: UnitState,
    *,
    solver: Solver = "auto",
    seed: int = 0,
    progress: Progress = no_progress,
) -> Decision:
    """The cheapest plan that meets the floor (or the cheapest, if none can), fully explained."""
    tables = CostTables(unit_type, state)
    solution = solve(tables, solver, seed, progress)
    recommended, corrective = detailed_plans(tables, np.array([solution.plan, tables.failed]))
    return Decision(
        serial=state.serial,
        proven_optimal=solution.proven_optimal,
        unit_type=unit_type,
        state=state,
        recommended=recommended,
        corrective=corrective,
        chosen=recommended,
        curve_days=tuple(curve_days(unit_type.policy).tolist()),
        opposites=opposites(tables, solution.plan),
        alternatives=alternatives(tables, solution.plan, seed, progress),
        seed=seed,
        generations=solution.generations,
        plans_scored=solution.plans_scored,
    )


def override(decision: Decision, replace: Iterable[str]) -> Decision:
    """The same decision, with the technician choosing to replace these working components."""
    state = decision.state
    wanted = {decision.unit_type.resolve(name, "Plan") for name in replace} - state.failed
    if unavailable := wanted & state.out_of_stock:
        raise InputError(
            f"Out of stock: {listing(decision.unit_type.labels(unavailable))}. Clear that mark first."
        )
    if skipped := state.must_replace - state.failed - wanted:
        raise InputError(
            f'Marked "must replace": {listing(decision.unit_type.labels(skipped))}. Clear that mark first.'
        )
    tables = CostTables(decision.unit_type, state)
    (chosen,) = detailed_plans(tables, (tables.flags(wanted) | tables.failed)[None])
    return decision.model_copy(update={"chosen": chosen})
