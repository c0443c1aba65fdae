"""A fleet study in a supervisor's words."""

import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import SIX_MONTHS
from oppmaint_core.advice.decision.wording import chance_text
from oppmaint_core.analysis.studies.findings import Column, Findings, Section
from oppmaint_core.analysis.studies.fleet.study import FleetStudy, Prospect
from oppmaint_core.analysis.studies.phrases import about, floor_of, in_money, rounded
from oppmaint_core.analysis.studies.worth.figures import what_savings_count
from oppmaint_core.formats.document import Histogram
from oppmaint_core.i18n import N_, tr, tr_count

_MOST_BINS = 16
_MOST_PRINTED_UNITS = 60


def fleet_findings(fleet: FleetStudy) -> Findings:
    unit_type, units, six_months = fleet.subjects.unit_type, fleet.units, fmt.period(SIX_MONTHS)
    before = Prospect._make(map(fmean, zip(*(unit.corrective for unit in units), strict=True)))
    after = Prospect._make(map(fmean, zip(*(unit.advised for unit in units), strict=True)))
    chances = (chance_text(unit_type, plan.six_months, SIX_MONTHS) for plan in (before, after))
    figures = [
        (in_money(tr("Saving per repair"), unit_type), rounded(before.total - after.total)),
        (tr("Chance of lasting {period}", period=six_months), " → ".join(chances)),
        (tr("Mean time to next failure"), " → ".join(fmt.age(p.residual_life) for p in (before, after))),
    ]
    points = [100 * (unit.advised.six_months - unit.corrective.six_months) for unit in units]
    gains = [
        (in_money(tr("Saving"), unit_type), [unit.net_benefit for unit in units], 0),
        (tr("Gain at {period} (% points)", period=six_months), points, 1),
        (tr("Gain in life (days)"), [unit.life_gain for unit in units], 0),
    ]
    sections = [_each_unit(fleet, [Column(*gain) for gain in gains])]
    # A chart of a single bar would show nothing.
    if charts := [
        chart for title, values, _ in gains if len((chart := _histogram(title, values)).counts) > 1
    ]:
        note = tr("How many units gain how much at this repair, against repairing only what failed.")
        sections.insert(0, Section(tr("Gains"), note, charts))
    basis = [fleet.subjects.source, what_savings_count(unit_type.policy.objective)]
    answer, details = _answer(fleet), _details(fleet)
    return Findings(tr("Fleet study"), unit_type, answer, details, _cautions(fleet), figures, sections, basis)


def _answer(fleet: FleetStudy) -> str:
    """Add up the bench's savings, as the overview and the period summary do."""
    saving, count = sum(unit.net_benefit for unit in fleet.units), len(fleet.units)
    amount = about(saving, fleet.subjects.unit_type)
    if not any(unit.replace for unit in fleet.units):
        return tr_count(
            "On {count} unit, the advice is to replace only what failed.",
            "On {count} units, the advice is to replace only what failed.",
            count,
        )
    if saving >= 0:
        return tr_count(
            "On {count} unit, the advice saves {amount} in all against repairing only what failed.",
            "On {count} units, the advice saves {amount} in all against repairing only what failed.",
            count,
            amount=amount,
        )
    return tr_count(
        "On {count} unit, the advice costs {amount} more in all than repairing only what failed.",
        "On {count} units, the advice costs {amount} more in all than repairing only what failed.",
        count,
        amount=amount,
    )


def _details(fleet: FleetStudy) -> list[str]:
    unit_type, units, details = fleet.subjects.unit_type, fleet.units, []
    if replaced := sum(len(unit.replace) for unit in units):
        spent = sum(unit.advised.spent_now - unit.corrective.spent_now for unit in units)
        details.append(
            tr_count(
                "It replaces {count} working part, for {amount} in parts and labour.",
                "It replaces {count} working parts, for {amount} in parts and labour.",
                replaced,
                amount=fmt.money(spent, unit_type.currency),
            )
        )
    if forced := [unit.net_benefit for unit in units if unit.net_benefit < 0]:
        details.append(
            tr_count(
                "This includes {amount} on {count} unit as the price of the {floor} floor.",
                "This includes {amount} on {count} units as the price of the {floor} floor.",
                len(forced),
                amount=about(sum(forced), unit_type),
                floor=floor_of(unit_type),
            )
        )
    before = fmt.number(sum(not unit.corrective.meets_floor for unit in units))
    after = fmt.number(sum(not unit.advised.meets_floor for unit in units))
    if before != after:
        details.append(tr("Units below the floor go from {before} to {after}.", before=before, after=after))
    return details


def _cautions(fleet: FleetStudy) -> list[str]:
    units = fleet.units
    counts = {
        N_("No plan reaches the floor in {count} of the units."): [not u.advised.meets_floor for u in units],
        N_("Some ages are estimates in {count} of the units."): [bool(u.state.estimated) for u in units],
        N_("The plan is not proven optimal in {count} of the units."): [not u.proven_optimal for u in units],
    }
    counted = [tr(caution, count=fmt.number(sum(flags))) for caution, flags in counts.items() if any(flags)]
    return [*fleet.subjects.omissions, *counted]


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
    return Histogram(title, tr("Units"), edges.tolist(), counts.tolist(), height=140)


def _each_unit(fleet: FleetStudy, gains: list[Column]) -> Section:
    units, unit_type = fleet.units, fleet.subjects.unit_type
    failed = [unit.state.by_piece(unit_type).failed for unit in units]
    columns = [
        Column(tr("Serial"), [unit.state.serial for unit in units]),
        Column(tr("Failed"), [" ".join(filter(names.__contains__, unit_type.piece_ids)) for names in failed]),
        Column(tr("Also replace"), [" ".join(unit.replace) for unit in units]),
        *gains,
    ]
    if not all(unit.advised.meets_floor for unit in units):
        columns.append(
            Column(
                tr("Floor"), [tr("met") if unit.advised.meets_floor else tr("out of reach") for unit in units]
            )
        )
    note = tr("Gains are the bench's for this repair, against repairing only what failed.")
    if any(unit.net_benefit < 0 for unit in units):
        note = " ".join((note, tr("A saving below zero is the price of the floor.")))
    return Section(tr("Each unit"), note, (), columns, _MOST_PRINTED_UNITS)
