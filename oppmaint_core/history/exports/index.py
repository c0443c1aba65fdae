"""The index ranks a type's exports, and answers questions about sets of them.

A set of exports is a bit set: an integer with one bit for each listing, the newest having the highest. A
unit's ages then cost about the same after five hundred weekly imports as after one.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from weakref import WeakKeyDictionary

from oppmaint_core.history.exports.renames import Renames
from oppmaint_core.history.records.imports import IMPORT, UNDO, Import
from oppmaint_core.history.records.listing import (
    DAY_OF_TAG,
    EXTRACT,
    FLEET_FACTS,
    SAME_LOG,
    Fact,
    FleetFacts,
    Listing,
    ListingEntry,
    first_day,
    last_day,
    subject_of,
)
from oppmaint_core.history.records.stay import Removal, Stay
from oppmaint_core.history.storage.records import Record, TypeRecords, UnitRecords, standing

# A set of listings.
Exports = int
# Release 1 kept no list of imports. Its facts count as those of one export that is older than all others.
RELEASE_1: Exports = 1
_RELEASE_1 = Listing(subject="stays", digest="release 1", day=date.min, dated=False)
_indexes: WeakKeyDictionary[TypeRecords, "ExportIndex"] = WeakKeyDictionary()
_NO_RECORDS = TypeRecords()


def index_of(of_type: TypeRecords) -> "ExportIndex":
    if (index := _indexes.get(of_type)) is None:
        index = _indexes[of_type] = ExportIndex(of_type.records)
    return index


def type_records_of(records: Sequence[Record]) -> TypeRecords:
    """Give the type's records that came with a unit's. A plain list can hold only plain facts."""
    if isinstance(records, UnitRecords):
        return records.of_type
    assert not any(record.kind.startswith("listed") for record in records), "pass on the store's own list"
    return _NO_RECORDS


def members(exports: Exports) -> Iterator[int]:
    """Yield the position of each listing in a set, the newest first."""
    while exports:
        yield (position := exports.bit_length() - 1)
        exports ^= 1 << position


def release_2_listings(made: Import) -> list[Listing]:
    """Describe an import of release 2 as listings. What they list is in that release's own entries."""
    return [
        Listing(
            subject=subject,
            digest=f"{made.import_id} {subject}",
            day=made.as_of or date.min,
            # The events form may hold jobs too, but its day is not that of a job log.
            dated=bool(made.as_of) and (subject == "stays" or subject in made.forms),
            forms=forms_of_stays(made.forms) if subject == "stays" else (),
        )
        for subject in ("jobs", "sales", "stays")
    ]


def forms_of_stays(forms: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted({form for form in forms if form.startswith(("stays", "events"))}))


