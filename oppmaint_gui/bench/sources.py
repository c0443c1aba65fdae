"""Bringing the sample depot, a type file or a new type to the bench."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from oppmaint_core.i18n import tr
from oppmaint_core.samples import AMPLIFIER, MOTOR_DRIVE, Sample
from oppmaint_core.workflows.bench.api import Visit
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

    def open_sample(self) -> None:
        """Put an amplifier on the bench. The larger type is loaded while the user looks at it."""
        if not self._worker.busy:
            self.hinted.emit(tr("Loading the sample…"))
            self._load(AMPLIFIER, self._show_sample)

    def _load(self, sample: Sample, then: Callable[[], object]) -> None:
        from oppmaint_core.workflows.setup.api import load_sample_history

        store, author = self.workspace.store, self.workspace.author()
        self._worker.start(partial(load_sample_history, store, author, samples=[sample]), lambda _: then())

    def _show_sample(self) -> None:
        from oppmaint_core.workflows.setup.api import SERIAL_TO_TRY

        self._bench.open(Visit(part_number=AMPLIFIER.part_number, serial=SERIAL_TO_TRY))
        self.workspace.records_changed.emit()
        self._load(MOTOR_DRIVE, self.workspace.records_changed.emit)
        self.hinted.emit(
            tr(
                "This depot is synthetic. Click the part that failed, or open the Overview. "
                "Serials run from GA00001 to GA00320, and from VL00001 to VL00600."
            )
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
