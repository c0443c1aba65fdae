"""The backups part of the Settings screen."""

from datetime import date, datetime

from oppmaint_core.history.api import CURE, Verification, verify
from oppmaint_core.history.storage.api import KEPT, back_up, copy_database, list_backups
from oppmaint_core.i18n import tr
from oppmaint_gui.settings.card import Card
from oppmaint_gui.settings.restore_dialog import DATABASE_FILTER, BackupTable, RestoreDialog
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.basics import button, label, row
from oppmaint_gui.widgets.dialogs import file_to_save
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class BackupsCard(Card):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("Backups"))
        self._worker, self._lister = Worker(self), Worker(self)
        self._summary, self.table = label(role="muted", wrap=True), BackupTable()
        self.table.setMinimumHeight(72)
        self.now_button = button(tr("&Back up now"), self._back_up)
        self.copy_button = button(tr("Save a &copy…"), self._save_copy)
        self.restore_button = button(tr("&Restore…"), self._restore)
        self.check_button = button(
            tr("Chec&k the records"), self._check, tip=tr("Finds any that is changed or missing.")
        )
        self.form.addRow(self._summary)
        self.form.addRow(self.table)
        self.form.addRow(row(self.now_button, self.copy_button, self.restore_button, self.check_button, None))
        self.form.addRow(ProgressStrip(self._worker))
        self._summary.setText(
            tr(
                "OppMaint makes one on each day that it is open, and keeps the last {count}. "
                "They are on the same disk as the database, so save a copy elsewhere from time to time.",
                count=KEPT["daily"],
            )
        )
        self._worker.failed.connect(self.banner.show_error)
        self._worker.busy_changed.connect(self._show_busy)

    def refresh(self) -> None:
        folder = self.workspace.store.folder
        self._lister.start(lambda _: list_backups(folder), self.table.show_backups)

    def _show_busy(self, busy: bool) -> None:
        self.banner.clear()
        for each in (self.now_button, self.copy_button, self.restore_button, self.check_button):
            each.setEnabled(not busy)

    def _back_up(self) -> None:
        source = self.workspace.store.path
        self._worker.start(lambda progress: back_up(source, "manual", datetime.now(), progress), self._saved)

    def _save_copy(self) -> None:
        source, name = self.workspace.store.path, f"oppmaint-{date.today()}.sqlite3"
        if path := file_to_save(self, tr("Save a copy of the database"), name, DATABASE_FILTER):
            self._worker.start(lambda progress: copy_database(source, path, progress), self._saved)

    def _saved(self, _: object) -> None:
        self.banner.say(tr("The copy is made and checked."), "good")
        self.refresh()

    def _check(self) -> None:
        store = self.workspace.store
        self._worker.start(lambda progress: verify(store, progress), self._checked)

    def _checked(self, findings: Verification) -> None:
        if findings.sound:
            self.banner.say(findings.sentence, "good")
        else:
            self.banner.show_error(f"{findings.sentence} {tr(CURE)}")

    def _restore(self) -> None:
        store = self.workspace.store
        if not supervisor_allows(self, self.workspace.settings):
            return
        if restored := RestoreDialog(self, store.folder, store).ask():
            self.banner.say(restored.sentence, "good" if restored.whole else "warning")
            self.workspace.records_changed.emit()
