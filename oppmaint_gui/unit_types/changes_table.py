"""A table of what a revision changes, with each value from and to."""

from collections.abc import Sequence

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView

from oppmaint_core.i18n import tr
from oppmaint_core.model.api import Change
from oppmaint_gui.widgets.table import TableView


class ChangesTable(TableView):
    """Its text wraps, since a value that is cut short would hide the change."""

    def __init__(self) -> None:
        super().__init__(tr("Changes"), (tr("What changed"), tr("Before"), tr("After")), stretch=-1)
        self.setWordWrap(True)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)

    def show_changes(self, changes: Sequence[Change]) -> None:
        self.set_rows(changes)
        self.resizeRowsToContents()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.resizeRowsToContents()
