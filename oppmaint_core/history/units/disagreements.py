"""This words the differences between a log and the record that overrules it, which is usually the bench's."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.history.records.listing import fact_of
from oppmaint_core.history.records.repair import Repair, Source
from oppmaint_core.history.storage.records import Record
from oppmaint_core.history.units.account import Account
from oppmaint_core.history.units.precedence import OverruledRepair, OverruledStay
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType


class Disagreement(NamedTuple):
    day: date
    text: str
    # The log's repair or, where the running time differs, the bench's stay.
    record: Record


def disagreements(unit_type: UnitType, account: Account) -> list[Disagreement]:
    found = [_about_time(each) for each in account.overruled_stays]
    for each in account.overruled_repairs:
        if points := list(_differences(unit_type, each)):
            first = each.better[0].repair
            number = each.visit.entry.repair.job
            day = fmt.day(first.day)
            by_bench = first.source is Source.BENCH
            sentences = [
                tr("Job {number} of {day}:", number=number, day=day)
                if number
                else tr("Repair of {day}:", day=day),
                *points,
                tr("What the bench recorded counts.") if by_bench else tr("The log of removals counts."),
            ]
            found.append(Disagreement(first.day, " ".join(sentences), each.visit.entry.record))
    return sorted(found, key=lambda each: each.day)


def _about_time(overruled: OverruledStay) -> Disagreement:
    stay, record = overruled.bench
    text = tr(
        "Before {day} the log has {logged} in service, and the bench {recorded}. What the bench recorded "
        "counts.",
        day=fmt.day(stay.end),
        logged=fmt.whole_days(overruled.logged_days),
        recorded=fmt.whole_days(stay.length),
    )
    return Disagreement(stay.end, text, record)


def _differences(unit_type: UnitType, overruled: OverruledRepair) -> Iterator[str]:
    # The visit's own copy may have been moved to the bench's day.
    logged = fact_of(overruled.visit.entry.record)
    better = [each.repair for each in overruled.better]
    assert isinstance(logged, Repair)
    listed = _components(unit_type, logged.replaced)
    fitted = _components(unit_type, (name for repair in better for name in repair.replaced))
    if extra := listed - fitted:
        yield tr("The log has {parts} too.", parts=_named(unit_type, extra))
    is_job = logged.source is Source.JOB_LOG
    if (missing := fitted - listed) and (logged.shipped or not is_job):
        yield tr("The log lacks {parts}.", parts=_named(unit_type, missing))
    failed = _components(unit_type, (name for repair in better for name in repair.failed))
    logged_failed = _components(unit_type, logged.failed)
    if working := [name for name in logged_failed if name in fitted and name not in failed]:
        yield tr(
            "The log counts {parts} as failed, not as working.", parts=fmt.listing(unit_type.labels(working))
        )
    if broken := [name for name in failed if name in listed and name not in logged_failed]:
        yield tr(
            "The log counts {parts} as working, not as failed.", parts=fmt.listing(unit_type.labels(broken))
        )
    if not is_job or better[0].source is not Source.BENCH:
        return
    if better[0].day < logged.day:
        yield tr("The log has the unit received only on {day}.", day=fmt.day(logged.day))
    # A log with no dates of shipping has every unit leave on the day it came, which contradicts nothing.
    elif logged.shipped and logged.day < logged.shipped < better[0].day:
        yield tr("The log has the unit shipped already on {day}.", day=fmt.day(logged.shipped))


def _components(unit_type: UnitType, names: Iterable[str]) -> Counter[str]:
    """Count the pieces of each component. A log seldom says which they were."""
    ids, components = unit_type.current_ids(), unit_type.by_id()
    found = (ids.get(name.casefold()) or ids.get(name.rpartition("#")[0].casefold()) for name in names)
    amounts = Counter(filter(None, found))
    for name, amount in amounts.items():
        whole = components[name].quantity
        amounts[name] = whole if components[name].replace_together else min(amount, whole)
    return amounts


def _named(unit_type: UnitType, amounts: Counter[str]) -> str:
    components = (component for component in unit_type.components if component.id in amounts)
    return fmt.listing([f"{amounts[c.id]} × {c.label}" if c.quantity > 1 else c.label for c in components])
