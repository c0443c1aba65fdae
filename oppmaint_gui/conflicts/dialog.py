"""This dialog lists the conflicts, and lets a supervisor settle each."""

from collections.abc import Callable

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.history.api import Conflict, conflicts_of
from oppmaint_core.history.sync.api import TITLES, ConflictSides, compare, keep_both, keep_one
from oppmaint_core.i18n import tr
from oppmaint_gui.conflicts.sides import Sides
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, empty_state, label_for, panel, row
from oppmaint_gui.widgets.dialogs import Dialog
from oppmaint_gui.widgets.names import NameField
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.widgets.scrolling import Pages
from oppmaint_gui.widgets.table import TableView
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class ConflictsDialog(Dialog):
    def __init__(
        self, parent: QWidget, workspace: Workspace, part_number: str = "", serial: str = ""
    ) -> None:
        super().__init__(parent, tr("Conflicts"), QSize(1180, 600))
        self._workspace, self._scope = workspace, (part_number, serial)
        self._conflicts: list[Conflict] = []
        self._shown: Conflict | None = None
        self._allowed = False
        self._finder, self._comparer, self._writer = Worker(self), Worker(self), Worker(self)
        self.banner = Banner()
        self.list = TableView(tr("Conflicts"), (tr("Unit"), tr("What")))
        self.list.setFixedWidth(330)
        self.sides = Sides()
        self._nothing_left = empty_state(tr("No conflicts"), tr("There is nothing left to settle here."))
        self._pages = Pages(self.sides, self._nothing_left)
        self.settle_button = button(tr("&Settle"), self._settle, primary=True)
        self.name = NameField(workspace)
        self.name.setMaximumWidth(280)
        self._signing = panel(row(label_for(tr("&Your name"), self.name), self.name, self.settle_button))
        buttons = row(
            (ProgressStrip(self._finder, stay=True), 1), self._signing, button(tr("Close"), self.reject)
        )
        self.set_content(row(self.list, (self._pages, 1), spacing=16), self.banner, buttons)

        self.list.row_selected.connect(self._select)
        self.sides.chosen.connect(self._enable)
        for worker in (self._finder, self._comparer, self._writer):
            worker.failed.connect(self.banner.show_error)
            worker.busy_changed.connect(self._enable)
        self._writer.failed.connect(self._reload)
        self._reload()

    def _enable(self) -> None:
        busy = self._finder.busy or self._comparer.busy or self._writer.busy
        self.settle_button.setEnabled(bool(self._shown) and self.sides.has_choice() and not busy)

    def _reload(self) -> None:
        store, scope = self._workspace.store, self._scope
        self._finder.start(lambda progress: conflicts_of(store, *scope, progress), self._show_list)

    def _show_list(self, conflicts: list[Conflict]) -> None:
        place = min([*self.list.selected_rows(), len(conflicts) - 1]) if self._conflicts else 0
        self._conflicts, self._shown = conflicts, None
        self.list.set_rows([(" ".join(each.unit).strip(), tr(TITLES[each.kind])) for each in conflicts])
        self.list.setVisible(bool(conflicts))
        self._signing.setVisible(bool(conflicts))
        self._pages.setCurrentWidget(self.sides if conflicts else self._nothing_left)
        if conflicts:
            self.list.setFocus()
            self.list.selectRow(place)
            self._select(place)

    def _select(self, place: int) -> None:
        store, conflict = self._workspace.store, self._conflicts[place]
        self._shown = None
        self._comparer.start(lambda _: (conflict, compare(store, conflict)), self._show_sides)

    def _show_sides(self, found: tuple[Conflict, ConflictSides]) -> None:
        self._shown = found[0]
        self.sides.show_conflict(*found)
        self._enable()

    def _settle(self) -> None:
        conflict, side, strike = self._shown, self.sides.kept_side(), self.sides.strikes()
        try:
            author = self.name.author()
        except InputError as error:
            self.banner.show_error(str(error))
            return
        self._allowed = self._allowed or supervisor_allows(self, self._workspace.settings)
        if not conflict or not self._allowed:
            return
        store = self._workspace.store
        work: Callable[[object], None] = (
            (lambda _: keep_both(store, conflict, author))
            if side is None
            else (lambda _: keep_one(store, conflict, side, author, strike=strike))
        )
        self._writer.start(work, lambda _: self._settled(conflict))

    def _settled(self, conflict: Conflict) -> None:
        self.banner.say(
            tr("{unit} is settled. The earlier records stay visible.", unit=" ".join(conflict.unit).strip()),
            "good",
        )
        self._workspace.records_changed.emit()
        self._reload()

    def reject(self) -> None:
        if not self._writer.busy:  # else the screens would not hear of the new records
            self._finder.abandon()
            self._comparer.abandon()
            super().reject()


def settle_conflicts(parent: QWidget, workspace: Workspace, part_number: str = "", serial: str = "") -> None:
    """Show the conflicts of one unit, of one type or, by default, of the whole store, and wait."""
    dialog = ConflictsDialog(parent, workspace, part_number, serial)
    dialog.exec()
    dialog.deleteLater()
