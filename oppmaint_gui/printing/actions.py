"""Printing decisions. A `recorded` of None makes a draft."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from oppmaint_core.progress import Progress
from oppmaint_core.workflows.reports.api import (
    Document,
    ListedDecision,
    RecordedDecision,
    Snapshot,
    as_they_stand,
    decision_report,
    work_order,
)
from oppmaint_gui.printing.output import write_pdf
from oppmaint_gui.printing.pages import Stationery
from oppmaint_gui.printing.preview import preview
from oppmaint_gui.workspace import Workspace

Report = Callable[[Snapshot, ListedDecision | None], Document]


def _document(
    report: Report, workspace: Workspace, snapshot: Snapshot, recorded: RecordedDecision | None
) -> Document:
    return report(snapshot, as_they_stand(workspace.store, [recorded])[0] if recorded else None)


def show_decision_report(
    parent: QWidget, workspace: Workspace, snapshot: Snapshot, recorded: RecordedDecision | None = None
) -> None:
    preview(parent, workspace, lambda _: [_document(decision_report, workspace, snapshot, recorded)])


def show_work_order(
    parent: QWidget, workspace: Workspace, snapshot: Snapshot, recorded: RecordedDecision | None = None
) -> None:
    preview(parent, workspace, lambda _: [_document(work_order, workspace, snapshot, recorded)])


def show_reprints(
    parent: QWidget,
    workspace: Workspace,
    decisions: Sequence[RecordedDecision],
    report: Report = decision_report,
) -> None:
    """Preview recorded decisions from their snapshots, with whatever has become of them by now."""

    def compose(progress: Progress) -> list[Document]:
        documents: list[Document] = []
        for listed in as_they_stand(workspace.store, decisions):
            progress(len(documents) / len(decisions), "Reading decisions…")
            documents.append(report(listed.snapshot(workspace.store), listed))
        return documents

    preview(parent, workspace, compose)


def write_decision_pdf(
    path: Path, workspace: Workspace, snapshot: Snapshot, recorded: RecordedDecision | None = None
) -> None:
    """Write the report without a preview. Raises StorageError if the file cannot be written."""
    write_pdf(path, [_document(decision_report, workspace, snapshot, recorded)], Stationery.of(workspace))
