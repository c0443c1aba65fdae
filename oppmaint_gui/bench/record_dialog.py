"""Confirming what was really done, and storing it."""

from datetime import date, datetime
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QGridLayout, QLineEdit, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.decide import override
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.errors import InputError
from oppmaint_core.history.api import RecordedDecision
from oppmaint_core.history.records.api import (
    AS_ORDERED,
    OUTCOME_LABELS,
    USUAL_REASONS,
    WORK_DONE,
    VisitOutcome,
    shown_note,
    stored_reason,
)
from oppmaint_core.history.storage.api import Author
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.workflows.bench.api import (
    Visit,
    Worksheet,
    evident_floor_reason,
    fitted_pieces,
    is_as_ordered,
    is_under_floor,
    one_reason_serves,
    outcome_of,
    possible_outcomes,
    record_visit,
    reversed_choice,
    with_plan,
)
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.controls import TechnicianBox, count_a_double_click_once, wrapped_caption
from oppmaint_gui.bench.entry_dialogs import LONGEST_LINE, JobFields
from oppmaint_gui.bench.final_test import FinalTestFields
from oppmaint_gui.widgets.basics import ElidedLabel, column, label, panel, restyle, row
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.widgets.scan_fields import LotField
from oppmaint_gui.widgets.scrolling import Scrolled
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

_NOT_REPAIRED: dict[VisitOutcome, str] = {
    "waiting": N_("Nothing is replaced yet. A scan on any bench brings this work order back."),
    "scrapped": N_("Nothing is replaced. What failed is recorded, and the unit's life ends here."),
    "returned": N_("Nothing is replaced. What failed is recorded."),
}
_WIDTH, _HEIGHT_WITHOUT_PARTS, _ROW_HEIGHT = 980, 220, 29


class PartsFitted(QWidget):
    """Lists the plan's parts to tick off, each with a field for its lot. Any other part can be added."""

    changed = Signal()
    refused = Signal(str)

    def __init__(self, workspace: Workspace, sheet: Worksheet, decision: Decision) -> None:
        super().__init__()
        self._workspace, self._sheet, self.decision = workspace, sheet, decision
        self.ticks: dict[str, QCheckBox] = {}
        self.lots: dict[str, LotField] = {}
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(2)
        self._grid.setColumnStretch(1, 1)
        self.others = ChoiceBox(tr("Add a part"))
        self.others.setPlaceholderText(tr("Add a part"))
        self.others.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.others.activated.connect(self._add_chosen)
        self.setLayout(column(self._grid, self.others, None, spacing=4))
        self._refresh()

    def _refresh(self) -> None:
        decision, pieces = self.decision, self._sheet.known_unit.pieces
        fitted = fitted_pieces(decision)
        for piece in (*fitted, *decision.recommended.replace):
            if piece not in self.ticks:
                self._add_row(piece)
        for piece, tick in self.ticks.items():
            tick.setChecked(piece in fitted)
            self.lots[piece].setEnabled(piece in fitted)
        taken = self.ticks.keys() | decision.state.failed
        self.others.set_choices((piece.label, name) for name, piece in pieces.items() if name not in taken)
        self.others.setCurrentIndex(-1)
        self.others.setVisible(bool(self.others.count()))
        self.changed.emit()

    def _add_row(self, piece: str) -> None:
        state, name = self.decision.state, self._sheet.known_unit.pieces[piece].label
        tick = self.ticks[piece] = QCheckBox()
        tick.setAccessibleName(name)
        tick.clicked.connect(partial(self._reverse, piece))
        count_a_double_click_once(tick)
        remarks = [tr("Failed")] if piece in state.failed else []
        if piece in state.used_ages:
            remarks.append(tr("Used, {age}", age=fmt.age(state.used_ages[piece])))
        lot = self.lots[piece] = LotField(self._workspace)
        lot.setPlaceholderText(tr("Lot or serial"))
        lot.setText(self._sheet.visit.lots.get(piece, ""))
        lot.setFixedWidth(160)
        lot.scanned.connect(self._next_lot)
        for place, cell in enumerate((tick, ElidedLabel(name), label(", ".join(remarks), "muted"), lot)):
            self._grid.addWidget(cell, len(self.ticks), place)

    def _add_chosen(self) -> None:
        self._reverse(self.others.currentData())

    def _reverse(self, piece: str, _: bool = False) -> None:
        try:
            self.decision = override(self.decision, reversed_choice(self.decision, piece))
        except InputError as error:
            self._refresh()
            self.refused.emit(str(error))
        else:
            self._refresh()

    def _next_lot(self) -> None:
        fields = [field for field in self.lots.values() if field.isEnabled()]
        if (current := self.focusWidget()) in fields[:-1]:
            fields[fields.index(current) + 1].setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # A slow scanner ends each lot with Enter, which must not press Record.
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(self.focusWidget(), LotField):
            self._next_lot()
        else:
            super().keyPressEvent(event)


