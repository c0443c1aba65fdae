"""The second step of an import: what it will add, the words to explain and the rows that cannot be used."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QRadioButton, QWidget

from oppmaint_core.formatting import count
from oppmaint_core.importing.importer import CheckedImport, Skip
from oppmaint_core.importing.mapping import Meaning
from oppmaint_core.importing.unknown_words import Word
from oppmaint_core.tables.cells import folded
from oppmaint_gui.widgets.basics import button, column, empty_state, label, label_for, panel, row
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.widgets.table import Cell, TableView

_MOST_SHOWN = 5000
_UNEXPLAINED, _PASS_OVER = "Not explained yet", "Nothing: pass over it"
_EVENTS = {
    "installed": "Unit installed",
    "removed": "Unit removed",
    "failed": "Component failed and replaced",
    "replaced": "Component replaced while working",
    "age": "Component's age stated",
}
_SKIPS: dict[Skip, str] = {
    "": "Import nothing until they are &corrected",
    "units": "Leave out those &units altogether",
    "rows": "Leave out only those &rows; their units' ages may then be wrong",
}


class WordList(QWidget):
    """The file's own words for events and components, and what each stands for."""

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
        picker = row(label_for("This word &means", self.means), (self.means, 1))
        self.setLayout(column(label("The file's own words", "heading"), (self.table, 1), picker))

    def show_words(self, words: Sequence[Word], checked: CheckedImport) -> None:
        self._words = words
        self._components = {
            c.id: f"{c.name} ({c.id})" if c.name else c.id for c in checked.unit_type.components
        } | {name: f"{name}, retired" for name in checked.unit_type.retired_ids}
        self._fill()
        self.setVisible(bool(words))
        if words:
            self.table.selectRow(at := max(self.table.currentIndex().row(), 0))
            self._offer(at)

    def _choices(self, word: Word) -> dict[str, str]:
        return {**(_EVENTS if word.kind == "event" else self._components), "": _PASS_OVER}

    def _meant(self, word: Word) -> str | None:
        return (self.meaning.events if word.kind == "event" else self.meaning.components).get(
            folded(word.text)
        )

    def _fill(self) -> None:
        rows: list[list[str | Cell]] = []
        for word in self._words:
            meant = self._meant(word)
            shown = Cell(_UNEXPLAINED, "error") if meant is None else self._choices(word).get(meant, meant)
            rows.append([word.text, shown])
        self.table.set_rows(rows)

    def _offer(self, index: int) -> None:
        word = self._words[index]
        self.means.blockSignals(True)
        self.means.set_choices(
            [(_UNEXPLAINED, None), *((text, m) for m, text in self._choices(word).items())]
        )
        self.means.choose(self._meant(word))
        self.means.blockSignals(False)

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


class CheckPage(QWidget):
    list_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.words = WordList()
        self.words.setFixedWidth(380)
        self._heading = label(role="heading")
        self.problems = TableView("Rows that cannot be used", ["Row", "Serial", "Problem"], stretch=2)
        self._cause = label(wrap=True)
        self._cause.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.problems.row_selected.connect(self._show_cause)
        self.skips = QButtonGroup(self)
        for index, text in enumerate(_SKIPS.values()):
            self.skips.addButton(QRadioButton(text), index)
        self.skips.button(0).setChecked(True)
        save = button("&Save this list…", self.list_wanted.emit)
        choice = row(column(*self.skips.buttons(), spacing=4), None, column(None, save))
        self._trouble = panel(column(self._heading, (self.problems, 1), self._cause, choice))
        self._clean = empty_state("Every row can be used", "Nothing is stored until you press Import.")
        self.setLayout(row(self.words, (self._trouble, 1), (self._clean, 1), spacing=20))

    def show_result(self, checked: CheckedImport, words: Sequence[Word], several_files: bool) -> None:
        self.words.show_words(words, checked)
        problems = checked.problems
        self._trouble.setVisible(bool(problems))
        self._clean.setVisible(not problems)
        more = f" (the first {count(_MOST_SHOWN, 'is', 'are')} shown)" if len(problems) > _MOST_SHOWN else ""
        self._heading.setText(f"{count(len(problems), 'row')} cannot be used{more}")
        self.problems.set_rows(
            [
                [f"{Path(p.file).name}, {p.row}" if several_files else str(p.row), p.serial, p.cause]
                for p in problems[:_MOST_SHOWN]
            ]
        )
        if problems:
            self.problems.selectRow(0)
            self._show_cause(0)

    def _show_cause(self, index: int) -> None:
        self._cause.setText(self.problems.text_model.cell(index, 2).text)

    def skip(self) -> Skip:
        return list(_SKIPS)[self.skips.checkedId()]
