"""Components from a bill of materials or a price list, pasted or read from its file."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QWidget

from oppmaint_core.formats.tables.api import FILE_FILTER, ReadOptions
from oppmaint_core.formatting import hours
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.api import UnitType
from oppmaint_core.progress import Progress
from oppmaint_core.workflows.editor.api import USUAL_HOURS, Draft
from oppmaint_core.workflows.setup.api import BILL, Bill, OpenedFile, add_parts, open_bill, read_bill
from oppmaint_gui.importing.dropping import FileDrop
from oppmaint_gui.importing.file_card import FileCard
from oppmaint_gui.importing.questions import read_asking
from oppmaint_gui.unit_types.parts_table import PartsTable
from oppmaint_gui.widgets.basics import button, column, empty_state, panel
from oppmaint_gui.widgets.dialogs import FormDialog, file_to_open
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.widgets.scrolling import Pages
from oppmaint_gui.worker import Worker

_INVITATION = N_(
    "Or copy its cells, with their header row, and paste them. A row with a known part number changes that "
    "component, so a list of part numbers and prices updates the prices. Where a new part has no time to "
    "take out, {time} is assumed."
)


class SpreadsheetDialog(FormDialog):
    """The result is in `unit_type`, and what there is to say about the table in `parts.bill.notes`."""

    def __init__(self, parent: QWidget, draft: Draft) -> None:
        super().__init__(
            parent, tr("Components from a spreadsheet"), verb=tr("Use these parts"), size=QSize(1040, 600)
        )
        self.unit_type, self._saved = draft.unit_type, draft.saved
        self.card: FileCard | None = None
        self._source: Path | str = ""
        self.parts = PartsTable()
        self.parts.refused.connect(self.banner.show_error)
        self._worker = Worker(self)
        self._worker.failed.connect(self.banner.show_error)
        self.finished.connect(self._worker.abandon)
        self._layout = column((self.parts, 1))
        self._filled = panel(self._layout)
        self._pages = Pages(
            empty_state(tr("Drop the bill of materials here"), tr(_INVITATION, time=hours(USUAL_HOURS))),
            self._filled,
        )
        self.form.addRow(self._pages)
        self.paste_button = button(tr("&Paste"), self.paste)
        tools = (
            button(tr("&Open a file…"), self._choose_file),
            self.paste_button,
            ProgressStrip(self._worker),
        )
        for place, tool in enumerate(tools):
            self.buttons.insertWidget(place, tool)
        QShortcut(QKeySequence.StandardKey.Paste, self).activated.connect(self.paste)
        FileDrop(self).dropped.connect(self._dropped)
        self.ok_button.setEnabled(False)

    def paste(self) -> None:
        self.read(QApplication.clipboard().text())

    def _choose_file(self) -> None:
        if path := file_to_open(self, self.windowTitle(), FILE_FILTER):
            self.read(path)

    def _dropped(self, paths: list[Path]) -> None:
        if len(paths) == 1:
            self.read(paths[0])
        else:
            self.banner.show_error(tr("Drop one file at a time."))

    def read(self, source: Path | str) -> None:
        """Read a table. A path is a file, and text is pasted cells."""
        self.banner.clear()
        read_asking(
            self,
            self._worker,
            lambda options, progress: open_bill(source, options, progress),
            lambda file: self._show_file(source, file),
        )

    def _show_file(self, source: Path | str, file: OpenedFile) -> None:
        if self.card:
            self.card.hide()
            self.card.deleteLater()
        self._source, self.card = source, FileCard(file, [BILL])
        self.card.changed.connect(self._read_parts)
        self._layout.insertWidget(0, self.card)
        self._pages.setCurrentWidget(self._filled)
        self._read_parts()

    def _read_parts(self) -> None:
        assert self.card is not None
        file, source, model = self.card.file, self._source, self.unit_type.part_number

        def read(options: ReadOptions, progress: Progress) -> tuple[OpenedFile, Bill]:
            same = options == file.table.options
            again = file if same else replace(file, table=open_bill(source, options, progress).table)
            return again, read_bill(again.table, again.columns, model)

        self.banner.clear()
        self.ok_button.setEnabled(False)
        self.parts.show_bill(Bill([], "", []))
        read_asking(self, self._worker, read, lambda found: self._show_parts(*found), file.table.options)

    def _show_parts(self, file: OpenedFile, bill: Bill) -> None:
        assert self.card is not None
        self.card.show_file(file)
        self.parts.show_bill(bill, self.unit_type)
        self.ok_button.setEnabled(True)
        self.ok_button.setFocus()

    def accept(self) -> None:
        if self.ok_button.isEnabled():
            self.ok_button.setFocus()  # so that a cell that is being typed into is taken
            bill, unit_type, saved = self.parts.bill, self.unit_type, self._saved
            self._worker.start(lambda _: add_parts(bill, unit_type, saved), self._added)

    def _added(self, unit_type: UnitType) -> None:
        self.unit_type = unit_type
        super().accept()
