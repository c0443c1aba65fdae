"""Small dialogs for entries that a usual repair does not need."""

from datetime import date

from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.api import has_unit
from oppmaint_core.workflows.bench.api import (
    LONGEST_NOTES,
    Visit,
    Worksheet,
    fault_of_day,
    usual_day,
    with_day,
)
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.fields import ChoiceBox, DateField, DurationField
from oppmaint_gui.widgets.scan_fields import JobField
from oppmaint_gui.workspace import Workspace


class SameAgeDialog(FormDialog):
    def __init__(self, parent: QWidget, sheet: Worksheet) -> None:
        intro = "Time in operation, such as 1649 (days), 4.5 y, 18 mo or 12000 h."
        super().__init__(parent, "Same age for all", intro, "Set the ages")
        everything = sheet.unit_type.piece_ids
        blank = tuple(name for name, age in sheet.ages.items() if age.days is None)
        choices = [(f"All {fmt.count(len(everything), 'part')}", everything)]
        if 0 < len(blank) < len(everything):
            choices.insert(0, (f"The {len(blank)} with no age yet", blank))
        self.age, self.scope = DurationField("Age"), ChoiceBox("For", choices)
        self.estimate = QCheckBox("This is an &estimate")
        self.form.addRow("&Age", self.age)
        self.form.addRow("&For", self.scope)
        self.form.addRow("", self.estimate)

    def submit(self) -> None:
        if self.age.text().lstrip().startswith("~"):
            self.age.setText(self.age.text().lstrip(" ~"))
            self.estimate.setChecked(True)
        self.age.value()


class UsedSpareDialog(FormDialog):
    def __init__(self, parent: QWidget, name: str, age: str) -> None:
        intro = f"{name}: how long has the spare already run? Leave this empty for a new one."
        super().__init__(parent, "Fit a used spare", intro)
        self.age = DurationField("Age of the spare")
        self.age.setPlaceholderText("200 d, 18 mo, 2 y or 9000 h")
        self.age.setText(age)
        self.age.selectAll()
        self.form.addRow("&Age of the spare", self.age)

    def submit(self) -> None:
        if self.age.text().strip() and self.age.value() and not has_unit(self.age.text()):
            raise self.age.fault("add the unit: d, mo, y or h.")


class JobForm(QWidget):
    """Takes the job number, the repair's date and notes."""

    def __init__(self, workspace: Workspace, sheet: Worksheet) -> None:
        super().__init__()
        self._sheet, visit = sheet, sheet.visit
        self.job: QLineEdit = JobField(workspace)
        self.job.setText(visit.job)
        self.job.setPlaceholderText("Scan or type")
        self.day = DateField("Date of the repair", visit.day)
        self.day.setPlaceholderText(f"{usual_day(sheet, date.today())}, unless you give another")
        self.notes = QPlainTextEdit(tabChangesFocus=True)
        self.notes.setPlainText(visit.notes)
        self.notes.setAccessibleName("Notes")
        self.notes.setMinimumHeight(80)
        form = QFormLayout(self)
        form.addRow("&Job or RMA number", self.job)
        form.addRow("&Date of the repair", self.day)
        form.addRow("&Notes", self.notes)
        self.setFocusProxy(self.job)

    def with_texts(self, visit: Visit) -> Visit:
        """Give the visit with the job number and the notes as they now stand."""
        return visit.changed(job=self.job.text().strip(), notes=self.notes.toPlainText().strip())

    def applied_to(self, visit: Visit) -> Visit:
        """Give the visit with all three fields. Raise InputError if one cannot be used."""
        day = self.day.value() if self.day.text().strip() else None
        if day and (fault := fault_of_day(self._sheet, day, date.today())):
            raise self.day.fault(fault)
        if (length := len(self.notes.toPlainText())) > LONGEST_NOTES:
            raise InputError(f"The notes have {length} characters. Shorten them to {LONGEST_NOTES}.")
        return with_day(self._sheet, self.with_texts(visit), day)


class JobDialog(FormDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, sheet: Worksheet) -> None:
        super().__init__(parent, "Job, date and notes")
        self._visit, self.fields = sheet.visit, JobForm(workspace, sheet)
        self.form.addRow(self.fields)
        self.fields.job.setFocus()
        self.fields.job.selectAll()

    def submit(self) -> None:
        self.fields.applied_to(self._visit)
