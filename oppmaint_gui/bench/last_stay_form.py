"""Asking for a returning unit's latest time in service."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFormLayout, QFrame, QLineEdit

from oppmaint_core.errors import InputError
from oppmaint_core.workflows.bench.api import (
    LastStay,
    Question,
    TimeEntry,
    Visit,
    read_time_run,
    with_open_job,
)
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, label, literal, row
from oppmaint_gui.widgets.fields import DateField
from oppmaint_gui.worker import Worker


class LastStayForm(QFrame):
    """The form is part of the screen, not a dialog, so that the next scan and the diagram still work."""

    # It was answered, or left as it was.
    closed = Signal()

    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._bench, self._reader = bench, Worker(self)
        self._question: Question | None = None
        self._prompt, self.banner = label(wrap=True), Banner()
        self._reader.failed.connect(self._refuse)
        self.run_time = QLineEdit(placeholderText="430 d, 14 mo, 9000 h, or ~2 y for a guess")
        self.run_time.setAccessibleName("Time run")
        self.installed, self.removed = DateField("Installed"), DateField("Removed")
        form = QFormLayout()
        form.addRow("Time r&un", self.run_time)
        form.addRow("or &installed", self.installed)
        form.addRow("and re&moved", self.removed)
        for field in (self.run_time, self.installed, self.removed):
            field.returnPressed.connect(self._submit)
            # With the banner go its buttons, which hold the old answer.
            field.textEdited.connect(self._forget_reading)
        self.straight_button = button("", self._straight_from_records)
        self.unknown_button = button(
            "Not known", self._not_known, tip="Count all the time that has passed. The ages become estimates."
        )
        buttons = row(
            button("Use this", self._submit, primary=True), self.straight_button, self.unknown_button
        )
        buttons.addStretch()
        title = label("How long was it in service this time?", "title", wrap=True)
        self.setLayout(column(title, self._prompt, form, buttons, self.banner, None, margin=12, spacing=10))
        bench.leaving.connect(self._forget_reading)

    def ask(self, question: Question, answer: LastStay | None) -> None:
        """Show the question. An earlier answer comes back as it was given, selected."""
        self._question, open_stay = question, question.open_stay
        self._prompt.setText(question.prompt())
        self.run_time.setText(answer.text() if answer else "")
        self.installed.set_value(open_stay.start if open_stay else answer.installed if answer else None)
        self.installed.setEnabled(not open_stay)
        self.removed.set_value(answer.removed if answer else None)
        self.straight_button.setText(question.straight_label())
        self._forget_reading()

    def focus_answer(self) -> None:
        field = self.removed if self.removed.text() else self.run_time
        field.setFocus()
        field.selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._bench.sheet and not self._bench.sheet.needs_last_stay:
            self.closed.emit()
        else:
            super().keyPressEvent(event)

    def _forget_reading(self) -> None:
        self._reader.abandon()
        self.banner.clear()

    def _refuse(self, cause: str) -> None:
        self.banner.show_error(cause)
        if self.run_time.hasFocus():
            self.run_time.selectAll()  # so that a second slow scan does not join on to the first

    def _submit(self) -> None:
        question, text, store = self._question, self.run_time.text(), self._bench.workspace.store
        assert question is not None
        dated = self.removed.text().strip() or (self.installed.isEnabled() and self.installed.text().strip())
        if text.strip() and not (dated and (self.installed.isModified() or self.removed.isModified())):
            self._reader.start(lambda _: read_time_run(store, question, text), partial(self._read, text))
        elif not dated or (text.strip() and self.run_time.isModified()):
            self._refuse("Give either the time run or the dates" + (", not both." if dated else "."))
        else:
            try:
                dates = {"installed": self.installed.value(), "removed": self.removed.value()}
                self._answer(LastStay.model_validate({"since": question.since, **dates}))
            except InputError as error:
                self.banner.show_error(str(error))

    def _read(self, text: str, entry: TimeEntry) -> None:
        if doubt := entry.doubt(text):
            choices = [button(words, partial(self._answer, each)) for words, each in entry.readings.items()]
            if entry.serial:
                choices = [
                    button(f"Unit {literal(entry.serial)}", partial(self._open_unit, text)),
                    *choices[:1],
                ]
            self.banner.say(doubt, "warning", *choices)
        elif entry.serial:
            self._open_unit(text)
        else:
            self._answer(*entry.readings.values())

    def _open_unit(self, scan: str) -> None:
        self.run_time.clear()
        self._bench.scan(scan)

    def _answer(self, answer: LastStay) -> None:
        assert self._question is not None
        self._question.stays(answer)
        if doubt := self._question.doubt(answer):
            advice = "Check the date." if answer.removed else "Check the figure and its unit."
            self.banner.say(
                f"{doubt} {advice}", "warning", button("Use it anyway", lambda: self._use(answer))
            )
        else:
            self._use(answer)

    def _not_known(self) -> None:
        assert self._question is not None
        self._use(self._question.not_known())

    def _straight_from_records(self) -> None:
        assert self._question is not None
        self._use(self._question.straight_from_records())

    def _use(self, answer: LastStay) -> None:
        sheet = self._bench.sheet

        def answered(visit: Visit) -> Visit:
            # A unit that has been here all along is still here for the job that the log has.
            same_job = sheet and sheet.needs_last_stay and answer.days == 0
            visit = visit.changed(last_stay=answer)
            return with_open_job(sheet.known_unit, visit) if sheet and same_job else visit

        self._bench.edit(answered)
        self.closed.emit()
