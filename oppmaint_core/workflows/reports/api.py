"""What the window needs to list, review, export and print decisions. The blocks are in `reports.document`."""

from oppmaint_core.formats.document import Document
from oppmaint_core.formats.tables.writer import SAVE_FILTER
from oppmaint_core.history.decisions.decision_list import (
    FLAGS,
    AgeChecker,
    DecisionFilter,
    as_they_stand,
    read_decisions,
)
from oppmaint_core.history.decisions.listed_decision import ListedDecision
from oppmaint_core.history.decisions.periods import named_periods
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.decisions.reviews import mark_reviewed
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.workflows.reports.decision_report import decision_report
from oppmaint_core.workflows.reports.decision_table import details, export_decisions, work_in_brief
from oppmaint_core.workflows.reports.period_summary import period_summaries
from oppmaint_core.workflows.reports.savings import saving_in_brief, saving_sentence
from oppmaint_core.workflows.reports.work_order import work_order

__all__ = [
    "FLAGS",
    "SAVE_FILTER",
    "AgeChecker",
    "DecisionFilter",
    "Document",
    "ListedDecision",
    "RecordedDecision",
    "Snapshot",
    "as_they_stand",
    "decision_report",
    "details",
    "export_decisions",
    "mark_reviewed",
    "named_periods",
    "period_summaries",
    "read_decisions",
    "saving_in_brief",
    "saving_sentence",
    "work_in_brief",
    "work_order",
]
