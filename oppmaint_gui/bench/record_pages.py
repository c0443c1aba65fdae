"""The pages of the Record dialog that list parts."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFormLayout, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.decide import override
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.errors import InputError
from oppmaint_core.history.records.api import OUTCOME_LABELS, Outcome
from oppmaint_core.model.api import pieces_of
from oppmaint_core.workflows.bench.api import Worksheet, fitted_pieces, reversed_choice
from oppmaint_gui.widgets.basics import column, label, label_for, restyle, row, set_tab_order
from oppmaint_gui.widgets.check_table import CheckTable, tick
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.widgets.scan_fields import LotField
from oppmaint_gui.widgets.scrolling import Scrolled
from oppmaint_gui.widgets.table import ROW_HEIGHT, Cell
from oppmaint_gui.workspace import Workspace

_LEAST_ROWS = 4
_LONGEST_UNWRAPPED = 36
_NOT_REPAIRED: dict[Outcome, str] = {
    "waiting": "Nothing is replaced yet. A scan on any bench brings these entries back.",
    "scrapped": "Nothing is replaced. What failed is recorded, and the unit's life ends here.",
    "returned": "Nothing is replaced. What failed is recorded, and stays marked if the unit comes back.",
}


class WorkPage(QWidget):
    """Asks what became of the unit, and which parts were really replaced."""

    changed = Signal()
    refused = Signal(str)

    def __init__(self, decision: Decision, outcome: Outcome) -> None:
        super().__init__()
        self.decision, actions = decision, decision.actions(decision.chosen)
        order = ("failed", "replace", "access", "keep")
        self._pieces = sorted(pieces_of(decision.unit_type), key=lambda piece: order.index(actions[piece.id]))
        self.outcomes = ChoiceBox("Outcome", [(text, key) for key, text in OUTCOME_LABELS.items()])
        self.outcomes.choose(outcome)
        self.outcomes.currentIndexChanged.connect(self._refresh)
        self._hint = label("Tick what was really replaced.", "muted")
        self.table = CheckTable("Replaced", ("Replaced", "Component", "The advice"), ticks=[0], stretch=1)
        self.table.setMinimumHeight((_LEAST_ROWS + 1) * ROW_HEIGHT + 6)
        self.table.toggled.connect(self._toggle)
        self.result = label(wrap=True)
        heading = row(label_for("&Outcome", self.outcomes), self.outcomes, None, self._hint)
        self.setLayout(column(heading, (self.table, 1), self.result, margin=6, spacing=6))
        self.setFocusProxy(self.table)
        self._refresh()

    def outcome(self) -> Outcome:
        outcome: Outcome = self.outcomes.currentData()
        return outcome

    def _advice(self, piece: str, label: str) -> str:
        state = self.decision.state
        if piece in state.mended:
            return "Failed, mended"
        return (
            f"{label}, used spare of {fmt.age(state.used_ages[piece])}" if piece in state.used_ages else label
        )

    def _refresh(self) -> None:
        decision, repaired = self.decision, self.outcome() == "repaired"
        done, advised = decision.chosen, decision.actions(decision.recommended)
        fitted = set(fitted_pieces(decision) if repaired else ())
        self.table.set_rows(
            [
                (
                    tick(piece.id in fitted) if repaired else "",
                    Cell(piece.label, bold=piece.id in fitted),
                    self._advice(piece.id, wording.ACTION_LABELS[advised[piece.id]]),
                )
                for piece in self._pieces
            ]
        )
        self._hint.setVisible(repaired)
        fault = "" if decision.state.failed else "No fault found. "
        chance = fmt.chance(done.reliability, decision.unit_type.policy.min_reliability)
        status = f"{fault}{wording.floor_status(decision, done)}: {chance}."
        self.result.setText(status if repaired else _NOT_REPAIRED[self.outcome()])
        restyle(self.result, "role", "error" if repaired and not done.meets_floor else "")
        self.changed.emit()

    def _toggle(self, row: int) -> None:
        try:
            self.decision = override(self.decision, reversed_choice(self.decision, self._pieces[row].id))
        except InputError as error:
            self.refused.emit(str(error))
        else:
            self._refresh()


class LotsPage(Scrolled):
    """Takes the lot or serial of each part fitted. After a scan, the next field is ready."""

    def __init__(self, workspace: Workspace, sheet: Worksheet) -> None:
        self._form = QFormLayout()
        self._hint = label(role="muted", wrap=True)
        super().__init__(column(self._hint, self._form, None, margin=9))
        self._workspace, self._sheet = workspace, sheet
        self._lots = dict(sheet.visit.lots)
        self.fields: dict[str, LotField] = {}

    def lots(self) -> dict[str, str]:
        typed = self._lots | {piece: field.text().strip() for piece, field in self.fields.items()}
        return {piece: text for piece, text in typed.items() if text}

    def show_parts(self, decision: Decision) -> None:
        self._lots, self.fields = self.lots(), {}
        self.setFocusProxy(None)  # type: ignore[arg-type]  # Qt takes None to clear it
        while self._form.rowCount():
            self._form.removeRow(0)
        for piece in fitted_pieces(decision):
            name = self._sheet.known_unit.pieces[piece].label
            field = self.fields[piece] = LotField(self._workspace, f"Lot or serial of {name}")
            field.setText(self._lots.get(piece, ""))
            field.scanned.connect(self._next_field)
            self._form.addRow(label(name, wrap=len(name) > _LONGEST_UNWRAPPED), field)
            field.show()  # at once, so that it can take the focus
        fields = list(self.fields.values())
        self._hint.setText(
            "The lot or serial of each part fitted, if wanted." if fields else "No part is fitted."
        )
        if fields:
            set_tab_order(self, *fields)
            self.setFocusProxy(fields[0])

    def _next_field(self) -> None:
        if self.focusWidget() is not next(reversed(self.fields.values()), None):
            self.focusNextChild()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # A slow scanner ends each lot with Enter, which must not press Record.
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._next_field()
        else:
            super().keyPressEvent(event)
