"""The bench's top row: the serial, the unit type and the technician."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QWidget

from oppmaint_core.bench.visit import Visit
from oppmaint_core.samples import SAMPLES
from oppmaint_core.scanning.barcodes import GROUP_SEPARATOR
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.sources import Sources
from oppmaint_gui.bench.technician import TechnicianBox, remember_technician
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
        self.serial = SerialField()
        self.serial.setFixedWidth(190)
        self.types = ChoiceBox("Unit type")
        self.types.setFixedWidth(320)
        self.types.activated.connect(self._type_activated)
        self.open_button = self._menu_button("Open")
        menu = self.open_button.menu()
        menu.addAction("Type file…", sources.open_type_file)
        for sample in SAMPLES:
            menu.addAction(f"Sample: {sample.title}", partial(sources.open_sample, sample))
        menu.addAction("Sample history (synthetic)", sources.load_sample_history)
        self.history_button = button("", self._show_history, tip="Show this unit's history")
        self.history_button.hide()
        self.unrecorded_button = self._menu_button("")
        self.unrecorded_button.hide()
        self.unrecorded_button.menu().aboutToShow.connect(self._list_unrecorded)
        self.technician = TechnicianBox(self._settings)
        self.technician.setFixedWidth(160)
        self._saver = Worker(self)
        self._saver.failed.connect(bench.failed)
        self.technician.activated.connect(self._save_technician)
        if editor := self.technician.lineEdit():
            editor.editingFinished.connect(self._save_technician)
        left = (
            label_for("&Serial", self.serial),
            self.serial,
            self.types,
            self.open_button,
            self.history_button,
        )
        self.setLayout(
            row(
                *left,
                None,
                self.unrecorded_button,
                label_for("&Technician", self.technician),
                self.technician,
            )
        )
        bench.sheet_changed.connect(self._refresh)

    def _menu_button(self, text: str) -> QPushButton:
        opener = QPushButton(text, autoDefault=False)
        opener.setMenu(QMenu(opener))
        return opener

    def set_types(self, titles: Sequence[tuple[str, str]]) -> None:
        self.types.set_choices(titles)
        self._refresh()

    def _others(self) -> list[Visit]:
        current = self._bench.visit
        return [visit for visit in self._bench.unrecorded.visits if not current or visit.key != current.key]

    def _refresh(self) -> None:
        if sheet := self._bench.sheet:
            self.types.choose(sheet.visit.part_number)
            self.history_button.setText(sheet.history_text())
            self.history_button.setVisible(bool(sheet.visit.serial))
            self.history_button.setEnabled(bool(sheet.known_unit.records))
        others = self._others()
        self.unrecorded_button.setText(f"U&nrecorded: {len(others)}")
        self.unrecorded_button.setVisible(bool(others))

    def _list_unrecorded(self) -> None:
        menu = self.unrecorded_button.menu()
        menu.clear()
        for visit in self._others():
            menu.addAction(literal(visit.title), partial(self._bench.open, visit))

    def _type_activated(self) -> None:
        self.type_chosen.emit(self.types.currentData())

    def _show_history(self) -> None:
        if visit := self._bench.visit:
            self._bench.workspace.unit_requested.emit(visit.part_number, visit.serial)

    def remember_technician(self, name: str) -> None:
        self.technician.setEditText(name)
        self._saver.start(
            lambda _: remember_technician(self._settings, name), lambda _: self.technician.show_names(name)
        )

    def _save_technician(self) -> None:
        if (name := self.technician.name()) != self._settings.get("technician", ""):
            self._saver.start(lambda _: self._settings.set("technician", name))
