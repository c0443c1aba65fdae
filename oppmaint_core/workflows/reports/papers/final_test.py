"""The final test on paper: its result and readings, or the form on which to note them."""

from collections.abc import Sequence
from datetime import date

from oppmaint_core import formatting as fmt
from oppmaint_core.formats.document import Block, Heading, PrintedTable
from oppmaint_core.history.records.details import FinalTest, Measurement, limits_text, with_unit
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.i18n import tr, tr_in
from oppmaint_core.model.unit_type import Reading


def result_sentence(test: FinalTest, day: date) -> str:
    if test.passed:
        return tr("Final test passed on {date}, tested by {name}.", date=fmt.day(day), name=test.tester)
    return tr("Final test failed on {date}, tested by {name}.", date=fmt.day(day), name=test.tester)


def result_blocks(test: FinalTest, day: date, listed: Sequence[Reading]) -> list[Block]:
    """Give a test's result and its readings. A pass also shows which of those `listed` it lacks."""
    rows = [
        (each.name, with_unit(each.value, each), limits_text(each), _verdict(each)) for each in test.readings
    ]
    taken = {each.name for each in test.readings}
    lacking = (each for each in listed if test.passed and each.name not in taken)
    rows += [(each.name, "–", limits_text(each), tr("No reading")) for each in lacking]
    outside = [row for row, each in enumerate(test.readings) if not each.within_limits]
    headers = (tr("Reading"), tr("Measured"), tr("Limits"), tr("Result"))
    table = [PrintedTable(headers, rows, numeric=[1], strong=outside)] if rows else []
    return [Heading(result_sentence(test, day)), *table]


def signed_result(snapshot: Snapshot) -> list[Block]:
    """Give the test that was recorded together with the repair, if there was one."""
    test, listed = snapshot.details.test, snapshot.decision.unit_type.readings
    return result_blocks(test, test.day or snapshot.day or date.today(), listed) if test else []


def blank_form(readings: Sequence[Reading]) -> list[Block]:
    """Give the boxes in which the tester notes the result, and the readings that the unit type lists."""
    rows = [(each.name, limits_text(each) or each.unit, "") for each in readings]
    measured = [PrintedTable((tr("Reading"), tr("Limits"), tr("Measured")), rows, blanks=[2])] if rows else []
    headers = (tr_in("a test", "Passed"), tr_in("a test", "Failed"), tr("Tested by"))
    return [
        Heading(tr("Final test")),
        *measured,
        PrintedTable(headers, [("", "", "")], ticks=[0, 1], blanks=[2]),
    ]


def _verdict(reading: Measurement) -> str:
    if reading.low is None and reading.high is None:
        return ""
    return tr("Within limits") if reading.within_limits else tr("Outside limits")
