"""A recorded decision together with what has become of it: its review, tests, correction and ages."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from oppmaint_core.history.decisions.changed_ages import Recheck
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.decisions.recording import moved_to
from oppmaint_core.history.decisions.reviews import Review, Verdict
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.details import OUTCOME_LABELS, FinalTest, Reopening
from oppmaint_core.history.records.later_test import LaterTest
from oppmaint_core.history.records.own_notes import NONE_REACHES_FLOOR, shown_note
from oppmaint_core.history.storage.records import Record, serial_key
from oppmaint_core.history.types.part_names import PartNames
from oppmaint_core.i18n import N_, tr

# How another record took a decision's place.
Superseded = Literal["corrected", "completed", "redone", "moved", "withdrawn"]
Status = Literal["open", "not_reviewed"] | Verdict | Superseded
STATUS_LABELS: dict[Status, str] = {
    # Translators: the status of a repair that is not finished.
    "open": N_("In progress"),
    "not_reviewed": N_("Not reviewed"),
    "reviewed": N_("Reviewed"),
    "approved": N_("Approved"),
    # Translators: a supervisor sent the repair back to the technician.
    "sent_back": N_("Sent back"),
    "corrected": N_("Corrected"),
    "completed": N_("Completed"),
    "redone": N_("Redone"),
    "moved": N_("Moved"),
    "withdrawn": N_("Withdrawn"),
}
_AFTER_REOPENING: dict[Reopening | None, Superseded] = {"waiting": "completed", "sent_back": "redone"}


def how_superseded(successor: Record) -> Superseded:
    """Tell what a correction or a withdrawal did to the decision that it supersedes."""
    if DECISION.holds(successor):
        return _AFTER_REOPENING.get(DECISION.body(successor).details.reopened, "corrected")
    return "moved" if moved_to(successor) else "withdrawn"


def how_struck(successor: Record) -> str:
    """Say in a word what a correction or a withdrawal did to the decision that it supersedes."""
    return tr(STATUS_LABELS[how_superseded(successor)])


@dataclass(frozen=True)
class ListedDecision(RecordedDecision):
    """This is what the list shows, and what a reprint adds to the signed papers."""

    review: Review | None
    # The correction or withdrawal that took its place.
    successor: Record | None
    later_tests: Sequence[LaterTest]
    names: PartNames
    recheck: Recheck

    @property
    def counts(self) -> bool:
        return self.successor is None

    @property
    def status(self) -> Status:
        if self.successor:
            return how_superseded(self.successor)
        if self.review:
            return self.review.verdict
        return "not_reviewed" if self.awaits_review else "open"

    @property
    def status_label(self) -> str:
        return tr(STATUS_LABELS[self.status])

    @property
    def outcome_label(self) -> str:
        return tr(OUTCOME_LABELS[self.summary.details.outcome])

    @property
    def job(self) -> str:
        return self.summary.details.job or self.recheck.job

    @property
    def device_id(self) -> str:
        given = (self.summary.details.device_id, *(each.device_id for each in self.later_tests))
        return next(filter(None, given), "")

    @property
    def test(self) -> FinalTest | None:
        """Give the latest final test, which is the one that counts."""
        return self.later_tests[-1].test if self.later_tests else self.summary.details.test

    @property
    def failed_test(self) -> bool:
        return self.counts and self.test is not None and not self.test.passed

    @property
    def lacks_retest(self) -> bool:
        return self.counts and self.is_rework and self.test is None

    @property
    def overridden(self) -> bool:
        return self.summary.overridden

    @property
    def under_floor(self) -> bool:
        return self.summary.repaired and not self.summary.done.meets_floor

    @property
    def chance_too_low(self) -> bool:
        """Tell whether it went out under a floor that some repair could have reached."""
        return self.under_floor and self.summary.details.floor_reason != NONE_REACHES_FLOOR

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
        return self.summary.done.cost.now if self.summary.repaired else 0.0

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
        words = [self.number, self.job, record.serial, record.part_number, record.person, self.status_label]
        words += [shown_note(summary.reason), summary.correction, *parts, *map(self.names.piece, parts)]
        words += [details.complaint, details.notes, shown_note(details.floor_reason), details.moved_from]
        words += [self.outcome_label, self.device_id, *details.lots.values()]
        words += [self.review.reviewer, self.review.note] if self.review else []
        words += [self.test.tester] if self.test else []
        return serial_key("\n".join(words))
