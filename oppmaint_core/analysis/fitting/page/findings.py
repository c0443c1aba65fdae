"""A sentence for each way in which a fleet was found to depart from its lifetimes."""

import math
from collections.abc import Iterator
from datetime import date

from scipy import special

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.fitting.page.lifetimes import age_text
from oppmaint_core.i18n import tr
from oppmaint_core.model.fleet import Difference, FleetBehaviour, Pair
from oppmaint_core.model.unit_type import UnitType

# Smaller effects than these are allowed for, but are not worth a sentence.
_LEAST_CHANCE, _LEAST_RATIO, _LEAST_VARIANCE = 0.002, 1.1, 0.02
_MOST_OF_A_KIND = 3
_MOST_VALUES = 4


def fleet_findings(unit_type: UnitType) -> list[str]:
    if (fleet := unit_type.fleet) is None:
        return []
    labels = {component.id: component.label for component in unit_type.components}
    pairs = (pair for pair in fleet.pairs if pair.cause in labels and pair.victim in labels)
    return [
        *_repair_faults(fleet),
        *_whole_units(fleet),
        *_traits(fleet),
        *_groups(fleet, labels),
        *[_pair(pair, labels) for pair in pairs][:_MOST_OF_A_KIND],
    ]


def _pair(pair: Pair, labels: dict[str, str]) -> str:
    facts = {"cause": labels[pair.cause], "victim": labels[pair.victim], "share": fmt.percent(pair.chance)}
    if pair.cause == pair.victim:
        return tr("When one {cause} fails, another dies with it {share} of the time.", **facts)
    return tr("When {cause} fails, {victim} dies with it {share} of the time.", **facts)


def _times(multiplier: float) -> str:
    return fmt.number(multiplier, 0 if multiplier >= 10 else 1 if multiplier >= 0.15 else 2)


def _is_notable(multiplier: float) -> bool:
    return abs(math.log(multiplier)) > math.log(_LEAST_RATIO)


def _repair_faults(fleet: FleetBehaviour) -> Iterator[str]:
    def figures(low: float, chance: float, high: float) -> dict[str, str]:
        places = 1 if chance < 0.1 else 0
        return {k: fmt.percent(v, places) for k, v in {"low": low, "chance": chance, "high": high}.items()}

    repair, piece = fleet.repair_fault, fleet.piece_fault
    if piece.chance >= _LEAST_CHANCE:
        yield tr(
            "Each piece that comes out has a {chance} chance ({low} to {high}) of a new fault.",
            **figures(piece.low, piece.chance, piece.high),
        )
    if repair.chance >= 5 * _LEAST_CHANCE:
        yield tr(
            "A repair as a whole has a {chance} chance ({low} to {high}) of causing a new fault.",
            **figures(repair.low, repair.chance, repair.high),
        )


def _whole_units(fleet: FleetBehaviour) -> Iterator[str]:
    if (variance := fleet.unit_variance) >= _LEAST_VARIANCE:
        yield tr(
            "Units differ: the worst 1 in 10 fails at least {times} times as often as the average.",
            times=_times(float(special.gammaincinv(1 / variance, 0.9)) * variance),
        )
    if retirement := fleet.retirement:
        yield tr(
            "Units are retired with no record of it: 1 in 4 by {age} in service.",
            age=age_text(retirement.scale_days * math.log(4 / 3) ** (1 / retirement.shape)),
        )
    if _is_notable(fleet.level):
        yield tr("The fleet now fails {times} times as often as its ages explain.", times=_times(fleet.level))
    if season := fleet.season:
        yield tr(
            "Failures rise and fall by {share} with the seasons. The next peak is around {day}.",
            share=fmt.percent(season.swing),
            day=fmt.day(season.peak),
        )
    if fleet.no_fault_returns_a_year >= 0.005:
        yield tr(
            "Of 100 units in service, {count} a year come back with no fault. They are forecast apart.",
            count=fmt.number(100 * fleet.no_fault_returns_a_year),
        )


def _traits(fleet: FleetBehaviour) -> Iterator[str]:
    whole = [each for each in fleet.differences if each.by == "trait" and each.component is None]
    for trait in dict.fromkeys(each.trait for each in whole):
        values = sorted((each for each in whole if each.trait == trait), key=lambda each: -each.multiplier)
        if len(values) > _MOST_VALUES:
            values = values[: _MOST_VALUES // 2] + values[-_MOST_VALUES // 2 :]
        if any(_is_notable(each.multiplier) for each in values):
            yield tr(
                "Failures differ by {trait}. Against the average: {values}.",
                trait=trait,
                values=fmt.listing([f"{each.value} ×{_times(each.multiplier)}" for each in values]),
            )


def _groups(fleet: FleetBehaviour, labels: dict[str, str]) -> list[str]:
    """Tell of the groups that were found first, which are the clearest."""
    return [
        _group(each, labels.get(each.component or "", ""))
        for each in fleet.differences
        if (each.component in labels or (each.by == "built" and not each.component))
        and _is_notable(each.multiplier)
    ][:_MOST_OF_A_KIND]


def _span(first: date | None, last: date | None) -> str:
    if first and last:
        return tr("{low} to {high}", low=fmt.day(first), high=fmt.day(last))
    if first:
        return tr("from {day}", day=fmt.day(first))
    return tr("until {day}", day=fmt.day(last)) if last else ""


def _group(difference: Difference, component: str) -> str:
    facts = {
        "component": component,
        "times": _times(difference.multiplier),
        "dates": _span(difference.first, difference.last),
        "trait": difference.trait,
        "value": difference.value,
    }
    match difference.by:
        case "built" if not component:
            return tr("Units of one build period ({dates}) fail {times} times as often as the rest.", **facts)
        case "built":
            return tr(
                "The original {component} of one build period ({dates}) fails {times} times as often.",
                **facts,
            )
        case "fitted":
            return tr("A spare {component} of one period ({dates}) fails {times} times as often.", **facts)
        case "supplied":
            return tr("{component} fitted in one period ({dates}) fails {times} times as often.", **facts)
        case "trait":
            return tr("{component} fails {times} times as often where {trait} is {value}.", **facts)
        case "lot":
            return tr("{component} of lot {value} fails {times} times as often.", **facts)
        case "part_number":
            return tr("{component} with the part number {value} fails {times} times as often.", **facts)