class ExportIndex:
    """This holds the listings of one type that count. A listing's position in `listings` is its bit."""

    def __init__(self, records: Sequence[Record]) -> None:
        """`records` are those of the type itself."""
        self.undone = {undo.import_id for undo in UNDO.bodies(records)}
        self.renames = Renames(records)
        self._import_records = IMPORT.among(records)
        self.imports = sorted(
            IMPORT.bodies(records), key=lambda made: (made.number, made.import_id, made.files)
        )
        self._stored = {listing.key: listing for made in self.imports for listing in made.listings}
        self._depths = _depths(self._stored)
        # The imports that have each listing and were not undone, by the listing's id.
        self.brought_by: dict[str, list[Import]] = defaultdict(list)
        counting = self._standing()
        days = _corrected_days(counting)
        # Each listing that counts, the oldest first, and the day that it is taken to be of.
        self.listings = [_RELEASE_1, *sorted(counting.values(), key=lambda each: (days[each.id], each.id))]
        self.days = [days.get(listing.id, date.min) for listing in self.listings]
        self.bits = {listing.id: 1 << at for at, listing in enumerate(self.listings)}

        self.of_subject = self._by(lambda each: each.subject)
        self.complete = self.those(lambda each: each.complete)
        # All but the listings that stand for the imports of releases 1 and 2.
        self.of_this_release = self.those(lambda each: each.key in self._stored)
        self.of_release_2 = self.since(date.min) & ~self.of_this_release & ~RELEASE_1
        self.stating_failures_from = self.those(lambda each: bool(each.failures_from))
        self._lacking = self._by(lambda each: each.lacks)
        self._overrides = [self.named(listing.after) for listing in self.listings]
        names = _log_names(self._links(records))
        logs = self._by(lambda each: names.get(each.id, each.id))
        self._logs = [logs[names.get(each.id, each.id)] for each in self.listings]

        self._heirs: dict[str, list[Listing]] = defaultdict(list)
        for listing in self._stored.values():
            self._heirs[listing.base].append(listing)
        self._firsts = sorted({listing.first.isoformat() for listing in self._stored.values()})
        self._inherited: dict[tuple[str, int], Exports] = {}
        # The first day of each period, by the id of the listing.
        self.begins = {listing.id: listing.first for listing in self.listings}
        for extract in EXTRACT.bodies(records):
            self.begins[extract.listing] = max(
                extract.complete_from, self.begins.get(extract.listing, date.min)
            )
        limits = (
            (self.begins[x.id], x.first_end, x.open_from, date.max if x.dated else x.day)
            for x in self.listings
        )
        self._limits = sorted({day for days in limits for day in days})
        self._periods: dict[tuple[int, int, int, bool], Exports] = {}
        self.from_the_beginning = self._from_the_beginning()
        heads = standing(FLEET_FACTS.among(records))
        self.fleet_facts = FLEET_FACTS.body(max(heads)) if heads else FleetFacts()

    def _standing(self) -> dict[str, Listing]:
        found: dict[str, Listing] = {}
        for made in self.imports:
            for listing in made.listings or release_2_listings(made):
                # A sync that was cut short may not have brought a listing's base yet.
                if made.import_id not in self.undone and (not made.listings or listing.key in self._depths):
                    found.setdefault(listing.id, listing)
                    self.brought_by[listing.id].append(made)
        return found

    def _from_the_beginning(self) -> Exports:
        """Give the job exports that reach back to their log's start.

        Those overlap the log's first export, and have its first finished job.
        """
        found = 0
        for log in {self._logs[position] for position in members(self.of_subject["jobs"])}:
            if not log & ~self.of_this_release:
                first_finished = min(max(each.first, each.first_end) for each in self.each(log))
                first_export_ends = min(each.last for each in self.each(log))
                found |= self.named(
                    each.id
                    for each in self.each(log)
                    if each.first_end == first_finished
                    and self.begins[each.id] == each.first <= first_export_ends
                )
        return found

    def those(self, holds: Callable[[Listing], bool]) -> Exports:
        """Give the listings that meet a condition."""
        return sum(1 << at for at, listing in enumerate(self.listings) if holds(listing))

    def _by(self, key: Callable[[Listing], str]) -> dict[str, Exports]:
        groups: dict[str, Exports] = defaultdict(int)
        for at, listing in enumerate(self.listings):
            groups[key(listing)] |= 1 << at
        return groups

    def named(self, ids: Iterable[str]) -> Exports:
        """Give those of the listings with these ids that count."""
        return sum({self.bits.get(name, 0) for name in ids})

    def each(self, exports: Exports) -> Iterator[Listing]:
        """Yield the listings of a set, the newest first."""
        return (self.listings[position] for position in members(exports))

    def _links(self, records: Sequence[Record]) -> Iterator[Sequence[str]]:
        """Yield the ids of listings that are known to be of one log."""
        yield from (link.listings for link in SAME_LOG.bodies(records))
        by_file: dict[tuple[object, ...], list[Listing]] = defaultdict(list)
        for made in self.imports:
            for listing in made.listings or release_2_listings(made):
                if base := self._stored.get(listing.base):
                    yield listing.id, base.id
                for name, form in zip(made.files, made.forms, strict=False):
                    if form == listing.subject or form in listing.forms:
                        by_file[name, listing.subject, listing.forms].append(listing)
        # A file's name alone shows the log only where the user has said that one file corrects another.
        yield from ([x.id for x in same] for same in by_file.values() if any(x.complete for x in same))

    def same_log(self, exports: Exports) -> Exports:
        """Give every export of the logs to which these belong."""
        found = 0
        while rest := exports & ~found:
            found |= self._logs[rest.bit_length() - 1]
        return found

    def one_of_each_log(self, exports: Exports) -> list[str]:
        """Give the id of the oldest of these exports in each log."""
        ids = []
        while exports:
            oldest = exports & -exports
            ids.append(self.listings[oldest.bit_length() - 1].id)
            exports &= ~self.same_log(oldest)
        return ids

    def day_of(self, exports: Exports) -> date:
        """Give the day of the newest of these."""
        return self.days[exports.bit_length() - 1]

    def since(self, day: date) -> Exports:
        """Give the exports of this day or a later one."""
        return (1 << len(self.days)) - (1 << bisect_left(self.days, day))

    def of_day(self, day: date) -> Exports:
        return (1 << bisect_right(self.days, day)) - (1 << bisect_left(self.days, day))

    def newest(self, exports: Exports) -> Exports:
        """Give the newest of these. There are several if they are of one day and nothing else orders them."""
        newest = exports & self.since(self.day_of(exports))
        for position in members(newest):
            newest &= ~self._overrides[position]
        return newest & self.complete or newest

    def has_ties(self) -> bool:
        """Tell whether any subject has several equally new exports, which may contradict each other."""
        return any(self.newest(exports).bit_count() > 1 for exports in self.of_subject.values() if exports)

    def record_of(self, exports: Exports) -> Record:
        """Give the record of an import that brought the newest of these."""
        made = self.brought_by[next(self.each(exports)).id][0]
        return min(
            record for record in self._import_records if IMPORT.body(record).import_id == made.import_id
        )

    def with_period_of(self, fact: Fact) -> Exports:
        """Give the exports whose period holds a fact, and whose files could tell of such a one."""
        is_job = subject_of(fact) == "jobs"
        return self.with_period(first_day(fact), last_day(fact), is_job=is_job) & self.able_to_list(fact)

    def with_period(self, start: date, end: date, *, is_job: bool) -> Exports:
        """Give the exports whose period holds a fact with these first and last days."""
        # The answer changes only at a period's limit, so it is cached by the place among those limits.
        is_open_job = is_job and end == date.max
        limits = self._limits
        stretch = (
            bisect_left(limits, start),
            bisect_right(limits, start),
            bisect_right(limits, end),
            is_open_job,
        )
        if (found := self._periods.get(stretch)) is None:
            found = self._periods[stretch] = self.those(
                lambda each: (
                    self.begins[each.id] <= start
                    and each.first_end <= end
                    and (not is_open_job or each.open_from <= start)
                    and (each.dated or start <= each.day)
                )
            )
        if is_open_job:
            # If the log's first row was an open job and was deleted, later exports begin after it. They still
            # cover it if they reach back to the log's start.
            found |= self.from_the_beginning & self.since(start)
        return found

    def able_to_list(self, fact: Fact) -> Exports:
        """Give the exports whose form can hold a fact of this sort."""
        sort = "stays" if isinstance(fact, Stay | Removal) else "repairs"
        return self.of_subject[subject_of(fact)] & ~self._lacking[sort]

    def listers(self, entries: Iterable[ListingEntry]) -> dict[str, Exports]:
        """Decode one unit's entries, bases first. Give for each tag the exports that list it."""
        known = [entry for entry in entries if entry.listing in self._depths]
        listers: dict[str, Exports] = {}
        for entry in sorted(known, key=lambda entry: self._depths[entry.listing]):
            for tag in entry.adds:
                listers[tag] = listers.get(tag, 0) | self._inheriting(entry.listing, tag)
            for tag in entry.drops:
                listers[tag] = listers.get(tag, 0) & ~self._inheriting(entry.listing, tag)
        return listers

    def _inheriting(self, key: str, tag: str) -> Exports:
        """Give the listings that an entry's tag applies to: the entry's own, and those based on it in turn.

        A listing inherits no tag from before its own period.
        """
        day = tag[DAY_OF_TAG]
        stretch = key, bisect_right(self._firsts, day)
        if (found := self._inherited.get(stretch)) is None:
            found = 0
            pending = [self._stored[key]]
            while pending:
                listing = pending.pop()
                bit = self.bits.get(listing.id, 0)
                if bit and self.listings[bit.bit_length() - 1].key == listing.key:
                    found |= bit
                pending += [
                    heir for heir in self._heirs.get(listing.key, ()) if heir.first.isoformat() <= day
                ]
            self._inherited[stretch] = found
        return found


