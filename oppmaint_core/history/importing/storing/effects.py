"""An import's effect on a unit is found by applying the rule twice: without the new export, and with it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from oppmaint_core.history.exports.claims import Claim, Rejection, UnitClaims, is_from_bench
from oppmaint_core.history.exports.versions import parts_of, same_job_number, says_the_same
from oppmaint_core.history.importing.storing.export import Logged
from oppmaint_core.history.importing.storing.listed import ListedUnit
from oppmaint_core.history.records.cancellation import Cancellation
from oppmaint_core.history.records.listing import (
    ID_IN_TAG,
    ID_OF_TAG,
    LISTING_ENTRY,
    Fact,
    first_day,
)
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.records import Record


class Replacement(NamedTuple):
    new: Logged
    old: Fact
    # The day of the newest export that had the old version.
    old_day: date


class Drop(NamedTuple):
    fact: Fact
    is_cancelled: bool
    # The file that it first came from, and its row there. The list is longer if it may be any of several.
    files: tuple[str, ...]
    row: int | None


@dataclass(slots=True)
class UnitEffect:
    serial: str
    is_new: bool
    # The unit as the files have it, and the positions there of the facts that it gains.
    unit: ListedUnit | None
    adds: Sequence[int] = ()
    changes: Sequence[Replacement] = ()
    drops: Sequence[Drop] = ()
    already_on_file: int = 0
    # The facts of the files that a newer export lacks, and which therefore do not count.
    outdated: int = 0


def rows_by_id(unit: ListedUnit | None) -> dict[str, int]:
    """Give the row of each fact in the files, by the start of its record's id."""
    return {tag[ID_OF_TAG]: row for tag, row in zip(unit.tags, unit.rows, strict=True)} if unit else {}


def positions_by_id(unit: ListedUnit) -> dict[str, int]:
    return {tag[ID_OF_TAG]: at for at, tag in enumerate(unit.tags)}


def _counting(claims: UnitClaims) -> dict[str, Claim]:
    """Give the imported facts that affect a unit's ages, by the id of each one's record."""
    imported = (c for c in claims.standing if c.listers and not isinstance(c.fact, Cancellation))
    # Of a unit's shipments only the first has any effect.
    sold = min((claim.fact.day for claim in claims.standing if isinstance(claim.fact, Sale)), default=None)
    return {c.record.id: c for c in imported if not isinstance(c.fact, Sale) or c.fact.day == sold}


def effect_on(
    serial: str, unit: ListedUnit | None, records: Sequence[Record], before: UnitClaims, after: UnitClaims
) -> UnitEffect:
    """Find what a unit gains, has changed and loses, from its claims. `records` are those on file."""
    rows = rows_by_id(unit)
    old = _counting(before)
    new = _counting(after)
    gained = {name: claim for name, claim in new.items() if name not in old and name[ID_IN_TAG] in rows}
    adds = dict(gained)
    changes = []
    drops = []
    for name, claim in old.items():
        if name not in after.losers:
            if unit and name in new and _has_other_work(job := new[name].fact, claim.fact):
                # This version of the job still counts, but the files are an older export with more of its
                # bookings.
                own = [row for fact, row in unit.facts if first_day(fact) == first_day(job)]
                changes += [Replacement(Logged(job, row), claim.fact, date.min) for row in own[:1]]
            continue
        fate, successor = after.losers[name]
        if successor is None and fate is Rejection.DROPPED:
            successor = _corrected_by(claim.fact, list(adds.values()))
        if fate is Rejection.CANCELLED or not successor:
            drops.append(Drop(claim.fact, fate is Rejection.CANCELLED, *_origin(claim, records, before)))
        elif (row := rows.get(successor.record.id[ID_IN_TAG])) is not None:
            if _closes(successor.fact, claim.fact):
                continue
            adds.pop(successor.record.id, None)
            if fate is Rejection.DROPPED or not says_the_same(successor.fact, claim.fact):
                day = before.index.day_of(claim.listers)
                changes.append(Replacement(Logged(successor.fact, row), claim.fact, day))
    positions = positions_by_id(unit) if unit else {}
    in_order = sorted(adds, key=lambda name: (rows[name[ID_IN_TAG]], first_day(adds[name].fact)))
    added = [positions[name[ID_IN_TAG]] for name in in_order]
    outdated = sum(
        fate is Rejection.DROPPED and name[ID_IN_TAG] in rows for name, (fate, _) in after.losers.items()
    )
    listed = sum(each.kind is not Cancellation for each in unit.outlines) if unit else 0
    known = (
        listed - len(added) - len({(change.new.row, type(change.new.fact)) for change in changes}) - outdated
    )
    return UnitEffect(serial, not before.standing, unit, added, changes, drops, max(known, 0), outdated)


def counts_already(unit: ListedUnit, before: UnitClaims) -> bool:
    """Tell whether each of a unit's facts in the files is on file as it stands."""
    on_file = defaultdict(list)
    for claim in before.standing:
        on_file[type(claim.fact), first_day(claim.fact)].append(claim.fact)
    return all(
        any(says_the_same(fact, old) for old in on_file[type(fact), first_day(fact)])
        for fact, _ in unit.facts
    )


def _has_other_work(new: Fact, old: Fact) -> bool:
    return isinstance(new, Repair) and isinstance(old, Repair) and not says_the_same(new, old)


def _closes(new: Fact, old: Fact) -> bool:
    """Tell whether `new` ends the open stay `old`. The preview shows that as an addition, not a change."""
    return (
        isinstance(new, Stay)
        and isinstance(old, Stay)
        and old.open
        and not new.open
        and new.start == old.start
    )


def _corrected_by(old: Fact, gained: Sequence[Claim]) -> Claim | None:
    """Find the new repair that looks like a correction of a dropped one, to show the two as one change."""
    for claim in gained if isinstance(old, Repair) else ():
        if isinstance(new := claim.fact, Repair) and isinstance(old, Repair) and not is_from_bench(new):
            redated = not (old.job or new.job) and bool(parts_of(old)) and parts_of(new) == parts_of(old)
            if new.source is old.source and (same_job_number(new, old) or redated):
                return claim
    return None


def _origin(
    claim: Claim, records: Sequence[Record], claims: UnitClaims
) -> tuple[tuple[str, ...], int | None]:
    """Name the file that a fact on file came from and, if that is known, its row."""
    import_id, row = claims.release_2.origin(claim.record)
    sources = [made for made in claims.index.imports if made.import_id == import_id]
    for key, first_row in _rows_of(claim, records):
        made_it = [made for made in claims.index.imports if any(each.key == key for each in made.listings)]
        if made_it and (not sources or made_it[0].number < sources[0].number):
            sources, row = made_it, first_row
    if not sources:
        return (), None
    named: Mapping[str, str] = dict(zip(sources[0].files, sources[0].forms, strict=False))
    files = tuple(name for name, form in named.items() if form == claim.subject) or tuple(named)
    return files, row if len(files) == 1 else None


def _rows_of(claim: Claim, records: Sequence[Record]) -> Iterator[tuple[str, int]]:
    for entry in LISTING_ENTRY.bodies(records):
        for tag, row in zip(entry.adds, entry.rows, strict=True):
            if tag[ID_OF_TAG] == claim.record.id[ID_IN_TAG]:
                yield entry.listing, row