class RecordDialog(FormDialog):
    """A usual repair needs only Enter here. A reason is asked for only when one must be given."""

    def __init__(self, parent: QWidget, bench: BenchController, sheet: Worksheet, decision: Decision) -> None:
        corrects = sheet.known_unit.corrects if sheet.visit.reopened != "waiting" else None
        title = tr("Correct the repair") if corrects else tr("Record repair")
        size = QSize(_WIDTH, _HEIGHT_WITHOUT_PARTS + _ROW_HEIGHT * len(decision.fitted))
        super().__init__(parent, f"{title} · {sheet.visit.serial}", "", tr("Record"), size)
        self._workspace, self._sheet, sign_off = bench.workspace, sheet, sheet.visit.sign_off
        self.recorded: RecordedDecision | None = None
        # Set if the date given here changes the ages, so that the plan must be looked at again.
        self.needs_new_plan = False
        self.parts = PartsFitted(bench.workspace, sheet, decision)
        self.count, self.remark = label(role="title"), label(wrap=True)
        self.outcomes = ChoiceBox(
            tr("Outcome"), [(tr(OUTCOME_LABELS[o]), o) for o in possible_outcomes(sheet.visit)]
        )
        self.outcomes.choose(outcome_of(sheet, decision))
        self._offered_outcome = self.outcomes.currentData()
        # Someone else's repair is often put right by a supervisor, who is not the bench's technician.
        name, earlier = bench.shift.name(datetime.now()), corrects or sheet.known_unit.moves
        self.technician = TechnicianBox(
            bench.workspace.settings, "" if earlier and earlier.record.person != name else name
        )
        self.reason = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.reason.addItems([tr(reason) for reason in USUAL_REASONS])
        self.reason.setCurrentText(shown_note(sign_off.reason))
        if editor := self.reason.lineEdit():
            editor.setMaxLength(LONGEST_LINE)
        self.floor_reason = QLineEdit(shown_note(sign_off.floor_reason), maxLength=LONGEST_LINE)
        self.correction = QLineEdit(sign_off.correction, maxLength=LONGEST_LINE)
        self._asked = form = QFormLayout()
        form.addRow(tr("Outcome"), self.outcomes)
        form.addRow(tr("Technician"), self.technician)
        form.addRow(wrapped_caption(tr("Why not as advised?")), self.reason)
        self._floor = fmt.exact_percent(sheet.known_unit.unit_type.policy.min_reliability)
        form.addRow(
            wrapped_caption(tr("Why send it out below {floor}?", floor=self._floor)), self.floor_reason
        )
        form.addRow(tr("What was wrong?"), self.correction)
        form.setRowVisible(self.correction, bool(corrects))
        self.test = FinalTestFields(form, bench.workspace, sheet)
        self.job = JobFields(form, bench.workspace, sheet)
        work = panel(column(self.count, (Scrolled(self.parts), 1), self.remark, margin=12), card=True)
        self.form.addRow(panel(row((work, 1), (Scrolled(column(form, None)), 1), spacing=16)))
        self._worker = Worker(self)
        self._worker.failed.connect(self.banner.show_error)
        self._worker.busy_changed.connect(self.ok_button.setDisabled)
        self.parts.changed.connect(self._refresh)
        self.parts.refused.connect(self.banner.show_error)
        self.outcomes.currentIndexChanged.connect(self._refresh)
        self._refresh()
        self._first_unanswered().setFocus()

    def _refresh(self) -> None:
        decision, outcome = self.parts.decision, self.outcomes.currentData()
        is_done = outcome in WORK_DONE
        is_out_of_reach = evident_floor_reason(self._sheet, decision)
        is_under = is_done and is_under_floor(self._sheet, decision) and not is_out_of_reach
        fitted = len(fitted_pieces(decision)) if is_done else 0
        self.banner.clear()
        self.count.setText(
            tr_count("{count} part fitted", "{count} parts fitted", fitted)
            if fitted
            else tr("No part fitted")
        )
        self.parts.setVisible(is_done)
        below = tr("The chance of lasting is below the {floor} target.", floor=self._floor)
        hint = tr("Untick any part that was not fitted.") if fitted else ""
        self.remark.setText(below if is_under else hint if is_done else tr(_NOT_REPAIRED[outcome]))
        restyle(self.remark, "role", "error" if is_under else "muted")
        if stored_reason(self.reason.currentText()) in ("", AS_ORDERED):
            as_ordered = is_as_ordered(self._sheet, decision)
            self.reason.setCurrentText(tr(AS_ORDERED) if as_ordered else "")
        self._asked.setRowVisible(self.reason, is_done and decision.overridden)
        is_excused = one_reason_serves(self._sheet, decision)
        self._asked.setRowVisible(self.floor_reason, is_under and not is_excused)
        self.test.set_due(is_done)

    def _first_unanswered(self) -> QWidget:
        answers: dict[QWidget, str] = {
            self.technician: self.technician.name(),
            self.reason: self.reason.currentText(),
            self.floor_reason: self.floor_reason.text(),
            self.correction: self.correction.text(),
        }
        empty = (
            field for field, text in answers.items() if self._asked.isRowVisible(field) and not text.strip()
        )
        return next(empty, self.ok_button)

    def take_scan(self, text: str) -> None:
        if not self.test.take_own_label(text):
            super().take_scan(text)

    def kept(self, visit: Visit) -> Visit:
        """Give the visit with all that was entered here and can be used, so that Cancel loses none of it."""
        outcome = self.outcomes.currentData()
        words = {
            "outcome": visit.sign_off.outcome if outcome == self._offered_outcome else outcome,
            "reason": stored_reason(self.reason.currentText()),
            "floor_reason": stored_reason(self.floor_reason.text()),
            "correction": self.correction.text(),
        }
        lots = {**visit.lots, **{piece: field.text().strip() for piece, field in self.parts.lots.items()}}
        visit = visit.changed(
            sign_off=visit.sign_off.model_copy(update=words),
            lots={piece: lot for piece, lot in lots.items() if lot},
        )
        visit = with_plan(visit, self.parts.decision, self.parts.decision.chosen.replace)
        return self.test.applied_to(self.job.kept(visit), strictly=False)

    def accept(self) -> None:
        if self._worker.busy or self.put_off_by_a_scan():
            return
        try:
            self.test.applied_to(self.job.applied_to(self._sheet.visit))
        except InputError as error:
            self.banner.show_error(str(error))
            return
        sheet = Worksheet(self._sheet.known_unit, self.kept(self._sheet.visit))
        decision = self.parts.decision
        if sheet.state() != decision.state:
            self.needs_new_plan = True
            self.reject()
            return
        self._first_unanswered().setFocus()
        if self.outcomes.currentData() in WORK_DONE and not self.test.confirm_empty_readings(self):
            return
        store = self._workspace.store
        author = Author(self._workspace.settings.station(), self.technician.name())
        self._worker.start(lambda _: record_visit(store, sheet, decision, author, date.today()), self._stored)

    def reject(self) -> None:
        if not self._worker.busy:  # the write cannot be called back
            super().reject()

    def _stored(self, recorded: RecordedDecision) -> None:
        self.recorded = recorded
        super().accept()
