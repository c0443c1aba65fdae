"""These checks refuse rows that would change or contradict what is on file without the user's say.

They decide only whether rows are stored. What counts afterwards is decided by `history.exports` alone.
"""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.history.exports.claims import Rejection, is_from_bench
from oppmaint_core.history.exports.index import Exports
from oppmaint_core.history.exports.versions import brings_up_to_date, says_the_same
from oppmaint_core.history.importing.storing import wording
from oppmaint_core.history.importing.storing.effects import UnitEffect, positions_by_id, rows_by_id
from oppmaint_core.history.importing.storing.export import Logged
from oppmaint_core.history.importing.storing.listed import ListedUnit
from oppmaint_core.history.records.listing import FACT_KINDS, ID_IN_TAG, ID_OF_TAG, Fact, fact_of, first_day
from oppmaint_core.history.records.repair import Repair, Source
from oppmaint_core.history.records.stay import Removal, Stay
from oppmaint_core.history.storage.records import Record
from oppmaint_core.history.units.account import account_of
from oppmaint_core.history.units.conflicts import conflicts_in
from oppmaint_core.history.units.facts import Facts
from oppmaint_core.i18n import N_, tr

NO_INSTALLATION = N_("Removed on {day}, with no installation before it.")


class Objection(NamedTuple):
    row: int
    cause: str
    # Reconciling would remove the objection.
    needs_reconciling: bool = False
    never_installed: bool = False


def to_changes(unit: ListedUnit, effect: UnitEffect, day: date, *, is_sound: bool) -> Iterator[Objection]:
    """Object to any drop, and to a change of what an export of the same or a later day said.

    A cancellation is allowed, and so is a version that only continues the old one, as by closing a job.
    `is_sound` is false if one of the unit's rows is left out, and then no other change is allowed.
    """
    for (new, row), old, old_day in effect.changes:
        goes_on = brings_up_to_date(new, old) and first_day(new) == first_day(old)
        if not goes_on and not (is_sound and old_day < day):
            yield Objection(row, wording.contradiction(new, old), needs_reconciling=True)
    for drop in effect.drops:
        if not drop.is_cancelled:
            cause = tr("This is on file, but not here. {fact}.", fact=wording.describe(drop.fact))
            yield Objection(_nearest(unit, drop.fact).row, cause, needs_reconciling=True)


def to_omitted_parts(unit: ListedUnit, after: Facts, same_day: Exports) -> Iterator[Objection]:
    """Object to a repair with fewer parts than a `same_day` export has, since it would silently not count."""
    positions = positions_by_id(unit)
    for name, (fate, fuller) in after.claims.losers.items():
        if fate is Rejection.UPDATED and fuller and (at := positions.get(name[ID_IN_TAG])) is not None:
            fact, row = unit.facts[at]
            if (
                fuller.listers & same_day
                and _is_from_service_log(fact)
                and not says_the_same(fact, fuller.fact)
            ):
                yield Objection(row, wording.contradiction(fact, fuller.fact), needs_reconciling=True)


def to_new_conflicts(unit: ListedUnit, before: Facts, after: Facts) -> Iterator[Objection]:
    """Object to rows that would make a new conflict, which a supervisor would otherwise have to settle."""
    if not (conflicts := list(conflicts_in(after, account_of(after)))):
        return
    known = {frozenset(each.sides) for each in conflicts_in(before, account_of(before))}
    rows = rows_by_id(unit)
    for conflict in conflicts:
        if frozenset(conflict.sides) in known:
            continue
        *others, own = sorted(conflict.sides, key=lambda side: (side.id[ID_IN_TAG] in rows, _is_fact(side)))
        fact = _as_counted(own, after)
        if (row := rows.get(own.id[ID_IN_TAG])) is not None and _is_fact(others[0]):
            other = _as_counted(others[0], before)
            if is_from_bench(other):
                yield Objection(row, wording.contradiction_of_bench(fact, other))
            else:
                yield Objection(row, wording.contradiction(fact, other), needs_reconciling=True)
        elif row is None:
            cause = tr("This is on file, but not here. {fact}.", fact=wording.describe(fact))
            yield Objection(_nearest(unit, fact).row, cause, needs_reconciling=True)


def _is_fact(record: Record) -> bool:
    return record.kind in FACT_KINDS


def _as_counted(record: Record, facts: Facts) -> Fact:
    """Give a record's fact. An open stay has the end that its export gives it."""
    claims = (claim.fact for claim in facts.claims.standing if claim.record.id == record.id)
    return next(claims, None) or fact_of(record)


def _nearest(unit: ListedUnit, fact: Fact) -> Logged:
    return min(unit.facts, key=lambda logged: abs(first_day(logged.fact) - first_day(fact)))


def needs_what_is_on_file(unit: ListedUnit) -> bool:
    """Tell whether a unit's rows make sense only as the continuation of earlier ones."""
    kinds = {each.kind for each in unit.outlines}
    return Removal in kinds or (
        Stay not in kinds and any(x.source is Source.SERVICE_LOG for x in unit.outlines)
    )


def _is_from_service_log(fact: Fact) -> bool:
    return isinstance(fact, Repair) and fact.source is Source.SERVICE_LOG


def to_missing_installations(unit: ListedUnit, after: Facts) -> Iterator[Objection]:
    """Object to a removal that ends no stay, and to repairs of a unit with no known time in service."""
    has_running_time = (
        after.stays or after.sales or any(not _is_from_service_log(r) or r.ages for r, _ in after.repairs)
    )
    lost = {name[ID_IN_TAG] for name in after.claims.losers}
    for (fact, row), tag in zip(unit.facts, unit.tags, strict=True):
        if tag[ID_OF_TAG] in lost:
            continue
        if isinstance(fact, Removal):
            if not any(stay.end == fact.day and not stay.open for stay, _ in after.stays):
                yield Objection(row, tr(NO_INSTALLATION, day=fmt.day(fact.day)))
        elif _is_from_service_log(fact) and not has_running_time:
            cause = tr("The unit is never installed, so its running time is unknown.")
            yield Objection(row, cause, never_installed=True)
