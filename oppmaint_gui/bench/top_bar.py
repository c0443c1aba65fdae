"""The bench's top row: the serial, the unit, and who is working."""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QWidget

from oppmaint_core.formats.scanning.api import GROUP_SEPARATOR
from oppmaint_core.history.api import RecordedDecision
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.bench.api import HeldRepair, history_text
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.controls import TechnicianBox, link, offer_next_time
from oppmaint_gui.bench.sources import Sources
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.basics import ElidedLabel, literal, row
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.widgets.scanner import scanned_character
from oppmaint_gui.worker import Worker

_SHOWN_SEPARATOR = "␝"
_Entries = list[tuple[str, Callable[[], None]]]


class SerialField(QLineEdit):
    """Takes typing, and scanners too slow to be told from it. Enter or leaving the field submits."""

    submitted = Signal(str)
    # It was emptied, or left with Esc.
    abandoned = Signal()

    def __init__(self) -> None:
        super().__init__(placeholderText=tr("Scan or type a serial"))
        self.setAccessibleName(tr("Serial"))
        self.setProperty("role", "serial")
        self.setProperty("takes_stray_keys", True)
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


class _ListButton(QPushButton):
    """Opens a menu of things that wait for someone. It shows only while there are any."""

    def __init__(self, entries: Callable[[], _Entries]) -> None:
        super().__init__(autoDefault=False)
        self._entries = entries
        self.setMenu(QMenu(self))
        self.menu().aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        self.menu().clear()
        for title, action in self._entries():
            self.menu().addAction(literal(title), action)


class TopBar(QWidget):
    type_chosen = Signal(str)
    report_wanted = Signal()

    def __init__(self, bench: BenchController, sources: Sources) -> None:
        super().__init__()
        self._bench, self._settings = bench, bench.workspace.settings
        self._held: Sequence[HeldRepair] = ()
        self.serial = SerialField()
        self.serial.setFixedWidth(230)
        # A unit on file has its type. Only for any other is there a choice.
        self.type_name, self.types = ElidedLabel(role="heading"), ChoiceBox(tr("Unit type"))
        self.types.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.types.setMinimumContentsLength(10)
        self.types.setMaximumWidth(380)
        self.types.activated.connect(self._type_activated)
        self.history_button = link("", self._show_history)
        self.stock_button, self.unfinished_button = _ListButton(self._lacking), _ListButton(self._unfinished)
        self.technician = TechnicianBox(self._settings)
        self.technician.setFixedWidth(140)
        self.technician.editTextChanged.connect(self._name_given)
        self.more_button = QPushButton(tr("More"), autoDefault=False)
        self.more_button.setMenu(menu := QMenu(self))
        self.supervise_action = menu.addAction(tr("Supervisor's view"), self._supervise)
        self.supervise_action.setCheckable(True)
        self.report_action = menu.addAction(tr("Print a draft report…"), self.report_wanted.emit)
        menu.addSeparator()
        menu.addAction(tr("Set up from spreadsheets…"), partial(sources.set_up_from_spreadsheets, ()))
        menu.addAction(tr("Open a type file…"), sources.open_type_file)
        menu.addAction(tr("Try the &sample depot"), sources.open_sample)
        self._saver = Worker(self)
        self._saver.failed.connect(bench.failed)
        unit = self.serial, (self.types, 100), self.type_name, self.history_button
        waiting = self.stock_button, self.unfinished_button
        self.setLayout(row(*unit, None, *waiting, self.technician, self.more_button, spacing=10))
        bench.changed.connect(self._refresh)

    def set_types(self, titles: Sequence[tuple[str, str]]) -> None:
        self.types.set_choices(titles)
        self._refresh()

    def set_held(self, held: Sequence[HeldRepair]) -> None:
        self._held = held
        self._refresh()

    def _unfinished(self) -> _Entries:
        """List the work that is not on the bench, each with what brings it there."""
        bench, current = self._bench, self._bench.visit
        visits = [visit for visit in bench.unrecorded.visits if not current or visit.key != current.key]
        taken_up = {visit.corrects for visit in (*visits, current) if visit}
        in_hand = {visit.key for visit in (*visits, current) if visit}
        waiting = {each.decision.record.id: each.title for each in self._held if each.why == "waiting"}
        entries: _Entries = [(waiting.get(v.corrects, v.title), partial(bench.open, v)) for v in visits]
        for each in self._held:
            if each.awaits_test and each.visit.key not in in_hand:
                entries.append((each.title, partial(bench.open, each.visit)))
            elif not each.awaits_test and each.decision.record.id not in taken_up:
                entries.append((each.title, partial(bench.reopen, each.decision)))
        return entries

    def _lacking(self) -> _Entries:
        """List this type's parts that are out of stock, each with what clears that mark."""
        sheet = self._bench.sheet
        lacking = [c for c in sheet.unit_type.components if sheet.known_unit.stock.get(c.id)] if sheet else []
        return [
            (
                tr("Mark {part} as back in stock", part=each.label),
                partial(self._bench.set_stock, [each.id], out=False),
            )
            for each in lacking
        ]

    def _refresh(self) -> None:
        sheet = self._bench.sheet
        on_file = bool(sheet and sheet.known_unit.records)
        self.types.setVisible(not on_file)
        for widget in (self.type_name, self.history_button):
            widget.setVisible(on_file and not self._bench.state.is_paused)
        if sheet:
            self.types.choose(sheet.visit.part_number)
            self.type_name.setText(sheet.unit_type.title)
            self.history_button.setText(history_text(sheet))
        unfinished, lacking = len(self._unfinished()), len(self._lacking())
        self.unfinished_button.setText(tr("Unfinished: {number}", number=unfinished))
        self.unfinished_button.setVisible(bool(unfinished))
        self.stock_button.setText(tr("Out of stock: {number}", number=lacking))
        self.stock_button.setVisible(bool(lacking))
        self.report_action.setEnabled(self._bench.decision is not None)
        if self.technician.name() and not self._bench.shift.name(datetime.now()):
            self.technician.show_names("")

    def _supervise(self) -> None:
        wanted = not self._bench.is_supervised
        on = wanted and supervisor_allows(self, self._settings)
        self.supervise_action.setChecked(on)
        self._bench.supervise(on)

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
