"""Bringing a sample, a type file or a new type to the bench."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from oppmaint_core.i18n import tr
from oppmaint_core.samples import MOTOR_DRIVE, Sample
from oppmaint_core.workflows.bench.api import Visit, sample_visit
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.importing.dropping import choose_tables
from oppmaint_gui.worker import Worker


class Sources(QObject):
    # Something to tell the technician once the unit is on the bench.
    hinted = Signal(str)

    def __init__(self, bench: BenchController, parent: QWidget) -> None:
        super().__init__(parent)
        self._bench, self.workspace, self._widget = bench, bench.workspace, parent
        self._worker = Worker(self)
        self._worker.failed.connect(bench.failed)

    def open_sample(self, sample: Sample) -> None:
        from oppmaint_core.workflows.setup.api import SERIAL_TO_TRY, load_sample_history

        store, author = self.workspace.store, self.workspace.author()
        if sample is not MOTOR_DRIVE:
            hint = tr("This is a sample unit. Its data is not from the field.")
            self._worker.start(
                lambda _: sample_visit(store, sample, author), lambda visit: self._open(visit, hint)
            )
            return
        visit = Visit(part_number=sample.part_number, serial=SERIAL_TO_TRY)
        hint = tr("This sample is synthetic. For another unit, type a serial from VL00001 to VL00600.")
        self.hinted.emit(tr("Loading the sample…"))
        self._worker.start(
            lambda progress: load_sample_history(store, author, progress), lambda _: self._open(visit, hint)
        )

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

    def _open(self, visit: Visit, hint: str = "") -> None:
        self._bench.open(visit)
        self.workspace.records_changed.emit()
        self.hinted.emit(hint)
