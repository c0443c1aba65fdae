"""What the window needs of the bench."""

from oppmaint_core.workflows.bench.finishing import (
    LONGEST_NOTES,
    SignOff,
    fault_of_day,
    fitted_pieces,
    is_under_floor,
    likely_outcome,
    record_visit,
    snapshot_of,
    usual_day,
)
from oppmaint_core.workflows.bench.held_repairs import HeldRepair, held_repairs
from oppmaint_core.workflows.bench.known_unit import KnownUnit, load_known_unit
from oppmaint_core.workflows.bench.last_stay import LastStay, Question
from oppmaint_core.workflows.bench.lookup import Lookup, look_up
from oppmaint_core.workflows.bench.notices import Notice, notice_of
from oppmaint_core.workflows.bench.opening import (
    Opened,
    open_visit,
    visit_to_correct,
    visit_to_move,
    with_open_job,
)
from oppmaint_core.workflows.bench.own_plan import reversed_choice
from oppmaint_core.workflows.bench.readout import Readout
from oppmaint_core.workflows.bench.repair_date import with_day
from oppmaint_core.workflows.bench.sample_visit import sample_visit
from oppmaint_core.workflows.bench.shift import Shift
from oppmaint_core.workflows.bench.state import BenchState, Phase, ScanQuestion
from oppmaint_core.workflows.bench.time_entry import TimeEntry, read_time_run
from oppmaint_core.workflows.bench.unrecorded import Unrecorded
from oppmaint_core.workflows.bench.visit import MARK_LABELS, Mark, Visit
from oppmaint_core.workflows.bench.warm_up import load_ahead
from oppmaint_core.workflows.bench.wear import PieceAtAge, wear_of
from oppmaint_core.workflows.bench.worksheet import Worksheet

__all__ = [
    "LONGEST_NOTES",
    "MARK_LABELS",
    "BenchState",
    "HeldRepair",
    "KnownUnit",
    "LastStay",
    "Lookup",
    "Mark",
    "Notice",
    "Opened",
    "Phase",
    "PieceAtAge",
    "Question",
    "Readout",
    "ScanQuestion",
    "Shift",
    "SignOff",
    "TimeEntry",
    "Unrecorded",
    "Visit",
    "Worksheet",
    "fault_of_day",
    "fitted_pieces",
    "held_repairs",
    "is_under_floor",
    "likely_outcome",
    "load_ahead",
    "load_known_unit",
    "look_up",
    "notice_of",
    "open_visit",
    "read_time_run",
    "record_visit",
    "reversed_choice",
    "sample_visit",
    "snapshot_of",
    "usual_day",
    "visit_to_correct",
    "visit_to_move",
    "wear_of",
    "with_day",
    "with_open_job",
]
