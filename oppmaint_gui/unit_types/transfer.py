"""Bringing a type file in, with the questions that it may raise."""

from datetime import date
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from oppmaint_core.formatting import listing
from oppmaint_core.history.api import (
    IMPORTED_FROM,
    PicturedType,
    Revision,
    TypeImport,
    current_revisions,
    prepare_import,
    read_type_file,
    save_edit,
)
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.api import UnitType, describe_changes, tracked_from, untracked_newcomers
from oppmaint_core.progress import Progress
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.unit_types.type_dialogs import DetailsDialog
from oppmaint_gui.widgets.dialogs import confirm, file_to_open, pick
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

TYPE_FILTER = N_("Unit types (*.toml)")
_TITLE = N_("Import a unit type")


def with_history_settled(parent: QWidget, before: UnitType, after: UnitType) -> UnitType | None:
    """Ask whether the history on file covers the components that `after` adds. Cancel gives None."""
    if not (added := untracked_newcomers(before, after)):
        return after
    text = tr(
        "New to this type: {parts}.\n\n"
        "Were these always in the units, with every replacement in the history on file? If not, track them "
        "from today: the bench then asks for their age in older units, and learning leaves those lives out.",
        parts=listing([component.label for component in added]),
    )
    choice = pick(
        parent, tr("History of new components"), text, tr("&Always there and logged"), tr("&Track from today")
    )
    if choice is None:
        return None
    return tracked_from(after, added, date.today()) if choice else after


class TypeImporter(QObject):
    """Stores a type file, then emits the workspace's `records_changed` and its own `imported`."""

    imported = Signal(str)
    failed = Signal(str)

    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent)
        self._widget, self._workspace = parent, workspace
        self._worker = Worker(self)
        self._worker.failed.connect(self.failed)

    def choose_file(self) -> None:
        if path := file_to_open(self._widget, tr(_TITLE), N_("Unit types (*.toml);;All files (*)")):
            self.open(path)

    def open(self, path: Path) -> None:
        store = self._workspace.store

        def read(_: Progress) -> tuple[TypeImport, list[str]]:
            taken = [revision.record.part_number for revision in current_revisions(store)]
            return prepare_import(store, read_type_file(path)), taken

        self._worker.start(read, lambda result: self._store(path, *result))

    def _store(self, path: Path, found: TypeImport, taken: list[str]) -> None:
        if not found.changes_nothing:
            if not supervisor_allows(self._widget, self._workspace.settings):
                return
            if not (agreed := self._agree(path, found, taken)):
                return
            found = agreed
        store = self._workspace.store
        author = self._workspace.author()
        note = IMPORTED_FROM.format(name=path.name)
        self._worker.start(
            lambda _: save_edit(store, found.pictured, author, note, found.stored), self._stored
        )

    def _agree(self, path: Path, found: TypeImport, taken: list[str]) -> TypeImport | None:
        unit_type, picture = found.pictured
        if found.pictured.picture_missing:
            text = tr(
                '{file} names the picture "{picture}", which is not in the same folder.',
                file=path.name,
                picture=unit_type.picture,
            )
            if not confirm(self._widget, tr(_TITLE), text, tr("Import without it")):
                return None
            unit_type = unit_type.model_copy(update={"picture": ""})
        if found.poses_as_sample:
            intro = tr(
                "{file} differs from the sample whose part number it has. Give it one of its own.",
                file=path.name,
            )
            dialog = DetailsDialog(self._widget, tr(_TITLE), unit_type, taken, intro)
            return TypeImport(PicturedType(dialog.unit_type, picture), None, 0) if dialog.ask() else None
        if stored := found.stored:
            changes = "\n".join(describe_changes(stored.unit_type, unit_type, most=10))
            text = tr(
                "{type} is already stored. This file would change it:\n\n{changes}",
                type=unit_type.part_number,
                changes=changes,
            )
            if not confirm(
                self._widget, tr(_TITLE), text, tr("Save as revision {number}", number=stored.number + 1)
            ):
                return None
            if found.units:
                if not (settled := with_history_settled(self._widget, stored.unit_type, unit_type)):
                    return None
                unit_type = settled
        return found._replace(pictured=PicturedType(unit_type, picture))

    def _stored(self, revision: Revision) -> None:
        self._workspace.records_changed.emit()
        self.imported.emit(revision.record.part_number)
