"""Recorded repairs that still need a technician: those waiting for parts, and those sent back."""

from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.decisions.reviews import reviews_by_decision
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.details import Reopening
from oppmaint_core.history.records.review import REVIEW
from oppmaint_core.history.records.withdrawal import WITHDRAWAL
from oppmaint_core.history.storage.records import superseded_ids
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.bench.visit import REOPENING_LABELS


class HeldRepair(NamedTuple):
    decision: RecordedDecision
    why: Reopening

    @property
    def title(self) -> str:
        record, summary = self.decision.record, self.decision.summary
        facts = (
            record.serial,
            record.part_number,
            summary.details.job,
            tr(REOPENING_LABELS[self.why]),
            fmt.day(summary.day),
        )
        return " · ".join(fact for fact in facts if fact)


def held_repairs(store: Store) -> list[HeldRepair]:
    """List them from every bench, the longest held first."""
    records = store.of_kind(DECISION.name)
    gone = superseded_ids([*records, *store.of_kind(WITHDRAWAL.name)])
    reviews, held = reviews_by_decision(store.of_kind(REVIEW.name)), []
    for decision in (RecordedDecision.of(record) for record in records if record.id not in gone):
        if decision.summary.details.outcome == "waiting":
            held.append(HeldRepair(decision, "waiting"))
        elif (review := reviews.get(decision.record.id)) and review.sent_back:
            held.append(HeldRepair(decision, "sent_back"))
    return sorted(held, key=lambda each: each.decision.summary.day)
