"""One stored type, to look at: its diagram and components, its policy and its revisions."""

from datetime import datetime

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QTabWidget

from oppmaint_core.formatting import day, listing
from oppmaint_core.history.api import StoredType
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.api import Change, policy_rows
from oppmaint_gui.diagram.view import DiagramView
from oppmaint_gui.unit_types.changes_table import ChangesTable
from oppmaint_gui.unit_types.looks import ComponentsTable, draw_type, image_of
from oppmaint_gui.widgets.basics import button, column, panel, row
from oppmaint_gui.widgets.table import Cell, TableView

_REVISION_HEADERS = (N_("Revision"), N_("Saved"), N_("By"), N_("Station"), N_("Note"), N_("Changes"))


def _saved_at(created_at: str) -> str:
    moment = datetime.fromisoformat(created_at).astimezone()
    return f"{day(moment.date())} {moment:%H:%M}"


class TypeTabs(QTabWidget):
    # Takes the index of an earlier revision.
    restore_requested = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.diagram = DiagramView()
        self.components = ComponentsTable(self.diagram)
        parts = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        parts.addWidget(self.diagram)
        parts.addWidget(self.components)
        parts.setSizes([270, 270])
        self.policy = TableView(tr("Policy"), (tr("Figure"), tr("Value")), stretch=1)
        self.revisions = TableView(tr("Revisions"), [tr(each) for each in _REVISION_HEADERS], stretch=5)
        self.revisions.row_selected.connect(self._revision_selected)
        self.changes = ChangesTable()
        self._changes: list[list[Change]] = []
        self.restore_button = button(
            tr("&Go back to this revision…"),
            lambda: self.restore_requested.emit(self.revisions.currentIndex().row()),
            tip=tr("Opens it in the editor. Saving it makes a new revision."),
        )
        revisions = column((self.revisions, 1), (self.changes, 1), row(None, self.restore_button))
        for title, layout in (
            (tr("Components"), column(parts)),
            (tr("Policy"), column(self.policy)),
            (tr("Revisions"), revisions),
        ):
            layout.setContentsMargins(0, 8, 0, 0)
            self.addTab(panel(layout), title)

    def show_type(self, stored: StoredType) -> None:
        unit_type, picture = stored.pictured
        draw_type(self.diagram, unit_type, image_of(picture), refit=True)
        self.components.show_type(unit_type)
        readings = [(tr("Final test"), reading.described()) for reading in unit_type.readings]
        self.policy.set_rows([*policy_rows(unit_type.policy, unit_type.currency), *readings])
        self._changes = stored.changes
        self.revisions.set_rows(
            [
                (
                    Cell(
                        revision.label if place else tr("{revision}, in force", revision=revision.label),
                        bold=not place,
                    ),
                    _saved_at(revision.record.created_at),
                    revision.record.person,
                    revision.record.station,
                    revision.note,
                    listing([change.what for change in changes], 3),
                )
                for place, (revision, changes) in enumerate(
                    zip(stored.revisions, stored.changes, strict=True)
                )
            ]
        )
        self.revisions.selectRow(0)
        self._revision_selected(0)

    def _revision_selected(self, place: int) -> None:
        self.restore_button.setEnabled(place > 0)
        self.changes.show_changes(self._changes[place])
