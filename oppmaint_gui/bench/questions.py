"""What the bench asks before it can advise. A question is no dialog, so that scans still work."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QMenu, QPushButton

from oppmaint_core import formatting as fmt
from oppmaint_core.formats.forms.api import age_text
from oppmaint_core.history.storage.api import UnitKey
from oppmaint_core.i18n import tr
from oppmaint_core.model.api import describe_pieces
from oppmaint_core.workflows.bench.api import (
    Finding,
    Lookup,
    Readout,
    Worksheet,
    final_test_status,
    hint_remarks,
    last_repair,
    times_in_ten,
    usual_age,
)
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.controls import count_a_double_click_once, link
from oppmaint_gui.bench.entry_dialogs import HOW_TO_GIVE_AN_AGE, LONGEST_LINE
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import ElidedLabel, Item, button, column, label, literal, panel, restyle, row
from oppmaint_gui.worker import Worker

_MOST_NAMES, _MOST_SUSPECTS = 6, 3
_TYPING_PAUSE_MS = 400


class QuestionCard(QFrame):
    # It was answered, or left as it was.
    closed = Signal()

    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._bench, self.title = bench, label(role="title", wrap=True)
        self.title.setMinimumWidth(1)  # a very long serial is cut rather than widening the panel

    def set_content(self, *items: Item) -> None:
        self.setLayout(column(self.title, *items, margin=16, spacing=10))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.closed.emit()
        else:
            super().keyPressEvent(event)


class EmptyBench(QuestionCard):
    """Says how to begin. It has no field, so that a typed serial cannot land anywhere but in its own."""

    trial_wanted = Signal()

    def __init__(self, bench: BenchController) -> None:
        super().__init__(bench)
        self.title.setText(tr("Scan a unit"))
        intro = label(
            tr("Scan its label, its job card or its work order. Or just type its serial."), wrap=True
        )
        self.trial_button = link(tr("Try the advice without a unit"), self.trial_wanted.emit)
        self.set_content(intro, None, row(self.trial_button, None))


class ScanQuestion(QuestionCard):
    """Asks what a scan meant. Nothing is assumed, and the unit on the bench stays until the answer."""

    def __init__(self, bench: BenchController) -> None:
        super().__init__(bench)
        self._offers = column(spacing=6)
        self._asked: object = None
        # The title and the part number of each unit type.
        self.types: Sequence[tuple[str, str]] = ()
        self.set_content(self._offers, None)
        self.closed.connect(bench.dismiss_question)

    def ask(self, found: Lookup, sheet: Worksheet) -> None:
        if (found, sheet.visit.key) == self._asked:
            return
        self._asked = found, sheet.visit.key
        self.title.setText(found.question())
        for old in self.findChildren(QPushButton):
            old.hide()
            old.deleteLater()
        for offer in self._buttons(found, sheet):
            offer.setProperty("role", "offer")
            offer.setMinimumWidth(1)
            self._offers.addWidget(offer)

    def _buttons(self, found: Lookup, sheet: Worksheet) -> Iterable[QPushButton]:
        bench, visit = self._bench, sheet.visit
        for unit in found.matches or found.near:
            text = tr("Open {serial} ({type})", serial=unit.serial, type=unit.part_number)
            yield button(literal(text), partial(bench.open_scanned, unit, found))
        if found.serial and not found.matches:
            yield from self._ways_to_add(found, visit.part_number)
            if visit.serial and not found.finding and not found.device_id:
                text = tr("Use it as the job number of {serial}", serial=visit.serial)
                yield button(literal(text), partial(self._take_as_job, found.serial))
        back = tr("Back to {serial}", serial=visit.serial) if visit.serial else tr("Cancel")
        yield button(literal(back), self.closed.emit)

    def _ways_to_add(self, found: Lookup, on_bench: str) -> Iterable[QPushButton]:
        """Offer the type that the label names, or else that of similar serials and then any other."""

        def add_as(part_number: str) -> Callable[[], None]:
            return partial(self._bench.open_scanned, UnitKey(part_number, found.serial), found)

        likeliest = found.part_number or next((unit.part_number for unit in found.near), on_bench)
        yield button(literal(tr("Add it as a unit of {type}", type=likeliest)), add_as(likeliest))
        if not found.part_number and (others := [each for each in self.types if each[1] != likeliest]):
            chooser = QPushButton(tr("Add it as another type"), autoDefault=False)
            chooser.setMenu(menu := QMenu(chooser))
            for title, part_number in others:
                menu.addAction(literal(title), add_as(part_number))
            yield chooser

    def _take_as_job(self, number: str) -> None:
        self.closed.emit()
        self._bench.edit(lambda visit: visit.changed(job=number))


class AgeQuestion(QuestionCard):
    """Asks for the ages that are not on file. One answer serves for all of them."""

    def __init__(self, bench: BenchController) -> None:
        super().__init__(bench)
        self._pieces: list[str] = []
        self._intro, self.banner = label(wrap=True), Banner()
        self.age = QLineEdit()
        self.age.setAccessibleName(tr("Age"))
        self.age.setMaximumWidth(180)
        self.age.returnPressed.connect(self._submit)
        self.setFocusProxy(self.age)
        self.unknown_button, self._guesser = button(tr("Suggest an age"), self._guess), Worker(self)
        self._guesser.failed.connect(self.banner.show_error)
        answer = row(self.age, button(tr("Use this"), self._submit, primary=True), self.unknown_button, None)
        self.set_content(
            self._intro, label(tr(HOW_TO_GIVE_AN_AGE), "muted", wrap=True), answer, self.banner, None
        )
        bench.leaving.connect(self.age.clear)
        bench.leaving.connect(self._guesser.abandon)

    def ask(self, sheet: Worksheet) -> None:
        lacking = [piece for piece, age in sheet.ages.items() if age.days is None]
        self._pieces = lacking or sheet.without_age_on_file()
        if len(self._pieces) == len(sheet.ages):
            title, intro = tr("How old is this unit?"), ""
        else:
            names = fmt.listing(describe_pieces(sheet.unit_type, self._pieces), _MOST_NAMES)
            title, intro = tr("How old are these parts?"), names
        self.title.setText(title)
        self._intro.setText(intro)
        self._intro.setVisible(bool(intro))
        self.banner.show_error(next(iter(sheet.problems()), ""))
        if not self.age.isModified():
            self.age.setText(sheet.typed_age(self._pieces))
            self.age.selectAll()

    def _guess(self) -> None:
        if sheet := self._bench.sheet:
            store, pieces = self._bench.workspace.store, self._pieces
            self._guesser.start(lambda _: usual_age(store, sheet.known_unit.unit_type, pieces), self._offer)

    def _offer(self, days: float | None) -> None:
        """Fill in a guess for the technician to confirm."""
        if days is None:
            self.banner.say(tr("No others are on file to go by. Give a rough guess, such as ~5\u00a0y."))
        else:
            self.age.setText(f"~{age_text(days)}")
            self.age.setModified(True)
            self.banner.say(tr("That is the usual age of those on file. Use it, or type a better guess."))
        self.age.setFocus()
        self.age.selectAll()

    def _submit(self) -> None:
        if text := self.age.text().strip():
            self.age.setModified(False)
            self._bench.type_age(self._pieces, text)
            self.closed.emit()


class _SuspectButton(QPushButton):
    # Takes the component that the button showed when it was pressed, though a new hint may have come since.
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__(autoDefault=False)
        self.setMinimumHeight(40)
        self.setProperty("role", "offer")
        self.component, self.name, self.chance = "", ElidedLabel(role="heading"), label(role="muted")
        self.setLayout(row((self.name, 1), self.chance, margin=10))
        count_a_double_click_once(self)
        self._pressed_on = ""
        self.pressed.connect(self._note_component)
        self.clicked.connect(self._choose)

    def _note_component(self) -> None:
        self._pressed_on = self.component

    def _choose(self) -> None:
        self.chosen.emit(self._pressed_on)


class FaultQuestion(QuestionCard):
    """Asks what failed, and helps to find it. Of a unit just repaired, it asks for the final test."""

    # Takes the id of a component.
    suspect_chosen = Signal(str)
    test_wanted = Signal()

    def __init__(self, bench: BenchController) -> None:
        super().__init__(bench)
        self._intro = label(wrap=True)
        self.complaint = QLineEdit(
            maxLength=LONGEST_LINE, placeholderText=tr("What does the customer report?")
        )
        self.complaint.setAccessibleName(tr("Complaint"))
        # The hints follow the typing, so that they have settled before the mouse reaches one.
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._take_complaint)
        self.complaint.textEdited.connect(self._complaint_edited)
        self.complaint.editingFinished.connect(self._complaint_finished)
        self.complaint.returnPressed.connect(self.closed)
        self.suspects = [_SuspectButton() for _ in range(_MOST_SUSPECTS)]
        for suspect in self.suspects:
            suspect.chosen.connect(self.suspect_chosen)
        self.track_record, self.past = label(role="muted", wrap=True), label(role="muted", wrap=True)
        captions = row(
            label(tr("Check first"), "heading"), None, label(tr("How often it is the fault"), "muted")
        )
        self._hints = panel(column(captions, *self.suspects, self.track_record, spacing=5))
        self._complaint = panel(column(label(tr("Complaint"), "heading"), self.complaint, spacing=5))
        self.test_button = button("", self.test_wanted.emit)
        self.no_fault_button = button(tr("No fault found"), partial(self._find, "no_fault"))
        self.unlisted_button = button(tr("Not on the diagram"), partial(self._find, "unlisted"))
        buttons = row(self.test_button, self.no_fault_button, self.unlisted_button, None)
        self.set_content(self._intro, self._complaint, self._hints, self.past, None, buttons)
        bench.leaving.connect(self._forget_typing)

    def ask(self, readout: Readout) -> None:
        sheet, hint, is_at_test = readout.sheet, readout.hint, bool(readout.sheet.repair_to_test)
        repair, test = sheet.repair_to_test, sheet.final_test
        status = final_test_status(repair, test.passed if test else None) if repair else ""
        self.title.setText(status or tr("What failed?"))
        self._intro.setText(
            tr("If a part has failed, click it.")
            if is_at_test
            else tr("Click it on the diagram. Right-click a part for more.")
        )
        self.test_button.setVisible(is_at_test)
        is_tested = test is not None
        self.test_button.setText(tr("Record another test…") if is_tested else tr("Record the final test…"))
        restyle(self.test_button, "role", "" if is_tested else "primary")
        for widget in (self._complaint, self.no_fault_button):
            widget.setVisible(not is_at_test)
        if not self.complaint.isModified():
            self.complaint.setText(sheet.complaint)
            self.complaint.setCursorPosition(0)
        last = last_repair(sheet)
        # A unit that is back soon has a notice of its own.
        self.past.setText(last.sentence() if last and not last.back_soon else "")
        self.past.setVisible(bool(self.past.text()))
        self._hints.setVisible(hint is not None)
        self.track_record.setText(hint_remarks(hint) if hint else "")
        shown, components = hint.worth_showing if hint else (), sheet.unit_type.by_id()
        for place, each in enumerate(self.suspects):
            each.setVisible(place < len(shown))
        for each, suspect in zip(self.suspects, shown, strict=False):
            each.component = suspect.id
            each.name.setText(components[suspect.id].label)
            each.setAccessibleName(each.name.text())
            each.chance.setText(times_in_ten(suspect.chance))

    def _find(self, finding: Finding) -> None:
        self._bench.edit(lambda visit: visit.changed(finding=finding))

    def _forget_typing(self) -> None:
        self._pause.stop()
        self.complaint.setModified(False)

    def _complaint_edited(self) -> None:
        self._pause.start()

    def _take_complaint(self) -> None:
        self._bench.edit(lambda visit: visit.changed(complaint=self.complaint.text().strip()))

    def _complaint_finished(self) -> None:
        if self.complaint.isModified():
            self._forget_typing()
            self._take_complaint()
