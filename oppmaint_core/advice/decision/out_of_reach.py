"""Finds what would bring the floor in reach, when marks such as "out of stock" have put it out of reach."""

from collections.abc import Collection

from oppmaint_core.advice.decision.plans import priced_plans
from oppmaint_core.advice.decision.result import Remedy
from oppmaint_core.advice.solver.cost_tables import CostTables
from oppmaint_core.advice.solver.search import floor_in_reach, quickest, solve
from oppmaint_core.model.pieces import with_mates
from oppmaint_core.progress import Progress

# Each try tabulates the unit again. Past this many, the remedy may name more pieces than it needs.
_MOST_TRIES = 24


def find_remedy(tables: CostTables, seed: int, progress: Progress) -> Remedy | None:
    """Find a minimal set of marks to remove so that the floor is met. Give None if removing all is no help.

    The method is greedy backward elimination: remove all that are in the way, then put each back if possible.
    """
    state = tables.state
    marked = (state.out_of_stock | state.must_replace) - state.failed | state.mended | set(state.used_ages)
    if not marked or not floor_in_reach(unmarked := _without_marks(tables, marked)):
        return None
    # Only marks that the best unmarked plan goes against can be in the way.
    plan = solve(unmarked, quickest(unmarked), seed, progress).plan
    gone_against = (plan & ~tables.free & ~tables.forced) | (~plan & tables.forced)
    gone_against |= plan & (tables.unit.renewed_ages > 0)
    suspects = [name for name, flag in zip(tables.structure.ids, gone_against, strict=True) if flag]
    lifted = _with_their_stock(tables, suspects)
    # The pieces that matter least to the floor are tried first, so that those that matter most are named.
    at_stake = abs(tables.hazards.kept - unmarked.hazards.new) + abs(
        tables.hazards.new - unmarked.hazards.new
    )
    stakes = dict(zip(tables.structure.ids, at_stake[:, -1], strict=True))
    for name in sorted(suspects, key=lambda name: stakes[name])[:_MOST_TRIES]:
        fewer = lifted - _with_their_stock(tables, with_mates(tables.unit_type, [name]))
        if floor_in_reach(_without_marks(tables, fewer)):
            lifted = fewer
    freed = _without_marks(tables, lifted)
    plan = solve(freed, quickest(freed), seed, progress).plan
    (priced,) = priced_plans(freed, plan[None])

    def among(marks: Collection[str]) -> tuple[str, ...]:
        return tuple(name for name in tables.structure.ids if name in lifted and name in marks)

    return Remedy(
        wait_for=among(state.out_of_stock.intersection(priced.replace)),
        keep=among(state.must_replace - state.failed - set(priced.replace)),
        fit_new=among(state.mended | set(state.used_ages)),
        plan=priced,
    )


def _with_their_stock(tables: CostTables, names: Collection[str]) -> set[str]:
    """Add the identical pieces that are out of stock too, since one delivery brings parts for all."""
    lacking = tables.state.out_of_stock - tables.state.failed
    alike = (lacking.intersection(component.piece_ids) for component in tables.unit_type.components)
    return set(names).union(*(pieces for pieces in alike if not pieces.isdisjoint(names)))


def _without_marks(tables: CostTables, pieces: Collection[str]) -> CostTables:
    state = tables.state
    changes = {
        "out_of_stock": state.out_of_stock.difference(pieces),
        "must_replace": state.must_replace.difference(pieces),
        "mended": state.mended.difference(pieces),
        "used_ages": {name: days for name, days in state.used_ages.items() if name not in pieces},
        "used_prices": {name: price for name, price in state.used_prices.items() if name not in pieces},
    }
    return CostTables(tables.unit_type, state.model_copy(update=changes), tables.outlook)
