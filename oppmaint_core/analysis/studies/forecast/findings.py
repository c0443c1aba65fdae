"""The forecast in a supervisor's words: what will come back, and what to stock."""

from datetime import date

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.studies.findings import Column, Findings, Section
from oppmaint_core.analysis.studies.forecast.field_units import Place
from oppmaint_core.analysis.studies.forecast.futures import FUTURES, UNKNOWN_YEARS
from oppmaint_core.analysis.studies.forecast.returns import Forecast
from oppmaint_core.analysis.studies.phrases import in_money
from oppmaint_core.analysis.studies.simulation.estimates import Estimate

# History that is older than this many days is worth a warning.
_STALE_DAYS = 31
_PLACES: dict[Place, tuple[str, str]] = {
    "in_service": ("In service", "They run on from their present ages."),
    "sent_back": ("Repaired at a bench", "They go back into service after the usual turnaround."),
    "repaired": (
        "Repaired, not yet shipped",
        "They go back into service, and need no more parts until then.",
    ),
    "awaiting_repair": ("Awaiting repair", "Their likely parts count, but they are not among the returns."),
    "idle": ("Long out of service", "Left out: they have not been sent out for over 6 months."),
    "scrapped": ("Scrapped or returned unrepaired", "Left out."),
}


def forecast_findings(forecast: Forecast, today: date) -> Findings:
    unit_type, returns = forecast.unit_type, forecast.returns
    used = sum(part.total.value * part.component.cost for part in forecast.parts)
    stocked = sum(part.stock * part.component.cost for part in forecast.parts)
    figures = [
        ("Units that may come back", fmt.number(forecast.field.count)),
        ("Returns, 9 times in 10", _range(returns)),
        ("Likely spend on parts", fmt.rough_money(used, unit_type.currency)),
        ("Value of the stock", fmt.money(stocked, unit_type.currency)),
    ]
    details = ["The stock below covers the failed parts, and the working ones that the bench will advise."]
    if before := _period_before(forecast):
        details.append(before)
    sections = [_stock(forecast), _units(forecast)]
    cautions = _cautions(forecast, today)
    lifetimes = forecast.lifetimes.unit_type
    return Findings(
        "What to stock", lifetimes, _answer(forecast), details, cautions, figures, sections, _basis(forecast)
    )


def _period(forecast: Forecast) -> str:
    return fmt.count(round(forecast.days), "day")


def _range(count: Estimate) -> str:
    return " to ".join(dict.fromkeys(map(fmt.number, (count.low, count.high))))


def _answer(forecast: Forecast) -> str:
    expected = forecast.returns.value
    if not forecast.field.count:
        return "No unit on file is in use, so none is expected back."
    amount = f"about {fmt.count(round(expected), 'return')}" if expected >= 1 else "fewer than 1 return"
    return f"Expect {amount} in the {_period(forecast)} after {forecast.start}."


def _period_before(forecast: Forecast) -> str:
    """Give the reader a count from the records against which to judge the forecast."""
    past = forecast.field.past_returns
    if not len(past) or past.max() < forecast.days:
        return ""
    came_back = fmt.count(int((past < forecast.days).sum()), "return")
    return f"For comparison, the last {_period(forecast)} on file had {came_back} with a failed part."


def _cautions(forecast: Forecast, today: date) -> list[str]:
    field, lifetimes, cautions = forecast.field, forecast.lifetimes, []
    if names := fmt.listing(forecast.unit_type.labels(lifetimes.learnt_now), 3):
        cautions.append(
            f"The stored lifetimes lag behind the history ({names}). This forecast learns them afresh, but "
            "its preventive parts follow the bench, which does not. Accept them under Unit types, Lifetimes."
        )
    if names := fmt.listing(forecast.unit_type.labels(lifetimes.contradicted), 3):
        cautions.append(
            f"The history contradicts lifetimes that were given ({names}). This uses the stored ones."
        )
    if (age := (today - field.known_until).days) > _STALE_DAYS:
        cure = "Import a newer export" + (", or start from today" if forecast.start < today else "")
        cautions.append(
            f"History is known only until {field.known_until}, {fmt.count(age, 'day')} ago. {cure}."
        )
    if unconfirmed := int((field.unconfirmed_days > _STALE_DAYS).sum()):
        cautions.append(
            f"Taken to have run on without failing, though unconfirmed for up to "
            f"{fmt.count(int(field.unconfirmed_days.max()), 'day')}: {fmt.count(unconfirmed, 'unit')}."
        )
    if vague := int(field.unknown.any(axis=0).sum()):
        cautions.append(f"Some ages are unknown, and drawn at random: {fmt.count(vague, 'unit')}.")
    return cautions


def _stock(forecast: Forecast) -> Section:
    parts = sorted(forecast.parts, key=lambda part: (-part.stock, -part.total.value))
    columns = [
        Column("Component", [part.component.label for part in parts]),
        Column("Part number", [part.component.id for part in parts]),
        Column("Stock", [part.stock for part in parts], 0),
        Column("Failed", [part.failed for part in parts], 1, range_places=0),
        Column("Preventive", [part.preventive for part in parts], 1, range_places=0),
        Column(
            in_money("Value", forecast.unit_type), [part.stock * part.component.cost for part in parts], 0
        ),
    ]
    note = "Each stock suffices 19 times in 20. Beside it are the pieces expected, with their likely range."
    return Section("Stock", note, columns=columns)


def _units(forecast: Forecast) -> Section:
    places = [place for place in _PLACES if forecast.field.places[place]]
    columns = [
        Column("Where", [_PLACES[place][0] for place in places]),
        Column("Units", [forecast.field.places[place] for place in places], 0),
        Column("In the forecast", [_PLACES[place][1] for place in places]),
    ]
    return Section("Units", f"As known on {forecast.field.known_until}.", columns=columns)


def _basis(forecast: Forecast) -> list[str]:
    field = forecast.field
    source = "as assumed" if field.measured_turnaround is None else "the median on file"
    basis = [
        f"The units on file are simulated through {FUTURES} futures, each with its own luck and its own "
        "plausible lifetimes. Ranges hold 9 futures in 10. Units that are not on file are not counted.",
        f"Each return is repaired as the bench would advise, is out of service for "
        f"{fmt.count(round(field.turnaround), 'day')} ({source}), and may then come back again. "
        "Returns with no fault are not forecast.",
    ]
    if forecast.start > field.known_until:
        basis.append(f"The time from {field.known_until} to {forecast.start} is simulated, but not counted.")
    if field.unknown.any():
        basis.append(
            f"A part of unknown age may have run up to {UNKNOWN_YEARS} years before the records begin."
        )
    if forecast.followed < field.count:
        basis.append(
            f"Each future follows {fmt.number(forecast.followed)} of the units, and is scaled up to all."
        )
    return basis
