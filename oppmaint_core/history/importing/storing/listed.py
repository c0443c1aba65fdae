"""This gives each fact of an export its stored form and its tag, and describes each subject as a listing."""

import hashlib
from collections.abc import Iterator, Mapping
from datetime import date
from typing import NamedTuple

from oppmaint_core.history.exports.index import forms_of_stays
from oppmaint_core.history.exports.versions import known_since
from oppmaint_core.history.importing.storing.export import Export, Logged
from oppmaint_core.history.records.listing import (
    LISTED_KINDS,
    SUBJECTS,
    Listing,
    Subject,
    first_day,
    last_day,
    subject_of,
    tag_of,
)
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.storage.records import Author, Record, as_json, content_id, short_hash


class ListedUnit(NamedTuple):
    """These lists run in parallel, which takes much less memory than an object for each fact."""

    serial: str
    key: str
    facts: list[Logged]
    tags: list[str]
    bodies: list[str]

    @classmethod
    def of(cls, serial: str, key: str, facts: list[Logged], part_number: str) -> "ListedUnit":
        bodies = [as_json(fact.content()) for fact, _ in facts]
        tags = [
            tag_of(fact, content_id(LISTED_KINDS[type(fact)].name, part_number, key, (), body))
            for (fact, _), body in zip(facts, bodies, strict=True)
        ]
        return cls(serial, key, facts, tags, bodies)

    def without(self, rows: set[int]) -> "ListedUnit":
        kept = [at for at, (_, row) in enumerate(self.facts) if row not in rows]
        facts, tags = [self.facts[at] for at in kept], [self.tags[at] for at in kept]
        return self._replace(facts=facts, tags=tags, bodies=[self.bodies[at] for at in kept])

    def about(self, subject: Subject) -> dict[str, int]:
        """Give the position of each of its facts about one subject, by the fact's tag."""
        return {self.tags[at]: at for at, (fact, _) in enumerate(self.facts) if subject_of(fact) == subject}

    def record(self, at: int, part_number: str, author: Author) -> Record:
        kind = LISTED_KINDS[type(self.facts[at].fact)].name
        return author.from_body(kind, part_number, self.serial, self.bodies[at])


class _Extent:
    """This sums up the facts of one subject."""

    def __init__(self) -> None:
        self.first = self.first_end = date.max
        self.sorts: set[str] = set()
        self.digest = hashlib.sha256()


def listings_of(export: Export, units: Mapping[str, ListedUnit], *, complete: bool) -> Iterator[Listing]:
    """Describe each subject of an export, from its own contents alone. The units must be in order."""
    forms = [file.form for file in export.files]
    extents = {subject: _Extent() for subject in SUBJECTS if subject in forms}
    last = date.min
    for unit in units.values():
        for tag, (fact, _) in sorted(zip(unit.tags, unit.facts, strict=True), key=lambda pair: pair[0]):
            extent = extents.get(subject := subject_of(fact)) or extents.setdefault(subject, _Extent())
            extent.digest.update(tag.encode())  # the id in a tag depends on the serial too
            extent.sorts.add("repairs" if isinstance(fact, Repair) else "stays")
            last = max(last, known_since(fact))
            if not isinstance(fact, Repair) or fact.is_visit:  # stated ages say nothing of the period
                extent.first = min(extent.first, first_day(fact))
                extent.first_end = min(extent.first_end, last_day(fact))
    for subject in (subject for subject in SUBJECTS if subject in extents):
        extent = extents[subject]
        stated = export.as_of if subject == "stays" else export.known_until or export.as_of
        listing = Listing(
            subject=subject,
            digest="",
            day=stated or last,
            dated=bool(stated),
            first=export.covers_from or extent.first,
            first_end=date.min if export.covers_from else extent.first_end,
            failures_from=export.failures_from,
        )
        if subject == "stays":
            sorts = extent.sorts | ({"stays", "repairs"} if "stays" in forms else set())
            lacks = "".join({"stays", "repairs"} - sorts)
            listing = listing.model_copy(update={"forms": forms_of_stays(forms), "lacks": lacks})
        digest = short_hash(
            export.unit_type.part_number, listing.model_dump_json(), extent.digest.hexdigest()
        )
        # A few first shipments among the rows of a job log are no whole sales list.
        is_whole = complete and (subject != "sales" or "sales" in forms or "events" in forms)
        yield listing.model_copy(update={"digest": digest, "last": last, "complete": is_whole})
