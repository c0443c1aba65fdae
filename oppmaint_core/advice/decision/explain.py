"""Explains the advice by comparison: what else could be done, and what that would cost."""

from itertools import compress

import numpy as np

from oppmaint_core.advice.decision.confidence import Margin
from oppmaint_core.advice.decision.confidence_check import assess
from oppmaint_core.advice.decision.plans import priced_plans
from oppmaint_core.advice.decision.result import Alternative, NewUnit, Opposite, Plan, PricedPlan
from oppmaint_core.advice.lasting.risks import risk_of_a_new_unit
from oppmaint_core.advice.solver.cost_tables import CostTables
from oppmaint_core.advice.solver.search import best_with_other_choice, cheapest_near, most_reliable_plan
from oppmaint_core.arrays import Flags
from oppmaint_core.model.fleet import RepairFault
from oppmaint_core.model.state import UnitState
from oppmaint_core.progress import Progress

_RUNNERS_UP = 3


def opposites(tables: CostTables, best: Flags) -> tuple[Opposite, ...]:
    """Price the best plan with the choice of each working piece, or of its matched set, reversed.

    Swapping an assembly is weighed against the best repair of it, so there the other choices may change too.
    """
    structure, rows = tables.structure, np.flatnonzero(~tables.failed)
    flips = structure.with_mates(np.eye(len(best), dtype=bool)[rows]) & ~tables.corrective
    others, open_swaps = best ^ flips, structure.is_assembly & tables.free & ~structure.contents(best)
    for at in np.flatnonzero(open_swaps[rows]).tolist():
        others[at] = best_with_other_choice(tables, best, flips[at])
    scores, ids = tables.score(np.vstack([best, others])), structure.ids
    return tuple(
        Opposite(
            component=ids[row],
            extra_cost=total - scores.total[0],
            reliability=reliability,
            meets_floor=bool(reliability >= tables.floor),
        )
        for row, total, reliability in zip(rows, scores.total[1:], scores.reliability[1:], strict=True)
    )


def with_confidence(tables: CostTables, plan: Plan) -> Plan:
    """Add how sure the plan's chance is, and which of its replacements are close calls."""
    structure, flags = tables.structure, tables.unit.plan(plan.replace) | tables.required
    chosen_freely = structure.ordered(flags) & tables.free & structure.leads
    optional = structure.with_mates(np.eye(len(flags), dtype=bool)[chosen_freely])
    scores = tables.score(np.vstack([flags, flags & ~optional]))
    outlays = scores.parts + scores.labour + scores.waste
    margins = [
        Margin(tuple(compress(structure.ids, pieces)), outlays[0] - outlay, later - scores.failure[0])
        for pieces, outlay, later in zip(optional, outlays[1:], scores.failure[1:], strict=True)
    ]
    return plan.model_copy(
        update={"confidence": assess(tables.unit_type, tables.state, plan.replace, margins)}
    )


def alternatives(tables: CostTables, best: Flags, progress: Progress) -> tuple[Alternative, ...]:
    """Offer a few other plans that respect "must replace" and "out of stock", none of them twice."""
    recommended, reliable, corrective = priced_plans(
        tables, np.array([best, most_reliable_plan(tables), tables.forced])
    )
    offers = [
        Alternative(kind="most_reliable", plan=reliable),
        Alternative(kind="corrective", plan=corrective),
        *(Alternative(kind="runner_up", plan=plan) for plan in _runners_up(tables, best)),
    ]
    if recommended.meets_floor and tables.floor > 0:
        (cheapest,) = priced_plans(tables, cheapest_near(tables, 0, best, progress)[None])
        if not cheapest.meets_floor and cheapest.cost.total < recommended.cost.total:
            offers.insert(0, Alternative(kind="cheapest", plan=cheapest))
    distinct: dict[tuple[str, ...], Alternative] = {}
    for offer in offers:
        if offer.plan.replace != recommended.replace:
            distinct.setdefault(offer.plan.replace, offer)
    return tuple(distinct.values())


def new_unit(tables: CostTables) -> NewUnit | None:
    """Price scrapping this unit for a new one, if the whole-life policy gives that a price."""
    unit_type, price = tables.unit_type, tables.unit_type.policy.new_unit_cost
    if price is None or tables.outlook is None:
        return None
    # A new unit has had no repair, and shares none of this unit's bad luck.
    risk = None
    if fleet := unit_type.fleet:
        unrepaired = fleet.model_copy(update={"repair_fault": RepairFault()})
        unit_type, risk = unit_type.model_copy(update={"fleet": unrepaired}), risk_of_a_new_unit(fleet)
    state = UnitState(ages=dict.fromkeys(unit_type.ids, 0.0), risk=risk, day=tables.state.day)
    new = CostTables(unit_type, state, tables.outlook)
    (untouched,) = priced_plans(new, new.corrective[None])
    later = untouched.cost.failure
    return NewUnit(
        price=price,
        later=later,
        total=price + later,
        reliability=untouched.reliability,
        meets_floor=untouched.meets_floor,
    )


def _runners_up(tables: CostTables, best: Flags) -> list[PricedPlan]:
    """Find the best of the plans that differ in one choice, leaving out renewals that gain nothing."""
    choices = tables.candidates & ~tables.structure.contents(best)
    near = best ^ tables.structure.with_mates(np.eye(len(best), dtype=bool)[choices])
    scores = tables.score(near)
    return priced_plans(
        tables, near[np.lexsort((scores.total, scores.reliability < tables.floor))[:_RUNNERS_UP]]
    )
