"""Turning rows of flags into the plans that a decision holds."""

from itertools import compress

import numpy as np

from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.decision.result import SIX_MONTHS, Cost, Plan, PricedPlan
from oppmaint_core.model.structure import disassembly_order
from oppmaint_core.model.unit_type import Policy
from oppmaint_core.solver.cost_tables import CostTables
from oppmaint_core.solver.reliability import mean_residual_lives

_CURVE_POINTS = 81


def priced_plans(tables: CostTables, plans: Flags) -> list[PricedPlan]:
    ids = tables.unit_type.ids
    return [
        PricedPlan(
            replace=tuple(compress(ids, plan & ~tables.failed)),
            cost=Cost(parts=parts, waste=waste, failure=failure, labour=labour, total=total),
            reliability=reliability,
            meets_floor=reliability >= tables.floor,
        )
        for plan, (parts, waste, failure, labour, total, reliability) in zip(
            plans, np.array(tables.score(plans)).T.tolist(), strict=True
        )
    ]


def curve_days(policy: Policy) -> Floats:
    """Where curves are sampled: a little past the horizon, and exactly at each quoted time."""
    end = 1.15 * max(policy.horizon_days, policy.min_reliability_days, SIX_MONTHS)
    marks = (SIX_MONTHS, policy.horizon_days, policy.min_reliability_days)
    return np.union1d(np.linspace(0, end, _CURVE_POINTS).round(), marks)


def detailed_plans(tables: CostTables, plans: Flags) -> list[Plan]:
    unit_type = tables.unit_type
    components, days = unit_type.by_id(), curve_days(unit_type.policy)
    six_months, horizon = np.searchsorted(days, (SIX_MONTHS, unit_type.policy.horizon_days))
    curves = tables.reliability_table(days).reliability(plans)
    lives = mean_residual_lives(unit_type, tables.lifetimes, tables.ages, plans)
    detailed = []
    for plan, priced, curve, life in zip(plans, priced_plans(tables, plans), curves, lives, strict=True):
        order = disassembly_order(unit_type, compress(unit_type.ids, plan))
        detailed.append(
            Plan(
                **dict(priced),
                six_month_reliability=curve[six_months],
                horizon_reliability=curve[horizon],
                mean_residual_life=life,
                curve=tuple(curve.round(9).tolist()),
                disassembly_order=order,
                labour_hours=2 * sum(components[name].disassembly_hours for name in order),
            )
        )
    return detailed
