"""Bringing a sample or a type file to the bench."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from oppmaint_core.bench.api import Visit, sample_visit
from oppmaint_core.samples import POWER_SUPPLY, Sample
from oppmaint_gui.bench.controller import BenchController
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
        store, author = self.workspace.store, self.workspace.author()
        hint = f"This is an example unit of a sample type. {sample.description}"
        self._worker.start(
            lambda _: sample_visit(store, sample, author), lambda visit: self._open(visit, hint)
        )

    def load_sample_history(self) -> None:
        from oppmaint_core.importing.sample_history import load_sample_history

        store, author = self.workspace.store, self.workspace.author()
        hint = "The synthetic sample history is loaded. Type a serial from 000017 to 000276 and press Enter."
        self._worker.start(
            lambda progress: load_sample_history(store, author, progress),
            lambda _: self._open(Visit(part_number=POWER_SUPPLY.part_number), hint),
        )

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
