"""What the technician says of a repair beyond which parts failed and which were replaced."""

from collections.abc import Mapping
from typing import Literal

from oppmaint_core.schema import Frozen

Outcome = Literal["repaired", "waiting", "scrapped", "returned"]
OUTCOME_LABELS: dict[Outcome, str] = {
    "repaired": "Repaired",
    "waiting": "Waiting for parts",
    "scrapped": "Scrapped",
    "returned": "Returned unrepaired",
}
# Why a recorded decision was put on the bench again: it was wrong, its parts came, or a review sent it back.
Reopening = Literal["correction", "waiting", "sent_back"]


class RepairDetails(Frozen):
    """Both a decision's summary and its snapshot hold these. A usual repair leaves them all empty."""

    # With any outcome but "repaired", nothing was replaced.
    outcome: Outcome = "repaired"
    # The workshop's job or RMA number.
    job: str = ""
    notes: str = ""
    # The lot or serial of each part fitted, by piece id.
    lots: Mapping[str, str] = {}
    # The failed pieces that were mended, and so keep their age.
    mended: tuple[str, ...] = ()
    # The age in days of each replacement that was not new, by piece id.
    used_ages: Mapping[str, float] = {}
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
