"""What else could be done, and what it would cost."""

import numpy as np

from oppmaint_core.decision.plans import priced_plans
from oppmaint_core.decision.result import Alternative, Opposite
from oppmaint_core.model.arrays import Flags
from oppmaint_core.progress import Progress
from oppmaint_core.solver.cost_tables import CostTables

_RUNNERS_UP = 3


def opposites(tables: CostTables, best: Flags) -> tuple[Opposite, ...]:
    """For each working component, the best plan with that one choice reversed."""
    rows = np.flatnonzero(~tables.failed)
    scores = tables.score(np.vstack([best, best ^ np.eye(len(best), dtype=bool)[rows]]))
    ids, floor = tables.unit_type.ids, tables.unit_type.policy.min_reliability
    return tuple(
        Opposite(
            component=ids[row],
            extra_cost=total - scores.total[0],
            reliability=reliability,
            meets_floor=bool(reliability >= floor),
        )
        for row, total, reliability in zip(rows, scores.total[1:], scores.reliability[1:], strict=True)
    )


def alternatives(tables: CostTables, best: Flags, seed: int, progress: Progress) -> tuple[Alternative, ...]:
    """A few other plans that respect "must replace" and "out of stock", none of them twice."""
    reliable, corrective = priced_plans(tables, np.array([tables.most_reliable_plan(), tables.forced]))
    near = priced_plans(tables, best ^ np.eye(len(best), dtype=bool)[tables.free])
    near.sort(key=lambda plan: (not plan.meets_floor, plan.cost.total))
    offers = [
        Alternative(kind="most_reliable", plan=reliable),
        Alternative(kind="corrective", plan=corrective),
        *(Alternative(kind="runner_up", plan=plan) for plan in near[:_RUNNERS_UP]),
    ]
    seen = {priced_plans(tables, best[None])[0].replace}
    distinct = []
    for offer in offers:
        if offer.plan.replace not in seen:
            seen.add(offer.plan.replace)
            distinct.append(offer)
    return tuple(distinct)
