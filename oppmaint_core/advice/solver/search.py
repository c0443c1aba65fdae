"""Finds the best plan: by a genetic algorithm, and by checking every plan where there are few enough."""

from typing import Literal, NamedTuple, get_args

import numpy as np

from oppmaint_core.advice.solver.cost_tables import CostTables
from oppmaint_core.advice.solver.enumeration import enumerate_best, enumerate_most_reliable, plans_to_check
from oppmaint_core.advice.solver.genetic import Evolution
from oppmaint_core.advice.solver.ladders import on_the_rungs
from oppmaint_core.advice.solver.polish import Polisher
from oppmaint_core.advice.solver.scoreboard import Scoreboard, best_first
from oppmaint_core.arrays import Flags
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import suggestion
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress, no_progress, part_of

Solver = Literal["auto", "ga", "exact"]
# Every plan is checked if there are at most 2 to this power.
MAX_ENUMERATED = 20
_GENETIC_SHARE = 0.8
# No plan can meet this floor, so a search under it maximises reliability alone.
_OUT_OF_REACH = 2.0


class SearchResult(NamedTuple):
    plan: Flags
    proven_optimal: bool
    generations: int
    plans_scored: int


def solve(
    tables: CostTables, solver: Solver = "auto", seed: int = 0, progress: Progress = no_progress
) -> SearchResult:
    """Find the cheapest plan that meets the floor or, if none can, the cheapest of all."""
    if solver not in get_args(Solver):
        unknown = tr('There is no solver "{name}".', name=solver)
        raise InputError(f"{unknown} {suggestion(str(solver), get_args(Solver))}")
    if seed < 0:
        raise InputError(tr("The seed is {seed}. Give a whole number of 0 or more.", seed=seed))
    return cheapest_above(tables, tables.floor if floor_in_reach(tables) else 0.0, solver, seed, progress)


def provable(tables: CostTables) -> bool:
    """Tell whether the unit has few enough different plans for all of them to be checked."""
    plans, owners = plans_to_check(tables), tables.structure.component_of
    if tables.free.sum() > MAX_ENUMERATED:
        # The stated limit is on components that are free to choose, so those ruled out still count.
        plans *= 2 ** len(set(owners[tables.free]) - set(owners[tables.candidates]))
    return bool(plans <= 2**MAX_ENUMERATED)


def quickest(tables: CostTables, solver: Solver = "auto") -> Solver:
    """Give "exact" for "auto" where every plan can be checked: the plan is the same, and comes sooner."""
    return "exact" if solver == "auto" and provable(tables) else solver


def floor_in_reach(tables: CostTables) -> bool:
    def meets_floor(plan: Flags) -> bool:
        return bool(tables.hazards.reliability(plan[None])[0, -1] >= tables.floor)

    return meets_floor(tables.each_better_part()) or meets_floor(most_reliable_plan(tables))


def most_reliable_plan(tables: CostTables) -> Flags:
    """Find the plan that is likeliest to last the floor's period. It is exact if `provable`."""
    if tables.most_reliable is None:
        if not tables.choices_interact:
            tables.most_reliable = tables.each_better_part()
        elif provable(tables):
            tables.most_reliable = enumerate_most_reliable(tables, no_progress)
        else:
            tables.most_reliable = _polished(
                tables, _OUT_OF_REACH, [tables.forced, tables.each_better_part()]
            )
    return tables.most_reliable.copy()


def cheapest_near(tables: CostTables, floor: float, start: Flags, progress: Progress) -> Flags:
    """Find the cheapest plan for another floor, as a comparison with the plan `start`. One must exist.

    Where not every plan can be checked, polishing `start` and the two extreme plans is quick and enough.
    """
    if provable(tables):
        return enumerate_best(tables, floor, progress)
    return _polished(tables, floor, [start, tables.forced, most_reliable_plan(tables)], progress)


def best_with_other_choice(tables: CostTables, plan: Flags, flips: Flags) -> Flags:
    """Reverse one choice of a plan, such as swapping an assembly, and let the other choices adapt to it."""
    floor = tables.floor if floor_in_reach(tables) else 0.0
    starts = [plan ^ flips, tables.each_better_part() & ~flips | ~plan & flips]
    return _polished(tables, floor, starts, held=flips)


def _polished(
    tables: CostTables,
    floor: float,
    starts: list[Flags],
    progress: Progress = no_progress,
    held: Flags | None = None,
) -> Flags:
    """Improve each of these plans by local search, and give the best result."""
    board = Scoreboard(tables, floor, lambda: progress(0, tr("Comparing other plans")))
    polisher = Polisher(board)
    ends = np.array([polisher.polish(tables.genes_of(plan), held) for plan in starts])
    scores = board.scores(ends)
    return on_the_rungs(tables.whole(ends[best_first(scores.total, scores.margin)[0]]), tables.ladders)


def cheapest_above(
    tables: CostTables, floor: float, solver: Solver, seed: int, progress: Progress
) -> SearchResult:
    """Find the cheapest plan with a reliability of `floor` or more. One must exist."""
    if solver == "exact" and not provable(tables):
        raise InputError(
            tr(
                "The exact solver checks up to {limit} components that are free to choose, "
                'and this unit has {count}. Use the solver "auto".',
                limit=MAX_ENUMERATED,
                count=int(tables.free.sum()),
            )
        )
    checked, generations = quickest(tables, solver) == "exact", 0
    if solver != "exact":
        breeding = part_of(progress, 0, _GENETIC_SHARE if checked else 1)
        evolution = Evolution(tables, floor, seed, breeding)
        plan = on_the_rungs(tables.whole(evolution.run(most_reliable_plan(tables))), tables.ladders)
        if not checked:
            return SearchResult(plan, False, evolution.generation, len(evolution.board))
        generations, progress = evolution.generation, part_of(progress, _GENETIC_SHARE, 1)
    plan = enumerate_best(tables, floor, progress)
    progress(1, tr("All plans checked"))
    return SearchResult(plan, True, generations, int(plans_to_check(tables)))
