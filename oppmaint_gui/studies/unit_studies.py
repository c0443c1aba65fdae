"""The two studies that decide given units: fleet and sensitivity."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher

from oppmaint_core.errors import InputError
from oppmaint_core.progress import Progress
from oppmaint_core.studies import subjects
from oppmaint_core.studies.findings import Findings
from oppmaint_core.studies.fleet import study_fleet
from oppmaint_core.studies.fleet_findings import fleet_findings
from oppmaint_core.studies.sensitivity import study_sensitivity
from oppmaint_core.studies.sensitivity_findings import sensitivity_findings
from oppmaint_core.studies.subjects import Subjects
from oppmaint_core.tables.options import ReadOptions
from oppmaint_core.tables.reader import FILE_FILTER
from oppmaint_gui.studies.study import OfferedType, Study, Work
from oppmaint_gui.widgets.basics import Item, button, label, label_for
from oppmaint_gui.widgets.dialogs import file_to_open
from oppmaint_gui.widgets.fields import ChoiceBox

# The name and the hint of each source of units.
_SOURCES = {
    "bench": ("The unit on the bench", "With the ages, marks and policy that the bench has now."),
    "sample": ("The sample table", "The units that come with this sample type."),
    "repair": (
        "Stored units, as last repaired",
        "Each with the ages and failures of its last recorded repair.",
    ),
    "stored": ("Stored units, as they are now", "Each with its latest ages on file, and nothing failed."),
    "table": (
        "A table of units",
        "CSV or Excel, with the columns serial, failed and an age for each component.",
    ),
}


class _UnitStudy(Study):
    takes_bench = False

    def decide(self, units: Subjects, progress: Progress) -> tuple[object, Findings]:
        raise NotImplementedError

    def fields(self) -> list[Item]:
        self.path: Path | None = None
        self._record_changes = self._file_changes = 0
        self._watcher = QFileSystemWatcher(self)
        self.source_box, self.hint = ChoiceBox("Units"), label(role="muted", wrap=True)
        self.file_name = label()
        self.file_name.setMinimumWidth(1)
        self.file_button = button("Choose a &file…", self.choose_file)
        self.source_box.currentIndexChanged.connect(self.refresh)
        self._watcher.fileChanged.connect(self._file_changed)
        self.workspace.records_changed.connect(self._records_changed)
        self.workspace.bench_changed.connect(self.refresh)
        return [
            label_for("&Units", self.source_box),
            self.source_box,
            self.hint,
            self.file_button,
            self.file_name,
        ]

    def _records_changed(self) -> None:
        self._record_changes += 1
        self.refresh()

    def _file_changed(self) -> None:
        self._file_changes += 1
        self.refresh()

    def choose_file(self) -> None:
        if path := file_to_open(self, "A table of units", FILE_FILTER):
            self.path = path
            self.file_name.setText(path.name)
            self.run()

    def offered(self) -> OfferedType | None:
        snapshot = self.workspace.bench_snapshot
        if snapshot and self.source_box.currentData() == "bench":
            return OfferedType(snapshot.decision.unit_type, snapshot.revision)
        return super().offered()

    def inputs(self) -> object:
        source, snapshot = self.source_box.currentData(), self.workspace.bench_snapshot
        details: dict[str, object] = {
            "bench": snapshot and snapshot.decision.state,
            "sample": None,
            "table": (self.path, self._file_changes),
        }
        return self.offered(), source, details.get(source, self._record_changes)

    def refresh(self) -> None:
        self._offer_sources()
        source, snapshot = self.source_box.currentData(), self.workspace.bench_snapshot
        if snapshot and source == "bench":
            self.type_box.choose(snapshot.decision.unit_type.part_number)
        self.type_box.setEnabled(source != "bench")
        self.hint.setText(_SOURCES[source][1])
        self.file_button.setVisible(source == "table")
        self.file_name.setVisible(source == "table" and self.path is not None)
        super().refresh()

    def _offer_sources(self) -> None:
        available = {"bench": self.takes_bench, "sample": subjects.sample_table(self.type_box.currentData())}
        keys = [key for key in _SOURCES if available.get(key, True)]
        if len(keys) != self.source_box.count():
            self.source_box.set_choices((_SOURCES[key][0], key) for key in keys)

    def prepare(self, offered: OfferedType) -> Work:
        gather = self._gatherer(offered)
        return lambda options, progress: self.decide(gather(options, progress), progress)

    def _gatherer(self, offered: OfferedType) -> Callable[[ReadOptions, Progress], Subjects]:
        source, unit_type, store = self.source_box.currentData(), offered.unit_type, self.workspace.store
        if source == "bench":
            if (snapshot := self.workspace.bench_snapshot) is None:
                raise InputError("The bench has no plan yet. Enter a unit there, or choose other units here.")
            return lambda *_: subjects.bench_unit(snapshot.decision)
        if source in ("repair", "stored"):
            read = subjects.units_at_last_repair if source == "repair" else subjects.units_as_on_file
            return lambda _, progress: read(store, unit_type, progress)
        if (
            path := subjects.sample_table(unit_type.part_number) if source == "sample" else self.path
        ) is None:
            raise InputError("Choose the file that holds the table of units.")
        # Saving by replacement, as Excel does, ends a watch, so each run starts its own.
        if watched := self._watcher.files():
            self._watcher.removePaths(watched)
        self._watcher.addPath(str(path))
        return lambda options, _: subjects.units_in_table(unit_type, path, options)


class FleetStudy(_UnitStudy):
    title = "Fleet"
    question = "What would the advice do for a whole fleet?"
    advice = "Decides every unit, shows the gain in reliability, life and money, and lists the parts to buy."

    def decide(self, units: Subjects, progress: Progress) -> tuple[object, Findings]:
        fleet = study_fleet(units, progress)
        return fleet, fleet_findings(fleet)


class SensitivityStudy(_UnitStudy):
    title = "Sensitivity"
    question = "How much does the advice depend on the policy?"
    advice = (
        "Moves the planning horizon, the weight of unused life, the interest rate and the logistic cost, "
        "and shows where the plan changes."
    )
    takes_bench = True

    def decide(self, units: Subjects, progress: Progress) -> tuple[object, Findings]:
        sensitivity = study_sensitivity(units, progress)
        return sensitivity, sensitivity_findings(sensitivity)
