"""This puts into words where a log differs from a better record. The better one counts."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from oppmaint_core.formatting import count, listing
from oppmaint_core.history.records.repair import REPAIR
from oppmaint_core.history.storage.records import Record
from oppmaint_core.history.units.account import Account
from oppmaint_core.history.units.precedence import OverruledRepair, OverruledStay
from oppmaint_core.model.unit_type import UnitType


class Disagreement(NamedTuple):
    day: date
    text: str
    # The log's repair or, where the running time differs, the bench's stay.
    record: Record


def disagreements(unit_type: UnitType, account: Account) -> list[Disagreement]:
    found = [_about_time(each) for each in account.overruled_stays]
    for each in account.overruled_repairs:
        first = each.better[0].repair
        source = "the bench" if first.step else "the log of removals"
        if points := list(_differences(unit_type, each, source)):
            job = f"Job {number}" if (number := each.visit.entry.repair.job) else "The repair"
            text = f"{job} of {first.day}: {'; '.join(points)}. What {source} recorded counts."
            found.append(Disagreement(first.day, text, each.visit.entry.record))
    return sorted(found, key=lambda each: each.day)


def _about_time(overruled: OverruledStay) -> Disagreement:
    stay, record = overruled.bench
    text = (
        f"Before {stay.end} the log has {count(round(overruled.logged_days), 'day')} in service, and the "
        f"bench {count(round(stay.length), 'day')}. What the bench recorded counts."
    )
    return Disagreement(stay.end, text, record)


def _differences(unit_type: UnitType, overruled: OverruledRepair, source: str) -> Iterator[str]:
    logged, better = REPAIR.body(overruled.visit.entry.record), [each.repair for each in overruled.better]
    listed = _components(unit_type, logged.replaced)
    fitted = _components(unit_type, (name for repair in better for name in repair.replaced))
    if extra := listed - fitted:
        yield f"the log has {_named(unit_type, extra)}, which {source} did not replace"
    still_open = logged.from_job_log and not logged.shipped
    if (missing := fitted - listed) and not still_open:
        yield f"the log lacks {_named(unit_type, missing)}, which {source} replaced"
    failed = _components(unit_type, (name for repair in better for name in repair.failed))
    logged_failed = _components(unit_type, logged.failed)
    if working := [name for name in logged_failed if name in fitted and name not in failed]:
        said = "would count {} as failed" if logged.causes_assumed else "has {} as failed"
        yield f"the log {said.format(listing(unit_type.labels(working)))}, and {source} as working"
    if broken := [name for name in failed if name in listed and name not in logged_failed]:
        yield f"the log has {listing(unit_type.labels(broken))} as working, and {source} as failed"
    if logged.from_job_log and better[0].step and better[0].day < logged.day:
        yield f"the log has the unit received only on {logged.day}"
    # A log with no dates of shipping has every unit leave on the day it came, which contradicts nothing.
    elif logged.shipped and better[0].step and logged.day < logged.shipped < better[0].day:
        yield f"the log has the unit shipped already on {logged.shipped}"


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
    return listing([f"{amounts[c.id]} × {c.label}" if c.quantity > 1 else c.label for c in components])
