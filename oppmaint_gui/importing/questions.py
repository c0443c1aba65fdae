"""Putting the table reader's questions to the user."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from PySide6.QtWidgets import QButtonGroup, QLineEdit, QRadioButton, QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.api import NO_ANSWERS, Question, ReadOptions, folded
from oppmaint_core.progress import Progress
from oppmaint_gui.widgets.check_table import CheckTable, tick
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.worker import Worker

T = TypeVar("T")
_MOST_DIGITS = 40


class QuestionDialog(FormDialog):
    """No answer is chosen beforehand, so that Enter cannot give a wrong one."""

    def __init__(self, parent: QWidget, question: Question) -> None:
        super().__init__(parent, "How is this table meant?", question.question, "Continue")
        self.answer = ""
        self._values = list(question.choices)
        self.choices = QButtonGroup(self)
        for index, words in enumerate(question.choices.values()):
            choice = QRadioButton((words[:1].upper() + words[1:]).replace("&", "&&"))
            self.choices.addButton(choice, index)
            self.form.addRow(choice)
        self.digits = None
        if question.option == "serial_digits":
            self.digits = QLineEdit()
            self.form.addRow("Or fill with zeros to this many &digits", self.digits)

    def submit(self) -> None:
        if self.digits and (typed := self.digits.text().strip()):
            if not (typed.isdecimal() and int(typed) <= _MOST_DIGITS):
                raise InputError(f"Give the number of digits, up to {_MOST_DIGITS}.")
            self.answer = typed
        elif self.choices.checkedId() < 0:
            raise InputError("Choose one of the answers.")
        else:
            self.answer = self._values[self.choices.checkedId()]


def ask(parent: QWidget, question: Question, options: ReadOptions) -> ReadOptions | None:
    """Give `options` with the user's answer added, or None if the user cancels."""
    dialog = QuestionDialog(parent, question)
    return question.answered(options, dialog.answer) if dialog.ask() else None


class ModelsDialog(FormDialog):
    """Asks which names in a log's model column mean this unit type. The result is in `chosen`."""

    def __init__(self, parent: QWidget, part_number: str, models: Sequence[str], reason: str) -> None:
        intro = (
            f"{reason}\n\nTick each model that is a {part_number}. The rows of the others are passed over."
        )
        super().__init__(parent, "Which models?", intro.strip(), "Continue")
        self.chosen: set[str] = set()
        self._models, self._own = models, folded(part_number)
        self.table = CheckTable("Models in the files", ("Use", "Model"), ticks=[0], stretch=1)
        self.table.fit_height(min(max(len(models), 2), 10))
        self.table.toggled.connect(self._toggle)
        self.form.addRow(self.table)

    def show_models(self) -> None:
        self.table.set_rows([(tick(m in self.chosen or folded(m) == self._own), m) for m in self._models])

    def _toggle(self, row: int) -> None:
        self.chosen ^= {self._models[row]}
        self.show_models()


def ask_models(
    parent: QWidget, part_number: str, models: Sequence[str], chosen: Sequence[str], reason: str
) -> tuple[str, ...] | None:
    """Give the models that the user ticks, or None if the user cancels."""
    dialog = ModelsDialog(parent, part_number, models, reason)
    dialog.chosen.update(chosen)
    dialog.show_models()
    return tuple(sorted(dialog.chosen)) if dialog.ask() else None


def read_asking(
    parent: QWidget,
    worker: Worker,
    read: Callable[[ReadOptions, Progress], T],
    then: Callable[[T], object],
    options: ReadOptions = NO_ANSWERS,
) -> None:
    """Run `read` on the worker, and again after each question that it raises, then pass on its result."""

    def attempt(progress: Progress) -> T | Question:
        try:
            return read(options, progress)
        except Question as question:
            return question

    def arrived(result: T | Question) -> None:
        if not isinstance(result, Question):
            then(result)
        elif answered := ask(parent, result, options):
            read_asking(parent, worker, read, then, answered)
        else:
            worker.cancelled.emit()

    worker.start(attempt, arrived)
