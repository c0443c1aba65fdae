"""Finding the best plan."""

from typing import Literal, NamedTuple, get_args

from oppmaint_core.arrays import Flags
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import suggestion
from oppmaint_core.progress import Progress, no_progress, part_of
from oppmaint_core.solver.cost_tables import CostTables
from oppmaint_core.solver.enumeration import MAX_ENUMERATED, enumerate_best
from oppmaint_core.solver.genetic import Evolution

Solver = Literal["auto", "ga", "exact"]
_GENETIC_SHARE = 0.8


class Solution(NamedTuple):
    plan: Flags
    proven_optimal: bool
    generations: int
    plans_scored: int


def solve(
    tables: CostTables, solver: Solver = "auto", seed: int = 0, progress: Progress = no_progress
) -> Solution:
    """The cheapest plan that meets the floor or, if none can, the cheapest of all."""
    if solver not in get_args(Solver):
        raise InputError(f'There is no solver "{solver}". {suggestion(str(solver), get_args(Solver))}')
    if seed < 0:
        raise InputError(f"The seed is {seed}. Give a whole number of 0 or more.")
    reachable = tables.score(tables.most_reliable_plan()[None]).reliability[0] >= tables.floor
    return cheapest_above(tables, tables.floor if reachable else 0.0, solver, seed, progress)


def quickest(tables: CostTables, solver: Solver = "auto") -> Solver:
    """The solver that gives `solver`'s plan soonest: where enumeration has the last word, it alone."""
    return "exact" if solver == "auto" and tables.free.sum() <= MAX_ENUMERATED else solver


def cheapest_above(
    tables: CostTables, floor: float, solver: Solver, seed: int, progress: Progress
) -> Solution:
    """The cheapest plan with a reliability of `floor` or more. One must exist."""
    free, generations = int(tables.free.sum()), 0
    if solver == "exact" and free > MAX_ENUMERATED:
        raise InputError(
            f"The exact solver checks up to {MAX_ENUMERATED} components that are free to choose, "
            f'and this unit has {free}. Use the solver "auto".'
        )
    checked = quickest(tables, solver) == "exact"
    if solver != "exact":
        evolution = Evolution(tables, floor, seed, part_of(progress, 0, _GENETIC_SHARE if checked else 1))
        plan = evolution.run()
        if not checked:
            return Solution(plan, False, evolution.generation, len(evolution.board))
        generations, progress = evolution.generation, part_of(progress, _GENETIC_SHARE, 1)
    plan = enumerate_best(tables, floor, progress)
    progress(1, "All plans checked")
    return Solution(plan, True, generations, 2 ** int(tables.candidates.sum()))
