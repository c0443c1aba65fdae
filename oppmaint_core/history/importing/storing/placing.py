"""This relates a new listing to those on file: its log, the listings that it overrides, and its base.

A listing is stored by delta encoding, as its differences from the earlier listing that is most like it. That
choice of a base saves room, and changes nothing else.
"""

from collections import Counter
from collections.abc import Collection, Mapping
from datetime import timedelta
from typing import NamedTuple

from oppmaint_core.history.exports.index import RELEASE_1, ExportIndex, Exports, members
from oppmaint_core.history.importing.storing.export import Export
from oppmaint_core.history.importing.storing.listed import ListedUnit
from oppmaint_core.history.importing.storing.on_file import OnFile
from oppmaint_core.history.records.listing import (
    DAY_OF_TAG,
    ROW_LEFT_OUT,
    Listing,
    ListingEntry,
    SameLog,
    first_day,
)

# A mistyped month or year puts an export at least this much too late.
LONG_QUIET = timedelta(days=28)


class Placed(NamedTuple):
    """This is a new listing, with its `base` and `after` filled in, and how it relates to those on file."""

    listing: Listing
    # The same export is on file already.
    is_known: bool
    # Its base, and the exports of its log, among those on file.
    base: Exports
    log: Exports
    # The records that join it to its log, where its base does not.
    links: tuple[SameLog, ...] = ()


def place(listing: Listing, export: Export, units: Mapping[str, ListedUnit], on_file: OnFile) -> Placed:
    index = on_file.index
    alike = (
        index.those(lambda each: (each.subject, each.forms) == (listing.subject, listing.forms)) & ~RELEASE_1
    )
    if not alike:
        return Placed(listing.model_copy(update={"after": _overridden(listing, 0, index)}), False, 0, 0)
    met, savings = _compare(listing, units, on_file)
    if alike & ~index.of_this_release and not met & alike:
        met |= _met_by_old_facts(listing, units, on_file)
    log = index.same_log(met & alike)
    named = _of_the_same_files(export, index) & alike if listing.complete else 0
    too_late = _dated_too_late(listing, log | index.same_log(named), units, savings, on_file)
    after = _overridden(listing, too_late, index)
    if known := _on_file_already(listing, after, index):
        return Placed(known, True, index.named([known.id]), index.same_log(index.named([known.id])))
    best = max(members(met & alike & index.of_this_release), key=savings.__getitem__, default=0)
    base = 1 << best if best and savings[best] > 0 else 0
    placed = listing.model_copy(update={"after": after, "base": index.listings[best].key if base else ""})
    others = index.one_of_each_log(log & ~index.same_log(base))
    links = (SameLog(listings=tuple(sorted((placed.id, *others)))),) if others else ()
    return Placed(placed, False, base, log | index.same_log(named), links)


def _compare(
    listing: Listing, units: Mapping[str, ListedUnit], on_file: OnFile
) -> tuple[Exports, Counter[int]]:
    """Compare a listing with the exports on file.

    Give those that have a fact of the same unit and day as it has. Also give, by position, how many fewer
    tags would have to be stored with each export as the base.
    """
    met = 0
    first = listing.first.isoformat()
    balance: Counter[Exports] = Counter()
    for key, last in on_file.last_tags.items():
        if (last >= first or key in units) and (stored := on_file.facts_about(key, listing.subject)):
            tags = units[key].about(listing.subject) if key in units else {}
            days = {tag[DAY_OF_TAG] for tag in tags}
            for tag, listers in stored.items():
                if tag[DAY_OF_TAG] in days:
                    met |= listers
                if tag >= first:
                    balance[listers] += 1 if tag in tags else -1
    savings: Counter[int] = Counter()
    for listers, saved in balance.items():
        for position in members(listers):
            savings[position] += saved
    return met, savings


def _met_by_old_facts(listing: Listing, units: Mapping[str, ListedUnit], on_file: OnFile) -> Exports:
    """Find the imports of releases 1 and 2 that have a fact of the same unit and day as the listing has."""
    met = 0
    for key, claim in on_file.old_claims():
        if claim.subject == listing.subject and key in units:
            day = first_day(claim.fact).isoformat()
            met |= claim.listers if any(tag.startswith(day) for tag in units[key].about(claim.subject)) else 0
    return met


