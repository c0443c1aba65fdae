"""The Studies screen: a study's inputs on the left, its result on the right."""

from PySide6.QtWidgets import QStackedWidget, QTabWidget

from oppmaint_core.history.catalogue import current_revisions
from oppmaint_core.samples import SAMPLES
from oppmaint_core.storage.store import Store
from oppmaint_gui.screen import Screen
from oppmaint_gui.studies.life_cycle_study import LifeCycleStudy
from oppmaint_gui.studies.study import OfferedType
from oppmaint_gui.studies.unit_studies import FleetStudy, SensitivityStudy
from oppmaint_gui.widgets.basics import column, panel, row
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

_SIDE_WIDTH = 290


def _offered_types(store: Store) -> dict[str, OfferedType]:
    """The stored types or, until there is one, the samples."""
    types = [OfferedType(revision.unit_type, revision.label) for revision in current_revisions(store)]
    types = types or [OfferedType(sample.unit_type(), "") for sample in SAMPLES]
    return {offered.unit_type.part_number: offered for offered in types}


class StudiesScreen(Screen):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.fleet, self.sensitivity = FleetStudy(workspace), SensitivityStudy(workspace)
        self.life_cycle = LifeCycleStudy(workspace)
        self._studies = (self.fleet, self.sensitivity, self.life_cycle)
        self._loader = Worker(self)
        self.tabs, results = QTabWidget(), QStackedWidget()
        for study in self._studies:
            study.form.setContentsMargins(0, 10, 0, 0)
            self.tabs.addTab(study.form, study.title)
            results.addWidget(study)
            self._loader.failed.connect(study.banner.show_error)
        self.tabs.currentChanged.connect(results.setCurrentIndex)
        side = panel(column(self.tabs, margin=10), card=True)
        side.setFixedWidth(_SIDE_WIDTH)
        self.setLayout(row(side, (results, 1), margin=10, spacing=10))

    def reload(self) -> None:
        store = self.workspace.store
        self._loader.start(lambda _: _offered_types(store), self._show_types)

    def _show_types(self, types: dict[str, OfferedType]) -> None:
        for study in self._studies:
            study.set_types(types)
