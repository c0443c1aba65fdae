"""Choosing a backup and restoring it."""

from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QCheckBox, QWidget

from oppmaint_core.files import MEGABYTE
from oppmaint_core.formatting import day, number
from oppmaint_core.history.api import mend
from oppmaint_core.history.storage.api import Backup, Restored, Settings, Store, list_backups
from oppmaint_core.i18n import N_, tr
from oppmaint_core.progress import Progress
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, label, row
from oppmaint_gui.widgets.dialogs import Dialog, file_to_open
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.widgets.table import TableView
from oppmaint_gui.worker import Worker

DATABASE_FILTER = N_("OppMaint databases (*.sqlite3)")
_OCCASIONS = {"daily": N_("Daily"), "manual": N_("On request"), "upgrade": N_("Before an upgrade")}


class BackupTable(TableView):
    def __init__(self) -> None:
        super().__init__(tr("Backups"), (tr("Made"), tr("Occasion"), tr("Size")), numeric=(2,), stretch=1)

    def show_backups(self, backups: Sequence[Backup]) -> None:
        self.set_rows(
            [
                (
                    f"{day(b.made.date())} {b.made:%H:%M}",
                    tr(_OCCASIONS[b.occasion]),
                    tr("{size} MB", size=number(b.size / MEGABYTE, 1)),
                )
                for b in backups
            ]
        )


class RestoreDialog(Dialog):
    """This dialog restores a backup. At start-up it has no `store`, and `finding` says what is wrong."""

    def __init__(self, parent: QWidget | None, folder: Path, store: Store | None, finding: str = "") -> None:
        super().__init__(
            parent, tr("Restore a backup") if store else tr("OppMaint: restore a backup"), QSize(680, 460)
        )
        self._folder, self._store, self._worker = folder, store, Worker(self)
        self._backups = list_backups(folder)
        self._restored: Restored | None = None
        cause, self.banner, self.table = Banner(), Banner(), BackupTable()
        self.table.show_backups(self._backups)
        self.table.selectRow(0)
        self.keep_newer = QCheckBox(tr("&Keep every readable record that is newer than the backup"))
        self.keep_newer.setChecked(True)
        self.restore_button = button(tr("&Restore"), self._restore_selected, primary=True)
        self.file_button = button(tr("Another &file…"), self._restore_file)
        self.rescue_button = button(
            tr("Go on &without a backup"),
            lambda: self._restore(None),
            tip=tr("Keeps only what can still be read."),
        )
        intro = tr("The present database is not deleted: it stays in the data folder under another name.")
        if not self._backups:
            intro = " ".join([tr("The data folder has no backups."), intro])
        leave = button(tr("Cancel") if store else tr("Quit"), self.reject)
        buttons = row(self.file_button, self.rescue_button, None, self.restore_button, leave)
        parts = (cause, label(intro, wrap=True), (self.table, 1), self.keep_newer)
        self.set_content(column(*parts, spacing=10), ProgressStrip(self._worker), self.banner, buttons)
        cause.show_error(finding)
        self._worker.busy_changed.connect(self._show_busy)
        self._worker.failed.connect(self.banner.show_error)
        self._show_busy(False)

    def _show_busy(self, busy: bool) -> None:
        for widget in (self.table, self.keep_newer, self.file_button, self.rescue_button):
            widget.setEnabled(not busy)
        self.restore_button.setEnabled(bool(self._backups) and not busy)

    def _restore_selected(self) -> None:
        if selected := self.table.selected_rows():
            self._restore(self._backups[selected[0]].path)

    def _restore_file(self) -> None:
        if path := file_to_open(self, tr("Restore a copy of the database"), DATABASE_FILTER):
            self._restore(path)

    def _restore(self, backup: Path | None) -> None:
        folder, store, keep_newer = self._folder, self._store, self.keep_newer.isChecked() or not backup

        def work(progress: Progress) -> Restored:
            with store.released() if store else nullcontext():
                return mend(
                    folder, backup, Settings(folder).author(), keep_newer=keep_newer, progress=progress
                )

        self.banner.clear()
        self._worker.start(work, self._finish)

    def _finish(self, restored: Restored) -> None:
        self._restored = restored
        self.accept()

    def reject(self) -> None:
        if self._worker.busy:  # stay open: it may be too late to stop, and the user must hear the outcome
            self._worker.cancel()
        else:
            super().reject()

    def ask(self) -> Restored | None:
        self.exec()
        self.deleteLater()
        return self._restored
