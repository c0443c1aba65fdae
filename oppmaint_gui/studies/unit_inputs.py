"""The choice of units for the studies that decide given units."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QFileSystemWatcher, QSignalBlocker

from oppmaint_core.analysis.studies.api import Request, bench_unit, units_in_table
from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.api import FILE_FILTER
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.api import UnitType
from oppmaint_gui.studies.inputs import Inputs, OfferedType, Requester
from oppmaint_gui.widgets.basics import ElidedLabel, button, column, label, label_for
from oppmaint_gui.widgets.dialogs import file_to_open
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.workspace import Workspace


class _UnitSource(NamedTuple):
    name: str
    hint: str


_SOURCES = {
    "bench": _UnitSource(
        N_("The unit on the bench"), N_("With the ages, marks and policy that the bench has now.")
    ),
    "stored": _UnitSource(
        N_("Stored units"), N_("Each with the ages and failures of its last recorded repair.")
    ),
    "table": _UnitSource(
        N_("A table of units"), N_("CSV or Excel, with serial, failed and an age for each component.")
    ),
}


class UnitInputs(Inputs):
    takes_bench = False

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.path: Path | None = None
        self._file_changes = 0
        # Until the user chooses the units or runs the study, the choice follows what there is.
        self._source_settled = False
        self._watcher = QFileSystemWatcher(self)
        choices = [
            (tr(each.name), key) for key, each in _SOURCES.items() if key != "bench" or self.takes_bench
        ]
        self.source_box, self.hint = ChoiceBox(tr("Units"), choices), label(role="muted", wrap=True)
        self.file_button, self.file_name = button(tr("Choose a &file…"), self.choose_file), ElidedLabel()
        self.source_box.currentIndexChanged.connect(self._source_chosen)
        self._watcher.fileChanged.connect(self._file_changed)
        workspace.bench_changed.connect(self.changed)
        caption = label_for(tr("&Units"), self.source_box)
        self.setLayout(column(caption, self.source_box, self.hint, self.file_button, self.file_name))

    def _source_chosen(self) -> None:
        self._source_settled = True
        self.changed.emit()

    def _file_changed(self) -> None:
        self._file_changes += 1
        self.changed.emit()

    def choose_file(self) -> None:
        if path := file_to_open(self, tr("A table of units"), FILE_FILTER):
            self.path = path
            self.file_name.setText(path.name)
            self.run_wanted.emit()

    def follow(self, unit_type: UnitType | None) -> None:
        if self.takes_bench and not self._source_settled:
            with QSignalBlocker(self.source_box):
                self.source_box.choose("bench" if self.workspace.bench_snapshot else "stored")
        source = self.source_box.currentData()
        self.hint.setText(tr(_SOURCES[source].hint))
        self.file_button.setVisible(source == "table")
        self.file_name.setVisible(source == "table" and self.path is not None)

    def own_type(self) -> OfferedType | None:
        snapshot = self.workspace.bench_snapshot
        if snapshot and self.source_box.currentData() == "bench":
            return OfferedType(snapshot.decision.unit_type, snapshot.revision)
        return None

    def state(self) -> object:
        source, snapshot = self.source_box.currentData(), self.workspace.bench_snapshot
        details: dict[str, object] = {
            "bench": snapshot and snapshot.decision.state,
            "stored": self.record_changes,
            "table": (self.path, self._file_changes),
        }
        return source, details.get(source)

    def read(self, unit_type: UnitType) -> Requester:
        source, store = self.source_box.currentData(), self.workspace.store
        self._source_settled = True
        if source == "stored":
            return super().read(unit_type)
        if source == "bench":
            if (snapshot := self.workspace.bench_snapshot) is None:
                raise InputError(
                    tr("The bench has no plan yet. Enter a unit there, or choose other units here.")
                )
            return lambda _: Request(unit_type, store, subjects=bench_unit(snapshot.decision))
        if (path := self.path) is None:
            raise InputError(tr("Choose the file that holds the table of units."))
        # Saving by replacement, as Excel does, ends a watch, so each run starts its own.
        if watched := self._watcher.files():
            self._watcher.removePaths(watched)
        self._watcher.addPath(str(path))
        return lambda options: Request(unit_type, store, subjects=units_in_table(unit_type, path, options))


class UnitOrBenchInputs(UnitInputs):
    takes_bench = True
