"""A fleet study in a supervisor's words."""

import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import SIX_MONTHS
from oppmaint_core.analysis.studies.findings import Column, Findings, Section
from oppmaint_core.analysis.studies.fleet import Fleet, Prospect
from oppmaint_core.analysis.studies.phrases import (
    about,
    in_money,
    rounded,
    the_floor,
    what_costs_count,
    years_in_words,
)
from oppmaint_core.formats.document import Histogram

_MOST_BINS = 16
_MOST_PRINTED_UNITS = 60


def fleet_findings(fleet: Fleet) -> Findings:
    unit_type, units, six_months = fleet.subjects.unit_type, fleet.units, fmt.period(SIX_MONTHS)
    before = Prospect._make(map(fmean, zip(*(unit.corrective for unit in units), strict=True)))
    after = Prospect._make(map(fmean, zip(*(unit.advised for unit in units), strict=True)))
    figures = [
        _lasting_figure(fleet),
        (f"Chance of lasting {six_months}", " → ".join(fmt.chance(p.six_months) for p in (before, after))),
        ("Mean time to the next return", " → ".join(fmt.age(p.residual_life) for p in (before, after))),
    ]
    points = [100 * (unit.advised.six_months - unit.corrective.six_months) for unit in units]
    gains = [
        (in_money("Saving", unit_type), [unit.net_benefit for unit in units], 0),
        (f"Gain at {six_months} (% points)", points, 1),
        ("Gain in life (days)", [unit.life_gain for unit in units], 0),
    ]
    sections = [_each_unit(fleet, [Column(*gain) for gain in gains])]
    # A chart of a single bar would show nothing.
    if charts := [
        chart for title, values, _ in gains if len((chart := _histogram(title, values)).counts) > 1
    ]:
        note = "How many units gain how much at this repair, against repairing only what failed."
        sections.insert(0, Section("Gains", note, charts))
    answer, *details = _verdict(fleet)
    basis = [
        fleet.subjects.source,
        f"The finding comes from simulating these units for {years_in_words(fleet.run.years)}, and counts "
        "cash only. The life-cycle study makes the same comparison for new units.",
        what_costs_count(unit_type),
    ]
    return Findings("Fleet study", unit_type, answer, details, _cautions(fleet), figures, sections, basis)


def _verdict(fleet: Fleet) -> list[str]:
    """Give the answer, then the details.

    Whether the advice pays is judged as in the life-cycle study. The bench's figures for one repair
    follow as details, with the price of the floor kept apart from the savings.
    """
    if not any(unit.replace for unit in fleet.units):
        these = fmt.count(len(fleet.units), "unit")
        return [f"On {these}, the advice is to replace only what failed.", _lasting(fleet)]
    return [_lasting(fleet), _work(fleet), *filter(None, [_this_repair(fleet), _why_it_costs(fleet)])]


def _lasting(fleet: Fleet) -> str:
    unit_type, these = fleet.subjects.unit_type, fmt.count(len(fleet.units), "unit")
    start = f"On {these}, simulated over {years_in_words(fleet.run.years)}, the advice"
    amount = f"{about(fleet.lasting_saving.value, unit_type)} a unit"
    if fleet.sign > 0:
        return f"{start} saves {amount} against repairing only what failed."
    if fleet.sign < 0:
        return f"{start} costs {amount} more than repairing only what failed."
    return f"{start} costs about the same as repairing only what failed."


def _lasting_figure(fleet: Fleet) -> tuple[str, str]:
    label = "Extra cost per unit" if fleet.sign < 0 else "Saving per unit"
    amount = rounded(abs(fleet.lasting_saving.value)) if fleet.sign else "about 0"
    return in_money(label, fleet.subjects.unit_type), amount


