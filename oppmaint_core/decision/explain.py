"""What else could be done, and what it would cost."""

import numpy as np

from oppmaint_core.arrays import Flags
from oppmaint_core.decision.plans import priced_plans
from oppmaint_core.decision.result import Alternative, Opposite, PricedPlan
from oppmaint_core.progress import Progress
from oppmaint_core.solver.cost_tables import CostTables
from oppmaint_core.solver.search import cheapest_above, quickest

_RUNNERS_UP = 3


def opposites(tables: CostTables, best: Flags) -> tuple[Opposite, ...]:
    """For each working component, the best plan with that one choice reversed."""
    rows = np.flatnonzero(~tables.failed)
    scores = tables.score(np.vstack([best, best ^ np.eye(len(best), dtype=bool)[rows]]))
    ids = tables.unit_type.ids
    return tuple(
        Opposite(
            component=ids[row],
            extra_cost=total - scores.total[0],
            reliability=reliability,
            meets_floor=bool(reliability >= tables.floor),
        )
        for row, total, reliability in zip(rows, scores.total[1:], scores.reliability[1:], strict=True)
    )


def alternatives(tables: CostTables, best: Flags, seed: int, progress: Progress) -> tuple[Alternative, ...]:
    """A few other plans that respect "must replace" and "out of stock", none of them twice."""
    recommended, reliable, corrective = priced_plans(
        tables, np.array([best, tables.most_reliable_plan(), tables.forced])
    )
    offers = [
        Alternative(kind="most_reliable", plan=reliable),
        Alternative(kind="corrective", plan=corrective),
        *(Alternative(kind="runner_up", plan=plan) for plan in _runners_up(tables, best)),
    ]
    if recommended.meets_floor and tables.floor > 0:
        cheapest = _cheapest(tables, seed, progress)
        if not cheapest.meets_floor and cheapest.cost.total < recommended.cost.total:
            offers.insert(0, Alternative(kind="cheapest", plan=cheapest))
    distinct: dict[tuple[str, ...], Alternative] = {}
    for offer in offers:
        if offer.plan.replace != recommended.replace:
            distinct.setdefault(offer.plan.replace, offer)
    return tuple(distinct.values())


def _cheapest(tables: CostTables, seed: int, progress: Progress) -> PricedPlan:
    """The best plan with the floor set aside."""
    solution = cheapest_above(
        tables, 0, quickest(tables), seed, lambda *_: progress(1, "Comparing other plans")
    )
    return priced_plans(tables, solution.plan[None])[0]


def _runners_up(tables: CostTables, best: Flags) -> list[PricedPlan]:
    """The best of the plans that differ in one choice, leaving out renewals that gain nothing."""
    near = best ^ np.eye(len(best), dtype=bool)[tables.candidates]
    scores = tables.score(near)
    return priced_plans(
        tables, near[np.lexsort((scores.total, scores.reliability < tables.floor))[:_RUNNERS_UP]]
    )
