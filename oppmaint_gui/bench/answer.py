"""The advice in a sentence, with the plans to choose from lined up under it."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QFrame, QLabel, QRadioButton, QWidget

from oppmaint_core.i18n import tr
from oppmaint_core.workflows.bench.api import Answer, Option, SignOff, answer_of, with_change_answered
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.controls import count_a_double_click_once, link
from oppmaint_gui.widgets.basics import ElidedLabel, button, column, label, panel, restyle, row, tooltip
from oppmaint_gui.widgets.progress_strip import ProgressStrip

_MOST_OPTIONS = 3
_PRICE_WIDTH, _CHANCE_WIDTH, _SIDE_MARGIN = 128, 124, 10


def _in_columns(price: QLabel, chance: QLabel, vertically: Qt.AlignmentFlag) -> tuple[QLabel, QLabel]:
    """Line up an option's two figures, or their captions, with those above and below."""
    chance.setMinimumWidth(_CHANCE_WIDTH)
    for text in (price, chance):
        text.setAlignment(Qt.AlignmentFlag.AlignRight | vertically)
    return price, chance


class OptionRow(QFrame):
    """Shows one plan with its price and its chance. A click anywhere on it chooses that plan."""

    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self.setProperty("role", "option")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._bench = bench
        self.option: Option | None = None
        self.choice, self.title, self.note = QRadioButton(), ElidedLabel(role="heading"), ElidedLabel()
        self.choice.setAutoExclusive(False)
        self.choice.clicked.connect(self._choose)
        self.price, self.chance = _in_columns(
            label(role="figure"), label(role="figure"), Qt.AlignmentFlag.AlignVCenter
        )
        line = row(
            self.choice, (column(self.title, self.note, spacing=0), 1), self.price, self.chance, spacing=0
        )
        line.setContentsMargins(_SIDE_MARGIN, 3, _SIDE_MARGIN, 3)
        self.setLayout(line)
        count_a_double_click_once(self, self.choice)

    def show_option(self, option: Option, *, has_room: bool) -> None:
        self.option = option
        self.title.setText(option.title)
        self.choice.setAccessibleName(f"{option.title}, {option.price}, {option.chance}")
        self.choice.setChecked(option.is_chosen)
        self.price.setText(option.price)
        self.chance.setText(option.chance)
        self.note.setText(option.note)
        self.note.setVisible(has_room and bool(option.note))
        restyle(self.note, "role", "error" if option.falls_short else "muted")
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
        self.basis, self.state = label(role="muted", wrap=True), ElidedLabel(role="muted")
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
        self.options = [OptionRow(bench) for _ in range(_MOST_OPTIONS)]
        price, self._period = _in_columns(
            label(tr("Parts and labour"), "muted", wrap=True),
            label(role="muted", wrap=True),
            Qt.AlignmentFlag.AlignBottom,
        )
        price.setFixedWidth(_PRICE_WIDTH)
        self._period.setFixedWidth(_CHANCE_WIDTH)
        captions = row(None, price, self._period, spacing=0)
        captions.setContentsMargins(0, 0, _SIDE_MARGIN + 2, 0)
        self._captions = panel(captions)
        self.progress = ProgressStrip(bench.planner.worker)
        standing = row((self.basis, 1), self.state)
        self._rows = column(
            self._message, self._captions, *self.options, standing, self.progress, None, spacing=3
        )
        self.setLayout(self._rows)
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
        # Qt would lay the whole window out again for each widget that appears. Once is enough.
        self._rows.setEnabled(False)
        self._show(answer)
        self._rows.setEnabled(True)
        widget: QWidget | None = self
        while widget:
            if layout := widget.layout():
                layout.activate()
            widget = widget.parentWidget()

    def _show(self, answer: Answer) -> None:
        self.headline.setText(answer.headline)
        for text, words in (
            (self.details, answer.details),
            (self.basis, answer.basis),
            (self.state, answer.state),
        ):
            text.setText(words)
            text.setVisible(bool(words))
        restyle(self.basis, "role", {"good": "good", "warning": "error"}.get(answer.tone, "muted"))
        self._show_buttons(answer)
        for text in (self.basis, self.state):
            text.setToolTip(tooltip(answer.evidence))
        self._period.setText(answer.period)
        self._captions.setVisible(bool(answer.options))
        for place, line in enumerate(self.options):
            line.setVisible(place < len(answer.options))
        for line, option in zip(self.options, answer.options, strict=False):
            line.show_option(option, has_room=len(answer.options) < _MOST_OPTIONS)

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
