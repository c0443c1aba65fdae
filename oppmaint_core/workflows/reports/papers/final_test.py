"""The final test on paper: its result and readings, or the form on which to note them."""

from collections.abc import Sequence
from datetime import date

from oppmaint_core import formatting as fmt
from oppmaint_core.formats.document import Block, Heading, PrintedTable
from oppmaint_core.history.records.details import FinalTest, Measurement
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import Reading


def result_sentence(test: FinalTest, day: date) -> str:
    if test.passed:
        return tr("Final test passed on {date}, tested by {name}.", date=fmt.day(day), name=test.tester)
    return tr("Final test failed on {date}, tested by {name}.", date=fmt.day(day), name=test.tester)


def result_blocks(test: FinalTest, day: date) -> list[Block]:
    """Give a test's result, and a table of its readings. Those outside their limits are in bold."""
    result = Heading(result_sentence(test, day))
    if not test.readings:
        return [result]
    rows = [(each.name, _quantity(each.value, each), _limits(each), _verdict(each)) for each in test.readings]
    outside = [row for row, each in enumerate(test.readings) if not each.within_limits]
    headers = (tr("Reading"), tr("Measured"), tr("Limits"), tr("Result"))
    return [result, PrintedTable(headers, rows, numeric=[1], strong=outside)]


def signed_result(snapshot: Snapshot) -> list[Block]:
    """Give the test that was recorded together with the repair, if there was one."""
    test = snapshot.details.test
    return result_blocks(test, snapshot.day or date.today()) if test else []


def blank_form(readings: Sequence[Reading]) -> list[Block]:
    """Give a table in which the tester writes the readings that the unit type lists."""
    if not readings:
        return []
    rows = [(each.name, _limits(each) or each.unit, "") for each in readings]
    return [
        Heading(tr("Final test")),
        PrintedTable((tr("Reading"), tr("Limits"), tr("Measured")), rows, blanks=[2]),
    ]


def _quantity(value: float, reading: Reading | Measurement) -> str:
    figure = fmt.plain_number(value)
    return f"{figure}\u00a0{reading.unit}" if reading.unit else figure


def _limits(reading: Reading | Measurement) -> str:
    low, high = (None if end is None else _quantity(end, reading) for end in (reading.low, reading.high))
    if low and high:
        return tr("{low} to {high}", low=low, high=high)
    return f"≥\u00a0{low}" if low else f"≤\u00a0{high}" if high else ""


def _verdict(reading: Measurement) -> str:
    if reading.low is None and reading.high is None:
        return ""
    return tr("Within limits") if reading.within_limits else tr("Outside limits")
