"""What the technician says of a repair beyond which parts failed and which were replaced."""

from collections.abc import Mapping
from datetime import date
from typing import Literal

from oppmaint_core import formatting as fmt
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.reading import Reading
from oppmaint_core.schema import Amount, Frozen, Number

VisitOutcome = Literal["repaired", "no_fault", "waiting", "scrapped", "returned"]
# Pass a label to `tr` when it is shown.
OUTCOME_LABELS: dict[VisitOutcome, str] = {
    "repaired": N_("Repaired"),
    "no_fault": N_("No fault found"),
    "waiting": N_("Waiting for parts"),
    "scrapped": N_("Scrapped"),
    "returned": N_("Returned unrepaired"),
}
# With these outcomes the chosen plan was carried out. With any other, nothing was replaced.
WORK_DONE: tuple[VisitOutcome, ...] = ("repaired", "no_fault")
# Why a recorded decision was put on the bench again: it was wrong, its parts came, or a review sent it back.
Reopening = Literal["correction", "waiting", "sent_back"]


class Measurement(Frozen):
    """One reading of a final test. It carries its unit and limits, since the type's may change later."""

    name: str
    value: Number
    unit: str = ""
    low: Number | None = None
    high: Number | None = None

    @property
    def within_limits(self) -> bool:
        too_low = self.low is not None and self.value < self.low
        too_high = self.high is not None and self.value > self.high
        return not (too_low or too_high)


def with_unit(value: float, reading: Reading | Measurement) -> str:
    figure = fmt.plain_number(value)
    return f"{figure}\u00a0{reading.unit}" if reading.unit else figure


def limits_text(reading: Reading | Measurement) -> str:
    """Give the limits of a reading with their unit. The text is empty if there are none."""
    low, high = (None if end is None else with_unit(end, reading) for end in (reading.low, reading.high))
    if low and high:
        return tr("{low} to {high}", low=low, high=high)
    return f"≥\u00a0{low}" if low else f"≤\u00a0{high}" if high else ""


class FinalTest(Frozen):
    """The test of the whole unit after the work."""

    passed: bool
    tester: str
    readings: tuple[Measurement, ...] = ()
    # Set where a correction carries over a test that was made after the day of the repair.
    day: date | None = None


class RepairDetails(Frozen):
    """Both a decision's summary and its snapshot hold these. A usual repair leaves them all empty."""

    outcome: VisitOutcome = "repaired"
    # The workshop's job or RMA number.
    job: str = ""
    # The fault as the customer reported it.
    complaint: str = ""
    # True if the fault lay in something that the unit type does not list, such as a solder joint.
    unlisted_fault: bool = False
    # The device identifier on the unit's label (UDI-DI), such as a GTIN.
    device_id: str = ""
    # For the workshop's own use. The customer's copy leaves them out.
    notes: str = ""
    # The lot or serial of each part fitted, by piece id.
    lots: Mapping[str, str] = {}
    # The failed pieces that were mended, and so keep their age.
    mended: tuple[str, ...] = ()
    # The age in days and the price of each replacement that was not new, by piece id.
    used_ages: Mapping[str, float] = {}
    used_prices: Mapping[str, Amount] = {}
    # None if no test was recorded.
    test: FinalTest | None = None
    # True if the last time in service was a guess, or was not known.
    time_estimated: bool = False
    # True for further work on a unit that has not been in service since its last repair.
    final_test: bool = False
    # Why the unit was released under the reliability floor.
    floor_reason: str = ""
    # Set on a decision that supersedes an earlier one.
    reopened: Reopening | None = None
    # The pieces whose new part went in under the decision that this one takes the place of.
    already_fitted: tuple[str, ...] = ()
    # The wrong serial under which this repair was first recorded.
    moved_from: str = ""

    @property
    def work_done(self) -> bool:
        """Tell whether the chosen plan was carried out. A unit with no fault may get new parts too."""
        return self.outcome in WORK_DONE
