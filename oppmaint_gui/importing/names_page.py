"""In this step the user confirms or explains what the files call models, parts and events."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QWidget

from oppmaint_core.formatting import number
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.setup.api import KIND_LABELS, ForeignName, NameAnswers, period_of
from oppmaint_gui.widgets.basics import column, label, label_for, row
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.widgets.table import Cell, LazyRows, Row, TableView


class NamesPage(QWidget):
    """What it shows is in `answers`. The proposals are among them, so that going on confirms those."""

    def __init__(self) -> None:
        super().__init__()
        self.answers = NameAnswers([], {})
        self._names: Sequence[ForeignName] = ()
        headers = (
            tr("In the files"),
            tr("Kind"),
            tr("Description or example"),
            tr("Times"),
            tr("When"),
            tr("Means"),
        )
        self.table = TableView(tr("Names to confirm"), headers, numeric=[3], stretch=5)
        self.table.whole_columns, self.table.spare_columns = (5,), (1,)
        self.means = ChoiceBox(tr("The selected name means"))
        self.means.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.table.row_selected.connect(self._offer)
        self.table.row_activated.connect(self._open_choices)
        self.means.currentIndexChanged.connect(self._explain)
        advice = tr(
            "Correct any proposal that is wrong. A word in a job's text counts only where the job used no "
            "part. The answers are kept for later imports."
        )
        picker = row(label_for(tr("The selected name &means"), self.means), (self.means, 1), None)
        self.setLayout(column(label(advice, "muted", wrap=True), (self.table, 1), picker))

    def show_names(self, names: Sequence[ForeignName], answers: NameAnswers) -> None:
        self._names, self.answers = names, answers
        answers.propose(names)
        self._fill()
        if names:
            self.table.selectRow(0)
            self._offer(0)

    def _fill(self) -> None:
        self.table.set_rows(LazyRows(len(self._names), lambda at: self._row(self._names[at])))

    def _row(self, name: ForeignName) -> Row:
        if meaning := self.answers.in_words(name):
            means = Cell(meaning, bold=name.wants_an_answer)
        else:
            means = Cell(tr("Not explained"), "warning") if name.is_needed else Cell(tr("Left open"))
        times = number(name.rows) if name.rows else ""
        return name.text, tr(KIND_LABELS[name.kind]), name.example, times, period_of(name), means

    def _offer(self, index: int) -> None:
        name = self._names[index]
        choices = ((text, meant) for meant, text in self.answers.choices(name).items())
        with QSignalBlocker(self.means):
            self.means.set_choices([(tr("Left open"), None), *choices])
            self.means.choose(next(iter(self.answers.meanings(name)), None))

    def _open_choices(self) -> None:
        self.means.showPopup()

    def _explain(self) -> None:
        self.answers.give(self._names[self.table.currentIndex().row()], self.means.currentData())
        self._fill()
