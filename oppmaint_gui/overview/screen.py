"""The Overview screen. The studies open in its place, and lead back to it."""

from typing import TYPE_CHECKING

from oppmaint_gui.overview.page import OverviewPage
from oppmaint_gui.screen import Screen
from oppmaint_gui.widgets.basics import column
from oppmaint_gui.widgets.scrolling import Pages, Scrolled
from oppmaint_gui.workspace import Workspace

if TYPE_CHECKING:
    from oppmaint_gui.studies.screen import StudiesScreen


class OverviewScreen(Screen):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.page = OverviewPage(workspace)
        self.studies: StudiesScreen | None = None
        self._scrolled = Scrolled(self.page)
        self._scrolled.setObjectName("whole window")
        self._pages = Pages(self._scrolled)
        self.page.studies_wanted.connect(self.open_studies)
        self.setLayout(column((self._pages, 1)))

    def reload(self) -> None:
        self.page.reload()

    def open_studies(self, part_number: str) -> None:
        """Show the studies, for this type if one is given."""
        from oppmaint_gui.studies.screen import StudiesScreen

        if self.studies is None:
            self.studies = StudiesScreen(self.workspace)
            self.studies.closed.connect(self._go_back)
            self._pages.addWidget(self.studies)
        self.studies.choose_type(part_number)
        self._pages.setCurrentWidget(self.studies)

    def _go_back(self) -> None:
        self._pages.setCurrentWidget(self._scrolled)
