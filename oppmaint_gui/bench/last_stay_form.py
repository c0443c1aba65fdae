"""Asking for a returning unit's latest time in service."""

from functools import partial

from PySide6.QtWidgets import QFormLayout, QLineEdit

from oppmaint_core.errors import InputError
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.bench.api import (
    LastStay,
    StayQuestion,
    TimeEntry,
    Visit,
    Worksheet,
    read_time_run,
    with_open_job,
)
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.controls import link
from oppmaint_gui.bench.questions import QuestionCard
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, label, row
from oppmaint_gui.widgets.fields import DateField
from oppmaint_gui.worker import Worker


class LastStayForm(QuestionCard):
    def __init__(self, bench: BenchController) -> None:
        super().__init__(bench)
        self._reader = Worker(self)
        self._question: StayQuestion | None = None
        # What the fields were filled from.
        self._asked: object = None
        self._prompt, self.banner = label(wrap=True), Banner()
        self._reader.failed.connect(self._refuse)
        self.run_time = QLineEdit(placeholderText=tr("430 d, 14 mo, 9000 h, or ~2 y for a guess"))
        self.installed, self.removed = DateField(tr("Installed")), DateField(tr("Removed"))
        form = QFormLayout()
        form.addRow(tr("Time run"), self.run_time)
        form.addRow(label(tr("Or the dates:"), "muted"))
        form.addRow(self.installed.name, self.installed)
        form.addRow(self.removed.name, self.removed)
        for field in (self.run_time, self.installed, self.removed):
            field.returnPressed.connect(self._submit)
            # With the banner go its buttons, which hold the old answer.
            field.textEdited.connect(self._forget_reading)
        self.straight_button = button("", self._straight_from_records)
        tip = tr("Count all the time that has passed. The ages become estimates.")
        self.unknown_button = button(tr("Not known"), self._not_known, tip=tip)
        use = button(tr("Use this"), self._submit, primary=True)
        self.title.setText(tr("How long was it in service this time?"))
        self.set_content(
            self._prompt,
            row(self.straight_button, self.unknown_button, None),
            form,
            row(use, None),
            self.banner,
            None,
        )
        bench.leaving.connect(self._forget_answer)
        self.closed.connect(self._forget_answer)

    def ask(self, sheet: Worksheet) -> None:
        """Show the question with any earlier answer. Marking a failure must not wipe a half-typed one."""
        question, answer = sheet.known_unit.question, sheet.visit.last_stay
        if question is None or self._asked == (sheet.visit.key, question):
            return
        self._asked, self._question, open_stay = (sheet.visit.key, question), question, question.open_stay
        self._prompt.setText(question.prompt())
        self.run_time.setText(answer.text() if answer else "")
        self.installed.set_value(open_stay.start if open_stay else answer.installed if answer else None)
        self.installed.setEnabled(not open_stay)
        self.removed.set_value(answer.removed if answer else None)
        self.straight_button.setText(question.straight_label())
        field = self.removed if self.removed.text() else self.run_time
        self.setFocusProxy(field)
        field.selectAll()

    def _forget_answer(self) -> None:
        self._asked = None
        self._forget_reading()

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
            self._refuse(tr("Give either the time run or the dates."))
        else:
            try:
                dates = {"installed": self.installed.value(), "removed": self.removed.value()}
                self._answer(LastStay.model_validate({"since": question.since, **dates}))
            except InputError as error:
                self.banner.show_error(str(error))

    def _read(self, text: str, entry: TimeEntry) -> None:
        choices = [link(words, partial(self._answer, each)) for words, each in entry.readings.items()]
        if entry.serial and choices:
            doubt = tr("{text} is also the serial of a unit. Which did you mean?", text=entry.serial)
            self.banner.say(
                doubt, "warning", link(tr("That unit"), partial(self._open_unit, text)), choices[0]
            )
        elif len(choices) > 1:
            self.banner.say(tr("Which did you mean?"), "warning", *choices)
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
            self.banner.say(doubt, "warning", button(tr("Use it anyway"), partial(self._use, answer)))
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
