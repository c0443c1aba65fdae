"""What the window needs of the bench."""

from oppmaint_core.analysis.suspects.hint import Hint
from oppmaint_core.workflows.bench.ages import editable_age, entered_age, read_age, usual_age
from oppmaint_core.workflows.bench.answer import Answer, Option, analysis_of, answer_of, plans_compared
from oppmaint_core.workflows.bench.finishing import (
    LONGEST_NOTES,
    check_day,
    draft_of,
    evident_floor_reason,
    fitted_pieces,
    is_as_ordered,
    is_under_floor,
    one_reason_serves,
    outcome_of,
    possible_outcomes,
    record_later_test,
    record_visit,
    usual_day,
    with_day,
)
from oppmaint_core.workflows.bench.held_repairs import HeldRepair, held_repairs
from oppmaint_core.workflows.bench.known_unit import KnownUnit, load_known_unit, renew_check
from oppmaint_core.workflows.bench.last_stay import LastStay, StayQuestion
from oppmaint_core.workflows.bench.lookup import Lookup, look_up, look_up_serial
from oppmaint_core.workflows.bench.notices import (
    BenchNotice,
    final_test_status,
    hint_remarks,
    history_text,
    last_repair,
    notices_of,
    times_in_ten,
)
from oppmaint_core.workflows.bench.opening import (
    Opened,
    hint_for,
    open_visit,
    visit_to_correct,
    visit_to_move,
    with_open_job,
)
from oppmaint_core.workflows.bench.readout import Readout
from oppmaint_core.workflows.bench.state import BenchState, Shift
from oppmaint_core.workflows.bench.stock import mark_stock
from oppmaint_core.workflows.bench.time_entry import TimeEntry, read_time_run
from oppmaint_core.workflows.bench.unrecorded import Unrecorded
from oppmaint_core.workflows.bench.visit import FinalTestEntries, Finding, Mark, SignOff, Visit
from oppmaint_core.workflows.bench.warm_up import load_ahead, prepare_stored
from oppmaint_core.workflows.bench.work_order import (
    as_printed,
    issued,
    reversed_choice,
    share_order,
    with_change_answered,
    with_plan,
)
from oppmaint_core.workflows.bench.worksheet import Worksheet

__all__ = [
    "LONGEST_NOTES",
    "Answer",
    "BenchNotice",
    "BenchState",
    "FinalTestEntries",
    "Finding",
    "HeldRepair",
    "Hint",
    "KnownUnit",
    "LastStay",
    "Lookup",
    "Mark",
    "Opened",
    "Option",
    "Readout",
    "Shift",
    "SignOff",
    "StayQuestion",
    "TimeEntry",
    "Unrecorded",
    "Visit",
    "Worksheet",
    "analysis_of",
    "answer_of",
    "as_printed",
    "check_day",
    "draft_of",
    "editable_age",
    "entered_age",
    "evident_floor_reason",
    "final_test_status",
    "fitted_pieces",
    "held_repairs",
    "hint_for",
    "hint_remarks",
    "history_text",
    "is_as_ordered",
    "is_under_floor",
    "issued",
    "last_repair",
    "load_ahead",
    "load_known_unit",
    "look_up",
    "look_up_serial",
    "mark_stock",
    "notices_of",
    "one_reason_serves",
    "open_visit",
    "outcome_of",
    "plans_compared",
    "possible_outcomes",
    "prepare_stored",
    "read_age",
    "read_time_run",
    "record_later_test",
    "record_visit",
    "renew_check",
    "reversed_choice",
    "share_order",
    "times_in_ten",
    "usual_age",
    "usual_day",
    "visit_to_correct",
    "visit_to_move",
    "with_change_answered",
    "with_day",
    "with_open_job",
    "with_plan",
]
