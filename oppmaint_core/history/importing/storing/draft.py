"""A draft holds the records that an import would store for one type, and shows the history that results."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache, cached_property
from itertools import repeat
from typing import NamedTuple

from oppmaint_core.history.exports.fleet_facts import find_fleet_facts
from oppmaint_core.history.exports.index import Exports, index_of
from oppmaint_core.history.exports.itineraries import Itinerary, Step, itineraries_of, tags_of_old_facts
from oppmaint_core.history.exports.periods import coverage_of
from oppmaint_core.history.exports.survey import Surveyed, survey_records
from oppmaint_core.history.importing.storing.export import Export
from oppmaint_core.history.importing.storing.listed import ListedUnit, listings_of
from oppmaint_core.history.importing.storing.on_file import OnFile
from oppmaint_core.history.importing.storing.placing import entry_of, place
from oppmaint_core.history.records.imports import IMPORT, Import
from oppmaint_core.history.records.listing import (
    LISTING_ENTRY,
    ROW_LEFT_OUT,
    FleetFacts,
    Listing,
    ListingEntry,
    TagMark,
    day_of_tag,
)
from oppmaint_core.history.storage.records import (
    Author,
    Record,
    TypeRecords,
    UnitRecords,
    content_ids,
    serial_key,
)

_NOBODY = Author("", "")


class FleetAsDrafted(NamedTuple):
    facts: FleetFacts
    # How many units have each step as the last of their itinerary, not counting retired units.
    last_steps: Counter[Step]


class ImportDraft:
    def __init__(
        self,
        export: Export,
        units: Mapping[str, ListedUnit],
        flawed: Mapping[str, str],
        on_file: OnFile,
        *,
        complete: bool,
    ) -> None:
        """`units` are sorted by key. `flawed` has the serial of each unit with a row left out."""
        self.export, self.units, self.flawed, self.on_file = export, units, flawed, on_file
        self.part_number = on_file.part_number
        self.placed = [
            place(each, export, units, on_file)
            for each in listings_of(export, units, on_file.filed_under, complete=complete)
        ]
        self.is_known = all(each.is_known for each in self.placed)
        self.listed = Import(
            import_id="",
            number=1 + max((made.number for made in on_file.index.imports), default=0),
            undone=len(on_file.index.undone),
            files=tuple(file.name for file in export.files),
            forms=tuple(file.form for file in export.files),
            as_of=export.as_of,
            revision=export.revision,
            listings=tuple(each.listing for each in self.placed),
        )
        self.surveyed: list[Surveyed] = [link for each in self.placed for link in each.links]
        self._index_as_drafted()

    def store_nothing(self) -> None:
        """Empty the draft, since its files only repeat what is on file."""
        self.placed, self.is_known = [], True
        self._index_as_drafted()

    def add_surveyed(self, found: Iterable[Surveyed]) -> None:
        if new := [each for each in found if each not in self.surveyed]:
            self.surveyed += new
            self._index_as_drafted()

    def days_of(self, listing: Listing) -> list[date]:
        """Give the first day of each fact of a listing, whether it is new or on file."""
        if bit := self.on_file.index.bits.get(listing.id):
            tags = [tag for key in self.on_file.serials for tag in self.on_file.tags(key, bit)]
        else:
            tags = [tag for unit in self.units.values() for tag in unit.about(listing.subject)]
        return [day_of_tag(tag) for tag in tags if tag != ROW_LEFT_OUT]

    def _index_as_drafted(self) -> None:
        """Rebuild the index of the type's exports as it would be after the import."""
        own = (*self.export.type_records, *self.type_records(self.listed, _NOBODY))
        self.of_type = TypeRecords((*self.on_file.of_type.records, *own))
        self.index = index_of(self.of_type)

    @cached_property
    def fleet(self) -> FleetAsDrafted:
        """Work out the type's statistics from every unit's itinerary, as it would be after the import."""
        last_steps = Counter[Step]()
        until = coverage_of(self.index).until or date.max

        def itineraries() -> Iterator[Itinerary]:
            for itinerary in itineraries_of(self.index, self._tags_as_drafted()):
                first, last = itinerary[0], itinerary[-1]
                is_retired = first.mark is TagMark.SOLD and last.day < first.end <= until
                last_steps[last] += not is_retired
                yield itinerary

        return FleetAsDrafted(find_fleet_facts(self.index, itineraries()), last_steps)

    def _tags_as_drafted(self) -> Iterator[dict[str, Exports]]:
        """Give, for each unit, the exports that would list each of its tags."""
        on_file, index = self.on_file, self.index
        renumbered = cache(lambda exports: index.named(each.id for each in on_file.index.each(exports)))
        new = {
            each.listing.subject: index.named([each.listing.id]) for each in self.placed if not each.is_known
        }
        # What release 1 imported matters only for a unit of which no later export tells.
        old = on_file.with_other_records - (set() if index.of_release_2 else on_file.serials.keys())
        old_tags = {
            serial_key(records[0].serial): tags_of_old_facts(records, index)
            for records in on_file.store.of_units(self.part_number, sorted(old))
        }
        for key in self.keys:
            tags = {tag: renumbered(listers) for tag, listers in on_file.listers.get(key, {}).items()}
            if key in old_tags:
                tags |= old_tags[key]
            if unit := self.units.get(key):
                for tag, each in zip(unit.tags, unit.outlines, strict=True):
                    tags[tag] = tags.get(tag, 0) | new.get(each.subject, 0)
            if key in self.flawed:
                tags[ROW_LEFT_OUT] = tags.get(ROW_LEFT_OUT, 0) | sum(new.values())
            yield tags

    def type_records(self, listed: Import, author: Author) -> list[Record]:
        if self.is_known:
            return []
        surveyed = survey_records(self.surveyed, self.part_number, author)
        return [IMPORT.record(author, self.part_number, "", listed, id_from_content=True), *surveyed]

    @cached_property
    def keys(self) -> list[str]:
        """List the units in the files or on file. In this order, the database stores them most quickly."""
        return sorted([*self.units, *self.on_file.keys.union(self.flawed).difference(self.units)])

    def unit_records(self, keys: Sequence[str], author: Author = _NOBODY) -> Iterator[list[Record]]:
        """Yield each unit's new records: its listing entries, and the facts that those add.

        Serialising and hashing are each done for all these units at once, which is quicker.
        """
        on_file = self.on_file
        kind = LISTING_ENTRY.name
        entries = [self._entries(key) for key in keys]
        bodies = [entry.to_json() for own in entries for entry in own]
        owners = [key for key, own in zip(keys, entries, strict=True) for _ in own]
        written = zip(content_ids(repeat(kind), on_file.filed_under, owners, bodies), bodies, strict=True)
        part_number, time, station, person = self.part_number, author.time, author.station, author.person
        for key, own in zip(keys, entries, strict=True):
            unit = self.units.get(key)
            records = []
            added: set[str] = set()
            serial = unit.serial if unit else on_file.serials.get(key) or self.flawed.get(key, "")
            for entry in own:
                added.update(entry.adds)
                identity, body = next(written)
                records.append(Record(identity, kind, part_number, serial, time, station, person, (), body))
            if unit and (added or key in on_file.with_losses):
                for identity, name, body in unit.records(unit.tags if key in on_file.with_losses else added):
                    records.append(
                        Record(identity, name, part_number, serial, time, station, person, (), body)
                    )
            yield records

    def _entries(self, key: str) -> list[ListingEntry]:
        unit = self.units.get(key)
        on_file = self.on_file
        entries = []
        # A unit whose only row is faulty gets no entry, since that would put it on file.
        left_out = key in self.flawed and (key in on_file.keys or bool(unit and unit.rows))
        for placed in self.placed:
            if placed.is_known and key not in on_file.with_losses:
                continue
            if entry := entry_of(placed, key, unit, on_file, self.export, left_out=left_out):
                entries.append(entry)
        return entries

    def before_and_after(self, keys: Sequence[str]) -> Iterator[tuple[str, UnitRecords, UnitRecords]]:
        """Yield the records of these units, as they are and as they would be. The keys are in order."""
        found = self.on_file.store.of_units(
            self.part_number, (key for key in keys if key in self.on_file.keys)
        )
        waiting = next(found, None)
        for key in keys:
            stored: Sequence[Record] = ()
            if waiting and serial_key(waiting[0].serial) == key:
                stored, waiting = waiting, next(found, None)
            known = {record.id for record in stored}
            new = {record.id: record for record in next(self.unit_records([key])) if record.id not in known}
            yield (
                key,
                UnitRecords(stored, self.on_file.of_type),
                UnitRecords([*stored, *new.values()], self.of_type),
            )
