"""This gives each fact of an export its id, and describes each subject as a listing.

Ids are hashes of the contents (content addressing), so a fact that every weekly export repeats is stored
once, and two PCs give it the same id. From here on a fact is kept as the text that will be stored, beside an
outline of its days. That takes less memory, and few facts are ever needed in full again.
"""

import hashlib
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from operator import add
from typing import NamedTuple

from oppmaint_core.history.exports.index import forms_of_stays
from oppmaint_core.history.exports.versions import known_since
from oppmaint_core.history.importing.storing.export import Export, ExportedUnit, Logged
from oppmaint_core.history.records.cancellation import Cancellation
from oppmaint_core.history.records.listing import (
    LISTED_KINDS,
    SUBJECTS,
    Fact,
    Listing,
    ListingSubject,
    first_day,
    last_day,
    subject_of,
    tag_of,
)
from oppmaint_core.history.records.repair import Repair, Source
from oppmaint_core.history.storage.records import ID_LENGTH, content_ids, short_hash


class Outline(NamedTuple):
    """This is a fact's kind and dates. Most steps need no more, and so never parse the fact itself."""

    kind: type[Fact]
    subject: ListingSubject
    first_day: date
    last_day: date
    known_since: date
    # The rest are about repairs.
    source: Source | None = None
    states_only_ages: bool = False
    # The unit was scrapped or returned unrepaired, and the log does not say when.
    has_undated_end: bool = False

    @property
    def is_open(self) -> bool:
        return self.last_day == date.max


@dataclass(slots=True)
class ListedUnit:
    """This holds one unit's facts in parallel sequences, which take far less memory than an object each."""

    serial: str
    key: str
    subjects: frozenset[ListingSubject]
    outlines: Sequence[Outline]
    rows: Sequence[int]
    # These have a line for each fact: its tag, and its record's id followed by the body.
    _tags: str
    _records: str
    _facts: list[Logged] | None = None

    @property
    def tags(self) -> list[str]:
        return self._tags.split()

    def about(self, subject: ListingSubject) -> Mapping[str, int]:
        """Give the position of each fact of a subject, by its tag."""
        if subject not in self.subjects:
            return {}
        return {tag: at for at, tag in enumerate(self._tags.split()) if self.outlines[at].subject == subject}

    def records(self, tags: Collection[str]) -> Iterator[tuple[str, str, str]]:
        """Yield the id, the kind and the body of the record of each fact that has one of these tags."""
        for tag, each, text in zip(
            self._tags.split(), self.outlines, self._records.split("\n"), strict=False
        ):
            if tag in tags:
                yield text[:ID_LENGTH], LISTED_KINDS[each.kind].name, text[ID_LENGTH:]

    @property
    def facts(self) -> list[Logged]:
        if self._facts is None:
            bodies = zip(self.outlines, self._records.split("\n"), self.rows, strict=False)
            self._facts = [Logged(each.kind.from_json(text[ID_LENGTH:]), row) for each, text, row in bodies]
        return self._facts


class UnitLister:
    """This turns exported units into listed ones. Equal outlines share one object, to save memory."""

    def __init__(self, filed_under: str) -> None:
        self._filed_under = filed_under
        self._outline: Callable[..., Outline] = cache(Outline)
        self._subjects = cache(frozenset[ListingSubject])

    def listed(self, units: Mapping[str, ExportedUnit]) -> Iterator[ListedUnit]:
        """Serialise, hash and outline the units' facts. Doing each for all facts at once is quicker."""
        facts = [fact for unit in units.values() for fact, _ in unit.facts]
        keys = [key for key, unit in units.items() for _ in unit.facts]
        rows = tuple([row for unit in units.values() for _, row in unit.facts])
        bodies = [fact.to_json() for fact in facts]
        kinds = [LISTED_KINDS[type(fact)].name for fact in facts]
        ids = content_ids(kinds, self._filed_under, keys, bodies)
        outlines = tuple([self._outline_of(fact) for fact in facts])
        tags = list(map(tag_of, facts, ids))
        subjects = [each.subject for each in outlines]
        records = list(map(add, ids, bodies))
        end = 0
        for key, unit in units.items():
            own = slice(end, end := end + len(unit.facts))
            yield ListedUnit(
                unit.serial,
                key,
                self._subjects(frozenset(subjects[own])),
                outlines[own],
                rows[own],
                "\n".join(tags[own]),
                "\n".join(records[own]),
            )

    def _outline_of(self, fact: Fact) -> Outline:
        first, last, known = first_day(fact), last_day(fact), known_since(fact)
        if isinstance(fact, Repair):
            about_repair = fact.source, not fact.is_visit, bool(fact.outcome and not fact.shipped)
            return self._outline(Repair, subject_of(fact), first, last, known, *about_repair)
        return self._outline(type(fact), subject_of(fact), first, last, known)


class _Extent:
    """This holds the hash, and the first and last dates, of an export's facts of one subject."""

    def __init__(self, subject: ListingSubject, units: Iterable[ListedUnit]) -> None:
        self.digest = hashlib.sha256()
        outlines = set[Outline]()
        for unit in units:
            if subject in unit.subjects:
                self.digest.update("".join(sorted(unit.about(subject))).encode())  # tags depend on the serial
                outlines.update(unit.outlines)
        facts = [each for each in outlines if each.subject == subject]
        self.sorts = {"repairs" if each.kind is Repair else "stays" for each in facts}
        self.last = max((each.known_since for each in facts), default=date.min)
        facts = [each for each in facts if not each.states_only_ages]  # they say nothing of the period
        self.first = min((each.first_day for each in facts), default=date.max)
        # Cancellations are left out: an export of recent and unfinished orders may have one from years ago.
        # So are jobs with an undated end, which may have come long after their receipt.
        facts = [each for each in facts if each.kind is not Cancellation and not each.has_undated_end]
        self.first_end = min((max(each.last_day, each.known_since) for each in facts), default=date.max)
        self.open_from = min((each.known_since for each in facts), default=date.max)


def listings_of(
    export: Export, units: Mapping[str, ListedUnit], filed_under: str, *, complete: bool
) -> Iterator[Listing]:
    """Describe each subject of an export, from its own contents alone. The units must be in order."""
    forms = [file.form for file in export.files]
    present = set(forms).union(*{unit.subjects for unit in units.values()})
    extents = {subject: _Extent(subject, units.values()) for subject in SUBJECTS if subject in present}
    last = max((extent.last for extent in extents.values()), default=date.min)
    without_rows = set(forms) - {file.form for file in export.files if file.has_rows}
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
            movements=export.movements if subject == "jobs" else None,
        )
        if subject == "stays":
            sorts = extent.sorts | ({"stays", "repairs"} if "stays" in forms else set())
            lacks = "".join({"stays", "repairs"} - sorts)
            listing = listing.model_copy(update={"forms": forms_of_stays(forms), "lacks": lacks})
        digest = short_hash(filed_under, listing.model_dump_json(), extent.digest.hexdigest())
        # A few first shipments among the rows of a job log are no whole sales list.
        is_whole = complete and (subject != "sales" or "sales" in forms or "events" in forms)
        is_whole = is_whole and subject not in without_rows
        derived = {"digest": digest, "last": max(extent.last, export.last_repair), "complete": is_whole}
        if subject == "jobs" and not export.covers_from:
            derived["open_from"] = extent.open_from
        yield listing.model_copy(update=derived)
