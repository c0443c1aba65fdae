"""This exports a type's history to a file."""

from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

from oppmaint_core.formats.tables.api import SAVE_FILTER
from oppmaint_core.history.api import current_revision
from oppmaint_core.history.importing import api
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.progress import Progress
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, row
from oppmaint_gui.widgets.dialogs import Dialog, file_to_save
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


def export_history(parent: QWidget, workspace: Workspace, part_number: str) -> None:
    if path := file_to_save(
        parent, tr("Export history"), tr("{type} history", type=part_number) + ".xlsx", SAVE_FILTER
    ):
        dialog = ExportDialog(parent, workspace, part_number, path)
        dialog.exec()
        dialog.deleteLater()


class ExportDialog(Dialog):
    """Shows the progress of an export, and then how it ended."""

    def __init__(self, parent: QWidget, workspace: Workspace, part_number: str, path: Path) -> None:
        super().__init__(parent, tr("Export history"), QSize(520, 140))
        self.worker, self.banner = Worker(self), Banner()
        self.close_button = button(tr("Close"), self.reject)
        self.close_button.setDefault(True)
        self.worker.busy_changed.connect(self.close_button.setHidden)
        self.worker.failed.connect(self.banner.show_error)
        self.worker.cancelled.connect(self.reject)
        strip = ProgressStrip(self.worker, stay=True)
        self.set_content(column(self.banner, None), row((strip, 1), self.close_button))

        def write(progress: Progress) -> int:
            unit_type = current_revision(workspace.store, part_number).unit_type
            return api.export_history(workspace.store, unit_type, path, progress)

        self.banner.say(tr("Writing {file}…", file=path.name))
        self.worker.start(
            write,
            lambda units: self.banner.say(
                tr_count(
                    "Wrote the history of {count} unit to {file}.",
                    "Wrote the history of {count} units to {file}.",
                    units,
                    file=path,
                ),
                "good",
            ),
        )

    def reject(self) -> None:
        self.worker.abandon()
        super().reject()
