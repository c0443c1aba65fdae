"""Printing the papers of decisions: drafts from the bench, and reprints of what was recorded."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from oppmaint_core.workflows.reports.api import (
    Paper,
    RecordedDecision,
    Snapshot,
    decision_report,
    reprints,
    work_order,
)
from oppmaint_gui.printing.output import write_pdf
from oppmaint_gui.printing.pages import Stationery
from oppmaint_gui.printing.preview import preview
from oppmaint_gui.workspace import Workspace


def show_decision_report(parent: QWidget, workspace: Workspace, snapshot: Snapshot) -> None:
    """Preview the report of the decision on the bench, as a draft."""
    preview(parent, workspace, lambda _: [decision_report(snapshot)])


def show_work_order(parent: QWidget, workspace: Workspace, snapshot: Snapshot) -> None:
    preview(parent, workspace, lambda _: [work_order(snapshot)])


def show_reprints(
    parent: QWidget, workspace: Workspace, decisions: Sequence[RecordedDecision], paper: Paper = "report"
) -> None:
    """Preview recorded decisions as they were signed, with whatever has become of them since."""
    preview(parent, workspace, partial(reprints, workspace.store, decisions, paper))


def write_decision_pdf(path: Path, workspace: Workspace, snapshot: Snapshot) -> None:
    """Write a draft report without a preview. Raises StorageError if the file cannot be written."""
    write_pdf(path, [decision_report(snapshot)], Stationery.of(workspace))
