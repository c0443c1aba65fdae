"""Turning rows of flags into the plans that a decision holds."""

from itertools import compress

import numpy as np

from oppmaint_core.advice.decision.result import SIX_MONTHS, Cost, Plan, PricedPlan
from oppmaint_core.advice.lasting.mean_life import mean_residual_lives
from oppmaint_core.advice.solver.cost_tables import CostTables
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.model.unit_type import Policy

_CURVE_POINTS = 81


def priced_plans(tables: CostTables, plans: Flags) -> list[PricedPlan]:
    ids, ordered = tables.structure.ids, tables.structure.ordered(plans)
    return [
        PricedPlan(
            replace=tuple(compress(ids, plan & ~tables.failed)),
            cost=Cost(parts=parts, waste=waste, failure=failure, labour=labour, total=total),
            reliability=reliability,
            meets_floor=reliability >= tables.floor,
        )
        for plan, (parts, waste, failure, labour, total, reliability) in zip(
            ordered, np.array(tables.score(plans)).T.tolist(), strict=True
        )
    ]


def failing_soon(tables: CostTables) -> dict[str, float]:
    """Give each working piece's chance of failing within the floor's period, if it is kept.

    An assembly's is the chance that it or any working part inside it fails.
    """
    working = ~(tables.failed | tables.unit.discarded)
    chances = -np.expm1(-tables.structure.with_contents_added(tables.hazards.kept[:, -1] * working))
    return dict(compress(zip(tables.structure.ids, chances.tolist(), strict=True), working))


def curve_days(policy: Policy) -> Floats:
    """Choose where curves are sampled: up to a little past the horizon, and at each quoted time."""
    end = 1.15 * max(policy.horizon_days, policy.min_reliability_days, SIX_MONTHS)
    marks = (SIX_MONTHS, policy.horizon_days, policy.min_reliability_days)
    return np.union1d(np.linspace(0, end, _CURVE_POINTS).round(), marks)


def detailed_plans(tables: CostTables, plans: Flags) -> list[Plan]:
    unit_type, structure = tables.unit_type, tables.structure
    days = curve_days(unit_type.policy)
    six_months, horizon = np.searchsorted(days, (SIX_MONTHS, unit_type.policy.horizon_days))
    curves = tables.unit.table(days).reliability(plans)
    lives = mean_residual_lives(tables.unit, plans)
    detailed = []
    for plan, priced, curve, life in zip(plans, priced_plans(tables, plans), curves, lives, strict=True):
        order = structure.disassembly_order(plan)
        detailed.append(
            Plan(
                **dict(priced),
                six_month_reliability=curve[six_months],
                horizon_reliability=curve[horizon],
                mean_residual_life=life,
                curve=tuple(curve.round(9).tolist()),
                disassembly_order=tuple(structure.ids[row] for row in order),
                labour_hours=2 * sum(structure.hours[order].tolist()),
            )
        )
    return detailed
