"""A repair's final tests. One may be recorded with the repair, and any number afterwards."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import listing
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.records.details import FinalTest
from oppmaint_core.history.records.later_test import LATER_TEST, LaterTest
from oppmaint_core.history.storage.records import Author, Record, standing
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr


def later_tests_by_decision(records: Iterable[Record]) -> dict[str, list[LaterTest]]:
    """Give the tests recorded after each decision, by its record's id. The last of each list counts.

    If two benches tested one repair unaware of each other, a failure outweighs a pass.
    """
    tests = defaultdict(list)
    for each in sorted(LATER_TEST.bodies(standing(list(records))), key=_order):
        tests[each.decision].append(each)
    return dict(tests)


def _order(later: LaterTest) -> tuple[int, bool, date, str]:
    return later.attempt, not later.test.passed, later.day, later.test.tester


def final_test_of(decision: RecordedDecision, records: Sequence[Record]) -> FinalTest | None:
    """Find, among the records of its unit, the latest test of a repair."""
    later = later_tests_by_decision(records).get(decision.record.id)
    return later[-1].test if later else decision.summary.details.test


def record_final_test(
    store: Store,
    decision: RecordedDecision,
    test: FinalTest,
    author: Author,
    today: date,
    device_id: str = "",
) -> None:
    """Add a test to a recorded repair. An earlier test stays on file and on the report."""
    record = decision.record
    records = store.of_unit(record.part_number, record.serial)
    decision.require_standing(records)
    check_final_test(test, work_done=decision.summary.repaired)
    attempt = sum(each.decision == record.id for each in LATER_TEST.bodies(records))
    day = max(today, decision.summary.day)
    body = LaterTest(decision=record.id, day=day, attempt=attempt, test=test, device_id=device_id)
    store.add([LATER_TEST.record(author, record.part_number, record.serial, body)])


def check_final_test(test: FinalTest, *, work_done: bool) -> None:
    """Raise InputError if the test names no tester, or if its result contradicts what else is recorded."""
    if not test.tester.strip():
        raise InputError(tr("Give the name of whoever made the final test."))
    if test.passed and not work_done:
        raise InputError(tr("A unit that was not repaired cannot have passed its final test."))
    outside = [reading.name for reading in test.readings if not reading.within_limits]
    if test.passed and outside:
        raise InputError(
            tr(
                "Outside its limits: {readings}. Check the reading, or record the test as failed.",
                readings=listing(outside),
            )
        )
