"""The advice in a sentence, with the plans to choose from side by side."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QFrame, QRadioButton, QWidget

from oppmaint_core.i18n import tr
from oppmaint_core.workflows.bench.api import Answer, Option, SignOff, answer_of, with_change_answered
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.controls import count_a_double_click_once, link
from oppmaint_gui.widgets.basics import button, column, label, panel, restyle, row
from oppmaint_gui.widgets.progress_strip import ProgressStrip

_MOST_OPTIONS = 3


class OptionCard(QFrame):
    """Shows one plan with its price and its chance. A click anywhere on it chooses that plan."""

    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self.setProperty("role", "option")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._bench = bench
        self.option: Option | None = None
        self.choice, self.title = QRadioButton(), label(wrap=True)
        self.choice.setAutoExclusive(False)
        self.choice.clicked.connect(self._choose)
        self.price, self.chance = label(role="figure"), label(role="figure")
        self.period, self.note = label(role="muted", wrap=True), label(wrap=True)
        self._covers = label(tr("parts and labour"), "muted", wrap=True)
        figures = row(self.price, (self._covers, 1)), row(self.chance, (self.period, 1))
        heading = row(self.choice, (self.title, 1), spacing=0)
        self.setLayout(column(heading, *figures, self.note, None, margin=8, spacing=1))
        count_a_double_click_once(self, self.choice)

    def show_option(self, option: Option, period: str, *, is_narrow: bool) -> None:
        self.option = option
        self.title.setText(option.title)
        self.choice.setAccessibleName(option.title)
        self.choice.setChecked(option.is_chosen)
        self.price.setText(option.price)
        self.chance.setText(option.chance)
        self.period.setText(period)
        self._covers.setVisible(not is_narrow)
        restyle(self.chance, "role", "heading" if is_narrow else "figure")
        self.note.setText(option.note)
        self.note.setVisible(bool(option.note))
        restyle(self.note, "role", "" if option.plan.meets_floor else "error")
        restyle(self, "chosen", option.is_chosen)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._choose()

    def _choose(self) -> None:
        if self.option:
            self._bench.use_plan(self.option.plan.replace)


class AnswerCard(QWidget):
    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench = bench
        self.headline, self.details = label(role="title", wrap=True), label(wrap=True)
        self.headline.setAccessibleName(tr("Answer"))
        self.basis = label(role="muted", wrap=True)
        for text in (self.headline, self.details):
            text.setMinimumWidth(1)  # a very long word is cut rather than widening the panel
        self.accept_button = button(tr("Accept"), partial(self._answer_change, accept=True), primary=True)
        self.decline_button = button(tr("Leave as it is"), partial(self._answer_change, accept=False))
        self.stock_button = button(tr("The parts have come"), self._parts_have_come)
        self.back_button = link(tr("Back"), lambda: bench.edit(lambda visit: visit.changed(finding="")))
        revived = {"sign_off": SignOff(outcome="repaired")}
        self.revive_button = link(
            tr("Repair it after all"), lambda: bench.edit(lambda visit: visit.changed(**revived))
        )
        self.retry_button = button(tr("Try again"), bench.planner.retry)
        buttons = (
            self.accept_button,
            self.decline_button,
            self.stock_button,
            self.back_button,
            self.revive_button,
            self.retry_button,
        )
        count_a_double_click_once(*buttons)
        self._message = panel(column(row((self.headline, 1), *buttons, spacing=4), self.details, spacing=2))
        self.options = [OptionCard(bench) for _ in range(_MOST_OPTIONS)]
        self.progress = ProgressStrip(bench.planner.worker)
        cards = row(*((card, 1) for card in self.options), spacing=6)
        self.setLayout(column(self._message, cards, self.basis, self.progress, None, spacing=6))
        bench.changed.connect(self._refresh)

    def _refresh(self) -> None:
        planner, sheet, decision = self._bench.planner, self._bench.sheet, self._bench.decision
        if sheet and decision:
            answer = answer_of(sheet, decision)
        elif sheet and sheet.is_scrapped:
            answer = Answer(tr("This unit was scrapped."))
        else:
            answer = (
                Answer(tr("No advice yet"), planner.stopped)
                if planner.stopped
                else Answer(tr("Working out the advice…"))
            )
        # The room is kept while a plan is worked out, so that the tabs below do not jump.
        self.setMinimumHeight(self.height() if planner.is_working and self.isVisible() else 0)
        self.headline.setText(answer.headline)
        for text, words in ((self.details, answer.details), (self.basis, answer.basis)):
            text.setText(words)
            text.setVisible(bool(words))
        restyle(self.basis, "role", {"good": "good", "warning": "error"}.get(answer.tone, "muted"))
        self._show_buttons(answer)
        for place, card in enumerate(self.options):
            card.setVisible(place < len(answer.options))
        for card, option in zip(self.options, answer.options, strict=False):
            card.show_option(option, answer.period, is_narrow=len(answer.options) == _MOST_OPTIONS)

    def _show_buttons(self, answer: Answer) -> None:
        visit, needs_action = self._bench.visit, answer.has_changed or bool(answer.awaited)
        self.accept_button.setVisible(answer.has_changed)
        self.decline_button.setVisible(answer.has_changed)
        self.stock_button.setVisible(bool(answer.awaited))
        self.back_button.setVisible(bool(visit and visit.finding and answer.options) and not needs_action)
        self.revive_button.setVisible(bool(self._bench.sheet and self._bench.sheet.is_scrapped))
        self.retry_button.setVisible(self._bench.planner.was_cancelled)
        restyle(self._message, "tone", "warning" if needs_action else None)
        restyle(self.headline, "role", "heading" if needs_action else "title")
        if layout := self._message.layout():
            layout.setContentsMargins(*((8, 5, 6, 5) if needs_action else (0, 0, 0, 0)))

    def _answer_change(self, *, accept: bool) -> None:
        if decision := self._bench.decision:
            self._bench.edit(lambda visit: with_change_answered(visit, decision, accept=accept))

    def _parts_have_come(self) -> None:
        if (sheet := self._bench.sheet) and (decision := self._bench.decision):
            self._bench.set_stock(answer_of(sheet, decision).awaited, out=False)
