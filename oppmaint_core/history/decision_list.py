"""Recorded decisions with what became of them, and choosing among them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from oppmaint_core.errors import InputError
from oppmaint_core.history.catalogue import component_labels
from oppmaint_core.history.decisions import RecordedDecision
from oppmaint_core.history.reviews import Review, reviews_by_decision
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.records.decision import DECISION
from oppmaint_core.records.review import REVIEW
from oppmaint_core.records.withdrawal import WITHDRAWAL
from oppmaint_core.storage.records import Record, serial_key
from oppmaint_core.storage.store import Store

# What the list can be narrowed to, by the name of the ListedDecision property that tells.
FLAGS = {"overridden": "Overridden", "under_floor": "Under the floor", "awaits_review": "Not reviewed"}


@dataclass(frozen=True)
class ListedDecision(RecordedDecision):
    review: Review | None
    # The correction or withdrawal that struck it out.
    struck_by: Record | None
    # The latest component names, by case-folded id.
    names: Mapping[str, str]

    @property
    def counts(self) -> bool:
        return self.struck_by is None

    @property
    def status(self) -> str:
        if self.struck_by:
            return "Corrected" if DECISION.holds(self.struck_by) else "Withdrawn"
        return "Reviewed" if self.review else "Not reviewed"

    @property
    def overridden(self) -> bool:
        return self.summary.overridden

    @property
    def under_floor(self) -> bool:
        return not self.summary.done.meets_floor

    @property
    def awaits_review(self) -> bool:
        return self.counts and not self.review

    @property
    def spend(self) -> float:
        """Cash: parts and labour."""
        return self.summary.done.cost.parts + self.summary.done.cost.labour

    @property
    def benefit(self) -> float:
        """Expected, of the work done against repairing only what failed."""
        return self.summary.corrective.cost.total - self.summary.done.cost.total

    def labels(self, ids: Iterable[str]) -> list[str]:
        return [self.names.get(name.casefold(), name) for name in ids]

    @cached_property
    def searched_text(self) -> str:
        record, summary = self.record, self.summary
        parts = (*summary.failed, *summary.done.replace)
        words = [self.number, record.serial, record.part_number, record.person, self.status]
        words += [summary.reason, summary.correction, *parts, *self.labels(parts)]
        words += [self.review.reviewer, self.review.note] if self.review else []
        return serial_key("\n".join(words))


def list_decisions(store: Store, progress: Progress = no_progress) -> list[ListedDecision]:
    """All of them, the newest first."""
    decisions = store.of_kind(DECISION.name)
    related = [*decisions, *store.of_kind(WITHDRAWAL.name), *store.of_kind(REVIEW.name)]
    names = {part: component_labels(store, part) for part in {each.part_number for each in decisions}}
    listed: list[ListedDecision] = []
    for decision in _with_fates(decisions, related, names):
        progress(len(listed) / len(decisions), "Reading decisions…")
        listed.append(decision)
    return sorted(listed, key=lambda each: (each.summary.day, each.record.created_at))[::-1]


def look_up(store: Store, recorded: RecordedDecision) -> ListedDecision:
    """One decision as it stands now. Its components go by their ids."""
    record = recorded.record
    return next(_with_fates([record], store.of_unit(record.part_number, record.serial), {}))


def _with_fates(
    decisions: Sequence[Record], related: Sequence[Record], names: Mapping[str, Mapping[str, str]]
) -> Iterator[ListedDecision]:
    reviews = reviews_by_decision(related)
    strikers = sorted((r for r in related if r.supersedes), key=lambda r: (DECISION.holds(r), r.id))
    struck_by = {old: record for record in strikers for old in record.supersedes}
    for record in decisions:
        fate = reviews.get(record.id), struck_by.get(record.id)
        yield ListedDecision(
            record, RecordedDecision.of(record).summary, *fate, names.get(record.part_number, {})
        )


@dataclass(frozen=True)
class DecisionFilter:
    """Every part that is given must hold. Both days are included."""

    text: str = ""
    first_day: date | None = None
    last_day: date | None = None
    part_number: str = ""
    technician: str = ""
    # Keys of FLAGS.
    flags: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.first_day and self.last_day and self.first_day > self.last_day:
            raise InputError(f"From ({self.first_day}) is after To ({self.last_day}). Swap the dates.")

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
        """In words, all that it asks for but the dates."""
        named = (("type", self.part_number), ("technician", self.technician), ("search", self.text.strip()))
        flags = [FLAGS[flag].lower() for flag in self.flags]
        return [f'{what} "{value}"' for what, value in named if value] + flags
