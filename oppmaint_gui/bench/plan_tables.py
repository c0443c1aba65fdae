"""The tabs that list a plan: its work order and its reasons."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.result import Decision, Opposite
from oppmaint_core.i18n import tr
from oppmaint_core.model.api import Action, pieces_of
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.theme import Tone
from oppmaint_gui.widgets.basics import ElidedLabel, column, label
from oppmaint_gui.widgets.check_table import CheckTable, tick
from oppmaint_gui.widgets.table import ROW_HEIGHT, Cell, LazyRows, Row, TableView

_LEAST_TABLE_HEIGHT = 4 * ROW_HEIGHT
_ACTION_TONES: dict[Action, Tone] = {"failed": "error", "replace": "info"}


class WorkOrderTab(QWidget):
    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench = bench
        # Translators: The work order's columns: the part to take out, what to do, and the parts to fetch.
        headers = ("", tr("Take out"), tr("Then"), tr("Pick"))
        self.table = TableView(tr("Work order"), headers, numeric=[0], stretch=1)
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # variants of a part differ at the end
        self.table.whole_columns, self.table.spare_columns = [1, 2], [3]
        self.table.setMinimumHeight(_LEAST_TABLE_HEIGHT)
        self.summary = ElidedLabel(role="muted")
        self.setLayout(column((self.table, 1), self.summary, spacing=4))

    def show_decision(self, decision: Decision) -> None:
        plan, sheet = decision.chosen, self._bench.sheet
        steps = wording.work_steps(decision, plan, sheet.already_fitted() if sheet else ())
        self.table.set_rows(
            [
                (
                    str(number),
                    Cell(step.label, bold=step.action != "access"),
                    Cell(_work(decision, step), _ACTION_TONES.get(step.action)),
                    _pick(step),
                )
                for number, step in enumerate(steps, 1)
            ]
        )
        refit = tr(
            "Put it together in reverse order. About {time} in all.", time=fmt.hours(plan.labour_hours)
        )
        self.summary.setText(refit if steps else tr("There is nothing to take apart."))


def _work(decision: Decision, step: wording.WorkStep) -> str:
    if step.action == "access":
        # Translators: Put back a part that was taken out only to reach another.
        return tr("Put back")
    is_plain = step.action == "replace" and step.pieces[0] not in decision.state.used_ages
    return tr(wording.ACTION_LABELS["replace"]) if is_plain else step.instruction


def _pick(step: wording.WorkStep) -> str:
    if step.to_pick:
        return f"{step.to_pick} × {step.component.id}"
    return tr("Already fitted") if step.already_fitted else ""


class WhyTab(QWidget):
    """Lists the working pieces, those to replace first and then the likeliest to fail."""

    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench = bench
        self.rows: list[Opposite] = []
        headers = ("", tr("Part"), tr("Risk"), tr("Price"), tr("Replace it?"))
        self.table = CheckTable(tr("Why"), headers, ticks=[0], numeric=[2, 3], stretch=1)
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.table.whole_columns, self.table.spare_columns = [1], [3]
        self.table.setMinimumHeight(_LEAST_TABLE_HEIGHT)
        self.table.toggled.connect(self._toggle)
        self.table.row_selected.connect(self._explain)
        self.explanation = label(role="muted", wrap=True)
        self.setLayout(column((self.table, 1), self.explanation, spacing=4))

    def show_decision(self, decision: Decision) -> None:
        pieces = {piece.id: piece for piece in pieces_of(decision.unit_type)}
        advised, risks = set(decision.recommended.replace), decision.failing_soon
        self.rows = rows = sorted(
            decision.opposites,
            key=lambda each: (each.component not in advised, -risks.get(each.component, 0)),
        )

        def row(index: int) -> Row:
            piece = rows[index].component
            risk = wording.failing_soon_text(risks[piece]) if piece in risks else ""
            price = decision.state.used_prices.get(piece, pieces[piece].component.cost)
            figures = risk, fmt.money(price, decision.unit_type.currency, 2)
            why = wording.reason(decision, rows[index])
            return tick(piece in decision.renewed), pieces[piece].label, *figures, why

        self.table.set_rows(LazyRows(len(rows), row))
        self._explain(self.table.currentIndex().row())

    def _explain(self, index: int) -> None:
        if (decision := self._bench.decision) and 0 <= index < len(self.rows):
            self.explanation.setText(wording.if_reversed(decision, self.rows[index]))
        else:
            self.explanation.setText(tr("Ticked parts are replaced. Select a row to read more."))

    def _toggle(self, index: int) -> None:
        self._bench.reverse_choice(self.rows[index].component)
