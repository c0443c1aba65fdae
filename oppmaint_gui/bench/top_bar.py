"""The bench's top row: the serial, the unit type and the technician."""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QWidget

from oppmaint_core.formats.scanning.api import GROUP_SEPARATOR
from oppmaint_core.history.api import RecordedDecision
from oppmaint_core.samples import MOTOR_DRIVE, PAPER, POWER_SUPPLY
from oppmaint_core.workflows.bench.api import HeldRepair
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.sources import Sources
from oppmaint_gui.bench.technician import TechnicianBox, offer_next_time
from oppmaint_gui.widgets.basics import button, label_for, literal, row
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.widgets.scanner import scanned_character
from oppmaint_gui.worker import Worker

_SHOWN_SEPARATOR = "␝"


class SerialField(QLineEdit):
    """Takes typing, and scanners too slow to be told from it. Enter or leaving the field submits."""

    submitted = Signal(str)
    # It was emptied, or left with Esc.
    abandoned = Signal()

    def __init__(self) -> None:
        super().__init__(placeholderText="Scan or type, then Enter")
        self.setAccessibleName("Serial")
        self.returnPressed.connect(self._submit)

    def _submit(self) -> None:
        self.setModified(False)
        if self.text().strip():
            self.submitted.emit(self.text().replace(_SHOWN_SEPARATOR, GROUP_SEPARATOR))
        else:
            self.abandoned.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if scanned_character(event) == GROUP_SEPARATOR:
            self.insert(_SHOWN_SEPARATOR)  # QLineEdit would drop the real one
        elif event.key() == Qt.Key.Key_Escape:
            self.abandoned.emit()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if self.isModified() and self.window().isActiveWindow():
            self._submit()

    def show_serial(self, serial: str) -> None:
        self.setText(serial)
        if self.hasFocus():
            self.selectAll()  # so that the next serial replaces it


class TopBar(QWidget):
    type_chosen = Signal(str)

    def __init__(self, bench: BenchController, sources: Sources) -> None:
        super().__init__()
        self._bench, self._settings = bench, bench.workspace.settings
        self._held: Sequence[HeldRepair] = ()
        self.serial = SerialField()
        self.serial.setFixedWidth(180)
        self.types = ChoiceBox("Unit type")
        self.types.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.types.setMinimumContentsLength(10)
        self.types.setMaximumWidth(340)
        self.types.activated.connect(self._type_activated)
        self.open_button = self._menu_button("Open")
        menu = self.open_button.menu()
        menu.addAction("Set up from spreadsheets…", partial(sources.set_up_from_spreadsheets, ()))
        menu.addAction("Type file…", sources.open_type_file)
        menu.addAction(f"Sample: {MOTOR_DRIVE.title}", sources.open_sample_centre)
        for sample in (POWER_SUPPLY, PAPER):
            menu.addAction(f"Sample: {sample.title}", partial(sources.open_sample, sample))
        self.history_button = button("", self._show_history, tip="Show this unit's history")
        self.history_button.hide()
        self.unfinished_button = self._menu_button("")
        self.unfinished_button.hide()
        self.unfinished_button.menu().aboutToShow.connect(self._list_unfinished)
        self.technician = TechnicianBox(self._settings)
        self.technician.setFixedWidth(150)
        self.technician.editTextChanged.connect(self._name_given)
        self._saver = Worker(self)
        self._saver.failed.connect(bench.failed)
        serial = label_for("&Serial", self.serial), self.serial
        unit = (self.types, 100), self.open_button, self.history_button
        technician = label_for("&Technician", self.technician), self.technician
        self.setLayout(row(*serial, *unit, None, self.unfinished_button, *technician))
        bench.sheet_changed.connect(self._refresh)

    def _menu_button(self, text: str) -> QPushButton:
        opener = QPushButton(text, autoDefault=False)
        opener.setMenu(QMenu(opener))
        return opener

    def set_types(self, titles: Sequence[tuple[str, str]]) -> None:
        self.types.set_choices(titles)
        self._refresh()

    def set_held(self, held: Sequence[HeldRepair]) -> None:
        self._held = held
        self._refresh()

    def _unfinished(self) -> list[tuple[str, Callable[[], None]]]:
        """List the work that is not on the bench, each with what brings it there."""
        bench, current = self._bench, self._bench.visit
        visits = [visit for visit in bench.unrecorded.visits if not current or visit.key != current.key]
        taken_up = {visit.corrects for visit in (*visits, current) if visit}
        held = [each for each in self._held if each.decision.record.id not in taken_up]
        return [
            *((visit.title, partial(bench.open, visit)) for visit in visits),
            *((each.title, partial(bench.reopen, each.decision)) for each in held),
        ]

    def _refresh(self) -> None:
        if sheet := self._bench.sheet:
            self.types.choose(sheet.visit.part_number)
            self.history_button.setText(sheet.history_text())
            self.history_button.setVisible(bool(sheet.visit.serial))
            self.history_button.setEnabled(bool(sheet.known_unit.records))
        count = len(self._unfinished())
        self.unfinished_button.setText(f"U&nfinished: {count}")
        self.unfinished_button.setVisible(bool(count))
        if self.technician.name() and not self._bench.shift.name(datetime.now()):
            self.technician.show_names("")

    def _list_unfinished(self) -> None:
        menu = self.unfinished_button.menu()
        menu.clear()
        for title, take_up in self._unfinished():
            menu.addAction(literal(title), take_up)

    def _type_activated(self) -> None:
        self.type_chosen.emit(self.types.currentData())

    def _show_history(self) -> None:
        if visit := self._bench.visit:
            self._bench.workspace.unit_requested.emit(visit.part_number, visit.serial)

    def _name_given(self, name: str) -> None:
        self._bench.shift.give(name, datetime.now())

    def recorded(self, decision: RecordedDecision) -> None:
        """Go on under the name that signed. Whoever corrects or moves a repair may only be visiting."""
        name, details = decision.record.person, decision.summary.details
        if details.reopened in (None, "waiting") and not details.moved_from:
            self.technician.setEditText(name)
            self._name_given(name)
        self._saver.start(lambda _: offer_next_time(self._settings, name), self._names_saved)

    def _names_saved(self, _: None) -> None:
        self.technician.show_names(self.technician.name())
