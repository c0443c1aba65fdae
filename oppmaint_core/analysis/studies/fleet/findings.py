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
    saving = sum(unit.net_benefit for unit in fleet.units)
    if not any(unit.replace for unit in fleet.units):
        answer = N_("On {units}, the advice is to replace only what failed.")
    elif saving >= 0:
        answer = N_("On {units}, the advice saves {amount} in all against repairing only what failed.")
    else:
        answer = N_("On {units}, the advice costs {amount} more in all than repairing only what failed.")
    return tr(answer, units=_units(len(fleet.units)), amount=about(saving, fleet.subjects.unit_type))


def _units(count: int) -> str:
    return tr_count("{count} unit", "{count} units", count)


def _details(fleet: FleetStudy) -> list[str]:
    unit_type, units, details = fleet.subjects.unit_type, fleet.units, []
    if replaced := sum(len(unit.replace) for unit in units):
        spent = sum(unit.advised.spent_now - unit.corrective.spent_now for unit in units)
        details.append(
            tr_count(
                "It replaces {count} working part in {units}, for {amount} in parts and labour.",
                "It replaces {count} working parts in {units}, for {amount} in parts and labour.",
                replaced,
                units=_units(sum(bool(unit.replace) for unit in units)),
                amount=fmt.money(spent, unit_type.currency),
            )
        )
    if forced := [unit.net_benefit for unit in units if unit.net_benefit < 0]:
        details.append(
            tr(
                "This includes {amount} on {units} as the price of the {floor} floor.",
                amount=about(sum(forced), unit_type),
                units=_units(len(forced)),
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
        N_("No plan reaches the floor: {units}."): sum(not unit.advised.meets_floor for unit in units),
        N_("Some ages are estimates: {units}."): sum(bool(unit.state.estimated) for unit in units),
        N_("The plan is the best found, not proven optimal: {units}."): sum(
            not u.proven_optimal for u in units
        ),
    }
    counted = [tr(caution, units=_units(count)) for caution, count in counts.items() if count]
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
