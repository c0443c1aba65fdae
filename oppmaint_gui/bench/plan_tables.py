"""The tabs that list a plan: its work order, its reasons and its alternatives."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.decision import wording
from oppmaint_core.decision.result import Decision, PricedPlan
from oppmaint_gui.bench.age_table import ACTION_TONES
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.widgets.basics import button, column, label, row
from oppmaint_gui.widgets.check_table import CheckTable, tick
from oppmaint_gui.widgets.table import ROW_HEIGHT, Cell, TableView


def _chance_cell(decision: Decision, reliability: float, meets_floor: bool) -> Cell:
    text = fmt.chance(reliability, decision.unit_type.policy.min_reliability)
    return Cell(text) if meets_floor else Cell(f"✕ {text}", "error", tip="Below the floor")


def _lasts(decision: Decision) -> str:
    return fmt.period(decision.unit_type.policy.min_reliability_days)


class WorkOrderTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        headers = ("Step", "Take out", "Then", "Time", "Price")
        self.table = TableView("Work order", headers, numeric=(0, 3, 4), stretch=1)
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # variants of a part differ at the end
        self.summary = label(wrap=True)
        self.setLayout(column((self.table, 1), self.summary, margin=4, spacing=6))

    def show_decision(self, decision: Decision) -> None:
        plan, currency = decision.chosen, decision.unit_type.currency
        steps = wording.work_steps(decision, plan)
        self.table.set_rows(
            [
                (
                    str(number),
                    Cell(part.label, bold=action != "access", tip=f"{part.id} {part.name}"),
                    Cell(instruction, ACTION_TONES.get(action)),
                    fmt.hours(part.disassembly_hours),
                    "" if action == "access" else fmt.money(part.cost, places=2),
                )
                for number, (part, action, instruction) in enumerate(steps, 1)
            ]
        )
        picks = [step.component.id for step in steps if step.action != "access"]
        self.summary.setText(
            f"Pick {fmt.count(len(picks), 'part')} ({fmt.money(plan.cost.parts, currency, 2)}): "
            f"{fmt.listing(picks, 12)}.\n"
            f"Refit in reverse order. Time apart and together: {fmt.hours(plan.labour_hours)}."
            if picks
            else "There is nothing to take apart."
        )


class WhyTab(QWidget):
    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench = bench
        self._ids: list[str] = []
        self.table = CheckTable("Why", ("",) * 5, ticks=[0], numeric=(3, 4), stretch=1)
        self.table.toggled.connect(self._toggle)
        self.table.row_selected.connect(self._explain)
        self.explanation = label(wrap=True)
        hint = label(
            "Tick to change the plan. On the right: cost and chance if the advice is reversed.",
            "muted",
            wrap=True,
        )
        self.setLayout(column(hint, (self.table, 1), self.explanation, margin=4, spacing=6))

    def show_decision(self, decision: Decision) -> None:
        components = decision.unit_type.by_id()
        self._ids = [opposite.component for opposite in decision.opposites]
        rows = [
            (
                tick(opposite.component in decision.chosen.replace),
                components[opposite.component].label,
                wording.reason(decision, opposite),
                fmt.signed_money(opposite.extra_cost),
                _chance_cell(decision, opposite.reliability, opposite.meets_floor),
            )
            for opposite in decision.opposites
        ]
        self.table.set_rows(rows, ("New", "Component", "The advice", "Reversed", _lasts(decision)))
        self._explain(self.table.currentIndex().row())

    def _explain(self, index: int) -> None:
        if (decision := self._bench.planner.decision) and 0 <= index < len(decision.opposites):
            self.explanation.setText(wording.if_reversed(decision, decision.opposites[index]))
        else:
            self.explanation.setText("Select a component to read what the other choice would do.")

    def _toggle(self, index: int) -> None:
        if self._bench.planner.decision:
            self._bench.reverse_choice(self._ids[index])


class OptionsTab(QWidget):
    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench = bench
        self._plans: list[PricedPlan] = []
        self.table = TableView("Other plans", ("",) * 4, numeric=(2, 3), stretch=1)
        self.table.setWordWrap(True)
        self.table.verticalHeader().setDefaultSectionSize(2 * ROW_HEIGHT - 4)
        self.table.row_activated.connect(self._use)
        self.table.row_selected.connect(self._describe)
        self.description = label(role="muted", wrap=True)
        self.use_button = button("Use this plan", lambda: self._use(self.table.currentIndex().row()))
        self.setLayout(
            column((self.table, 1), row((self.description, 1), self.use_button), margin=4, spacing=6)
        )

    def show_decision(self, decision: Decision) -> None:
        offers: list[tuple[str, PricedPlan]] = [("Advice", decision.recommended)]
        offers += [(wording.ALTERNATIVE_LABELS[offer.kind], offer.plan) for offer in decision.alternatives]
        self._plans = [plan for _, plan in offers]
        rows = [
            (
                Cell(f"▸ {title}", bold=True) if plan.replace == decision.chosen.replace else title,
                wording.difference(decision, plan),
                fmt.money(plan.cost.total),
                _chance_cell(decision, plan.reliability, plan.meets_floor),
            )
            for title, plan in offers
        ]
        self.table.set_rows(rows, ("Plan", "Against the advice", "Total", _lasts(decision)))
        self._describe(self.table.currentIndex().row())

    def _describe(self, index: int) -> None:
        decision = self._bench.planner.decision
        self.use_button.setEnabled(index >= 0)
        chosen = decision is not None and 0 <= index < len(self._plans)
        self.description.setText(
            wording.verdict(decision, self._plans[index], 12)
            if decision and chosen
            else "Select a plan to see its parts."
        )

    def _use(self, index: int) -> None:
        if self._bench.planner.decision and index >= 0:
            self._bench.use_plan(self._plans[index].replace)
