"""The base of the main window's pages."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from oppmaint_gui.workspace import Workspace


class Screen(QWidget):
    """A screen is built when first opened. It reloads when records change or, if hidden, when next shown."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._out_of_date = True
        workspace.records_changed.connect(self._records_changed)

    def reload(self) -> None:
        """Read the store again, through a Worker."""
        raise NotImplementedError

    def take_scan(self, text: str) -> None:
        """Deal with a scan made while this screen shows. Unless overridden, the bench opens that unit."""
        self.workspace.scan_requested.emit(text)

    def may_close(self) -> bool:
        """Tell whether the window may close. A screen with unsaved work asks the user."""
        return True

    def _records_changed(self) -> None:
        self._out_of_date = not self.isVisible()
        if self.isVisible():
            self.reload()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._out_of_date:
            self._out_of_date = False
            self.reload()
