"""Taking files that are dropped on a widget, or chosen in the system's dialog."""

from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QFileDialog, QWidget

_DRAGGING = (QEvent.Type.DragEnter, QEvent.Type.DragMove)


class FileDrop(QObject):
    """Lets files be dropped anywhere on a widget."""

    # Takes a list of paths.
    dropped = Signal(list)
    _arrived = Signal(list)

    def __init__(self, widget: QWidget) -> None:
        super().__init__(widget)
        widget.setAcceptDrops(True)
        widget.installEventFilter(self)
        # Queued, since a dialog opened during the drop would freeze the file manager until it closed.
        self._arrived.connect(self.dropped, Qt.ConnectionType.QueuedConnection)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent):
            return False
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if not paths:
            return False
        # Never a move, after which the file manager would delete the original.
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        if event.type() not in _DRAGGING:
            self._arrived.emit(paths)
        return True


def choose_tables(parent: QWidget, title: str) -> list[Path]:
    from oppmaint_core.formats.tables.api import FILE_FILTER  # not needed at start-up

    names, _ = QFileDialog.getOpenFileNames(parent, title, "", FILE_FILTER)
    return [Path(name) for name in names]
