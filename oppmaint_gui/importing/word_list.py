"""The list in which the user explains a file's own words for events and components."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QWidget

from oppmaint_core.formats.tables.api import folded
from oppmaint_core.history.importing.api import Meaning, Word
from oppmaint_core.model.api import UnitType
from oppmaint_gui.widgets.basics import column, label, label_for, row
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.widgets.table import Cell, TableView

_UNEXPLAINED, _PASS_OVER = "Not explained", "Nothing: pass over it"
_PASSED_OVER = (
    "Unknown parts are passed over, as screws and labour should be. Explain any that is really a component, "
    "and any reason that is given for replacing one."
)
_EVENTS = {
    "installed": "Unit installed",
    "removed": "Unit removed",
    "failed": "Component failed and replaced",
    "replaced": "Component replaced while working",
    "age": "Component's age stated",
}


class WordList(QWidget):
    """The explanations given so far are in `meaning`."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.meaning = Meaning()
        self._words: Sequence[Word] = ()
        self._components: dict[str, str] = {}
        self.table = TableView("Words to explain", ["In the file", "Means"], stretch=1)
        self.means = ChoiceBox("The selected word means")
        self.means.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.table.row_selected.connect(self._offer)
        self.table.row_activated.connect(self._open_choices)
        self.means.currentIndexChanged.connect(self._explain)
        picker = row(label_for("This word &means", self.means), (self.means, 1), None)
        self._advice = label(_PASSED_OVER, "muted", wrap=True)
        self.setLayout(column(self._advice, (self.table, 1), picker))

    def show_words(self, words: Sequence[Word], unit_type: UnitType, *, needed: bool) -> None:
        self._words = words
        self._advice.setVisible(not needed)
        self._components = {c.id: f"{c.name} ({c.id})" if c.name else c.id for c in unit_type.components}
        self._components |= {name: f"{name}, retired" for name in unit_type.retired_ids}
        self._fill()
        if words:
            self.table.selectRow(at := max(self.table.currentIndex().row(), 0))
            self._offer(at)

    def unexplained(self) -> int:
        return sum(self._meant(word) is None for word in self._words)

    def _choices(self, word: Word) -> dict[str, str]:
        return {**(_EVENTS if word.kind == "event" else self._components), "": _PASS_OVER}

    def _meant(self, word: Word) -> str | None:
        known = self.meaning.events if word.kind == "event" else self.meaning.components
        return known.get(folded(word.text))

    def _fill(self) -> None:
        rows: list[list[str | Cell]] = []
        for word in self._words:
            meant = self._meant(word)
            shown = Cell(_UNEXPLAINED, "warning") if meant is None else self._choices(word).get(meant, meant)
            rows.append([word.text, shown])
        self.table.set_rows(rows)

    def _offer(self, index: int) -> None:
        word = self._words[index]
        choices = ((text, meant) for meant, text in self._choices(word).items())
        with QSignalBlocker(self.means):
            self.means.set_choices([(_UNEXPLAINED, None), *choices])
            self.means.choose(self._meant(word))

    def _open_choices(self) -> None:
        self.means.showPopup()

    def _explain(self) -> None:
        word, meant = self._words[self.table.currentIndex().row()], self.means.currentData()
        events, components = dict(self.meaning.events), dict(self.meaning.components)
        known = events if word.kind == "event" else components
        known.pop(folded(word.text), None)
        if meant is not None:
            known[folded(word.text)] = meant
        self.meaning = replace(self.meaning, events=events, components=components)
        self._fill()
        self.changed.emit()
