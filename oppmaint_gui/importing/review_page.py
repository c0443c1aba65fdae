"""The step before an import is stored: what it adds, changes and drops, and what stands in its way."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QButtonGroup, QCheckBox, QRadioButton, QTabWidget, QWidget

from oppmaint_core.formatting import number
from oppmaint_core.history.importing.api import Change, Problem, Skip
from oppmaint_core.workflows.setup.api import MOST_LISTED, Effect, ImportReview
from oppmaint_gui.importing.word_list import WordList
from oppmaint_gui.theme import Tone
from oppmaint_gui.widgets.basics import button, column, label, panel, row
from oppmaint_gui.widgets.scrolling import Scrolled
from oppmaint_gui.widgets.table import Cell, LazyRows, Row, TableView

_SKIPS: dict[Skip, str] = {
    "": "Import nothing until they are &corrected",
    "units": "Leave out those &units",
    "rows": "Leave out only those &rows (ages may then be wrong)",
}
_TONES: dict[str, Tone] = {"changes": "warning", "drops": "error"}
_PLACE = ("File", "Row", "Serial")


class RowList(QWidget):
    """Lists findings by file and row. The last cell of the selected one is repeated below in full."""

    def __init__(self, name: str, headers: Sequence[str]) -> None:
        super().__init__()
        self.table = TableView(name, headers, numeric=[headers.index("Row")], stretch=len(headers) - 1)
        self.table.row_selected.connect(self._show_in_full)
        self._in_full = label(wrap=True)
        self._in_full.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._in_full.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.setLayout(column((self.table, 1), self._in_full, spacing=4))

    def show_rows(self, rows: Sequence[Row]) -> None:
        self.table.set_rows(rows)
        self._in_full.clear()
        if rows:
            self.table.selectRow(0)
            self._show_in_full(0)

    def _show_in_full(self, index: int) -> None:
        model = self.table.text_model
        self._in_full.setText(model.cell(index, len(model.headers) - 1).text)


class ReviewPage(QWidget):
    # The user has changed something that calls for a new check.
    changed = Signal()
    skip_chosen = Signal()
    list_wanted = Signal()
    models_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._review: ImportReview | None = None
        self.headline, self.notes = label(role="heading", wrap=True), label(wrap=True)
        self.notes.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.changes = RowList("What the import does", ("", *_PLACE, "What"))
        self.problems = RowList("Rows that cannot be used", (*_PLACE, "Problem"))
        self.disagreements = RowList("Where the log and the bench differ", (*_PLACE, "Difference"))
        self.words = WordList()
        self.words.changed.connect(self.changed)
        self.skips = QButtonGroup(self)
        for index, text in enumerate(_SKIPS.values()):
            self.skips.addButton(QRadioButton(text), index)
        self.skips.button(0).setChecked(True)
        self.skips.idClicked.connect(self._skip_chosen)
        choice = row(
            *self.skips.buttons(), None, button("&Save this list…", self.list_wanted.emit), spacing=14
        )
        self._trouble = panel(column((self.problems, 1), choice, spacing=2))
        self.models_button = button("Choose the m&odels…", self.models_wanted.emit)
        reading = column(self.notes, row(self.models_button, None), None, margin=12, spacing=14)
        self._reading = panel(column(panel(column(Scrolled(reading)), card=True)))
        self.tabs = QTabWidget()
        pages = (self._reading, self.changes, self._trouble, self.disagreements, self.words)
        for page in pages:
            self.tabs.addTab(page, "")
            if layout := page.layout():
                layout.setContentsMargins(0, 6, 0, 0)
        self.reconcile = QCheckBox("This export re&places the earlier one: correct and drop what differs")
        self.reconcile.setChecked(True)
        self.reconcile.clicked.connect(self.changed)
        self.setLayout(column(self.headline, (self.tabs, 1), self.reconcile, spacing=6))

    def start_afresh(self) -> None:
        """Forget the last import, and the choices that were made for it alone."""
        self._review = None
        self.skips.button(0).setChecked(True)
        self.reconcile.setChecked(True)

    def skip(self) -> Skip:
        has_problems = self._review is not None and bool(self._review.preview.problems)
        return list(_SKIPS)[self.skips.checkedId()] if has_problems else ""

    def effect(self) -> Effect:
        assert self._review is not None
        return self._review.effects[self.skip()]

    def words_are_in_the_way(self) -> bool:
        review = self._review
        return bool(
            review and review.preview.problems and review.needs_every_word and self.words.unexplained()
        )

    def show_review(self, review: ImportReview, *, several_models: bool, arriving: bool) -> None:
        """On `arriving` from another page, open the tab that most needs a look."""
        self._review, preview = review, review.preview
        self.notes.setText("\n\n".join(preview.notes))
        self.models_button.setVisible(several_models)
        self.words.show_words(review.words, preview.unit_type, needed=review.needs_every_word)
        self.problems.show_rows(_problem_rows(preview.problems))
        self.disagreements.show_rows(_problem_rows(preview.disagreements))
        self._title(self._reading, "How the files are read", len(preview.notes) or several_models)
        self._title(self._trouble, "Rows that cannot be used", len(preview.problems))
        self._title(self.disagreements, "Differs from the bench", len(preview.disagreements))
        self._title(self.words, "Unknown words", len(review.words))
        self._show_effect()
        if arriving:
            by_urgency = (
                (self.words, self.words_are_in_the_way()),
                (self._trouble, preview.problems),
                (self.changes, self.effect().drops),
                (self.disagreements, preview.disagreements),
                (self._reading, preview.notes),
            )
            self.tabs.setCurrentWidget(next((page for page, urgent in by_urgency if urgent), self.changes))

    def _title(self, page: QWidget, title: str, amount: int) -> None:
        self.tabs.setTabText(self.tabs.indexOf(page), f"{title} ({number(amount)})")
        self.tabs.setTabVisible(self.tabs.indexOf(page), bool(amount))

    def _skip_chosen(self) -> None:
        self._show_effect()
        self.skip_chosen.emit()

    def _show_effect(self) -> None:
        effect = self.effect()
        changes = effect.changes
        self.headline.setText(effect.headline)
        self.changes.show_rows(LazyRows(len(changes), lambda at: _change_row(changes[at])))
        amount = f"the first {number(MOST_LISTED)}" if len(changes) == MOST_LISTED else number(len(changes))
        self.tabs.setTabText(self.tabs.indexOf(self.changes), f"Adds, changes and drops ({amount})")
        self.reconcile.setVisible(effect.drops or not self.reconcile.isChecked())


def _place(file: str, row_number: int | None, serial: str) -> tuple[str, str, str]:
    return Path(file).name, str(row_number or ""), serial


def _change_row(change: Change) -> Row:
    action = Cell(change.action.title(), _TONES.get(change.action))
    return action, *_place(change.file, change.row, change.serial), change.text


def _problem_rows(problems: Sequence[Problem]) -> LazyRows:
    def one(at: int) -> Row:
        problem = problems[at]
        return *_place(problem.file, problem.row, problem.serial), problem.cause

    return LazyRows(len(problems), one)
