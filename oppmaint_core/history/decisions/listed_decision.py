"""A recorded decision together with what has become of it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from oppmaint_core.history.decisions.changed_ages import Recheck
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.decisions.reviews import Review
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.details import OUTCOME_LABELS
from oppmaint_core.history.records.withdrawal import WITHDRAWAL
from oppmaint_core.history.storage.records import Record, serial_key
from oppmaint_core.history.types.part_names import PartNames

_AFTER_REOPENING = {"waiting": "Completed", "sent_back": "Redone"}


def how_struck(striker: Record) -> str:
    """Say in a word what a correction or a withdrawal did to the decision that it supersedes."""
    if DECISION.holds(striker):
        return _AFTER_REOPENING.get(DECISION.body(striker).details.reopened or "", "Corrected")
    return (
        "Moved"
        if WITHDRAWAL.holds(striker) and WITHDRAWAL.body(striker).reason.startswith("Moved to ")
        else "Withdrawn"
    )


@dataclass(frozen=True)
class ListedDecision(RecordedDecision):
    """This is what the list shows and the reports print, beside the snapshot."""

    review: Review | None
    # The correction or withdrawal that struck it out.
    struck_by: Record | None
    names: PartNames
    recheck: Recheck

    @property
    def counts(self) -> bool:
        return self.struck_by is None

    @property
    def status(self) -> str:
        if self.struck_by:
            return how_struck(self.struck_by)
        if self.review:
            return self.review.verdict
        return "Not reviewed" if self.awaits_review else "Open"

    @property
    def job(self) -> str:
        return self.summary.details.job or self.recheck.job

    @property
    def outcome(self) -> str:
        return OUTCOME_LABELS[self.summary.details.outcome]

    @property
    def overridden(self) -> bool:
        return self.summary.overridden

    @property
    def under_floor(self) -> bool:
        return self.summary.repaired and not self.summary.done.meets_floor

    @property
    def ages_changed(self) -> bool:
        return self.recheck.ages_changed

    @property
    def sent_back(self) -> bool:
        return self.counts and bool(self.review and self.review.sent_back)

    @property
    def waiting(self) -> bool:
        return self.counts and self.summary.details.outcome == "waiting"

    @property
    def awaits_review(self) -> bool:
        """Tell whether a supervisor has yet to look at it. A unit that waits for parts is not done yet."""
        return self.counts and not self.review and not self.waiting

    @property
    def spend(self) -> float:
        """Give the cash spent on parts and labour."""
        cost = self.summary.done.cost
        return cost.parts + cost.labour if self.summary.repaired else 0.0

    @property
    def benefit(self) -> float:
        """Give the expected saving of the work done, against repairing only what failed."""
        return self.summary.corrective.cost.total - self.summary.done.cost.total

    def labels(self, ids: Iterable[str]) -> list[str]:
        """Name these pieces by their latest names, with a phrase for each component."""
        return self.names.phrases(ids)

    @cached_property
    def searched_text(self) -> str:
        record, summary, details = self.record, self.summary, self.summary.details
        parts = (*summary.failed, *summary.done.replace)
        words = [self.number, self.job, record.serial, record.part_number, record.person, self.status]
        words += [summary.reason, summary.correction, *parts, *map(self.names.component, parts)]
        words += [details.notes, details.floor_reason, details.moved_from, *details.lots.values()]
        words += [] if summary.repaired else [self.outcome]
        words += [self.review.reviewer, self.review.note] if self.review else []
        return serial_key("\n".join(words))
