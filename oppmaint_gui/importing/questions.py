"""This puts the table reader's questions to the user."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtWidgets import QButtonGroup, QLineEdit, QRadioButton, QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.api import NO_ANSWERS, Question, ReadOptions
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress
from oppmaint_gui.widgets.basics import literal
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.worker import Worker

T = TypeVar("T")
_MOST_DIGITS = 40


class QuestionDialog(FormDialog):
    """No answer is chosen beforehand, so that Enter cannot give a wrong one."""

    def __init__(self, parent: QWidget, question: Question) -> None:
        super().__init__(parent, tr("How is this table meant?"), question.question, tr("Continue"))
        self.answer = ""
        self._values = list(question.choices)
        self.choices = QButtonGroup(self)
        for index, words in enumerate(question.choices.values()):
            choice = QRadioButton(literal(words))
            self.choices.addButton(choice, index)
            self.form.addRow(choice)
        self.digits = None
        if question.option == "serial_digits":
            self.digits = QLineEdit()
            self.form.addRow(tr("Or fill with zeros to this many &digits"), self.digits)

    def submit(self) -> None:
        if self.digits and (typed := self.digits.text().strip()):
            if not (typed.isdecimal() and int(typed) <= _MOST_DIGITS):
                raise InputError(tr("Give 0 to {most}.", most=_MOST_DIGITS))
            self.answer = typed
        elif self.choices.checkedId() < 0:
            raise InputError(tr("Choose one of the answers."))
        else:
            self.answer = self._values[self.choices.checkedId()]


def ask(parent: QWidget, question: Question, options: ReadOptions) -> ReadOptions | None:
    """Give `options` with the user's answer added, or None if the user cancels."""
    dialog = QuestionDialog(parent, question)
    return question.answered(options, dialog.answer) if dialog.ask() else None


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
