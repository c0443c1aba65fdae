"""Running plain functions off the GUI thread."""

import gc
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar, TypeVar

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from oppmaint_core.errors import Cancelled, OppMaintError
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress

T = TypeVar("T")
_PROGRESS_SECONDS = 0.04
_LONGEST_REPAINT_SECONDS = 0.1


class _Job(QThread):
    """A job has no parent and is held in `running`, so that deleting a widget never ends a thread."""

    running: ClassVar[set["_Job"]] = set()
    progressed = Signal(object, float, str)
    ended = Signal(object)

    def __init__(self, work: Callable[[Progress], Any]) -> None:
        super().__init__()
        self._work, self._next_report = work, 0.0
        self.stop_requested = False
        self.result: Any = None
        self.error: Exception | None = None
        self.finished.connect(self._retire)
        self._repainted = threading.Event()
        # In two steps, since a single timer would be due before a slow click had been drawn.
        QTimer.singleShot(0, partial(QTimer.singleShot, 2, self._repainted.set))

    def run(self) -> None:
        # Let the window first show what the click changed: beside a worker, that takes twice as long.
        self._repainted.wait(_LONGEST_REPAINT_SECONDS)
        try:
            self.result = self._work(self._report)
        except Exception as error:
            self.error = error

    def _report(self, share: float, status: str) -> None:
        if self.stop_requested:
            raise Cancelled
        if (now := time.monotonic()) >= self._next_report:
            self._next_report = now + _PROGRESS_SECONDS
            self.progressed.emit(self, share, status)

    def _retire(self) -> None:
        self.wait()
        self.running.discard(self)  # first, since a result may open a dialog that stays for long
        self.ended.emit(self)
        del self._work


class Worker(QObject):
    """A worker runs one job at a time. It reports on the GUI thread, and only about the latest job."""

    busy_changed = Signal(bool)
    progressed = Signal(float, str)
    # The text of an OppMaintError. Any other exception goes to the unexpected-error dialog.
    failed = Signal(str)
    cancelled = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._job: _Job | None = None
        self._then: Callable[[Any], object] | None = None

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(self, work: Callable[[Progress], T], then: Callable[[T], object] | None = None) -> None:
        """Run `work(progress)`, which must touch no widget, and pass its result to `then`."""
        if self._job:
            self._job.stop_requested = True
        self._job, self._then = _Job(work), then
        self._job.progressed.connect(self._on_progress)
        self._job.ended.connect(self._on_end)
        _Job.running.add(self._job)
        self._job.start()
        self.busy_changed.emit(True)

    def cancel(self) -> None:
        """Ask the job to stop. If it was already past its last check, its result still arrives."""
        if self._job:
            self._job.stop_requested = True

    def abandon(self) -> None:
        """Stop the job and hear no more of it, because its result would be stale."""
        if self._job:
            self._job.stop_requested = True
            self._job = self._then = None
            self.busy_changed.emit(False)

    def _on_progress(self, job: _Job, share: float, status: str) -> None:
        if job is self._job:
            self.progressed.emit(share, status)

    def _on_end(self, job: _Job) -> None:
        if job is not self._job:
            return
        then, self._job, self._then = self._then, None, None
        self.busy_changed.emit(False)
        if isinstance(job.error, Cancelled):
            self.cancelled.emit()
        elif isinstance(job.error, OppMaintError):
            self.failed.emit(str(job.error))
        elif job.error:
            self.failed.emit(tr("An unexpected error stopped this. Nothing you entered is lost."))
            sys.excepthook(type(job.error), job.error, job.error.__traceback__)
        elif then:
            then(job.result)


def jobs_running() -> bool:
    return bool(_Job.running)


def stop_all_jobs() -> None:
    """Interrupt every job and wait for it: Qt aborts if the program ends with a thread running."""
    for job in _Job.running:
        job.stop_requested = True
    for job in _Job.running:
        job.wait()


def prepare_for_workers(parent: QObject) -> None:
    # A repaint takes Python's lock hundreds of times, and by default waits 5 ms for a worker to hand it over.
    sys.setswitchinterval(0.0002)
    # Python collects on whichever thread allocates, and a widget destroyed off the GUI thread crashes Qt.
    gc.freeze()
    gc.disable()
    timer = QTimer(parent, interval=2000)
    timer.timeout.connect(_collect)
    timer.start()


def _collect() -> None:
    young, middle, old = gc.get_count()
    if young > 700 and not jobs_running():
        gc.collect(2 if old > 10 else 1 if middle > 10 else 0)
