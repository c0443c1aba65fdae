"""Editing one unit type, up to saving it as a revision."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QImage, QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from oppmaint_core.history.api import Overtaken, PicturedType, Revision, picture_name, save_edit
from oppmaint_core.history.storage.api import Author
from oppmaint_core.i18n import tr
from oppmaint_core.model.api import UnitType, carry_history, list_changes
from oppmaint_core.progress import Progress
from oppmaint_core.workflows.editor.api import Draft
from oppmaint_gui.unit_types.canvas import Canvas
from oppmaint_gui.unit_types.looks import image_of
from oppmaint_gui.unit_types.picture_file import PICTURE_FILTER, storable_picture
from oppmaint_gui.unit_types.readings_dialog import ReadingsDialog
from oppmaint_gui.unit_types.type_dialogs import DetailsDialog, SaveDialog
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import ElidedLabel, button, column, label, row, tooltip
from oppmaint_gui.widgets.dialogs import confirm, file_to_open
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class TypeEditor(QWidget):
    # Takes the Revision.
    saved = Signal(object)
    closed = Signal()

    def __init__(
        self,
        workspace: Workspace,
        start: PicturedType,
        based_on: Revision | None,
        taken: list[str],
        units: int,
    ) -> None:
        """`based_on` is None for a new type, which may not have a part number in `taken`."""
        super().__init__()
        self._workspace, self._based_on, self._taken = workspace, based_on, taken
        self.draft = Draft(start.unit_type, based_on.unit_type if based_on else None)
        # By name, every picture that undo or redo can bring back.
        self._pictures = {start.unit_type.picture: start.picture}
        self._images: dict[str, QImage | None] = {}
        self._worker, self.banner = Worker(self), Banner()
        self._worker.failed.connect(self.banner.show_error)
        self._worker.busy_changed.connect(self.setDisabled)

        self.title, self.state = ElidedLabel(role="title"), label(role="muted")
        details = button(tr("&Name and policy…"), self.edit_details)
        self.undo_button, self.redo_button = button(tr("Undo"), self.undo), button(tr("Redo"), self.redo)
        self.close_button = button(tr("&Close"), self.leave)
        self.save_button = button(tr("&Save…"), self.save, primary=True)
        heading = row(
            self.title,
            self.state,
            None,
            details,
            button(tr("Final &test…"), self.edit_readings, tip=tr("The readings that it may record.")),
            self.undo_button,
            self.redo_button,
            self.close_button,
            self.save_button,
        )
        self.canvas = Canvas(self.draft, self.banner, has_history=units > 0)
        self.canvas.edited.connect(self._show_draft)
        self.picture_button = button(
            tr("&Picture…"), self._choose_picture, tip=tr("A photo or drawing behind the boxes.")
        )
        self.no_picture_button = button(tr("No picture"), lambda: self._set_picture(None))
        self.canvas.tools.addWidget(self.picture_button)
        self.canvas.tools.addWidget(self.no_picture_button)
        self.setLayout(column(heading, (self.canvas, 1), self.banner, margin=10))
        shortcuts = (
            ("Ctrl+Z", self.undo),
            ("Ctrl+Y", self.redo),
            ("Ctrl+Shift+Z", self.redo),
            ("Ctrl+S", self.save),
            ("Ctrl+V", self.canvas.paste),
        )
        for keys, action in shortcuts:
            QShortcut(QKeySequence(keys), self).activated.connect(action)
        self.setFocusProxy(self.canvas.diagram)
        self._show_draft()

    def _show_draft(self) -> None:
        draft, name = self.draft, self.draft.unit_type.picture
        self.title.setText(draft.unit_type.title)
        origin = (
            tr("Editing revision {number}", number=self._based_on.number)
            if self._based_on
            else tr("New type")
        )
        self.state.setText(tr("{origin} · not saved", origin=origin) if draft.unsaved else origin)
        self.undo_button.setEnabled(bool(draft.undo_action))
        self.undo_button.setToolTip(tooltip(tr("Undo: {action} (Ctrl+Z)", action=draft.undo_action)))
        self.redo_button.setEnabled(bool(draft.redo_action))
        self.redo_button.setToolTip(tooltip(tr("Redo: {action} (Ctrl+Y)", action=draft.redo_action)))
        self.save_button.setEnabled(draft.unsaved and bool(draft.unit_type.components))
        self.picture_button.setEnabled(bool(draft.unit_type.components))
        self.no_picture_button.setVisible(bool(name))
        if name not in self._images:
            self._images = {name: image_of(self._pictures.get(name))}
        self.canvas.show_draft(self._images[name])

    def undo(self) -> None:
        self.draft.undo()
        self.banner.clear()
        self._show_draft()

    def redo(self) -> None:
        self.draft.redo()
        self.banner.clear()
        self._show_draft()

    def edit_details(self) -> None:
        taken = None if self._based_on else self._taken
        dialog = DetailsDialog(self, tr("Name and policy"), self.draft.unit_type, taken)
        if dialog.ask():
            self.canvas.apply(tr("Name and policy"), lambda _: dialog.unit_type)

    def edit_readings(self) -> None:
        dialog = ReadingsDialog(self, self.draft.unit_type)
        if dialog.ask():
            self.canvas.apply(dialog.windowTitle(), lambda _: dialog.unit_type)

    def _choose_picture(self) -> None:
        if path := file_to_open(self, tr("A photo or drawing of the unit"), PICTURE_FILTER):
            self.load_picture(path)

    def load_picture(self, path: Path) -> None:
        self._worker.start(lambda _: storable_picture(path), self._set_picture)

    def _set_picture(self, picture: bytes | None) -> None:
        name = picture_name(picture) if picture else ""
        self._pictures[name] = picture
        self.canvas.apply(tr("Picture"), lambda unit_type: unit_type.model_copy(update={"picture": name}))
        self.canvas.diagram.fit()
        self.setFocus()

    def save(self) -> None:
        if not self.save_button.isEnabled():
            return
        unit_type, based_on = self.draft.to_save, self._based_on
        changes = list_changes(based_on.unit_type, unit_type) if based_on else []
        dialog = SaveDialog(self, self._workspace, based_on.number + 1 if based_on else 1, changes)
        if dialog.ask():
            self._store(unit_type, dialog.author, dialog.note.text().strip(), based_on)

    def _store(self, unit_type: UnitType, author: Author, note: str, based_on: Revision | None) -> None:
        store = self._workspace.store
        pictured = PicturedType(unit_type, self._pictures.get(unit_type.picture))

        def attempt(_: Progress) -> Revision | Overtaken:
            try:
                return save_edit(store, pictured, author, note, based_on)
            except Overtaken as overtaken:
                return overtaken

        def finished(result: Revision | Overtaken) -> None:
            if isinstance(result, Revision):
                self.saved.emit(result)
                return
            text = "\n\n".join(
                (str(result), tr("Saving yours undoes that. It stays in the list of revisions."))
            )
            if confirm(self, tr("A newer revision"), text, tr("Save mine over it")):
                self._store(carry_history(result.newer.unit_type, unit_type), author, note, result.newer)
            else:
                self.banner.say(tr("Not saved. {reason}", reason=result), "warning")

        self._worker.start(attempt, finished)

    def may_leave(self) -> bool:
        text = tr("The changes to {type} are not saved.", type=self.draft.unit_type.title)
        return not self.draft.unsaved or confirm(self, tr("Unsaved changes"), text, tr("Discard them"))

    def leave(self) -> None:
        if self.may_leave():
            self.closed.emit()
