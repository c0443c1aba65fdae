"""Listing the recorded decisions, and choosing among them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from itertools import islice
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.history.decisions.changed_ages import Recheck, ages_used, recheck
from oppmaint_core.history.decisions.final_tests import later_tests_by_decision
from oppmaint_core.history.decisions.listed_decision import ListedDecision
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.decisions.reviews import reviews_by_decision
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.later_test import LATER_TEST
from oppmaint_core.history.records.review import REVIEW
from oppmaint_core.history.records.withdrawal import WITHDRAWAL
from oppmaint_core.history.storage.records import Record, serial_key
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import Revision, component_labels, current_revisions
from oppmaint_core.history.types.part_names import PartNames
from oppmaint_core.history.units.timeline import build_timeline
from oppmaint_core.i18n import N_, tr
from oppmaint_core.progress import Progress, no_progress

_UNITS_A_STEP = 100
# What the list can be narrowed to, by the name of the ListedDecision property that tells.
FLAGS = {
    "awaits_review": N_("Not reviewed"),
    "ages_changed": N_("Ages changed"),
    "sent_back": N_("Sent back"),
    "waiting": N_("Waiting for parts"),
    "failed_test": N_("Failed final test"),
    "chance_too_low": N_("Below target"),
    "overridden": N_("Not as advised"),
}


def read_decisions(
    store: Store, progress: Progress = no_progress, known: Iterable[RecordedDecision] = ()
) -> list[ListedDecision]:
    """List every decision, the newest first. This is quick, since no age is checked yet.

    Those in `known` are reused, which saves parsing them again and then freeing thousands of old copies.
    """
    status = tr("Reading decisions…")
    decisions = store.of_kind(DECISION.name)
    related = [
        *decisions,
        *(r for kind in (WITHDRAWAL, REVIEW, LATER_TEST) for r in store.of_kind(kind.name)),
    ]
    listed: list[ListedDecision] = []
    for decision in _with_later_records(store, _parsed(decisions, known), related):
        progress(len(listed) / len(decisions), status)
        listed.append(decision)
    return sorted(listed, key=lambda each: (each.summary.day, each.record.created_at))[::-1]


def _parsed(records: Iterable[Record], known: Iterable[RecordedDecision]) -> Iterator[RecordedDecision]:
    by_id = {each.record.id: each for each in known}
    return (by_id.get(record.id) or RecordedDecision.of(record) for record in records)


def as_they_stand(store: Store, decisions: Sequence[RecordedDecision]) -> list[ListedDecision]:
    """Give these decisions with their reviews, corrections and ages as the records have them now."""
    units = {(each.record.part_number, each.record.serial) for each in decisions}
    related = [record for unit in units for record in store.of_unit(*unit)]
    return AgeChecker(store).check(list(_with_later_records(store, decisions, related)))


def _with_later_records(
    store: Store, decisions: Iterable[RecordedDecision], related: Sequence[Record]
) -> Iterator[ListedDecision]:
    reviews, tests = reviews_by_decision(related), later_tests_by_decision(related)
    types = {revision.record.part_number: revision.unit_type for revision in current_revisions(store)}

    @cache
    def names_of(part_number: str) -> PartNames:
        unit_type = types.get(part_number)
        return PartNames(unit_type, component_labels(store, part_number) if unit_type else None)

    # Where a decision was both withdrawn and corrected, the correction is named.
    superseding = sorted((r for r in related if r.supersedes), key=lambda r: (DECISION.holds(r), r.id))
    successors = {old: record for record in superseding for old in record.supersedes}
    for decision in decisions:
        record = decision.record
        yield ListedDecision(
            record,
            decision.summary,
            review=reviews.get(record.id),
            successor=successors.get(record.id),
            later_tests=tests.get(record.id, ()),
            names=names_of(record.part_number),
            recheck=Recheck(),
        )


class _UnitRecords(NamedTuple):
    records: Sequence[Record]
    decisions: Sequence[ListedDecision]

    def record_ids(self) -> list[str]:
        return [record.id for record in (*self.records, *(each.record for each in self.decisions))]


class AgeChecker:
    """This checks decisions' ages, and caches the results until a unit's records or its type change."""

    def __init__(self, store: Store) -> None:
        self._store = store
        # The results for each unit, by a hash of the revision and the records that they came from.
        self._checked: dict[int, dict[str, Recheck]] = {}

    def check(
        self, decisions: Sequence[ListedDecision], progress: Progress = no_progress
    ) -> list[ListedDecision]:
        """Give the same decisions, in the same order, with `recheck` filled in for those that count."""
        units = defaultdict[str, defaultdict[str, list[ListedDecision]]](lambda: defaultdict(list))
        for each in decisions:
            if each.counts:
                units[each.record.part_number][serial_key(each.record.serial)].append(each)
        found: dict[str, Recheck] = {}
        for revision in current_revisions(self._store):
            by_serial = units[revision.record.part_number]
            each_unit = self._store.of_units(revision.record.part_number, by_serial)
            while batch := list(islice(each_unit, _UNITS_A_STEP)):
                progress(len(found) / len(decisions), tr("Checking the ages of decisions…"))
                found |= self._check_units(
                    revision, [_UnitRecords(r, by_serial[serial_key(r[0].serial)]) for r in batch]
                )
        return [replace(each, recheck=found.get(each.record.id, Recheck())) for each in decisions]

    def _check_units(self, revision: Revision, units: Sequence[_UnitRecords]) -> dict[str, Recheck]:
        keys = [
            hash((revision.record.id, *(rival.record.id for rival in revision.rivals), *unit.record_ids()))
            for unit in units
        ]
        new = {key: unit for key, unit in zip(keys, units, strict=True) if key not in self._checked}
        used = ages_used(self._store, (each for unit in new.values() for each in unit.decisions))
        for key, unit in new.items():
            self._checked[key] = recheck(
                build_timeline(revision.unit_type, unit.records), unit.decisions, used
            )
        return {identity: check for key in keys for identity, check in self._checked[key].items()}


class FilterChoices(NamedTuple):
    """What a list of decisions can be narrowed to."""

    part_numbers: Sequence[str]
    technicians: Sequence[str]
    # How many decisions have each of FLAGS.
    flagged: Mapping[str, int]
    any_job: bool

    @classmethod
    def among(cls, decisions: Sequence[ListedDecision]) -> "FilterChoices":
        return cls(
            sorted({each.record.part_number for each in decisions}, key=str.casefold),
            sorted({each.record.person for each in decisions}, key=str.casefold),
            {flag: sum(getattr(each, flag) for each in decisions) for flag in FLAGS},
            any(each.job for each in decisions),
        )


@dataclass(frozen=True)
class DecisionFilter:
    """A decision must meet every condition that is given. Both days are included."""

    text: str = ""
    first_day: date | None = None
    last_day: date | None = None
    part_number: str = ""
    technician: str = ""
    # Keys of FLAGS.
    flags: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.first_day and self.last_day and self.first_day > self.last_day:
            raise InputError(
                tr(
                    "From ({first}) is after To ({last}). Swap the dates.",
                    first=fmt.day(self.first_day),
                    last=fmt.day(self.last_day),
                )
            )

    def apply(self, decisions: Iterable[ListedDecision]) -> list[ListedDecision]:
        first, last = self.first_day or date.min, self.last_day or date.max
        words = serial_key(self.text).split()
        return [
            each
            for each in decisions
            if first <= each.summary.day <= last
            and self.part_number in ("", each.record.part_number)
            and self.technician in ("", each.record.person)
            and all(getattr(each, flag) for flag in self.flags)
            and all(word in each.searched_text for word in words)
        ]

    def narrowings(self) -> list[str]:
        """List all that the filter asks for, except the dates."""
        given = filter(None, (self.part_number, self.technician, self.text.strip()))
        return [*given, *(tr(FLAGS[flag]) for flag in self.flags)]
