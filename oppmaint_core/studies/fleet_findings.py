"""A fleet study in a supervisor's words."""

import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from oppmaint_core import formatting as fmt
from oppmaint_core.decision.result import SIX_MONTHS
from oppmaint_core.reports.document import Histogram
from oppmaint_core.studies.findings import Column, Findings, Section
from oppmaint_core.studies.fleet import Fleet, Prospect
from oppmaint_core.studies.phrases import (
    about,
    in_money,
    rounded,
    the_floor,
    what_costs_count,
    years_in_words,
)

_MOST_BINS = 16
_MOST_PRINTED_UNITS = 60


def fleet_findings(fleet: Fleet) -> Findings:
    unit_type, units, six_months = fleet.subjects.unit_type, fleet.units, fmt.period(SIX_MONTHS)
    before = Prospect._make(map(fmean, zip(*(unit.corrective for unit in units), strict=True)))
    after = Prospect._make(map(fmean, zip(*(unit.advised for unit in units), strict=True)))
    figures = [
        (in_money("Saving per repair", unit_type), rounded(before.total - after.total)),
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
        what_costs_count(unit_type),
        f"The simulated figure follows these units for {years_in_words(fleet.run.years)}, and counts cash "
        "only. The life-cycle study makes the same comparison for new units.",
    ]
    return Findings("Fleet study", unit_type, answer, details, _cautions(fleet), figures, sections, basis)


def _verdict(fleet: Fleet) -> list[str]:
    """Give the answer, then the details. Where two figures differ in sign, the answer has both."""
    unit_type, units, lasting = fleet.subjects.unit_type, fleet.units, fleet.lasting_saving
    these, benefit = fmt.count(len(units), "unit"), sum(unit.net_benefit for unit in units)
    later = _later(fleet)
    if not any(unit.replace for unit in units):
        return [f"On {these}, the advice is to replace only what failed.", later]
    amount = about(benefit, unit_type)
    if benefit >= 0:
        now = f"On {these}, the advice is expected to save {amount} against repairing only what failed."
    else:
        now = f"On {these}, meeting {the_floor(unit_type)} adds {amount} to the expected cost of this repair."
    if lasting.value * benefit < 0 and not lasting.low <= 0 <= lasting.high:
        return [f"{now} {later}", _why_they_differ(fleet), _work(fleet)]
    return [now, _work(fleet), later]


def _work(fleet: Fleet) -> str:
    unit_type, units = fleet.subjects.unit_type, fleet.units
    spent = sum(unit.advised.spent_now - unit.corrective.spent_now for unit in units)
    sentence = (
        f"It replaces {fmt.count(sum(len(unit.replace) for unit in units), 'working part')} in "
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


def _later(fleet: Fleet) -> str:
    unit_type, saving = fleet.subjects.unit_type, fleet.lasting_saving
    start = f"Followed at every repair for {years_in_words(fleet.run.years)}, the advice"
    amount = f"{about(saving.value, unit_type)} a unit"
    if saving.low > 0:
        return f"{start} saves {amount} in simulated cash."
    if saving.high < 0:
        return f"{start} costs {amount} more in simulated cash."
    return f"{start} neither saves nor costs a sum that the simulation can measure."


def _why_they_differ(fleet: Fleet) -> str:
    unit_type = fleet.subjects.unit_type
    if unit_type.policy.objective == "next_failure":
        return (
            "The two differ because the paper's rule, which this type uses, counts only the next return, and "
            "charges unused life that is not cash. For cash, go by the simulated figure."
        )
    if fleet.lasting_saving.value > 0:
        return (
            "The two differ because the first is the price of the floor at one repair, with later repairs "
            "made as advised. The second is against never replacing a working part."
        )
    return f"The two differ because the second includes the price of {the_floor(unit_type)} at later repairs."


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
    note = "Gains are against repairing only what failed."
    return Section("Each unit", note, (), columns, _MOST_PRINTED_UNITS)
