"""The window: a row of tabs over the screens."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QHideEvent, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QMainWindow, QTabBar, QToolButton

from oppmaint_core.i18n import N_, tr
from oppmaint_gui.screen import Screen
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import column, panel, row
from oppmaint_gui.widgets.scanner import watch_for_scans
from oppmaint_gui.widgets.scrolling import Pages, Scrolled
from oppmaint_gui.worker import Worker, stop_all_jobs
from oppmaint_gui.workspace import Workspace

# Each key is a package whose `screen` module holds the class. It is imported when its tab is first opened.
SCREENS = {
    "bench": (N_("Bench"), "BenchScreen"),
    "units": (N_("Units"), "UnitsScreen"),
    "decisions": (N_("Decisions"), "DecisionsScreen"),
    "overview": (N_("Overview"), "OverviewScreen"),
    "importing": (N_("Import"), "ImportScreen"),
    "unit_types": (N_("Unit types"), "UnitTypesScreen"),
    "settings": (N_("Settings"), "SettingsScreen"),
}


class MainWindow(QMainWindow):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.setWindowTitle("OppMaint")
        self._screens: dict[str, Screen] = {}
        self._pages = Pages()
        # For what concerns the whole program, such as a failed backup.
        self.banner = Banner()
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for number, (title, _) in enumerate(SCREENS.values(), 1):
            keys = QKeySequence(f"Ctrl+{number}").toString(QKeySequence.SequenceFormat.NativeText)
            self.tabs.setTabToolTip(self.tabs.addTab(tr(title)), keys)
            self._shortcut(f"Ctrl+{number}", lambda index=number - 1: self.tabs.setCurrentIndex(index))  # type: ignore[misc]
        self.tabs.currentChanged.connect(self._tab_chosen)
        manual = QToolButton()
        manual.setText(tr("Manual (F1)"))
        manual.clicked.connect(self.show_manual)
        self._shortcut("F1", self.show_manual)
        self.navigation = row(self.tabs, None, manual)
        self.navigation.setContentsMargins(4, 0, 8, 0)
        bar = panel(self.navigation)
        bar.setObjectName("navigation")
        whole = Scrolled(column(bar, self.banner, (self._pages, 1), spacing=0))
        whole.setObjectName("whole window")
        self.setCentralWidget(whole)

        workspace.screen_requested.connect(self.open_screen)
        workspace.bench_requested.connect(self._open_bench)
        workspace.correction_requested.connect(self._open_bench)
        workspace.move_requested.connect(self._open_bench)
        workspace.scan_requested.connect(self._scan_on_bench)
        workspace.unit_requested.connect(self._open_unit)
        workspace.new_type_requested.connect(self._create_type)
        workspace.import_requested.connect(self._import)
        self.open_screen("bench")

    def _shortcut(self, keys: str, action: Callable[[], object]) -> None:
        QShortcut(QKeySequence(keys), self).activated.connect(action)

    def open_screen(self, key: str) -> Screen:
        if key not in self._screens:
            screen_class = getattr(import_module(f"oppmaint_gui.{key}.screen"), SCREENS[key][1])
            self._screens[key] = screen_class(self.workspace)
            self._pages.addWidget(self._screens[key])
        self._pages.setCurrentWidget(self._screens[key])
        self.tabs.setCurrentIndex(list(SCREENS).index(key))
        return self._screens[key]

    def _tab_chosen(self, index: int) -> None:
        self.open_screen(list(SCREENS)[index])

    def _open_bench(self) -> None:
        self.open_screen("bench")

    def _scan_on_bench(self, text: str) -> None:
        from oppmaint_gui.bench.screen import BenchScreen

        screen = self.open_screen("bench")
        assert isinstance(screen, BenchScreen)
        screen.scan(text)

    def take_scan(self, text: str) -> None:
        """Pass on a scan that came while the focus was outside the screen, as on the tabs."""
        self._screens[list(SCREENS)[self.tabs.currentIndex()]].take_scan(text)

    def _open_unit(self, part_number: str, serial: str) -> None:
        from oppmaint_gui.units.screen import UnitsScreen

        screen = self.open_screen("units")
        assert isinstance(screen, UnitsScreen)
        screen.show_unit(part_number, serial)

    def _create_type(self) -> None:
        from oppmaint_gui.unit_types.screen import UnitTypesScreen

        screen = self.open_screen("unit_types")
        assert isinstance(screen, UnitTypesScreen)
        screen.create_type()

    def _import(self, paths: list[Path]) -> None:
        from oppmaint_gui.importing.screen import ImportScreen

        screen = self.open_screen("importing")
        assert isinstance(screen, ImportScreen)
        screen.add_files(paths)

    def show_manual(self) -> None:
        from oppmaint_gui.manual import show_manual

        show_manual(self, list(SCREENS)[self.tabs.currentIndex()])

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        watch_for_scans(self, True)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        watch_for_scans(self, False)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not all(screen.may_close() for screen in self._screens.values()):
            event.ignore()
            return
        for worker in self.findChildren(Worker):
            worker.abandon()
        stop_all_jobs()
        super().closeEvent(event)
