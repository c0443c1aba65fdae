"""The price of the reliability floor in a supervisor's words."""

from itertools import pairwise

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.studies.findings import Column, Findings, Section
from oppmaint_core.analysis.studies.floor.study import RARE, FloorResult, FloorStudy
from oppmaint_core.analysis.studies.phrases import (
    INTERVAL_NOTE,
    back_early_title,
    floor_of,
    floor_period,
    in_money,
    per_unit,
    rounded,
    simulation_basis,
)
from oppmaint_core.analysis.studies.simulation.estimates import Estimate, mean_of, share_of
from oppmaint_core.formats.document import LineChart, Mark, Series
from oppmaint_core.i18n import N_, tr

_MEANING = N_(
    "A point is one per cent of floor. A floor changes a repair if the cheapest plan would not meet it. "
    "Floors that change fewer than 1 repair in 20, or are out of reach of more, are not tried."
)
# By the sign of its price against the present floor.
_OTHER_FLOOR = {
    1: N_("A floor of {floor} would cost {amount} more, with {share} of repairs back within {period}."),
    -1: N_("A floor of {floor} would cost {amount} less, with {share} of repairs back within {period}."),
    0: N_("A floor of {floor} would cost about the same, with {share} of repairs back within {period}."),
}


def floor_findings(study: FloorStudy) -> Findings:
    unit_type, none, present = study.unit_type, study.results[0], study.present
    figures = []
    if present.floor:
        early = " → ".join(fmt.percent(_early(each), 1) for each in (none, present))
        figures = [
            (in_money(tr("Price of the floor, per unit"), unit_type), rounded(_price(none, present).value)),
            (tr("Repairs that it changes"), fmt.percent(present.changed)),
            (tr("Back within {period}, without and with it", period=floor_period(unit_type)), early),
        ]
    cautions = []
    if present.out_of_reach > RARE:
        cautions.append(
            tr(
                "No plan reaches the {floor} floor at {share} of repairs. "
                "Those get the cheapest plan, so a lower floor would make them more reliable.",
                floor=floor_of(unit_type),
                share=fmt.percent(present.out_of_reach),
            )
        )
    basis = [*simulation_basis(unit_type, study.run), tr(_MEANING), tr(INTERVAL_NOTE)]
    sections = [_section(study)]
    return Findings(
        tr("Price of the floor"),
        unit_type,
        _answer(study),
        _details(study),
        cautions,
        figures,
        sections,
        basis,
    )


def _price(lower: FloorResult, higher: FloorResult) -> Estimate:
    return mean_of(higher.outcomes.cost - lower.outcomes.cost)


def _early(result: FloorResult) -> float:
    return share_of(result.outcomes.early_returns, result.outcomes.returns).value


def _answer(study: FloorStudy) -> str:
    unit_type, none, present = study.unit_type, study.results[0], study.present
    price, cost = _price(none, present), none.outcomes.cost.mean()
    if not none.outcomes.returns.any():
        answer = N_("Simulated over {years}, no unit comes back.")
    elif not present.floor:
        answer = N_(
            "This type has no floor. Simulated over {years}, {share} of its repairs are back within {period}."
        )
    elif present.out_of_reach > 1 - RARE:
        answer = N_("Simulated over {years}, the {floor} floor is out of reach, and so does next to nothing.")
    elif not price.sign(cost):
        answer = N_("Simulated over {years}, the {floor} floor costs next to nothing.")
    elif price.value > 0:
        answer = N_("Simulated over {years}, the {floor} floor costs {amount}.")
    else:
        answer = N_("Simulated over {years}, the {floor} floor saves {amount}.")
    return tr(
        answer,
        years=fmt.years(study.run.years),
        floor=floor_of(unit_type),
        amount=per_unit(price.value, unit_type, cost),
        share=fmt.percent(_early(none), 1),
        period=floor_period(unit_type),
    )


def _details(study: FloorStudy) -> list[str]:
    """Say what the next floor up would cost, and what the highest would."""
    unit_type, present = study.unit_type, study.present
    reachable = [each for each in study.results[1:] if each.out_of_reach <= RARE]
    if not reachable and present.outcomes.returns.any():
        return [tr("No floor that can be reached would change many repairs.")]
    higher = [each for each in reachable if each.floor > present.floor]
    if present.out_of_reach > RARE:
        higher = reachable[-1:]
    sentences = []
    is_paper, no_floor = unit_type.policy.objective == "next_failure", study.results[0]
    if is_paper and any(_price(no_floor, each).high < 0 for each in study.results):
        sentences.append(
            tr("A floor can save money here because the paper's rule alone replaces too little.")
        )
    for other in higher if len(higher) < 2 else (higher[0], higher[-1]):
        price = _price(present, other)
        sentence = _OTHER_FLOOR[price.sign(present.outcomes.cost.mean())]
        sentences.append(
            tr(
                sentence,
                floor=fmt.exact_percent(other.floor),
                amount=per_unit(price.value, unit_type),
                share=fmt.percent(_early(other), 1),
                period=floor_period(unit_type),
            )
        )
    if higher:
        sentences.append(tr("That is the highest floor within reach."))
    return sentences


def _section(study: FloorStudy) -> Section:
    unit_type, results, present = study.unit_type, study.results, study.present
    names = [fmt.exact_percent(each.floor) if each.floor else tr("No floor") for each in results]
    place = next(at for at, each in enumerate(results) if each is present)
    names[place] = tr("{floor} (as set)", floor=names[place])
    # The price per percentage point of floor. It has no meaning from no floor, or to one out of reach.
    each_point: list[str | float] = [
        _price(lower, higher).value / (100 * (higher.floor - lower.floor))
        if lower.floor and higher.out_of_reach <= RARE
        else ""
        for lower, higher in pairwise(results)
    ]
    price_title = in_money(tr("Price per unit"), unit_type)
    early_title = back_early_title(unit_type)
    columns = [
        Column(tr("Floor"), names),
        Column(price_title, [_price(results[0], each) for each in results], 0),
        Column(in_money(tr("Each point"), unit_type), ["", *each_point], 0),
        Column(tr("Repairs changed (%)"), [100 * each.changed for each in results], 0),
        Column(early_title, [100 * _early(each) for each in results], 1),
    ]
    charts, charted = [], [each for each in results[1:] if each.out_of_reach <= RARE]
    if len(charted) > 1 and any(each.changed for each in charted):
        floors = [100 * each.floor for each in charted]
        marks = [Mark(100 * each.floor, tr("as set")) for each in charted if each is present]
        for title, values in (
            (price_title, [_price(results[0], each).value for each in charted]),
            (tr("Back early (%)"), [100 * _early(each) for each in charted]),
        ):
            charts.append(
                LineChart(tr("Floor (%)"), title, [Series("", floors, values)], marks, [Mark(0, "")], 130)
            )
    note = tr(
        "The price is the extra cash against no floor. Each point is its rise from the row above, per point."
    )
    return Section(tr("Floors"), note, charts, columns)
