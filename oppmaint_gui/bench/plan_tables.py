"""The tabs that list a plan: its work order and its reasons."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.result import Decision, Opposite
from oppmaint_core.model.api import pieces_of
from oppmaint_gui.bench.age_table import ACTION_TONES
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.widgets.basics import column, label
from oppmaint_gui.widgets.check_table import CheckTable, tick
from oppmaint_gui.widgets.table import ROW_HEIGHT, Cell, LazyRows, Row, TableView

_LEAST_TABLE_HEIGHT = 4 * ROW_HEIGHT
_MOST_PICKS = 12


class WorkOrderTab(QWidget):
    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench = bench
        headers = ("", "Take out", "Then", "Time", "Price")
        self.table = TableView("Work order", headers, numeric=(0, 3, 4), stretch=1)
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # variants of a part differ at the end
        # The names matter most. The sums of time and price are under the table in any case.
        self.table.whole_columns, self.table.spare_columns = [1, 2], [4, 3]
        self.table.setMinimumHeight(_LEAST_TABLE_HEIGHT)
        self.summary = label(wrap=True)
        self.setLayout(column((self.table, 1), self.summary, margin=4, spacing=6))

    def show_decision(self, decision: Decision) -> None:
        plan, currency = decision.chosen, decision.unit_type.currency
        sheet = self._bench.sheet
        steps = wording.work_steps(decision, plan, sheet.already_fitted() if sheet else ())
        self.table.set_rows(
            [
                (
                    str(number),
                    Cell(step.label, bold=step.action != "access", tip=f"{step.component.id} {step.label}"),
                    Cell(step.instruction.removesuffix(" (preventive)"), ACTION_TONES.get(step.action)),
                    Cell(fmt.hours(step.minutes / 60), tip="Taking out and refitting"),
                    fmt.money(step.cost, places=2) if step.cost or step.to_pick else "",
                )
                for number, step in enumerate(steps, 1)
            ]
        )
        counts = wording.parts_to_pick(steps)
        picks = [name if count == 1 else f"{count}\u00a0×\u00a0{name}" for name, count in counts.items()]
        parts = f"{fmt.count(sum(counts.values()), 'part')}: {fmt.listing(picks, _MOST_PICKS)}"
        to_pick = f"Pick {parts}.\n" if picks else ""
        if fitted := sum(len(step.already_fitted) for step in steps):
            to_pick += f"Already fitted, so not to be picked: {fmt.count(fitted, 'part')}.\n"
        self.summary.setText(
            f"{to_pick}Refit in reverse order. "
            f"In all: {fmt.hours(plan.labour_hours)} and {fmt.money(plan.cost.parts, currency, 2)}."
            if steps
            else "There is nothing to take apart."
        )


class WhyTab(QWidget):
    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench = bench
        headers = ("New", "Component", "The advice", "Otherwise")
        self.table = CheckTable("Why", headers, ticks=[0], numeric=(3,), stretch=1)
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.table.whole_columns = [1]
        self.table.setMinimumHeight(_LEAST_TABLE_HEIGHT)
        self.table.toggled.connect(self._toggle)
        self.table.row_selected.connect(self._explain)
        self.explanation = label(wrap=True)
        self.setLayout(column((self.table, 1), self.explanation, margin=4, spacing=6))

    def show_decision(self, decision: Decision) -> None:
        labels = {piece.id: piece.label for piece in pieces_of(decision.unit_type)}

        def row(index: int) -> Row:
            opposite = decision.opposites[index]
            return (
                tick(opposite.component in decision.chosen.replace),
                labels[opposite.component],
                _reason_cell(decision, opposite),
                _otherwise_cell(decision, opposite),
            )

        self.table.set_rows(LazyRows(len(decision.opposites), row))
        self._explain(self.table.currentIndex().row())

    def _explain(self, index: int) -> None:
        if not (decision := self._bench.planner.decision):
            return
        if 0 <= index < len(decision.opposites):
            text = wording.if_reversed(decision, decision.opposites[index])
        else:
            how_sure = decision.chosen.confidence.sentence() if decision.chosen.confidence else ""
            text = f"Tick to change the plan, or select a row to read why. {how_sure}".strip()
        self.explanation.setText(text)

    def _toggle(self, index: int) -> None:
        if decision := self._bench.planner.decision:
            self._bench.reverse_choice(decision.opposites[index].component)


def _reason_cell(decision: Decision, opposite: Opposite) -> Cell:
    reason, call = wording.reason(decision, opposite), wording.call(decision, opposite)
    if not call:
        return Cell(reason)
    short = "pays" if opposite.extra_cost > 0 else "for the floor"
    return Cell(f"{call}: {short}", None if call == "Clear" else "warning", tip=f"{reason}. {call}.")


def _otherwise_cell(decision: Decision, opposite: Opposite) -> Cell:
    """Show what the other choice would add to the total. One that breaks the floor is no bargain."""
    tip = wording.if_reversed(decision, opposite)
    if decision.recommended.meets_floor and not opposite.meets_floor:
        return Cell("Below floor", "error", tip=tip)
    state = decision.state
    if opposite.component in state.out_of_stock | state.must_replace | set(decision.least_work.replace):
        return Cell("", tip=tip)
    return Cell(
        wording.cost_change(decision, opposite.extra_cost, currency=decision.unit_type.currency), tip=tip
    )
