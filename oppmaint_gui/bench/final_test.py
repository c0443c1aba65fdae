"""Entering the final test, with the repair or after it."""

import re
from datetime import date, datetime

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QButtonGroup, QFormLayout, QLineEdit, QRadioButton, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.scanning.api import read_label
from oppmaint_core.history.records.api import limits_text
from oppmaint_core.history.storage.api import Author
from oppmaint_core.i18n import tr, tr_in
from oppmaint_core.workflows.bench.api import FinalTestEntries, Visit, Worksheet, record_later_test
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.controls import TechnicianBox, wrapped_caption
from oppmaint_gui.widgets.basics import panel, row
from oppmaint_gui.widgets.dialogs import FormDialog, confirm
from oppmaint_gui.widgets.fields import NumberField
from oppmaint_gui.widgets.scan_fields import DeviceField
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class _ReadingField(NumberField):
    def is_typing(self, text: str) -> bool:
        """Take a decimal number at any speed, as from a meter that types. A whole one may be a serial."""
        return re.fullmatch(r"-?\d{1,5}[.,]\d{1,5}", text) is not None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # A meter ends each reading with Enter, which must not press Record before the others are in.
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.focusNextChild()
        else:
            super().keyPressEvent(event)


class FinalTestFields:
    """Adds the result, the type's readings, the tester and the device identifier to a form."""

    def __init__(
        self, form: QFormLayout, workspace: Workspace, sheet: Worksheet, tester: QWidget | None = None
    ) -> None:
        """`tester` is a field that the dialog has of its own for the tester's name."""
        self._form, self._serial, entries = form, sheet.visit.serial, sheet.visit.sign_off.test
        # A pass that is already on file, or whose empty readings have been confirmed, is not asked about.
        listed = {each.name for each in sheet.unit_type.readings}
        is_on_file = sheet.known_unit.replaces and entries.passed
        self._confirmed = listed - entries.readings.keys() if is_on_file else set()
        self.passed, self.failed = (
            QRadioButton(tr_in("a test", "Passed")),
            QRadioButton(tr_in("a test", "Failed")),
        )
        self.not_yet = QRadioButton(tr_in("a test", "Not yet"))
        results, choices = panel(row(self.passed, self.failed, self.not_yet, None)), QButtonGroup(form)
        for choice, passed in ((self.passed, True), (self.failed, False), (self.not_yet, None)):
            choices.addButton(choice)
            choice.setChecked(entries.passed is passed)
        form.addRow(tr("Final test"), results)
        self.readings: dict[str, NumberField] = {}
        for reading in sheet.unit_type.readings:
            field = self.readings[reading.name] = _ReadingField(
                reading.name, entries.readings.get(reading.name)
            )
            field.setPlaceholderText(limits_text(reading))
            form.addRow(
                wrapped_caption(f"{reading.name} ({reading.unit})" if reading.unit else reading.name), field
            )
        self.tester = QLineEdit(entries.tester, placeholderText=tr("The technician"), maxLength=80)
        form.addRow(tr("Tested by"), tester or self.tester)
        self._rows = (results, *self.readings.values(), tester or self.tester)
        self.device_id = DeviceField(workspace)
        self.device_id.setText(sheet.device_id)
        form.addRow(tr("Device identifier"), self.device_id)

    def set_due(self, is_due: bool) -> None:
        """Show the test only for a unit that goes back into service."""
        for field in self._rows:
            self._form.setRowVisible(field, is_due)

    def take_own_label(self, scan: str) -> bool:
        """Take the device identifier if the scan is this unit's label, and tell whether it is."""
        try:
            found = read_label(scan)
        except InputError:
            return False
        if is_own := bool(found.device_id) and found.serial.casefold() == self._serial.casefold():
            self.device_id.setText(found.device_id)
        return is_own

    def confirm_empty_readings(self, dialog: QWidget) -> bool:
        """Tell whether to go on. Readings are optional, but a pass without one may be an oversight."""
        empty = [name for name, field in self.readings.items() if not field.text().strip()]
        if not self.passed.isChecked() or self._confirmed.issuperset(empty):
            return True
        question = tr("Passed, but with no reading for: {readings}.", readings=fmt.listing(empty, 6))
        if is_meant := confirm(dialog, tr("Final test"), question, tr("Record it anyway")):
            self._confirmed.update(empty)
        else:
            self.readings[empty[0]].setFocus()
        return is_meant

    def applied_to(self, visit: Visit, *, strictly: bool = True) -> Visit:
        """Give the visit with these fields. A reading that is no number raises InputError, or is left out."""
        readings = {}
        for name, field in self.readings.items():
            try:
                readings.update({name: field.value()} if field.text().strip() else {})
            except InputError:
                if strictly:
                    raise
        passed = None if self.not_yet.isChecked() else self.passed.isChecked()
        before = visit.sign_off.test
        day = before.day if passed == before.passed else None  # another result is another test
        test = FinalTestEntries(passed=passed, tester=self.tester.text().strip(), readings=readings, day=day)
        sign_off = visit.sign_off.model_copy(update={"test": test})
        return visit.changed(sign_off=sign_off, device_id=self.device_id.text().strip())


class FinalTestDialog(FormDialog):
    """Adds a test to a repair that is already on file."""

    def __init__(self, parent: QWidget, bench: BenchController, sheet: Worksheet) -> None:
        super().__init__(
            parent, tr("Final test"), f"{sheet.visit.serial} · {sheet.unit_type.title}", tr("Record")
        )
        self._workspace, self._sheet = bench.workspace, sheet
        self.tester = TechnicianBox(bench.workspace.settings, bench.shift.name(datetime.now()))
        self.fields = FinalTestFields(self.form, bench.workspace, sheet, self.tester)
        self._worker = Worker(self)
        self._worker.failed.connect(self.banner.show_error)
        self._worker.busy_changed.connect(self.ok_button.setDisabled)

    def take_scan(self, text: str) -> None:
        if not self.fields.take_own_label(text):
            super().take_scan(text)

    def accept(self) -> None:
        if self._worker.busy or self.put_off_by_a_scan():
            return
        try:
            sheet = Worksheet(self._sheet.known_unit, self.fields.applied_to(self._sheet.visit))
        except InputError as error:
            self.banner.show_error(str(error))
            return
        if not self.fields.confirm_empty_readings(self):
            return
        store, author = self._workspace.store, Author(self._workspace.settings.station(), self.tester.name())
        self._worker.start(lambda _: record_later_test(store, sheet, author, date.today()), self._stored)

    def reject(self) -> None:
        if not self._worker.busy:  # the write cannot be called back
            super().reject()

    def _stored(self, _: None) -> None:
        super().accept()
