"""What the window needs to list, review, export and print decisions. The blocks are in `formats.document`."""

from oppmaint_core.formats.tables.writer import SAVE_FILTER
from oppmaint_core.formats.work_order_code import read_work_order_code
from oppmaint_core.history.decisions.decision_list import (
    FLAGS,
    AgeChecker,
    DecisionFilter,
    FilterChoices,
    read_decisions,
)
from oppmaint_core.history.decisions.listed_decision import ListedDecision
from oppmaint_core.history.decisions.periods import named_periods
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.decisions.reviews import mark_reviewed
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.workflows.reports.decision_export import export_decisions
from oppmaint_core.workflows.reports.decision_lines import details, work_in_brief
from oppmaint_core.workflows.reports.papers.decision_report import decision_report
from oppmaint_core.workflows.reports.papers.work_order import work_order
from oppmaint_core.workflows.reports.period_summary import period_summaries
from oppmaint_core.workflows.reports.signing import Paper, reprints

__all__ = [
    "FLAGS",
    "SAVE_FILTER",
    "AgeChecker",
    "DecisionFilter",
    "FilterChoices",
    "ListedDecision",
    "Paper",
    "RecordedDecision",
    "Snapshot",
    "decision_report",
    "details",
    "export_decisions",
    "mark_reviewed",
    "named_periods",
    "period_summaries",
    "read_decisions",
    "read_work_order_code",
    "reprints",
    "work_in_brief",
    "work_order",
]
