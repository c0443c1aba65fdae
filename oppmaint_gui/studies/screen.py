"""The studies, with a tab for each one that the core lists."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabBar

from oppmaint_core.analysis.studies.api import STUDIES
from oppmaint_core.history.api import current_revisions
from oppmaint_core.history.storage.api import Store
from oppmaint_core.i18n import tr
from oppmaint_gui.screen import Screen
from oppmaint_gui.studies.inputs import OfferedType
from oppmaint_gui.studies.study import StudyPage
from oppmaint_gui.widgets.basics import button, column, row
from oppmaint_gui.widgets.scrolling import Pages
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


def _offered_types(store: Store) -> dict[str, OfferedType]:
    types = [OfferedType(revision.unit_type, revision.label) for revision in current_revisions(store)]
    return {offered.unit_type.part_number: offered for offered in types}


class StudiesScreen(Screen):
    closed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.studies = {kind.title: StudyPage(kind, workspace) for kind in STUDIES}
        self._pages, self._loader = Pages(*self.studies.values()), Worker(self)
        self._wanted = ""
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setAccessibleName(tr("Studies"))
        self.back_button = button(tr("‹ Back to the overview"), self.closed.emit)
        for title, page in self.studies.items():
            self.tabs.addTab(tr(title))
            self._loader.failed.connect(page.banner.show_error)
        self.tabs.currentChanged.connect(self._turn_to)
        layout = column(row(self.back_button, (self.tabs, 1)), (self._pages, 1), spacing=6)
        layout.setContentsMargins(10, 2, 10, 10)
        self.setLayout(layout)

    def _turn_to(self, index: int) -> None:
        """A study that has not been run yet takes over the type that was chosen in the one before."""
        before, page = self._pages.currentWidget(), list(self.studies.values())[index]
        if isinstance(before, StudyPage) and not (page.shown or page.worker.busy):
            page.type_box.choose(before.type_box.currentData())
        self._pages.setCurrentWidget(page)

    def choose_type(self, part_number: str) -> None:
        """Turn the study that shows to this type, as soon as the types have been read."""
        self._wanted, page = part_number, self._pages.currentWidget()
        if isinstance(page, StudyPage) and page.type_box.count():
            if part_number and not page.worker.busy:
                page.type_box.choose(part_number)
            self._wanted = ""

    def reload(self) -> None:
        store = self.workspace.store
        self._loader.start(lambda _: _offered_types(store), self._show_types)

    def _show_types(self, types: dict[str, OfferedType]) -> None:
        for page in self.studies.values():
            page.set_types(types)
        self.choose_type(self._wanted)
