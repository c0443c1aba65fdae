"""This shows the sides of one conflict next to each other, with the choices."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHeaderView, QWidget

from oppmaint_core.history.api import Conflict
from oppmaint_core.history.sync.api import TITLES, ConflictSides
from oppmaint_core.i18n import tr
from oppmaint_gui.widgets.basics import column, label, label_for, row
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.widgets.table import Cell, Rows, TableView

_BOTH = "both"


def _letter(side: int) -> str:
    return chr(ord("A") + side)


class Sides(QWidget):
    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._comparison = ConflictSides("", [])
        self._title, self._explanation = label(role="title"), label(wrap=True)
        self.table = TableView(tr("The sides of the conflict"), ("", "A", "B"), stretch=1)
        self.table.setWordWrap(True)
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.choice = ChoiceBox(tr("Which is right"))
        self.choice.setMinimumWidth(280)
        self.strike = QCheckBox(tr("It was one &visit: withdraw the other side's repair and decision too"))
        self.consequence = label(role="muted", wrap=True)
        self.consequence.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 4)
        choosing = row(label_for(tr("&Which is right?"), self.choice), self.choice, None)
        self.setLayout(
            column(self._title, self._explanation, (self.table, 1), choosing, self.strike, self.consequence)
        )
        self.choice.currentIndexChanged.connect(self._explain)
        self.strike.toggled.connect(self._explain)
        self.strike.hide()

    def show_conflict(self, conflict: Conflict, comparison: ConflictSides) -> None:
        self._comparison = comparison
        letters = [_letter(side) for side in range(len(conflict.sides))]
        self._title.setText(f"{' '.join(conflict.unit).strip()} · {tr(TITLES[conflict.kind])}")
        self._explanation.setText(comparison.explanation)
        rows: Rows = [[Cell(aspect, bold=True), *texts] for aspect, *texts in comparison.rows]
        self.table.set_rows(rows, ["", *letters])
        for side in range(len(letters)):
            self.table.horizontalHeader().setSectionResizeMode(side + 1, QHeaderView.ResizeMode.Stretch)
        choices: list[tuple[str, object]] = [(tr("Choose…"), None)]
        choices += [
            (tr("Keep {side}, from {station}", side=letters[i], station=side.station), i)
            for i, side in enumerate(conflict.sides)
        ]
        if comparison.both_possible:
            choices.append((tr("Both happened, one after the other"), _BOTH))
        self.choice.set_choices(choices)
        self.choice.setCurrentIndex(0)
        self.strike.setChecked(False)
        self.strike.setVisible(any(comparison.strikable))
        self._explain()

    def has_choice(self) -> bool:
        return self.choice.currentData() is not None

    def kept_side(self) -> int | None:
        """Give the number of the side to keep, or None when both are kept."""
        side = self.choice.currentData()
        return side if isinstance(side, int) else None

    def strikes(self) -> bool:
        return self.strike.isEnabled() and self.strike.isChecked()

    def _explain(self) -> None:
        side, strikable = self.kept_side(), self._comparison.strikable
        self.strike.setEnabled(side is not None and bool(strikable) and strikable[1 - side])
        said = []
        if self.choice.currentData() == _BOTH:
            said = [tr("Both times are added to the ages, and both repairs stand."), self._comparison.doubt]
        elif side is not None and strikable:
            said = [tr("Ages count only the time in service of {side}.", side=_letter(side))]
            if self.strikes():
                said.append(tr("The parts of {side} no longer count as replaced.", side=_letter(1 - side)))
            elif all(strikable):
                said.append(tr("The parts of both count as replaced, and summaries count two repairs."))
        self.consequence.setText(" ".join(said))
        self.chosen.emit()
