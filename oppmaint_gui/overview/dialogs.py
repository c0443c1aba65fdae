"""Acknowledging an alarm, and listing the units that it concerns."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.api import SAVE_FILTER, write_sheets
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.overview.api import Acknowledgements, Matter, serials_sheet
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, label, row
from oppmaint_gui.widgets.dialogs import Dialog, FormDialog, file_to_save
from oppmaint_gui.widgets.names import NameField
from oppmaint_gui.widgets.table import TableView
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class AcknowledgeDialog(FormDialog):
    """Stores the acknowledgement itself, so that a refusal shows here and the note stays."""

    def __init__(self, parent: QWidget, workspace: Workspace, matter: Matter) -> None:
        super().__init__(parent, tr("Acknowledge"), matter.sentence, tr("&Acknowledge"))
        self._store, self._matter, self._worker = workspace.store, matter, Worker(self)
        self.name, self.note = NameField(workspace), QLineEdit(maxLength=500, placeholderText=tr("Optional"))
        self.form.addRow(tr("Your &name"), self.name)
        self.form.addRow(tr("What is being &done"), self.note)
        self._worker.failed.connect(self.banner.show_error)

    def accept(self) -> None:
        store, matter, note = self._store, self._matter, self.note.text()
        if self._worker.busy or (alarm := matter.alarm) is None:
            return
        try:
            author = self.name.author()
        except InputError as error:
            self.banner.show_error(str(error))
            return
        self._worker.start(
            lambda _: Acknowledgements(store, matter.part_number).add(author, alarm.subject, note),
            lambda _: QDialog.accept(self),
        )

    def reject(self) -> None:
        if not self._worker.busy:  # the write cannot be called back
            super().reject()


class SerialsDialog(Dialog):
    def __init__(self, parent: QWidget, workspace: Workspace, matter: Matter) -> None:
        super().__init__(parent, tr("Units concerned"), QSize(480, 500))
        self._workspace, self._part_number, self._writer = workspace, matter.part_number, Worker(self)
        self._headers, self._rows = serials_sheet([matter])
        self.table, self.banner = TableView(tr("Units concerned"), self._headers[1:3]), Banner()
        self.table.set_rows([cells[1:3] for cells in self._rows])
        self.table.selectRow(0)
        self.table.row_activated.connect(self._open_unit)
        self._writer.failed.connect(self.banner.show_error)
        self.open_button = button(
            tr("&Show its history"), lambda: self._open_unit(self.table.currentIndex().row())
        )
        self.export_button = button(tr("&Export…"), self._export)
        buttons = row(self.open_button, self.export_button, None, button(tr("Close"), self.reject))
        self.set_content(column(label(matter.sentence, wrap=True), (self.table, 1)), self.banner, buttons)

    def _open_unit(self, index: int) -> None:
        self.accept()
        self._workspace.unit_requested.emit(self._part_number, self._rows[index][1])

    def _export(self) -> None:
        name = f"{tr('Units concerned')} {self._part_number}.xlsx"
        if path := file_to_save(self, tr("Export"), name, SAVE_FILTER):
            sheets = {tr("Units concerned"): (self._headers, self._rows)}
            self._writer.start(
                lambda _: write_sheets(path, sheets),
                lambda _: self.banner.say(tr("Exported to {file}.", file=path), "good"),
            )
