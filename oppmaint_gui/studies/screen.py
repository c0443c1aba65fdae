"""The Studies screen has a tab for each study that the core lists."""

from PySide6.QtWidgets import QTabBar

from oppmaint_core.analysis.studies.api import STUDIES
from oppmaint_core.history.api import current_revisions
from oppmaint_core.history.storage.api import Store
from oppmaint_core.samples import SAMPLES
from oppmaint_gui.screen import Screen
from oppmaint_gui.studies.inputs import OfferedType
from oppmaint_gui.studies.study import StudyPage
from oppmaint_gui.widgets.basics import column
from oppmaint_gui.widgets.scrolling import Pages
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


def _offered_types(store: Store) -> dict[str, OfferedType]:
    """List the stored types or, until there is one, the samples."""
    types = [OfferedType(revision.unit_type, revision.label) for revision in current_revisions(store)]
    types = types or [OfferedType(sample.unit_type(), "") for sample in SAMPLES]
    return {offered.unit_type.part_number: offered for offered in types}


class StudiesScreen(Screen):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.studies = {kind.title: StudyPage(kind, workspace) for kind in STUDIES}
        self._pages, self._loader = Pages(*self.studies.values()), Worker(self)
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setAccessibleName("Studies")
        for title, page in self.studies.items():
            self.tabs.addTab(title)
            self._loader.failed.connect(page.banner.show_error)
        self.tabs.currentChanged.connect(self._turn_to)
        layout = column(self.tabs, (self._pages, 1), spacing=6)
        layout.setContentsMargins(10, 2, 10, 10)
        self.setLayout(layout)

    def _turn_to(self, index: int) -> None:
        """A study that has not been run yet takes over the type that was chosen in the one before."""
        before, page = self._pages.currentWidget(), list(self.studies.values())[index]
        if isinstance(before, StudyPage) and not (page.shown or page.worker.busy):
            page.type_box.choose(before.type_box.currentData())
        self._pages.setCurrentWidget(page)

    def reload(self) -> None:
        store = self.workspace.store
        self._loader.start(lambda _: _offered_types(store), self._show_types)

    def _show_types(self, types: dict[str, OfferedType]) -> None:
        for page in self.studies.values():
            page.set_types(types)
