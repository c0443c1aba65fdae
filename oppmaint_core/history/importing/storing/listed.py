"""This gives each fact of an export its id, and describes each subject as a listing.

Ids are hashes of the contents (content addressing), so a fact that every weekly export repeats is stored
once, and two PCs give it the same id.
"""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from oppmaint_core.history.exports.index import forms_of_stays
from oppmaint_core.history.exports.versions import known_since
from oppmaint_core.history.importing.storing.export import Export, Logged
from oppmaint_core.history.records.cancellation import Cancellation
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
from oppmaint_core.history.storage.records import content_id, short_hash

_NOTHING: Mapping[str, int] = {}


class ListedUnit:
    """Its lists run in parallel, which takes much less memory than an object for each fact."""

    __slots__ = ("bodies", "by_subject", "facts", "key", "serial", "tags")

    def __init__(self, serial: str, key: str, facts: list[Logged], filed_under: str) -> None:
        self.serial, self.key, self.facts = serial, key, facts
        self.bodies = [fact.to_json() for fact, _ in facts]
        self.tags: list[str] = []
        # For each subject, the position of each of its facts by the fact's tag.
        self.by_subject: dict[Subject, dict[str, int]] = {}
        for at, (fact, _) in enumerate(facts):
            tag = tag_of(
                fact, content_id(LISTED_KINDS[type(fact)].name, filed_under, key, (), self.bodies[at])
            )
            self.tags.append(tag)
            self.by_subject.setdefault(subject_of(fact), {})[tag] = at

    def about(self, subject: Subject) -> Mapping[str, int]:
        return self.by_subject.get(subject, _NOTHING)

    def stored_form(self, at: int) -> tuple[str, str]:
        """Give the kind and the body of one fact's record."""
        return LISTED_KINDS[type(self.facts[at].fact)].name, self.bodies[at]


class _Extent:
    """This sums up the facts of one subject."""

    def __init__(self, subject: Subject, units: Iterable[ListedUnit]) -> None:
        self.digest, facts = hashlib.sha256(), []
        for unit in units:
            if positions := unit.about(subject):
                self.digest.update("".join(sorted(positions)).encode())  # a tag depends on the serial too
                facts += [unit.facts[at].fact for at in positions.values()]
        self.sorts = {"repairs" if sort is Repair else "stays" for sort in set(map(type, facts))}
        self.last = max(map(known_since, facts), default=date.min)
        if subject == "stays":  # stated ages say nothing of the period
            facts = [fact for fact in facts if not isinstance(fact, Repair) or fact.is_visit]
        self.first = min(map(first_day, facts), default=date.max)
        # A cancelled order never finishes, so a list of recent and unfinished orders has it for years.
        self.first_end = min(
            (last_day(f) for f in facts if not isinstance(f, Cancellation)), default=date.max
        )


def listings_of(
    export: Export, units: Mapping[str, ListedUnit], filed_under: str, *, complete: bool
) -> Iterator[Listing]:
    """Describe each subject of an export, from its own contents alone. The units must be in order."""
    forms = [file.form for file in export.files]
    told = {subject for unit in units.values() for subject in unit.by_subject}.union(forms)
    extents = {subject: _Extent(subject, units.values()) for subject in SUBJECTS if subject in told}
    last = max((extent.last for extent in extents.values()), default=date.min)
    silent = set(forms) - {file.form for file in export.files if file.has_rows}
    for subject, extent in extents.items():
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
        digest = short_hash(filed_under, listing.model_dump_json(), extent.digest.hexdigest())
        # A few first shipments among the rows of a job log are no whole sales list.
        is_whole = complete and (subject != "sales" or "sales" in forms or "events" in forms)
        is_whole = is_whole and subject not in silent
        yield listing.model_copy(
            update={"digest": digest, "last": max(extent.last, export.last_repair), "complete": is_whole}
        )
