"""The step before an import is stored shows its figures, what it changes, and what stands in its way."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QButtonGroup, QCheckBox, QRadioButton, QTabWidget, QWidget

from oppmaint_core.formatting import number
from oppmaint_core.history.importing.api import ImportChange, Problem, Skip
from oppmaint_core.i18n import N_, tr
from oppmaint_core.workflows.setup.api import CHANGE_LABELS, MOST_LISTED, Effect, ImportReview
from oppmaint_gui.importing.figures_table import FiguresTable
from oppmaint_gui.theme import Tone
from oppmaint_gui.widgets.basics import button, column, label, panel, row
from oppmaint_gui.widgets.scrolling import Scrolled
from oppmaint_gui.widgets.table import Cell, LazyRows, Row, TableView

_SKIPS: dict[Skip, str] = {
    "": N_("&Correct them first"),
    "units": N_("Leave out those &units"),
    "rows": N_("Leave out only those &rows"),
}
_TONES: dict[str, Tone] = {"changes": "warning", "drops": "error"}


class RowList(QWidget):
    """Lists findings by file and row. The last cell of the selected one is repeated below in full."""

    def __init__(self, name: str, last: str, *first: str) -> None:
        super().__init__()
        headers = (*first, tr("File"), tr("Row"), tr("Serial"), last)
        self.table = TableView(name, headers, numeric=[len(first) + 1], stretch=len(headers) - 1)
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
    choice_made = Signal()
    list_wanted = Signal()
    names_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._review: ImportReview | None = None
        self.headline = label(role="heading", wrap=True)
        self.changes = RowList(tr("What the import does"), tr("What"), "")
        self.problems = RowList(tr("Rows that cannot be used"), tr("Problem"))
        self.disagreements = RowList(tr("Differs from the bench"), tr("Difference"))
        self.skips = QButtonGroup(self)
        for index, text in enumerate(_SKIPS.values()):
            self.skips.addButton(QRadioButton(tr(text)), index)
        self.skips.button(0).setChecked(True)
        self.skips.idClicked.connect(self._choice_made)
        choice = row(
            *self.skips.buttons(), None, button(tr("&Save this list…"), self.list_wanted.emit), spacing=14
        )
        self._trouble, self._overview = (
            panel(column((self.problems, 1), choice, spacing=2)),
            self._make_overview(),
        )
        self.tabs = QTabWidget()
        for page in (self._overview, self.changes, self._trouble, self.disagreements):
            self.tabs.addTab(page, tr("Figures to check"))
            if layout := page.layout():
                layout.setContentsMargins(0, 6, 0, 0)
        self.reconcile = QCheckBox(tr("This export re&places the earlier one: correct and drop what differs"))
        self.reconcile.setChecked(True)
        self.reconcile.clicked.connect(self.changed)
        self.anyway = QCheckBox(tr("The &files are right: import them anyway"))
        self.anyway.clicked.connect(self._choice_made)
        self.setLayout(column(self.headline, (self.tabs, 1), self.reconcile, self.anyway, spacing=6))

    def _make_overview(self) -> QWidget:
        self.figures = FiguresTable()
        self.notes = label(wrap=True)
        self.notes.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.names_button = button(tr("E&xplain names…"), self.names_wanted.emit)
        notes = Scrolled(column(self.notes, row(self.names_button, None), None, margin=10, spacing=10))
        return panel(column(self.figures, (panel(column(notes), card=True), 1)))

    def start_afresh(self) -> None:
        """Forget the last import, and the choices that were made for it alone."""
        self._review = None
        self.skips.button(0).setChecked(True)
        self.reconcile.setChecked(True)
        self.anyway.setChecked(False)

    def skip(self) -> Skip:
        return list(_SKIPS)[self.skips.checkedId()] if self._review and self._review.problems else ""

    def effect(self) -> Effect:
        assert self._review is not None
        return self._review.effects[self.skip()]

    def obstacle(self) -> str:
        """Say what keeps the import from being stored. The text is empty if nothing does."""
        assert self._review is not None
        if self._review.nonsense and not self.anyway.isChecked():
            return " ".join([tr("This cannot be right."), *map(str, self._review.nonsense[:2])])
        if self._review.problems and not self.skip():
            return tr(
                "Some rows cannot be used. Correct them and add the file again, or choose what to leave out."
            )
        return ""

    def show_review(self, review: ImportReview, *, arriving: bool) -> None:
        """On `arriving` from another page, open the tab that most needs a look."""
        self._review = review
        self.figures.show_figures(review.figures)
        self.notes.setText("\n\n".join([*review.assumptions, *review.notes]))
        self.names_button.setVisible(bool(review.names))
        self.anyway.setVisible(bool(review.nonsense))
        self.problems.show_rows(_problem_rows(review.problems))
        self.disagreements.show_rows(_problem_rows(review.disagreements))
        self._title(self._trouble, tr("Rows that cannot be used"), len(review.problems))
        self._title(self.disagreements, tr("Differs from the bench"), len(review.disagreements))
        self._show_effect()
        if arriving:
            by_urgency = (
                (self._overview, review.nonsense),
                (self._trouble, review.problems),
                (self.changes, self.effect().drops),
                (self.disagreements, review.disagreements),
            )
            self.tabs.setCurrentWidget(next((page for page, urgent in by_urgency if urgent), self._overview))

    def _title(self, page: QWidget, title: str, amount: int, sign: str = "") -> None:
        # In the other order, Qt forgets that the new text needs another width.
        self.tabs.setTabVisible(self.tabs.indexOf(page), bool(amount))
        self.tabs.setTabText(self.tabs.indexOf(page), f"{title} ({number(amount)}{sign})")

    def _choice_made(self) -> None:
        self._show_effect()
        self.choice_made.emit()

    def _show_effect(self) -> None:
        effect = self.effect()
        changes = effect.changes
        self.headline.setText(effect.headline)
        self.changes.show_rows(LazyRows(len(changes), lambda at: _change_row(changes[at])))
        self._title(
            self.changes, tr("What the import does"), len(changes), "+" * (len(changes) == MOST_LISTED)
        )
        self.reconcile.setVisible(effect.drops or not self.reconcile.isChecked())


def _place(file: str, row_number: int | None, serial: str) -> tuple[str, str, str]:
    return Path(file).name, str(row_number or ""), serial


def _change_row(change: ImportChange) -> Row:
    action = Cell(tr(CHANGE_LABELS[change.action]), _TONES.get(change.action))
    return action, *_place(change.file, change.row, change.serial), change.text


def _problem_rows(problems: Sequence[Problem]) -> LazyRows:
    def one(at: int) -> Row:
        problem = problems[at]
        return *_place(problem.file, problem.row, problem.serial), problem.cause

    return LazyRows(len(problems), one)
