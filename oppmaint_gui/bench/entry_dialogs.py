"""Small dialogs for entries that a usual repair does not need."""

from contextlib import suppress
from datetime import date

from PySide6.QtWidgets import QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.api import has_unit
from oppmaint_core.i18n import N_, tr
from oppmaint_core.workflows.bench.api import (
    LONGEST_NOTES,
    Visit,
    Worksheet,
    check_day,
    editable_age,
    entered_age,
    read_age,
    usual_day,
    with_day,
)
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.fields import DateField, DurationField, NumberField
from oppmaint_gui.widgets.scan_fields import JobField
from oppmaint_gui.workspace import Workspace

HOW_TO_GIVE_AN_AGE = N_(
    "Type when it was built, such as 2016, or how long it has run, such as 4.5\u00a0y or 9000\u00a0h."
)
LONGEST_LINE = 500
_HIGHEST_PRICE = 1e9


class AgeDialog(FormDialog):
    def __init__(self, parent: QWidget, name: str, age: str) -> None:
        super().__init__(parent, name, tr(HOW_TO_GIVE_AN_AGE))
        self.age = QLineEdit(age, placeholderText=tr("As on file"))
        self.age.selectAll()
        self.form.addRow(tr("&Age"), self.age)

    def submit(self) -> None:
        stored = entered_age(self.age.text(), date.today()).lstrip("~")
        if stored and (problem := read_age(stored, date.today()).problem):
            raise InputError(problem)


class UsedPartDialog(FormDialog):
    def __init__(self, parent: QWidget, name: str, sheet: Worksheet, piece: str) -> None:
        super().__init__(parent, tr("Fit a used part"), name)
        self.age = DurationField(tr("Time it has run"))
        self.age.setPlaceholderText(tr("Empty for a new part"))
        self.age.setText(editable_age(sheet.visit.used_ages.get(piece, "")))
        self.age.selectAll()
        self.price = NumberField(tr("Price"), sheet.visit.used_prices.get(piece, 0.0))
        self.form.addRow(self.age.name, self.age)
        self.form.addRow(f"{self.price.name} {sheet.unit_type.currency}".strip(), self.price)

    def age_and_price(self) -> tuple[str, float]:
        text = self.age.text().strip()
        if text and self.age.value() and not has_unit(text):
            raise self.age.fault(tr('"{text}" has no unit. Add one, as in 18 mo or 4.5 y.', text=text))
        if not 0 <= (price := self.price.value()) < _HIGHEST_PRICE:
            raise self.price.fault(tr("That is no possible price."))
        return entered_age(text, date.today()), price

    def submit(self) -> None:
        self.age_and_price()


class JobFields:
    """Adds the job number, the complaint, the repair's date and notes to a form."""

    def __init__(self, form: QFormLayout, workspace: Workspace, sheet: Worksheet) -> None:
        self._sheet, visit = sheet, sheet.visit
        self.job: QLineEdit = JobField(workspace)
        self.job.setText(sheet.job)
        self.complaint = QLineEdit(sheet.complaint, maxLength=LONGEST_LINE, cursorPosition=0)
        self.day = DateField(tr("Date of the repair"), visit.day)
        self.day.setPlaceholderText(fmt.day(usual_day(sheet, date.today())))
        self.notes = QPlainTextEdit(tabChangesFocus=True, plainText=visit.notes)
        self.notes.setFixedHeight(3 * self.notes.fontMetrics().lineSpacing() + 10)
        form.addRow(tr("Job number"), self.job)
        form.addRow(tr("Complaint"), self.complaint)
        form.addRow(self.day.name, self.day)
        form.addRow(tr("Notes"), self.notes)

    def kept(self, visit: Visit) -> Visit:
        """Give the visit with all that can be used of these fields."""
        with suppress(InputError):
            return self.applied_to(visit)
        return self._with_texts(visit)

    def _with_texts(self, visit: Visit) -> Visit:
        # What a log gave is not copied, so that it goes again if this turns out to be another job.
        shown = {"job": self._sheet.job, "complaint": self._sheet.complaint[:LONGEST_LINE].strip()}
        typed = {"job": self.job.text().strip(), "complaint": self.complaint.text().strip()}
        changes = {key: text for key, text in typed.items() if text != shown[key]}
        return visit.changed(notes=self.notes.toPlainText().strip(), **changes)

    def applied_to(self, visit: Visit) -> Visit:
        """Give the visit with all of these fields. Raise InputError if one cannot be used."""
        if day := self.day.value() if self.day.text().strip() else None:
            check_day(self._sheet, day, date.today())
        if len(self.notes.toPlainText()) > LONGEST_NOTES:
            raise InputError(tr("Shorten the notes to {most} characters.", most=fmt.number(LONGEST_NOTES)))
        return with_day(self._sheet, self._with_texts(visit), day)


class JobDialog(FormDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, sheet: Worksheet) -> None:
        super().__init__(parent, tr("Job and notes"))
        self._visit, self.fields = sheet.visit, JobFields(self.form, workspace, sheet)
        self.fields.job.setFocus()
        self.fields.job.selectAll()

    def submit(self) -> None:
        self.fields.applied_to(self._visit)
