"""Components pasted from a spreadsheet, or read from its file."""

from itertools import accumulate, zip_longest
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QWidget

from oppmaint_core.editor.draft import Draft
from oppmaint_core.errors import InputError
from oppmaint_core.lifetimes.wear import WEAR_PATTERNS
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress
from oppmaint_core.tables.components_table import COLUMN_NAMES, merge_components, unused_columns
from oppmaint_core.tables.options import ReadOptions
from oppmaint_core.tables.reader import FILE_FILTER, read_pasted, read_table
from oppmaint_gui.importing.questions import read_asking
from oppmaint_gui.unit_types.lifetime_form import LifeField, PatternBox
from oppmaint_gui.widgets.basics import button, label, row
from oppmaint_gui.widgets.dialogs import FormDialog, file_to_open
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.worker import Worker

_INTRO = (
    "Paste the cells with their header row, or open the file. The columns are Id, Name, Price, Hours, "
    f"Comes out first, Mean life and Wear ({', '.join(pattern.key for pattern in WEAR_PATTERNS)}). "
    "A row with a known id changes that component, so a list of Id and Price updates the prices."
)
_EXAMPLE = (
    "Id; Name; Price; Hours; Comes out first; Mean life; Wear\n"
    "FAN; Cooling fan; 28; 0.15; ; 5 y; steady\n"
    "CAP; Capacitor bank; 64; 0.5; FAN; 8 y; sharp"
)
_MOST_PREFILLED = 200_000
_ROWS_MEASURED, _COLUMN_GAP = 100, 20


class SpreadsheetDialog(FormDialog):
    """The result is in `unit_type`, and the headers that meant nothing in `ignored`."""

    def __init__(self, parent: QWidget, draft: Draft) -> None:
        super().__init__(parent, "Components from a spreadsheet", _INTRO, "Add the pasted rows")
        self.resize(820, 500)
        self.unit_type, self._saved = draft.unit_type, draft.saved
        self.ignored: list[str] = []
        self.cells = QPlainTextEdit(tabChangesFocus=True, placeholderText=_EXAMPLE)
        self.cells.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.cells.setAccessibleName("Pasted cells")
        self.cells.textChanged.connect(self._line_up_columns)
        if "\t" in (copied := QApplication.clipboard().text()) and len(copied) < _MOST_PREFILLED:
            self.cells.setPlainText(copied)
        self.mean_life, self.pattern = LifeField("Mean life"), PatternBox()
        self._worker = Worker(self)
        self._worker.failed.connect(self.banner.show_error)
        self.finished.connect(self._worker.abandon)
        self.form.addRow(self.cells)
        fallback = label("For new rows with no lifetime, assume a mean life of")
        self.form.addRow(row(fallback, (self.mean_life, 1), label("and"), self.pattern))
        self.form.addRow(row(button("&Open a file instead…", self._choose_file), None))
        self.form.addRow(ProgressStrip(self._worker))

    def _line_up_columns(self) -> None:
        rows = (line.split("\t") for line in self.cells.toPlainText().splitlines()[:_ROWS_MEASURED])
        advance = self.cells.fontMetrics().horizontalAdvance
        widths = (max(map(advance, cells)) + _COLUMN_GAP for cells in zip_longest(*rows, fillvalue=""))
        option = self.cells.document().defaultTextOption()
        option.setTabArray(list(map(float, accumulate(widths))))
        with QSignalBlocker(self.cells):
            self.cells.document().setDefaultTextOption(option)

    def _choose_file(self) -> None:
        if path := file_to_open(self, self.windowTitle(), FILE_FILTER):
            self.read(path)

    def accept(self) -> None:
        self.read(self.cells.toPlainText())

    def read(self, source: Path | str) -> None:
        """A path is a file, and text is pasted cells."""
        try:
            wanted = self.mean_life.text().strip() or self.pattern.currentIndex()
            fallback = self.pattern.lifetime(self.mean_life.value()) if wanted else None
        except InputError as error:
            self.banner.show_error(str(error))
            return
        unit_type, saved = self.unit_type, self._saved

        def merge(options: ReadOptions, progress: Progress) -> tuple[UnitType, list[str]]:
            if isinstance(source, Path):
                table = read_table(source, COLUMN_NAMES, options, progress)
            else:
                table = read_pasted(source, COLUMN_NAMES, options)
            return merge_components(table, unit_type, saved, fallback), unused_columns(table)

        self.banner.clear()
        read_asking(self, self._worker, merge, self._merged)

    def _merged(self, result: tuple[UnitType, list[str]]) -> None:
        self.unit_type, self.ignored = result
        self.done(QDialog.DialogCode.Accepted)
