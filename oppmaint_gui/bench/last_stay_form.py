"""Asking for a returning unit's latest time in service."""

from collections.abc import Callable

from PySide6.QtWidgets import QFormLayout, QFrame

from oppmaint_core.bench.last_stay import LastStay, Question
from oppmaint_core.errors import InputError
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, label, row
from oppmaint_gui.widgets.fields import DateField, DurationField


class LastStayForm(QFrame):
    """In place rather than a dialog, so that the next scan and the diagram still work."""

    def __init__(self, bench: BenchController, answered: Callable[[], None]) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._bench, self._answered = bench, answered
        self._question: Question | None = None
        self._prompt, self.banner = label(wrap=True), Banner()
        self.run_time = DurationField("Time run")
        self.run_time.setPlaceholderText("430 (days), 14 mo or 9000 h")
        self.installed, self.removed = DateField("Installed"), DateField("Removed")
        form = QFormLayout()
        form.addRow("Time r&un", self.run_time)
        form.addRow("", label("or the dates", "muted"))
        form.addRow("&Installed", self.installed)
        form.addRow("Re&moved", self.removed)
        for field in (self.run_time, self.installed, self.removed):
            field.returnPressed.connect(self._submit)
            # With the banner goes "Use it anyway", which holds the old answer.
            field.textEdited.connect(self.banner.clear)
        self._not_in_service = button("It has not been in service", lambda: self._answer(days=0))
        buttons = row(button("Use this stay", self._submit, primary=True), self._not_in_service, None)
        title = label("How long was it in service this time?", "title")
        self.setLayout(column(title, self._prompt, form, buttons, self.banner, None, margin=14, spacing=10))

    def ask(self, question: Question, answer: LastStay | None) -> None:
        self._question, open_stay = question, question.open_stay
        self._prompt.setText(question.prompt())
        self.run_time.set_value(answer.days or None if answer else None)
        self.installed.set_value(open_stay.start if open_stay else answer.installed if answer else None)
        self.installed.setEnabled(not open_stay)
        self.removed.set_value(answer.removed if answer else None)
        self._not_in_service.setVisible(not open_stay)
        self.banner.clear()

    def _submit(self) -> None:
        dated = self.removed.text().strip() or (self.installed.isEnabled() and self.installed.text().strip())
        try:
            if bool(dated) == bool(self.run_time.text().strip()):
                raise InputError("Give either the time run or the dates" + (", not both." if dated else "."))
            if dated:
                self._answer(installed=self.installed.value(), removed=self.removed.value())
            else:
                self._answer(days=self.run_time.value())
        except InputError as error:
            self.banner.show_error(str(error))

    def _answer(self, **given: object) -> None:
        assert self._question is not None
        answer = LastStay.model_validate({"since": self._question.since, **given})
        self._question.stays(answer)
        if doubt := self._question.doubt(answer):
            advice = (
                "Check the date." if answer.removed else "Give all the time since then, in d, mo, y or h."
            )
            self.banner.say(
                f"{doubt} {advice}", "warning", button("Use it anyway", lambda: self._use(answer))
            )
        else:
            self._use(answer)

    def _use(self, answer: LastStay) -> None:
        self._bench.edit(lambda visit: visit.changed(last_stay=answer))
        self._answered()
