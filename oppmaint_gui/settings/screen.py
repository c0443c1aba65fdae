"""The Settings screen."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices, QShowEvent
from PySide6.QtWidgets import QLineEdit

from oppmaint_core.i18n import tr
from oppmaint_core.version import __version__
from oppmaint_gui.screen import Screen
from oppmaint_gui.settings.backups import BackupsCard
from oppmaint_gui.settings.bench import BenchCard
from oppmaint_gui.settings.card import Card
from oppmaint_gui.settings.reports import ReportsCard
from oppmaint_gui.syncing.card import SyncCard
from oppmaint_gui.widgets.basics import button, column, label, row
from oppmaint_gui.widgets.scrolling import Scrolled
from oppmaint_gui.workspace import Workspace


class AboutCard(Card):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("About"))
        self._folder = str(workspace.store.folder.resolve())
        folder = QLineEdit(self._folder, readOnly=True)
        folder.setAccessibleName(tr("Data folder"))
        self.form.addRow(tr("Version"), label(f"OppMaint {__version__}"))
        self.form.addRow(tr("Data folder"), row((folder, 1), button(tr("&Open"), self._open_folder)))

    def _open_folder(self) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(self._folder)):
            self.banner.say(tr("This PC has no file manager to open the folder with."), "warning")


class SettingsScreen(Screen):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.reports, self.bench = ReportsCard(workspace), BenchCard(workspace)
        self.sync, self.backups = SyncCard(workspace), BackupsCard(workspace)
        left = column(self.reports, self.bench, (AboutCard(workspace), 1), spacing=12)
        right = column(self.sync, (self.backups, 1), spacing=12)
        self.setLayout(column(Scrolled(row((left, 1), (right, 1), margin=12, spacing=12))))

    def reload(self) -> None:
        self.backups.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.reload()  # the daily backup adds to the list without changing any record

    def may_close(self) -> bool:
        for name in (self.reports.site_name, self.bench.station):
            name.clearFocus()  # which saves what was being typed
        return True
