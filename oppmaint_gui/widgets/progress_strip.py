"""A worker's status, progress bar and Cancel button."""

from PySide6.QtWidgets import QProgressBar, QWidget

from oppmaint_core.i18n import tr
from oppmaint_gui.widgets.basics import ElidedLabel, button, row
from oppmaint_gui.worker import Worker

_STEPS = 1000


class ProgressStrip(QWidget):
    """Shows while the worker is busy. With `stay` it keeps its room, so that the layout does not jump."""

    def __init__(self, worker: Worker, *, stay: bool = False) -> None:
        super().__init__()
        self._stay = stay
        self.status = ElidedLabel(role="muted")
        self.bar = QProgressBar(maximum=_STEPS, textVisible=False)
        self.bar.setFixedWidth(140)
        self.cancel_button = button(tr("Cancel"), worker.cancel)
        self.setLayout(row((self.status, 1), self.bar, self.cancel_button))
        self.setMinimumHeight(self.cancel_button.sizeHint().height())
        worker.busy_changed.connect(self._show_busy)
        worker.progressed.connect(self._show_progress)
        self._show_busy(False)

    def _show_busy(self, busy: bool) -> None:
        self._show_progress(0, tr("Working…") if busy else "")
        self.bar.setVisible(busy)
        self.cancel_button.setVisible(busy)
        if not self._stay:
            self.setVisible(busy)

    def _show_progress(self, share: float, status: str) -> None:
        # setValue would repaint at once, and with it everything else in the window that is out of date.
        self.bar.setUpdatesEnabled(False)
        self.bar.setValue(round(share * _STEPS))
        self.bar.setUpdatesEnabled(True)
        self.status.setText(status)