def _this_repair(fleet: Fleet) -> str:
    unit_type = fleet.subjects.unit_type
    gains = [unit.net_benefit for unit in fleet.units if unit.net_benefit > 0]
    forced = [unit.net_benefit for unit in fleet.units if unit.net_benefit < 0]
    sums = [
        wording.format(about(sum(amounts), unit_type), fmt.count(len(amounts), "unit"))
        for wording, amounts in (
            ("a saving of {} on {}", gains),
            (f"{{}} on {{}} as the price of {the_floor(unit_type)}", forced),
        )
        if amounts
    ]
    if not sums:
        return ""
    if unit_type.policy.objective == "whole_life":
        return f"For this repair alone, the bench shows {', and '.join(sums)}."
    return (
        f"For this repair alone, the bench shows {', and '.join(sums)}. That is by the paper's rule, which "
        "looks only to the next return and counts unused life, so it is not cash."
    )


def _why_it_costs(fleet: Fleet) -> str:
    unit_type = fleet.subjects.unit_type
    if fleet.sign >= 0:
        return ""
    if unit_type.policy.objective == "next_failure":
        return "The life-cycle study shows whether whole-life advice, or no floor, would cost less."
    if unit_type.policy.min_reliability:
        return f"The extra cost is the price of meeting {the_floor(unit_type)} at this and later repairs."
    return ""


def _work(fleet: Fleet) -> str:
    unit_type, units = fleet.subjects.unit_type, fleet.units
    spent = sum(unit.advised.spent_now - unit.corrective.spent_now for unit in units)
    replaced = sum(len(unit.replace) for unit in units)
    sentence = (
        f"At this repair it replaces {fmt.count(replaced, 'working part')} in "
        f"{fmt.count(sum(bool(unit.replace) for unit in units), 'unit')}, for "
        f"{fmt.money(spent, unit_type.currency)} in parts and labour."
    )
    before, after = (sum(not plan.meets_floor for plan in plans) for plans in _both_plans(fleet))
    if before != after:
        sentence += (
            f" Units below {the_floor(unit_type)} go from {fmt.number(before)} to {fmt.number(after)}."
        )
    return sentence


def _both_plans(fleet: Fleet) -> tuple[list[Prospect], list[Prospect]]:
    return [unit.corrective for unit in fleet.units], [unit.advised for unit in fleet.units]


def _cautions(fleet: Fleet) -> list[str]:
    subjects = {
        "No plan reaches the floor": [u for u in fleet.units if not u.advised.meets_floor],
        "Some ages are estimates": [u for u in fleet.units if u.state.estimated],
        "The plan is the best found, not proven optimal": [u for u in fleet.units if not u.proven_optimal],
    }
    counted = [f"{what}: {fmt.count(len(units), 'unit')}." for what, units in subjects.items() if units]
    return [*fleet.subjects.omissions(), *counted]


def _histogram(title: str, values: Sequence[float]) -> Histogram:
    """Use bins of a round width, with an edge at 0 so that gains and losses never share one."""
    finite = [value for value in values if math.isfinite(value)] or [0.0]
    low, high = min(0, *finite), max(0, *finite)
    least = max(high - low, 0.01) / _MOST_BINS
    decade = 10.0 ** math.floor(math.log10(least))
    width = next(step * decade for step in (1, 2, 5, 10) if step * decade >= least)
    first = math.floor(low / width)
    counts = np.bincount([math.floor(value / width) - first for value in finite])
    edges = width * (first + np.arange(len(counts) + 1))
    return Histogram(title, "Units", edges.tolist(), counts.tolist(), height=140)


def _each_unit(fleet: Fleet, gains: list[Column]) -> Section:
    units, unit_type = fleet.units, fleet.subjects.unit_type
    failed = [unit.state.by_piece(unit_type).failed for unit in units]
    columns = [
        Column("Serial", [unit.state.serial for unit in units]),
        Column("Failed", [" ".join(filter(names.__contains__, unit_type.piece_ids)) for names in failed]),
        Column("Also replace", [" ".join(unit.replace) for unit in units]),
        *gains,
    ]
    if not all(unit.advised.meets_floor for unit in units):
        columns.append(
            Column("Floor", ["met" if unit.advised.meets_floor else "out of reach" for unit in units])
        )
    note = "Gains are the bench's for this repair, against repairing only what failed."
    if any(unit.net_benefit < 0 for unit in units):
        note += " A saving below zero is the price of the floor."
    return Section("Each unit", note, (), columns, _MOST_PRINTED_UNITS)
