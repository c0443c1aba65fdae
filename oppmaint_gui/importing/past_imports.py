"""This lists the earlier imports, any of which can be undone."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from oppmaint_core.formatting import day, listing
from oppmaint_core.history.importing.api import PastImport, list_imports, undo_import
from oppmaint_core.i18n import tr
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.basics import button, column, label, row
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.names import NameField
from oppmaint_gui.widgets.table import Cell, Row, TableView
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class UndoDialog(FormDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, past: PastImport) -> None:
        intro = tr(
            "{files}, imported {when}. {summary}\n\nHistory will be as if this import had never been made, "
            "here and on synced benches. What the bench recorded, other imports and the unit types stay.",
            files=_files(past),
            when=_when(past),
            summary=past.summary,
        )
        super().__init__(parent, tr("Undo an import"), intro, tr("Undo the import"))
        self.name = NameField(workspace)
        self.form.addRow(tr("&Your name"), self.name)

    def submit(self) -> None:
        self.author = self.name.author()


class PastImports(QWidget):
    """It is hidden while there are none."""

    # Takes the part numbers, and a sentence that says what was undone.
    undone = Signal(list, str)

    def __init__(self, workspace: Workspace, worker: Worker) -> None:
        """`worker` does the undoing, and its owner shows the progress and any failure."""
        super().__init__()
        self._workspace, self._worker, self._reader = workspace, worker, Worker(self)
        self._reader.failed.connect(worker.failed)
        self._imports: list[PastImport] = []
        headers = (tr("When"), tr("Unit type"), tr("Files"), tr("By"), tr("What it did"))
        self.table = TableView(tr("Earlier imports"), headers, stretch=len(headers) - 1)
        self.table.row_selected.connect(self._offer_undo)
        self.undo_button = button(tr("U&ndo this import…"), self._undo)
        heading = row(label(tr("Earlier imports"), "heading"), None, self.undo_button)
        self.setLayout(column(heading, (self.table, 1), spacing=4))
        worker.busy_changed.connect(self._offer_undo)
        self.hide()

    def load(self) -> None:
        store = self._workspace.store
        self._reader.start(lambda _: list_imports(store), self._show)

    def _show(self, imports: list[PastImport]) -> None:
        self._imports = imports
        self.table.set_rows([_row(past) for past in imports])
        self.setVisible(bool(imports))
        if imports:
            self.table.selectRow(0)
        self._offer_undo()

    def _selected(self) -> PastImport | None:
        at = self.table.currentIndex().row()
        return self._imports[at] if 0 <= at < len(self._imports) else None

    def _offer_undo(self) -> None:
        past = self._selected()
        self.undo_button.setEnabled(past is not None and not past.undone and not self._worker.busy)

    def _undo(self) -> None:
        past, store = self._selected(), self._workspace.store
        if not past or not supervisor_allows(self, self._workspace.settings):
            return
        dialog = UndoDialog(self, self._workspace, past)
        if dialog.ask():
            author = dialog.author
            self._worker.start(
                lambda progress: undo_import(store, past.id, author, progress).sentence(),
                lambda sentence: self.undone.emit(past.part_number.split(", "), sentence),
            )


def _when(past: PastImport) -> str:
    return f"{day(past.when.date())} {past.when:%H:%M}"


def _files(past: PastImport) -> str:
    return listing(past.files, 4)


def _row(past: PastImport) -> Row:
    who = ", ".join(filter(None, (past.person, past.station)))
    cells = (
        Cell(text, struck=bool(past.undone)) for text in (_when(past), past.part_number, _files(past), who)
    )
    return *cells, tr("Undone. {summary}", summary=past.summary) if past.undone else past.summary
