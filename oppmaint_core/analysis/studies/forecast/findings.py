"""The forecast in a supervisor's words: what will come back, and what to stock."""

from datetime import date

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.studies.findings import Column, Findings, Section
from oppmaint_core.analysis.studies.forecast.field_units import Place
from oppmaint_core.analysis.studies.forecast.futures import FUTURES
from oppmaint_core.analysis.studies.forecast.returns import Forecast
from oppmaint_core.analysis.studies.phrases import in_money
from oppmaint_core.analysis.studies.simulation.estimates import Estimate
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.model import fleet_words

# History that is older than this many days is worth a warning.
_STALE_DAYS = 31
_PLACES: dict[Place, tuple[str, str]] = {
    "in_service": (
        N_("In service"),
        N_("They run on from their present ages, unless they have been retired."),
    ),
    "sent_back": (N_("Repaired at a bench"), N_("They go back into service after the usual turnaround.")),
    "repaired": (
        N_("Repaired, not yet in service"),
        N_("They go back into service after the usual turnaround."),
    ),
    "awaiting_repair": (
        N_("Awaiting repair"),
        N_("Their likely parts count, but they are not among the returns."),
    ),
    "idle": (N_("Long out of service"), N_("Left out.")),
    "scrapped": (N_("Scrapped or returned unrepaired"), N_("Left out.")),
}


def forecast_findings(forecast: Forecast, today: date) -> Findings:
    unit_type = forecast.unit_type
    used = sum(part.total.value * part.component.cost for part in forecast.parts)
    stocked = sum(part.stock * part.component.cost for part in forecast.parts)
    figures = [
        (tr("Units that may come back"), fmt.number(forecast.field.count)),
        (tr("Returns, 9 times in 10"), _range(forecast.returns)),
        (tr("Likely spend on parts"), fmt.rough_money(used, unit_type.currency)),
        (tr("Value of the stock"), fmt.money(stocked, unit_type.currency)),
    ]
    return Findings(
        tr("What to stock"),
        forecast.lifetimes.unit_type,
        _answer(forecast),
        _details(forecast),
        _cautions(forecast, today),
        figures,
        [_stock(forecast), _units(forecast)],
        _basis(forecast),
    )


def _range(count: Estimate) -> str:
    low, high = fmt.number(count.low), fmt.number(count.high)
    return low if low == high else tr("{low} to {high}", low=low, high=high)


def _answer(forecast: Forecast) -> str:
    when = {"period": fmt.whole_days(forecast.days), "day": fmt.day(forecast.start)}
    if not forecast.field.count:
        return tr("No unit on file is in use, so none is expected back.")
    if forecast.returns.value < 1:
        return tr("Expect fewer than 1 return in the {period} after {day}.", **when)
    return tr_count(
        "Expect about {count} return in the {period} after {day}.",
        "Expect about {count} returns in the {period} after {day}.",
        round(forecast.returns.value),
        **when,
    )


def _details(forecast: Forecast) -> list[str]:
    details = [
        tr("The stock below covers the failed parts, and the working ones that the bench will advise.")
    ]
    if no_fault := round(forecast.no_fault_returns.value):
        details.append(tr("Returns with no fault come on top: about {count}.", count=fmt.number(no_fault)))
    # This gives the reader a count from the records against which to judge the forecast.
    if len(past := forecast.field.past_returns) and past.max() >= forecast.days:
        details.append(
            tr_count(
                "For comparison, the last {period} on file had {count} return with a fault.",
                "For comparison, the last {period} on file had {count} returns with a fault.",
                int((past < forecast.days).sum()),
                period=fmt.whole_days(forecast.days),
            )
        )
    return details


def _cautions(forecast: Forecast, today: date) -> list[str]:
    field, lifetimes, cautions = forecast.field, forecast.lifetimes, []
    if (fleet := lifetimes.unit_type.fleet) and fleet.check.cause:
        cautions.append(f"{fleet_words.state_label(fleet.check)}. {fleet_words.cause_sentence(fleet.check)}")
    if names := fmt.listing(forecast.unit_type.labels(lifetimes.learnt_now), 3):
        cautions.append(
            tr(
                "The stored lifetimes lag behind the history ({names}). This forecast learns them afresh, "
                "but the bench does not. Accept them under Unit types, Lifetimes.",
                names=names,
            )
        )
    if names := fmt.listing(forecast.unit_type.labels(lifetimes.contradicted), 3):
        cautions.append(
            tr(
                "The history contradicts lifetimes that were given ({names}). This uses the stored ones.",
                names=names,
            )
        )
    if (age := (today - field.known_until).days) > _STALE_DAYS:
        cautions.append(
            tr(
                "History is known only until {day}, {period} ago. Import a newer export.",
                day=fmt.day(field.known_until),
                period=fmt.whole_days(age),
            )
        )
    if unconfirmed := int((field.unconfirmed_days > _STALE_DAYS).sum()):
        cautions.append(
            tr(
                "Units that are taken to have run on, though unconfirmed for up to {period}: {count}.",
                period=fmt.whole_days(field.unconfirmed_days.max()),
                count=fmt.number(unconfirmed),
            )
        )
    if vague := field.of_unknown_age:
        cautions.append(
            tr("Units with unknown ages, which are drawn at random: {count}.", count=fmt.number(vague))
        )
    return cautions


def _stock(forecast: Forecast) -> Section:
    parts = sorted(forecast.parts, key=lambda part: (-part.stock, -part.total.value))
    values = [part.stock * part.component.cost for part in parts]
    columns = [
        Column(tr("Component"), [part.component.label for part in parts]),
        Column(tr("Part number"), [part.component.id for part in parts]),
        Column(tr("Stock"), [part.stock for part in parts], 0),
        Column(tr("Failed"), [part.failed for part in parts], 1, range_places=0),
        Column(tr("Preventive"), [part.preventive for part in parts], 1, range_places=0),
        Column(in_money(tr("Value"), forecast.unit_type), values, 0),
    ]
    note = tr(
        "Each stock suffices 19 times in 20. Beside it are the pieces expected, with their likely range."
    )
    return Section(tr("Stock"), note, columns=columns)


def _units(forecast: Forecast) -> Section:
    places = [place for place in _PLACES if forecast.field.places[place]]
    columns = [
        Column(tr("Where"), [tr(_PLACES[place][0]) for place in places]),
        Column(tr("Units"), [forecast.field.places[place] for place in places], 0),
        Column(tr("In the forecast"), [tr(_PLACES[place][1]) for place in places]),
    ]
    return Section(
        tr("Units"), tr("As known on {day}.", day=fmt.day(forecast.field.known_until)), columns=columns
    )


def _basis(forecast: Forecast) -> list[str]:
    field, fleet = forecast.field, forecast.lifetimes.unit_type.fleet
    basis = [
        tr(
            "The units on file are simulated through {count} futures, and ranges hold 9 futures in 10. "
            "Units that are not on file are not counted.",
            count=FUTURES,
        ),
        tr(
            "Each return is repaired as the bench would advise, is out of service for {period}, "
            "and may then come back again.",
            period=fmt.whole_days(field.turnaround),
        ),
    ]
    if fleet and fleet.is_learnt:
        basis.append(tr("The ranges allow for how far this method has missed on this fleet before."))
    if forecast.followed < field.count:
        basis.append(
            tr(
                "Each future follows {count} of the units, and is scaled up to all.",
                count=fmt.number(forecast.followed),
            )
        )
    return basis
