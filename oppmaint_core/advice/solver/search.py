"""Finding the best plan."""

import math
from typing import Literal, NamedTuple, get_args

from oppmaint_core.advice.solver.cost_tables import CostTables
from oppmaint_core.advice.solver.enumeration import enumerate_best
from oppmaint_core.advice.solver.genetic import Evolution
from oppmaint_core.advice.solver.polish import Polisher
from oppmaint_core.advice.solver.scoreboard import Scoreboard
from oppmaint_core.advice.solver.symmetry import on_the_rungs
from oppmaint_core.arrays import Flags
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import suggestion
from oppmaint_core.progress import Progress, no_progress, part_of

Solver = Literal["auto", "ga", "exact"]
# Every plan is checked where there are no more than this many single components would give.
MAX_ENUMERATED = 20
_GENETIC_SHARE = 0.8


class Solution(NamedTuple):
    plan: Flags
    proven_optimal: bool
    generations: int
    plans_scored: int


def solve(
    tables: CostTables, solver: Solver = "auto", seed: int = 0, progress: Progress = no_progress
) -> Solution:
    """Find the cheapest plan that meets the floor or, if none can, the cheapest of all."""
    if solver not in get_args(Solver):
        raise InputError(f'There is no solver "{solver}". {suggestion(str(solver), get_args(Solver))}')
    if seed < 0:
        raise InputError(f"The seed is {seed}. Give a whole number of 0 or more.")
    return cheapest_above(tables, tables.floor if tables.floor_in_reach() else 0.0, solver, seed, progress)


def provable(tables: CostTables) -> bool:
    """Tell whether the unit has few enough different plans for all of them to be checked."""
    if tables.free.sum() <= MAX_ENUMERATED:
        return True
    owners = tables.assembly.component_of
    ruled_out = set(owners[tables.free]) - set(owners[tables.candidates])
    return bool(_plans_to_check(tables) * 2 ** len(ruled_out) <= 2**MAX_ENUMERATED)


def _plans_to_check(tables: CostTables) -> int:
    return math.prod(len(ladder.counts) for ladder in tables.ladders)


def quickest(tables: CostTables, solver: Solver = "auto") -> Solver:
    """Name the solver that gives `solver`'s plan soonest. Where enumeration decides, it suffices."""
    return "exact" if solver == "auto" and provable(tables) else solver


def cheapest_near(tables: CostTables, floor: float, start: Flags, progress: Progress) -> Flags:
    """Find the cheapest plan for another floor, as a comparison with the plan `start`. One must exist.

    Where not every plan can be checked, polishing `start` and the two extreme plans is quick and enough.
    """
    if provable(tables):
        return enumerate_best(tables, floor, progress)
    board = Scoreboard(tables, floor, lambda: progress(0, "Comparing other plans"))
    polisher = Polisher(board)
    for plan in (start, tables.forced, tables.most_reliable_plan()):
        polisher.polish(tables.genes_of(plan))
    return on_the_rungs(tables.whole(board.best), tables.ladders)


def cheapest_above(
    tables: CostTables, floor: float, solver: Solver, seed: int, progress: Progress
) -> Solution:
    """Find the cheapest plan with a reliability of `floor` or more. One must exist."""
    free, generations = int(tables.free.sum()), 0
    if solver == "exact" and not provable(tables):
        raise InputError(
            f"The exact solver checks up to {MAX_ENUMERATED} components that are free to choose, "
            f'and this unit has {free}. Use the solver "auto".'
        )
    checked = quickest(tables, solver) == "exact"
    if solver != "exact":
        evolution = Evolution(tables, floor, seed, part_of(progress, 0, _GENETIC_SHARE if checked else 1))
        plan = on_the_rungs(tables.whole(evolution.run()), tables.ladders)
        if not checked:
            return Solution(plan, False, evolution.generation, len(evolution.board))
        generations, progress = evolution.generation, part_of(progress, _GENETIC_SHARE, 1)
    plan = enumerate_best(tables, floor, progress)
    progress(1, "All plans checked")
    return Solution(plan, True, generations, _plans_to_check(tables))
