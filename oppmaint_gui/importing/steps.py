"""This is the frame around the steps of an import: a title, the steps' names, a banner and the buttons."""

from collections.abc import Collection

from PySide6.QtWidgets import QWidget

from oppmaint_core.i18n import tr
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, label, label_for, panel, restyle, row
from oppmaint_gui.widgets.names import NameField
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.widgets.scrolling import Pages
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class Steps(QWidget):
    """Its owner connects the buttons, and says which of them show."""

    def __init__(self, workspace: Workspace, worker: Worker, steps: dict[QWidget, str]) -> None:
        super().__init__()
        self.title, self.banner, self._pages = label(role="title"), Banner(), Pages(*steps)
        self._names, self._marks = steps, {page: label() for page in steps}
        self.name = NameField(workspace, required=False)
        self.name.setFixedWidth(150)
        self.signature = panel(row(label_for(tr("&Your name"), self.name), self.name))
        self.back_button, self.next_button, self.discard_button = (
            button(text, lambda: None, primary=is_main)
            for text, is_main in ((tr("&Back"), False), ("", True), ("", False))
        )
        self._heading = heading = row(self.title, None, *self._marks.values(), spacing=18)
        buttons = (self.signature, self.back_button, self.next_button, self.discard_button)
        footer = row((ProgressStrip(worker, stay=True), 1), *buttons)
        self.setLayout(column(heading, (self._pages, 1), self.banner, footer))

    def add_to_heading(self, widget: QWidget) -> None:
        self._heading.insertWidget(1, widget)

    @property
    def page(self) -> QWidget | None:
        return self._pages.currentWidget()

    def show_page(self, page: QWidget, title: str, verb: str) -> None:
        self._pages.setCurrentWidget(page)
        self.title.setText(title)
        self.next_button.setText(verb)
        self.banner.clear()

    def show_route(self, pages: Collection[QWidget]) -> None:
        """Number the steps that this import takes, and mark the present one."""
        route = [page for page in self._marks if page in pages]
        for page, mark in self._marks.items():
            mark.setVisible(page in route)
            mark.setText(f"{route.index(page) + 1}  {self._names[page]}" if page in route else "")
            restyle(mark, "role", "heading" if page is self.page else "muted")
