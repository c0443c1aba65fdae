"""This holds which exports list which tags, for every unit of a type.

That is far quicker to load than the units' records, and is enough for most of an import's comparisons.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cached_property

from oppmaint_core.history.exports.claims import Claim, read_claims
from oppmaint_core.history.exports.index import Exports, index_of
from oppmaint_core.history.exports.versions import known_since
from oppmaint_core.history.records.listing import (
    LISTING_ENTRY,
    PLAIN_KINDS,
    ROW_LEFT_OUT,
    ListingEntry,
    ListingSubject,
    day_of_tag,
    first_day,
    last_day,
)
from oppmaint_core.history.records.loss import LOSS
from oppmaint_core.history.records.withdrawal import WITHDRAWAL
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.history.storage.store import Store


class OnFile:
    def __init__(self, store: Store, part_number: str) -> None:
        self.store, self.part_number = store, part_number
        # Ids are made with the number under which the type is filed, so that they outlast a renumbering.
        self.filed_under = store.filing().filed(part_number)
        self.of_type = store.of_type(part_number)
        self.index = index_of(self.of_type)
        # The units whose tags do not tell all, since they have bench work, withdrawals or an older release's
        # facts.
        kinds = [kind.name for kind in (*PLAIN_KINDS.values(), WITHDRAWAL)]
        self.with_other_records = store.serial_keys_with(kinds, part_number)
        # An import stores all the facts of these units again, which brings back any that were lost.
        self.with_losses = store.serial_keys_with([LOSS.name], part_number) - {""}

    @cached_property
    def _entries(self) -> tuple[dict[str, str], dict[str, dict[str, Exports]]]:
        """Read each unit's serial and tags. This is done late, once the files' facts have left memory."""
        serials, bodies = {}, defaultdict(list)
        for key, serial, body in self.store.bodies_of_kind(LISTING_ENTRY.name, self.part_number):
            serials[key] = serial
            bodies[key].append(body)
        listers = {key: self.index.listers(map(ListingEntry.from_json, bodies.pop(key))) for key in serials}
        return serials, listers

    @cached_property
    def serials(self) -> dict[str, str]:
        return self._entries[0]

    @cached_property
    def listers(self) -> dict[str, dict[str, Exports]]:
        """Give, by the key of each unit, the exports that list each of its tags."""
        return self._entries[1]

    @cached_property
    def keys(self) -> set[str]:
        """Give the key of each unit that has any record."""
        return {*self.serials, *self.store.serial_keys(self.part_number)}

    def tags(self, key: str, exports: Exports) -> dict[str, Exports]:
        """Give a unit's tags that any of these exports list, each with those that do."""
        if not exports or key not in self.listers:
            return {}
        return {tag: listers & exports for tag, listers in self.listers[key].items() if listers & exports}

    @cached_property
    def last_tags(self) -> dict[str, str]:
        """Give each unit's latest tag. An export that begins later and lacks the unit cannot affect it."""
        return {key: max(tags, default="") for key, tags in self.listers.items()}

    def first_days(self, key: str) -> dict[ListingSubject, date]:
        """Give the day of a unit's first fact, for each subject of which an export lists any."""
        days: dict[ListingSubject, date] = {}
        for tag, listers in sorted(self.listers.get(key, {}).items(), reverse=True):
            if listers and tag != ROW_LEFT_OUT:
                days[self.index.listings[listers.bit_length() - 1].subject] = day_of_tag(tag)
        return days

    def facts_about(self, key: str, subject: ListingSubject) -> dict[str, Exports]:
        tags = self.tags(key, exports) if (exports := self.index.of_subject[subject]) else {}
        tags.pop(ROW_LEFT_OUT, None)
        return tags

    def old_claims(self) -> Iterator[tuple[str, Claim]]:
        """Yield each fact that an earlier release imported, with its unit's key. This reads those units."""
        for records in self.store.of_units(self.part_number, sorted(self.with_other_records)):
            for claim in read_claims(records, self.index).standing:
                if claim.listers & ~self.index.of_this_release:
                    yield serial_key(claim.record.serial), claim

    @cached_property
    def last_old_date(self) -> date:
        """Give the last date in the files of earlier releases. An open stay's end was not in any file."""
        facts = (claim.fact for _, claim in self.old_claims())
        return max(
            (first_day(f) if last_day(f) == date.max else known_since(f) for f in facts), default=date.min
        )