def _depths(stored: dict[str, Listing]) -> dict[str, int]:
    """Give the length of each listing's chain of bases. One whose chain is broken is left out."""
    heirs = defaultdict(list)
    for key, listing in stored.items():
        heirs[listing.base].append(key)
    depths: dict[str, int] = {}
    pending = [(key, 0) for key in heirs[""]]
    while pending:
        key, depth = pending.pop()
        depths[key] = depth
        pending += [(heir, depth + 1) for heir in heirs[key]]
    return depths


def _corrected_days(listings: dict[str, Listing]) -> dict[str, date]:
    """Give each listing's day. One that was dated too late takes that of the export that corrected it."""
    days = {name: listing.day for name, listing in listings.items()}
    for listing in listings.values():
        for name in days.keys() & listing.after:
            days[name] = min(days[name], listing.day)
    return days


def _log_names(links: Iterable[Sequence[str]]) -> dict[str, str]:
    """Join linked listings into logs, by union-find. Give for each listing one that stands for its log."""
    groups: dict[str, list[str]] = {}
    for link in links:
        for name in link:
            one, other = groups.setdefault(link[0], [link[0]]), groups.setdefault(name, [name])
            if one is not other:
                smaller, larger = sorted((one, other), key=len)
                larger += smaller
                groups |= dict.fromkeys(smaller, larger)
    return {name: group[0] for name, group in groups.items()}
