"""Recorded repairs that still need a technician: they wait for parts or for a test, or were sent back."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import Literal, NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.errors import StorageError
from oppmaint_core.history.decisions.final_tests import later_tests_by_decision
from oppmaint_core.history.decisions.recorded import RecordedDecision, latest_decision
from oppmaint_core.history.decisions.reviews import reviews_by_decision
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.later_test import LATER_TEST
from oppmaint_core.history.records.review import REVIEW
from oppmaint_core.history.records.stay import STAY
from oppmaint_core.history.records.withdrawal import WITHDRAWAL
from oppmaint_core.history.storage.records import standing, superseded_ids
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import N_, tr
from oppmaint_core.workflows.bench.visit import Visit

_Why = Literal["waiting", "sent_back", "failed_test", "untested"]
_LABELS: dict[_Why, str] = {
    "waiting": N_("Waiting for parts"),
    "sent_back": N_("Sent back"),
    "failed_test": N_("Failed final test"),
    "untested": N_("Not tested yet"),
}
# After this long, a unit has left the workshop although no record says so.
_TEST_DUE, _RETEST_DUE = timedelta(days=14), timedelta(days=90)
# More recent repairs of a type than this, all without a test, show that its tests are not recorded here.
_MOST_BEFORE_A_FIRST_TEST = 10
_MOST_NAMES = 3


class HeldRepair(NamedTuple):
    decision: RecordedDecision
    why: _Why
    # A sentence that names the parts, if the repair waits for some.
    parts: str = ""

    @property
    def awaits_test(self) -> bool:
        """Tell whether the record stays as it is, and only the unit goes back on the bench."""
        return self.why in ("failed_test", "untested")

    @property
    def visit(self) -> Visit:
        return Visit(part_number=self.decision.record.part_number, serial=self.decision.record.serial)

    @property
    def title(self) -> str:
        record, summary = self.decision.record, self.decision.summary
        facts = record.serial, record.part_number, summary.details.job, tr(_LABELS[self.why])
        return " · ".join(filter(None, (*facts, fmt.day(summary.day), self.parts)))


def held_repairs(store: Store, today: date) -> list[HeldRepair]:
    """List them from every bench, the longest held first."""
    records = store.of_kind(DECISION.name)
    gone = superseded_ids([*records, *store.of_kind(WITHDRAWAL.name)])
    reviews, held, done = reviews_by_decision(store.of_kind(REVIEW.name)), [], []
    for decision in (RecordedDecision.of(record) for record in records if record.id not in gone):
        if decision.summary.details.outcome == "waiting":
            held.append(HeldRepair(decision, "waiting", _parts_awaited(store, decision)))
        elif (review := reviews.get(decision.record.id)) and review.sent_back:
            held.append(HeldRepair(decision, "sent_back"))
        elif decision.summary.repaired and today - decision.summary.day <= _RETEST_DUE:
            done.append(decision)
    held += (each for each in _without_a_pass(store, done, today) if _is_still_here(store, each.decision))
    return sorted(held, key=lambda each: each.decision.summary.day)


def _parts_awaited(store: Store, waiting: RecordedDecision) -> str:
    """Name the parts that were out of stock or, if nobody marked any, all those of the work order."""
    try:
        decision = waiting.snapshot(store).decision
    except StorageError:  # its details have not been synced yet
        return ""
    if lacking := decision.awaited.union(decision.remedy.wait_for if decision.remedy else ()):
        return tr("Out of stock: {parts}.", parts=wording.named(decision, lacking, _MOST_NAMES))
    planned = wording.named(decision, decision.fitted, _MOST_NAMES)
    return tr("To replace: {parts}.", parts=planned) if planned else ""


def _without_a_pass(store: Store, done: Sequence[RecordedDecision], today: date) -> Iterator[HeldRepair]:
    """Find the repairs that failed their test or lack one. A workshop that records no tests lacks none."""
    later = later_tests_by_decision(store.of_kind(LATER_TEST.name))
    tests = [later[e.record.id][-1].test if e.record.id in later else e.summary.details.test for e in done]
    tested = {each.record.part_number for each, test in zip(done, tests, strict=True) if test}
    repairs = Counter(each.record.part_number for each in done)
    tested |= {name for name, count in repairs.items() if count <= _MOST_BEFORE_A_FIRST_TEST}
    for each, test in zip(done, tests, strict=True):
        is_due = each.record.part_number in tested and today - each.summary.day <= _TEST_DUE
        if test and not test.passed:
            yield HeldRepair(each, "failed_test")
        elif not test and (is_due or each.is_rework):
            yield HeldRepair(each, "untested")


def _is_still_here(store: Store, decision: RecordedDecision) -> bool:
    """Tell whether nothing later is on file for the unit: no further work, and no time in service."""
    records, summary = store.of_unit(decision.record.part_number, decision.record.serial), decision.summary
    has_left = any(stay.span[1] > (summary.day, summary.step) for stay in STAY.bodies(standing(records)))
    return latest_decision(records) == decision and not has_left
