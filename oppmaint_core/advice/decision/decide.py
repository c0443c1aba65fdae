"""From a unit type and a unit's state to a decision. This is the front module for deciding."""

from collections.abc import Iterable
from datetime import date

import numpy as np

from oppmaint_core.advice.decision.efficient import efficient_plans
from oppmaint_core.advice.decision.explain import alternatives, new_unit, opposites, with_confidence
from oppmaint_core.advice.decision.out_of_reach import find_remedy
from oppmaint_core.advice.decision.plans import curve_days, detailed_plans, failing_soon, priced_plans
from oppmaint_core.advice.decision.result import Choice, Decision
from oppmaint_core.advice.solver.search import Solver, quickest, solve
from oppmaint_core.advice.whole_life.advice import cost_tables, prepare
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import listing
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.pieces import PieceNames, describe_pieces, with_mates
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress

__all__ = ["Solver", "choose", "decide", "efficient_plans", "override", "prepare", "within_marks"]


def choose(
    unit_type: UnitType,
    state: UnitState,
    *,
    solver: Solver = "auto",
    seed: int = 0,
    progress: Progress = no_progress,
) -> Choice:
    """Find the best plan and the corrective one, without curves or explanations."""
    tables = cost_tables(unit_type, state, progress)
    solution = solve(tables, quickest(tables, solver), seed, progress)
    recommended, corrective = priced_plans(tables, np.array([solution.plan, tables.corrective]))
    return Choice(
        serial=state.serial,
        proven_optimal=solution.proven_optimal,
        recommended=recommended,
        corrective=corrective,
        remedy=None if recommended.meets_floor else find_remedy(tables, seed, _comparing(progress)),
        new_unit=new_unit(tables),
    )


def decide(
    unit_type: UnitType,
    state: UnitState,
    *,
    solver: Solver = "auto",
    seed: int = 0,
    progress: Progress = no_progress,
) -> Decision:
    """Find and explain the cheapest plan that meets the floor or, if none can, the cheapest of all."""
    if unit_type.policy.service_ends and not state.day:
        # The decision is stored, and must give the same figures on any later day.
        state = state.model_copy(update={"day": date.today()})
    tables = cost_tables(unit_type, state, progress)
    solution = solve(tables, solver, seed, progress)
    recommended, corrective = detailed_plans(tables, np.array([solution.plan, tables.corrective]))
    recommended = with_confidence(tables, recommended)
    return Decision(
        serial=state.serial,
        proven_optimal=solution.proven_optimal,
        unit_type=unit_type,
        state=tables.state,
        recommended=recommended,
        corrective=corrective,
        chosen=recommended,
        remedy=None if recommended.meets_floor else find_remedy(tables, seed, _comparing(progress)),
        new_unit=new_unit(tables),
        curve_days=tuple(curve_days(unit_type.policy).tolist()),
        opposites=opposites(tables, solution.plan),
        alternatives=alternatives(tables, solution.plan, _comparing(progress)),
        failing_soon=failing_soon(tables),
        seed=seed,
        generations=solution.generations,
        plans_scored=solution.plans_scored,
    )


def _comparing(progress: Progress) -> Progress:
    """Let the searches that follow the main one be cancelled, without moving the progress bar back."""
    return lambda *_: progress(1, tr("Comparing other plans"))


def within_marks(decision: Decision, replace: Iterable[str]) -> frozenset[str]:
    """Adjust a plan to marks that were made after it, so that `override` will accept it."""
    unit_type, state = decision.unit_type, decision.state
    barred = with_mates(unit_type, state.out_of_stock | state.mended)
    return (frozenset(replace) - barred | state.must_replace) - state.failed


def override(decision: Decision, replace: Iterable[str]) -> Decision:
    """Give the same decision, with the technician choosing to replace these working pieces.

    A bare id means all of a component's pieces, and one piece of a matched set means the whole set.
    A part inside an assembly that is replaced is not ordered as well.
    """
    unit_type, state, names = decision.unit_type, decision.state, PieceNames(decision.unit_type)
    named = {piece for name in replace for piece in names.resolve(name, tr("Plan"))} - state.failed
    required = state.failed.union(decision.corrective.replace)
    wanted = with_mates(unit_type, named)
    in_a_swap = unit_type.nesting().contents((wanted | state.failed) - state.mended)
    for refusal, pieces in (
        (N_("Out of stock: {parts}. Clear that mark first."), wanted & state.out_of_stock - required),
        (N_("Mended, in a matched set: {parts}. Clear that mark first."), wanted & state.mended),
        (
            N_('Marked "must replace": {parts}. Clear that mark first.'),
            state.must_replace - wanted - required,
        ),
    ):
        if pieces - in_a_swap:
            raise InputError(tr(refusal, parts=listing(describe_pieces(unit_type, pieces - in_a_swap))))
    tables = cost_tables(unit_type, state)
    (chosen,) = detailed_plans(tables, tables.unit.plan(wanted)[None])
    return decision.model_copy(update={"chosen": with_confidence(tables, chosen)})
