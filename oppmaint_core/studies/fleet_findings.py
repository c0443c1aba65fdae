"""A fleet study in a supervisor's words."""

import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from oppmaint_core import formatting as fmt
from oppmaint_core.decision.result import SIX_MONTHS
from oppmaint_core.reports.document import Histogram
from oppmaint_core.studies.findings import Column, Findings, Section, in_money
from oppmaint_core.studies.fleet import Fleet, Prospect

_MOST_BINS = 16
_MOST_PRINTED_UNITS = 60
EXPECTED_NOTE = (
    "Costs are those of the bench: parts, labour, unused life thrown away and the expected cost of the next "
    "return. They are the model's expectations, not cash; the life-cycle study simulates cash."
)


def fleet_findings(fleet: Fleet) -> Findings:
    unit_type, units = fleet.subjects.unit_type, fleet.units
    six_months, horizon = fmt.period(SIX_MONTHS), fmt.period(unit_type.policy.horizon_days)
    before = Prospect._make(map(fmean, zip(*(unit.corrective for unit in units), strict=True)))
    after = Prospect._make(map(fmean, zip(*(unit.advised for unit in units), strict=True)))
    figures = [
        ("Net benefit per unit", fmt.money(before.total - after.total, unit_type.currency)),
        (
            f"Chance of lasting {six_months}",
            f"{fmt.chance(before.six_months)} → {fmt.chance(after.six_months)}",
        ),
        (f"Chance of lasting {horizon}", f"{fmt.chance(before.horizon)} → {fmt.chance(after.horizon)}"),
        ("Mean time to the next return", f"{fmt.age(before.residual_life)} → {fmt.age(after.residual_life)}"),
    ]
    gains = [
        (in_money("Net benefit", unit_type), [unit.net_benefit for unit in units], 0),
        (
            f"Gain at {six_months} (% points)",
            [100 * (u.advised.six_months - u.corrective.six_months) for u in units],
            1,
        ),
        (
            f"Gain at {horizon} (% points)",
            [100 * (u.advised.horizon - u.corrective.horizon) for u in units],
            1,
        ),
        ("Gain in life (days)", [unit.life_gain for unit in units], 0),
    ]
    if horizon == six_months:
        del figures[2], gains[2]
    charts = [_histogram(title, values) for title, values, _ in gains]
    note = (
        "How many units gain how much, against repairing only what failed: in money, in the chance of "
        "lasting, and in mean time to the next return."
    )
    sections = [
        Section("Gains", note, charts),
        _purchases(fleet),
        _each_unit(fleet, [Column(*g) for g in gains]),
    ]
    answer, *details = _verdict(fleet)
    basis = [fleet.subjects.source, EXPECTED_NOTE]
    return Findings("Fleet study", unit_type, answer, details, _cautions(fleet), figures, sections, basis)


def _verdict(fleet: Fleet) -> list[str]:
    unit_type, units = fleet.subjects.unit_type, fleet.units
    currency = unit_type.currency
    benefit, corrective = sum(u.net_benefit for u in units), sum(u.corrective.total for u in units)
    preventive = sum(len(unit.replace) for unit in units)
    spend = sum(line.preventive * line.component.cost for line in fleet.purchases())
    share = f" ({fmt.percent(abs(benefit) / corrective)})" if corrective else ""
    amount, these = f"{fmt.money(abs(benefit), currency)}{share}", fmt.count(len(units), "unit")
    if not preventive:
        return [f"On {these}, the advice is to replace no working part."]
    if benefit >= 0:
        answer = f"On {these}, the advice is expected to save {amount} against repairing only what failed."
    else:
        answer = (
            f"On {these}, meeting the floor is expected to cost {amount} more than repairing what failed."
        )
    return [
        answer,
        f"It replaces {fmt.count(preventive, 'working part')}, costing {fmt.money(spend, currency)}, "
        f"in {fmt.count(sum(bool(unit.replace) for unit in units), 'unit')}. "
        f"Units below the {fmt.exact_percent(unit_type.policy.min_reliability)} floor go from "
        f"{fmt.number(sum(not u.corrective.meets_floor for u in units))} "
        f"to {fmt.number(sum(not u.advised.meets_floor for u in units))}.",
    ]


def _cautions(fleet: Fleet) -> list[str]:
    subjects = {
        "No plan reaches the floor": [u for u in fleet.units if not u.advised.meets_floor],
        "The floor forces a dearer plan": [u for u in fleet.units if u.net_benefit < 0],
        "Some ages are estimates": [u for u in fleet.units if u.state.estimated],
        "The plan is the best found, not proven optimal": [u for u in fleet.units if not u.proven_optimal],
    }
    counted = [f"{what}: {fmt.count(len(units), 'unit')}." for what, units in subjects.items() if units]
    return [*fleet.subjects.omissions(), *counted]


def _histogram(title: str, values: Sequence[float]) -> Histogram:
    """Bins of a round width, with an edge at 0 so that gains and losses never share one."""
    finite = [value for value in values if math.isfinite(value)] or [0.0]
    low, high = min(0, *finite), max(0, *finite)
    least = max(high - low, 0.01) / _MOST_BINS
    decade = 10.0 ** math.floor(math.log10(least))
    width = next(step * decade for step in (1, 2, 5, 10) if step * decade >= least)
    first = math.floor(low / width)
    counts = np.bincount([math.floor(value / width) - first for value in finite])
    edges = width * (first + np.arange(len(counts) + 1))
    return Histogram(title, "Units", edges.tolist(), counts.tolist(), height=140)


def _purchases(fleet: Fleet) -> Section:
    lines, unit_type = fleet.purchases(), fleet.subjects.unit_type
    total = fmt.money(sum(line.cost for line in lines), unit_type.currency)
    return Section(
        "Parts to buy",
        f"Following the advice on every unit uses {fmt.count(sum(line.quantity for line in lines), 'part')}, "
        f"for {total}.",
        columns=[
            Column("Component", [line.component.label for line in lines]),
            Column("Id", [line.component.id for line in lines]),
            Column("Failed", [line.for_failures for line in lines], 0),
            Column("Preventive", [line.preventive for line in lines], 0),
            Column("Quantity", [line.quantity for line in lines], 0),
            Column(in_money("Price", unit_type), [line.component.cost for line in lines], 2),
            Column(in_money("Cost", unit_type), [line.cost for line in lines], 2),
        ],
    )


def _each_unit(fleet: Fleet, gains: list[Column]) -> Section:
    units, ids = fleet.units, fleet.subjects.unit_type.ids
    columns = [
        Column("Serial", [unit.state.serial for unit in units]),
        Column("Failed", [" ".join(name for name in ids if name in unit.state.failed) for unit in units]),
        Column("Also replace", [" ".join(unit.replace) for unit in units]),
        *gains,
        Column("Floor", ["met" if unit.advised.meets_floor else "out of reach" for unit in units]),
    ]
    return Section(
        "Each unit", "Gains are against repairing only what failed.", (), columns, _MOST_PRINTED_UNITS
    )
