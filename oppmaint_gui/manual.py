"""The manual's window: the pages of docs/, with a search. It works beside the main window."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import QLineEdit, QListWidget, QWidget

from oppmaint_core.i18n import language, tr
from oppmaint_core.paths import resource_path
from oppmaint_core.version import __version__
from oppmaint_gui.manual_page import PageView
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, label, label_for, row

PAGE_OF_SCREEN = {
    "bench": "technician-guide.md",
    "units": "reports.md",
    "decisions": "reports.md",
    "importing": "importing.md",
    "unit_types": "unit-types.md",
    "overview": "studies.md",
    "settings": "data.md",
}
_READING_ORDER = (
    *("technician-guide", "reports", "unit-types", "importing", "lifetimes", "studies"),
    *("install", "data", "sync", "languages"),
    *("model", "learning-method", "tables", "type-file", "commands", "api"),
    *("architecture", "development", "benchmarks", "licences"),
)


def _reading_order(page: Path) -> tuple[int, str]:
    """Put daily work first, then running a site, the reference, and the developers' pages."""
    known = page.stem in _READING_ORDER
    return _READING_ORDER.index(page.stem) if known else len(_READING_ORDER), page.name


def _translated(page: Path) -> Path:
    """Give the page in the language in use, from the folder with that code beside it, if there is one."""
    translation = page.parent / language() / page.name
    return translation if translation.is_file() else page


def _words(page: Path) -> str:
    return " ".join(page.read_text("utf-8").replace("*", "").replace("`", "").casefold().split())


class Manual(QWidget):
    def __init__(self, parent: QWidget | None, folder: Path) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(tr("OppMaint manual"))
        self.resize(QSize(1120, 660).boundedTo(self.screen().availableSize() - QSize(8, 36)))
        self._pages = sorted(map(_translated, folder.glob("*.md")), key=_reading_order)
        self._visited: list[tuple[Path, int]] = []
        self.search = QLineEdit(placeholderText=tr("A word in any page"), clearButtonEnabled=True)
        self.contents = QListWidget()
        self.contents.setWordWrap(True)
        self.contents.setSpacing(3)
        self.contents.setAccessibleName(tr("Pages"))
        self.contents.setFixedWidth(230)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.addItems(
            [page.read_text("utf-8").partition("\n")[0].lstrip("# ") for page in self._pages]
        )
        self.view, self.banner = PageView(), Banner()
        self.back_button = button(tr("&Back"), self.go_back, tip=tr("Alt+Left"))
        next_button = button(tr("&Next match"), self.find_next, tip=tr("Enter or F3"))
        tools = row(
            self.back_button, None, label_for(tr("&Find"), self.search), (self.search, 1), next_button
        )
        side = column((self.contents, 1), label(f"OppMaint {__version__}", "muted"))
        self.setLayout(column(tools, self.banner, (row(side, (self.view, 1)), 1), margin=12))

        self.contents.currentRowChanged.connect(self._page_chosen)
        self.search.textChanged.connect(self._search_changed)
        self.search.returnPressed.connect(self.find_next)
        self.view.link_followed.connect(self.open_page)
        self.view.link_refused.connect(self.banner.say)
        keys = {
            "Ctrl+F": self._start_search,
            "F3": self.find_next,
            "Alt+Left": self.go_back,
            "Esc": self.close,
        }
        for key, action in keys.items():
            QShortcut(QKeySequence(key), self).activated.connect(action)

    def open_page(self, page: Path, heading: str = "") -> None:
        page = _translated(page)
        if self.view.page and (heading or page != self.view.page):
            self._visited.append((self.view.page, self.view.verticalScrollBar().value()))
        self._show(page)
        self.view.scroll_to_heading(heading)

    def go_back(self) -> None:
        if self._visited:
            page, position = self._visited.pop()
            self._show(page)
            self.view.verticalScrollBar().setValue(position)

    def _show(self, page: Path) -> None:
        self.view.show_page(page)
        self.contents.setCurrentRow(self._pages.index(page) if page in self._pages else -1)
        self.back_button.setEnabled(bool(self._visited))
        self.banner.clear()

    def _page_chosen(self, index: int) -> None:
        if index >= 0 and self._pages[index] != self.view.page:
            self.open_page(self._pages[index])
            self.view.find(self._sought())

    def _start_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _sought(self) -> str:
        return " ".join(self.search.text().split())

    def _search_changed(self) -> None:
        for index, page in enumerate(self._pages):
            self.contents.setRowHidden(index, self._sought().casefold() not in _words(page))
        self.view.moveCursor(QTextCursor.MoveOperation.Start)
        self.find_next()

    def find_next(self) -> None:
        """Go to the next match in this page, or else to the first in the next page that has one."""
        self.banner.clear()
        if not self._sought() or self.view.find(self._sought()):
            return
        after = self.contents.currentRow() + 1
        for index in (*range(after, len(self._pages)), *range(after)):
            if not self.contents.isRowHidden(index):
                self.open_page(self._pages[index])
                if self.view.find(self._sought()):
                    return
        self.banner.say(tr('No page has "{sought}".', sought=self._sought()))


def show_manual(window: QWidget, screen: str) -> Manual:
    """Open the window's one manual at the page about this screen."""
    folder = resource_path("docs").resolve()
    manual = window.findChild(Manual) or Manual(window, folder)
    manual.search.clear()
    manual.showNormal() if manual.isMinimized() else manual.show()
    manual.open_page(folder / PAGE_OF_SCREEN[screen])
    manual.activateWindow()
    manual.raise_()
    manual.view.setFocus()
    return manual
