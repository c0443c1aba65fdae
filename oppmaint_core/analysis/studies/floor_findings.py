"""The price of the reliability floor in a supervisor's words."""

from itertools import pairwise

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.studies.findings import Column, Findings, Section
from oppmaint_core.analysis.studies.floor import RARE, FloorResult, FloorStudy
from oppmaint_core.analysis.studies.phrases import (
    INTERVAL_NOTE,
    about,
    back_early,
    in_money,
    rounded,
    share_in_brackets,
    simulation_basis,
    the_floor,
    years_in_words,
)
from oppmaint_core.analysis.studies.simulation.estimates import Estimate, mean_of, share_of
from oppmaint_core.formats.document import LineChart, Mark, Series

_MEANING = (
    "A point is one per cent of floor. A floor changes a repair if the cheapest plan would not meet it. "
    "Floors that change fewer than 1 repair in 20, or are out of reach of more, are not tried."
)


def floor_findings(study: FloorStudy) -> Findings:
    unit_type, none, present = study.unit_type, study.results[0], study.present
    figures = []
    if present.floor:
        early = " → ".join(fmt.percent(_early(each), 1) for each in (none, present))
        figures = [
            (in_money("Price of the floor, per unit", unit_type), rounded(_price(none, present).value)),
            ("Repairs that it changes", fmt.percent(present.changed)),
            (f"{back_early(unit_type).capitalize()}, without and with it", early),
        ]
    cautions = []
    if present.out_of_reach > RARE:
        cautions.append(
            f"No plan reaches {the_floor(unit_type)} at {fmt.percent(present.out_of_reach)} of repairs. "
            "Those get the cheapest plan, so a lower floor would make them more reliable."
        )
    basis = [*simulation_basis(unit_type, study.run), _MEANING, INTERVAL_NOTE]
    sections = [_section(study)]
    return Findings(
        "Price of the floor", unit_type, _answer(study), _details(study), cautions, figures, sections, basis
    )


def _price(lower: FloorResult, higher: FloorResult) -> Estimate:
    return mean_of(higher.outcomes.cost - lower.outcomes.cost)


def _early(result: FloorResult) -> float:
    return share_of(result.outcomes.early_returns, result.outcomes.returns).value


def _answer(study: FloorStudy) -> str:
    unit_type, none, present = study.unit_type, study.results[0], study.present
    start, price = f"Simulated over {years_in_words(study.run.years)},", _price(none, present)
    if not none.outcomes.returns.any():
        return f"{start} no unit comes back."
    if not present.floor:
        early = fmt.percent(_early(none), 1)
        return f"This type has no floor. {start} {early} of its repairs are {back_early(unit_type)}."
    if present.out_of_reach > 1 - RARE:
        return f"{start} {the_floor(unit_type)} is out of reach, and so does next to nothing."
    if not price.sign(none.outcomes.cost.mean()):
        return f"{start} {the_floor(unit_type)} costs next to nothing."
    amount = (
        f"{about(price.value, unit_type)} a unit{share_in_brackets(price.value, none.outcomes.cost.mean())}"
    )
    return f"{start} {the_floor(unit_type)} {'costs' if price.value > 0 else 'saves'} {amount}."


def _details(study: FloorStudy) -> list[str]:
    """Say what the next floor up would cost, and what the highest would."""
    unit_type, present = study.unit_type, study.present
    reachable = [each for each in study.results[1:] if each.out_of_reach <= RARE]
    if not reachable and present.outcomes.returns.any():
        return ["No floor that can be reached would change many repairs."]
    higher = [each for each in reachable if each.floor > present.floor]
    if present.out_of_reach > RARE:
        higher = reachable[-1:]
    sentences = []
    is_paper, no_floor = unit_type.policy.objective == "next_failure", study.results[0]
    if is_paper and any(_price(no_floor, each).high < 0 for each in study.results):
        sentences.append("A floor can save money here because the paper's rule alone replaces too little.")
    for other in higher[:1] + higher[1:][-1:]:
        price = _price(present, other)
        cost = f"{about(price.value, unit_type)} a unit {'more' if price.value > 0 else 'less'}"
        if not price.sign(present.outcomes.cost.mean()):
            cost = "about the same"
        name = fmt.exact_percent(other.floor) + (
            ", the highest within reach," if other is reachable[-1] else ""
        )
        sentences.append(
            f"A floor of {name} would cost {cost}, "
            f"with {fmt.percent(_early(other), 1)} of repairs {back_early(unit_type)}."
        )
    return sentences


def _section(study: FloorStudy) -> Section:
    unit_type, results, present = study.unit_type, study.results, study.present
    names = [
        f"{fmt.exact_percent(each.floor) if each.floor else 'None'}{' (as set)' if each is present else ''}"
        for each in results
    ]
    # A step from no floor, or to one out of reach, has no price for each point.
    each_point: list[str | float] = [
        _price(lower, higher).value / (100 * (higher.floor - lower.floor))
        if lower.floor and higher.out_of_reach <= RARE
        else ""
        for lower, higher in pairwise(results)
    ]
    price_title, early_title = (
        in_money("Price per unit", unit_type),
        f"{back_early(unit_type).capitalize()} (%)",
    )
    columns = [
        Column("Floor", names),
        Column(price_title, [_price(results[0], each) for each in results], 0),
        Column(in_money("Each point", unit_type), ["", *each_point], 0),
        Column("Repairs changed (%)", [100 * each.changed for each in results], 0),
        Column(early_title, [100 * _early(each) for each in results], 1),
    ]
    charts, charted = [], [each for each in results[1:] if each.out_of_reach <= RARE]
    if len(charted) > 1 and any(each.changed for each in charted):
        floors = [100 * each.floor for each in charted]
        marks = [Mark(100 * each.floor, "as set") for each in charted if each is present]
        for title, values in (
            (price_title, [_price(results[0], each).value for each in charted]),
            ("Back early (%)", [100 * _early(each) for each in charted]),
        ):
            charts.append(
                LineChart("Floor (%)", title, [Series("", floors, values)], marks, [Mark(0, "")], 130)
            )
    note = (
        "The price is the extra cash against no floor. Each point is its rise from the row above, per point."
    )
    return Section("Floors", note, charts, columns)
