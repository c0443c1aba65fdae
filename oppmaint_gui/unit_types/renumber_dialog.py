"""Putting a stored type's part number right."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QLineEdit, QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.history.api import Revision, renumber
from oppmaint_core.i18n import tr
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.names import NameField
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class RenumberDialog(FormDialog):
    """Stores the new number. The type's revision in force is then in `saved`."""

    def __init__(self, parent: QWidget, workspace: Workspace, part_number: str) -> None:
        intro = tr(
            "All the units, repairs and decisions of {type} move to the new number, on every bench that "
            "syncs. Signed papers keep the number that they were signed with.",
            type=part_number,
        )
        super().__init__(parent, tr("Put the part number right"), intro, tr("Save"), QSize(520, 0))
        self._store, self._old = workspace.store, part_number
        self.part_number, self.name = QLineEdit(part_number), NameField(workspace)
        self.part_number.selectAll()
        self.form.addRow(tr("&Part number"), self.part_number)
        self.form.addRow(tr("&Your name"), self.name)
        self._worker = Worker(self)
        self._worker.failed.connect(self.banner.show_error)
        self._worker.busy_changed.connect(self.cancel_button.setDisabled)

    def accept(self) -> None:
        if self.put_off_by_a_scan() or self._worker.busy:
            return
        try:
            author = self.name.author()
        except InputError as error:
            self.banner.show_error(str(error))
            return
        store, old, new = self._store, self._old, self.part_number.text()
        self._worker.start(lambda _: renumber(store, old, new, author), self._stored)

    def reject(self) -> None:
        if not self._worker.busy:
            super().reject()

    def _stored(self, revision: Revision) -> None:
        self.saved = revision
        super().accept()
