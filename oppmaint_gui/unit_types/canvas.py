"""The editor's working area: the diagram with its tools, the table, and the links of one component."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QImage, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QSplitter, QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import listing
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.api import Component, UnitType, describe_changes
from oppmaint_core.workflows.diagram.api import placing
from oppmaint_core.workflows.editor.api import Draft, editing
from oppmaint_gui.unit_types.component_dialog import ComponentDialog
from oppmaint_gui.unit_types.editor_diagram import EditorDiagram
from oppmaint_gui.unit_types.link_list import LinkList
from oppmaint_gui.unit_types.looks import ComponentsTable
from oppmaint_gui.unit_types.spreadsheet_dialog import SpreadsheetDialog
from oppmaint_gui.unit_types.transfer import with_history_settled
from oppmaint_gui.unit_types.type_dialogs import GroupDialog
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import ElidedLabel, button, column, empty_state, panel, row
from oppmaint_gui.widgets.scrolling import Pages

_HINT = N_(
    "Drag a box to move it (Shift+arrows). Drag from its dot to what it hides (L). "
    "Ctrl+click boxes to group them (Space, then G)."
)
_NO_COMPONENTS = N_(
    "List what can be replaced in this unit, with its price, the time to take it out and its lifetime."
)


class Canvas(QWidget):
    """Applies each change to the draft, then emits `edited`; its owner answers with `show_draft`."""

    edited = Signal()

    def __init__(self, draft: Draft, banner: Banner, *, has_history: bool) -> None:
        super().__init__()
        self._draft, self._banner, self._has_history = draft, banner, has_history
        # The box to make current at the next showing.
        self._wanted = ""
        self.diagram = EditorDiagram()
        self.diagram.link_toggled.connect(self._toggle_link)
        self.diagram.box_moved.connect(self._move)
        self.diagram.edit_requested.connect(self.edit_component)
        self.diagram.remove_requested.connect(self.remove)
        self.diagram.group_requested.connect(self.edit_group)
        self.diagram.gesture_changed.connect(self._show_selection)
        self.hint = ElidedLabel(role="muted")
        self.table = ComponentsTable(self.diagram)
        self.table.row_activated.connect(self.edit_component)
        delete = QShortcut(QKeySequence.StandardKey.Delete, self.table, autoRepeat=False)
        delete.setContext(Qt.ShortcutContext.WidgetShortcut)
        delete.activated.connect(self.remove)
        self.links = LinkList()
        self.links.link_toggled.connect(self._toggle_link)

        self._selection_tools = (
            button(tr("&Edit…"), self.edit_component),
            button(tr("Re&move"), self.remove),
            button(
                tr("&Link"), self.diagram.start_link, tip=tr("Then choose the component that this one hides.")
            ),
            button(tr("Redundanc&y…"), self.edit_group),
        )
        self._view_tools = (
            button(tr("Arrange"), self._arrange, tip=tr("Lay the boxes out automatically.")),
            button(tr("Fit"), self.diagram.fit, tip=tr("Fit the diagram to its room.")),
        )
        adders = (
            button(tr("&Add…"), self.add_component),
            button(tr("&From a spreadsheet…"), self.add_from_spreadsheet),
        )
        self.tools = row(*adders, *self._selection_tools, None, *self._view_tools)
        working = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        working.addWidget(panel(column((self.diagram, 1), self.hint, spacing=3)))
        working.addWidget(panel(row((self.table, 1), self.links)))
        working.setSizes([360, 210])
        first = button(tr("Add a component…"), self.add_component, primary=True)
        from_file = button(tr("From a spreadsheet…"), self.add_from_spreadsheet)
        self._empty = empty_state(tr("No components yet"), tr(_NO_COMPONENTS), first, from_file)
        self._working = working
        self._pages = Pages(self._empty, working)
        self.setLayout(column(self.tools, (self._pages, 1)))

    def show_draft(self, picture: QImage | None) -> None:
        unit_type = self._draft.unit_type
        self._pages.setCurrentWidget(self._working if unit_type.components else self._empty)
        for tool in self._view_tools:
            tool.setEnabled(bool(unit_type.components))
        if unit_type.components:
            self.diagram.show_draft(unit_type, picture)
            known = (name for name in (self._wanted, self.diagram.current) if name in unit_type.ids)
            self.diagram.set_current(next(known, unit_type.ids[0]))
        self._wanted = ""
        self.table.show_type(unit_type)
        self._show_selection()

    def _current(self) -> Component | None:
        return self._draft.unit_type.by_id().get(self.diagram.current)

    def _label(self, name: str) -> str:
        return self._draft.unit_type.by_id()[name].label

    def _show_selection(self) -> None:
        current, diagram = self._current(), self.diagram
        for tool in self._selection_tools:
            tool.setEnabled(current is not None)
        if current:
            self.links.show_links(self._draft.unit_type, current)
        if diagram.link_from:
            first = self._label(diagram.link_from)
            hint = tr(
                "{first} comes out before… Click a box, or use the arrows and Enter. Esc cancels.",
                first=first,
            )
        elif diagram.arrow:
            first, then = map(self._label, diagram.arrow)
            hint = tr("{first} comes out before {then}. Delete removes this link.", first=first, then=then)
        elif diagram.marked:
            marked = listing(self._draft.unit_type.labels(diagram.marked), 5)
            hint = tr("Marked: {parts}. G makes them a redundancy group.", parts=marked)
        else:
            hint = tr(_HINT)
        self.hint.setText(hint)

    def apply(self, action: str, change: Callable[[UnitType], UnitType]) -> None:
        try:
            self._draft.apply(action, change(self._draft.unit_type))
        except InputError as error:
            self._banner.show_error(str(error))
        else:
            self._banner.clear()
            self.edited.emit()

    def add_component(self) -> None:
        self._ask_component(None)

    def edit_component(self) -> None:
        if current := self._current():
            self._ask_component(current)

    def _ask_component(self, before: Component | None) -> None:
        dialog = ComponentDialog(self, self._draft, before, has_history=self._has_history)
        if dialog.ask():
            self._wanted = dialog.component.id
            self.apply(
                tr(N_("Edit {part}") if before else N_("Add {part}"), part=dialog.component.label),
                lambda _: dialog.unit_type,
            )

    def paste(self) -> None:
        self.add_from_spreadsheet(QApplication.clipboard().text())

    def add_from_spreadsheet(self, pasted: str = "") -> None:
        before, dialog = self._draft.unit_type, SpreadsheetDialog(self, self._draft)
        if pasted:
            dialog.read(pasted)
        if not dialog.ask():
            return
        merged = dialog.unit_type
        if after := with_history_settled(self, before, merged) if self._has_history else merged:
            self.apply(dialog.windowTitle(), lambda _: after)
            said = " ".join(describe_changes(before, after, most=4)) or tr("The rows changed nothing.")
            self._banner.say(said, "good")

    def remove(self) -> None:
        """Remove the selected link or, if none is selected, the current component."""
        if self.diagram.arrow:
            self._toggle_link(*self.diagram.arrow)
        elif gone := self._current():
            self.apply(
                tr("Remove {part}", part=gone.label),
                lambda t: editing.remove_component(t, gone.id, self._draft.saved),
            )
            said = N_("Removed {part}. Ctrl+Z brings it back.")
            if gone.id in self._draft.unit_type.retired_ids:
                said = N_("Removed {part}. Its history stays on file. Ctrl+Z brings it back.")
            self._banner.say(tr(said, part=gone.label))

    def edit_group(self) -> None:
        dialog = GroupDialog(self, self._draft.unit_type, self.diagram.marked or {self.diagram.current})
        if dialog.ask():
            self.apply(dialog.windowTitle(), lambda _: dialog.unit_type)

    def _toggle_link(self, first: str, then: str) -> None:
        self.apply(
            tr("Link to {part}", part=self._label(then)), lambda t: editing.toggle_link(t, first, then)
        )

    def _move(self, name: str, x: float, y: float) -> None:
        self.apply(tr("Move {part}", part=self._label(name)), lambda t: placing.move_box(t, name, (x, y)))

    def _arrange(self) -> None:
        self.apply(tr("Arrange"), placing.arranged)
        self.diagram.fit()