def _of_the_same_files(export: Export, index: ExportIndex) -> Exports:
    files = {(file.name, file.form) for file in export.files}
    return index.those(
        lambda each: any(
            files & set(zip(made.files, made.forms, strict=False)) for made in index.brought_by[each.id]
        )
    )


def _overridden(listing: Listing, too_late: Exports, index: ExportIndex) -> tuple[str, ...]:
    """Give the ids of the exports that a listing overrides although their day is no earlier than its own.

    Only here does the order of importing count. Of two exports of one day, where either is complete, the one
    that was imported later is the user's correction of the other.
    """
    of_its_day = index.of_subject[listing.subject] & index.of_day(listing.day) & ~RELEASE_1
    overridden = too_late | (of_its_day if listing.complete else of_its_day & index.complete)
    return tuple(sorted(each.id for each in index.each(overridden)))


def _dated_too_late(
    listing: Listing, log: Exports, units: Mapping[str, ListedUnit], savings: Counter[int], on_file: OnFile
) -> Exports:
    """Find the exports of its log that were given too late a day, if the listing is complete.

    Such an export claims a later day than this one, but has no date in it after this one's day. So does a
    truly newer export after a quiet week, and that must keep its rank. More evidence is therefore needed:
    this listing has at least two facts from after the other's last date. If their days are four weeks or more
    apart, one such fact is enough, and so is having the very same facts.
    """
    index = on_file.index
    found = 0
    later = log & index.since(listing.day) & ~index.of_day(listing.day) if listing.complete else 0
    if not later or not listing.dated:
        return later & index.those(lambda each: not each.dated)
    days = [tag[DAY_OF_TAG] for unit in units.values() for tag in unit.about(listing.subject)]
    in_period = sum(day >= listing.first.isoformat() for day in days)
    for position in members(later):
        other, bit = index.listings[position], 1 << position
        if not bit & index.of_this_release:
            found |= bit * (on_file.last_old_date <= listing.day)
        elif other.last <= listing.day:
            beyond = sum(day > other.last.isoformat() for day in days)
            far_apart = index.days[position] - listing.day >= LONG_QUIET
            found |= bit * (beyond > 1 or (far_apart and (beyond > 0 or savings[position] == in_period)))
    return found


def _on_file_already(listing: Listing, after: tuple[str, ...], index: ExportIndex) -> Listing | None:
    """Find the same export on file. A complete one must be stored again if it now has more to correct."""
    same = [each for each in index.listings if each.digest == listing.digest]
    if not listing.complete:
        return next(iter(same), None)
    overridden = {name for each in index.listings for name in each.after}
    to_correct = set(after) - {each.id for each in same}
    return next(
        (x for x in same if x.complete and x.id not in overridden and to_correct <= set(x.after)), None
    )


def entry_of(
    placed: Placed, key: str, unit: ListedUnit | None, on_file: OnFile, export: Export, *, left_out: bool
) -> ListingEntry | None:
    """Give a unit's differences from the base, if it has any."""
    listing = placed.listing
    inherited: Collection[str] = on_file.tags(key, placed.base)
    if inherited and not placed.is_known:
        first = listing.first.isoformat()
        inherited = {tag for tag in inherited if tag >= first}
    tags = unit.about(listing.subject) if unit else {}
    adds = {tag: export.locate(unit.rows[at])[1] for tag, at in tags.items() if unit and tag not in inherited}
    drops = [tag for tag in inherited if tag not in tags and not (left_out and tag == ROW_LEFT_OUT)]
    if left_out and ROW_LEFT_OUT not in inherited:
        adds[ROW_LEFT_OUT] = 0
    if not adds and not drops:
        return None
    added = tuple(sorted(adds))
    return ListingEntry(listing.key, added, tuple(sorted(drops)), tuple(map(adds.__getitem__, added)))
