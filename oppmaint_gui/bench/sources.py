"""Bringing the sample depot, a type file or a new type to the bench."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress
from oppmaint_core.samples import AMPLIFIER, MOTOR_DRIVE, Sample
from oppmaint_core.workflows.bench.api import Visit, prepare_stored
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.importing.dropping import choose_tables
from oppmaint_gui.worker import Worker


class Sources(QObject):
    # Something to tell the technician once the unit is on the bench.
    hinted = Signal(str)
    sample_loaded = Signal()

    def __init__(self, bench: BenchController, parent: QWidget) -> None:
        super().__init__(parent)
        self._bench, self.workspace, self._widget = bench, bench.workspace, parent
        self._worker, self._ahead = Worker(self), Worker(self)
        for worker in (self._worker, self._ahead):
            worker.failed.connect(bench.failed)

    @property
    def is_loading_sample(self) -> bool:
        return self._worker.busy

    def open_sample(self) -> None:
        """Put an amplifier on the bench. The larger type is loaded once there is advice for it."""
        if not self._worker.busy:
            self.hinted.emit(
                tr("Loading the sample, and learning from its repairs. This takes some seconds.")
            )
            self._worker.start(self._loading(AMPLIFIER), self._show_sample)

    def _loading(self, sample: Sample, after: Sample | None = None) -> Callable[[Progress], str]:
        store, author = self.workspace.store, self.workspace.author()

        def load(progress: Progress) -> str:
            from oppmaint_core.workflows.setup.api import SERIAL_TO_TRY, load_sample_history

            if after:  # threads share one processor, so the bench's first answer goes first
                prepare_stored(store, after.part_number, progress)
            load_sample_history(store, author, progress, [sample])
            return SERIAL_TO_TRY

        return load

    def _show_sample(self, serial: str) -> None:
        self._bench.open(Visit(part_number=AMPLIFIER.part_number, serial=serial))
        self.workspace.records_changed.emit()
        self._worker.start(self._loading(MOTOR_DRIVE, after=AMPLIFIER), self._finish_sample)
        self.hinted.emit(
            tr(
                "This depot is synthetic. Click the part that failed, or open the Overview. "
                "Serials run from GA00001 to GA00320, and from VL00001 to VL00600."
            )
        )

    def _finish_sample(self, _: str) -> None:
        self._ahead.start(partial(prepare_stored, self.workspace.store, MOTOR_DRIVE.part_number))
        self.sample_loaded.emit()
        self.workspace.records_changed.emit()

    def set_up_from_spreadsheets(self, paths: Sequence[Path] = ()) -> None:
        """Open the Import screen with these files, or ask for them."""
        title = tr("Choose the bill of materials and the exports")
        if paths := paths or choose_tables(self._widget, title):
            self.workspace.import_requested.emit(list(paths))

    def open_type_file(self) -> None:
        from oppmaint_gui.unit_types.transfer import TypeImporter

        importer = TypeImporter(self._widget, self.workspace)
        importer.imported.connect(self._type_opened)
        importer.failed.connect(self._bench.failed)
        importer.choose_file()

    def _type_opened(self, part_number: str) -> None:
        self._bench.open(Visit(part_number=part_number))
