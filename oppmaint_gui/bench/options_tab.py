"""The supervisor's analysis: the figures behind the advice, and a chart of other plans to click."""

import math

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.decide import efficient_plans
from oppmaint_core.advice.decision.result import Decision, PricedPlan
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.bench.api import analysis_of
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.theme import colours
from oppmaint_gui.widgets.basics import column, label
from oppmaint_gui.widgets.plot import Plot, pen
from oppmaint_gui.worker import Worker

_REACH_PIXELS = 18
_LEAST_HEIGHT = 120
# The axes span at least so many points of chance and this share of the total, so that trifles look small.
_LEAST_POINTS, _LEAST_COST_SHARE = 2.0, 0.02


class OptionsChart(Plot):
    """Pointing at a plan, or Left and Right, reads it. A click, Enter or Space takes it."""

    # Each signal takes the plan. `pointed` takes None once the pointer has left them all.
    pointed = Signal(object)
    taken = Signal(object)
    decision: Decision

    def __init__(self) -> None:
        super().__init__(tr("Plans by cost and by chance of lasting"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumHeight(_LEAST_HEIGHT)
        self.plans: list[PricedPlan] = []
        self._current: PricedPlan | None = None
        self._halo = pg.ScatterPlotItem(size=24, pen=None)
        self.view.scene().sigMouseMoved.connect(self._moved)
        self.view.scene().sigMouseClicked.connect(self._clicked)

    def show_plans(self, decision: Decision, plans: list[PricedPlan]) -> None:
        self.decision, self.plans, self._current = decision, plans, None
        currency = decision.unit_type.currency
        self.x_label = f"{wording.chance_label(decision.unit_type.policy)} (%)"
        self.y_label = f"{tr('Extra cost')} {currency}".strip()
        self.redraw()

    def _point(self, plan: PricedPlan) -> tuple[float, float]:
        return 100 * plan.reliability, plan.cost.total - self.decision.recommended.cost.total

    def scene_position(self, plan: PricedPlan) -> QPointF:
        position: QPointF = self.chart.vb.mapViewToScene(QPointF(*self._point(plan)))
        return position

    def draw(self) -> None:
        theme, decision = colours(), self.decision
        self._halo.setData([], [], brush=f"{theme.series[0]}40")
        self.chart.addItem(self._halo)
        xs, ys = zip(*map(self._point, self.plans), strict=True)
        self.chart.plot(xs, ys, pen=pen(theme.strong_border, 1.5))
        for plan, x, y in zip(self.plans, xs, ys, strict=True):
            colour = theme.series[0] if plan.meets_floor else theme.of_tone("error")
            symbol = "o" if plan.meets_floor else "x"
            self.chart.addItem(pg.ScatterPlotItem([x], [y], symbol=symbol, size=10, brush=colour, pen=None))
        chosen_x, chosen_y = self._point(decision.chosen)
        self.chart.addItem(
            pg.ScatterPlotItem([chosen_x], [chosen_y], size=19, brush=None, pen=pen(theme.text, 2))
        )
        names = {tr("Advised"): decision.recommended} | (
            {tr("Your plan"): decision.chosen} if decision.overridden else {}
        )
        for name, plan in names.items():
            text = pg.TextItem(name, theme.text, anchor=(0.5, 1.5), fill=theme.surface)
            text.setZValue(1)  # over the target's line, which the advice often lies close to
            text.setPos(*self._point(plan))
            self.chart.addItem(text)
        self._frame([*xs, chosen_x], [*ys, chosen_y])

    def _frame(self, xs: list[float], ys: list[float]) -> None:
        """Draw the floor, and set the axes to take in it and these points."""
        theme, floor = colours(), self.decision.unit_type.policy.min_reliability
        width = max(max(xs) - min(xs), _LEAST_POINTS)
        # A floor far below every plan would only squeeze them together.
        if floor and 100 * floor > min(xs) - 2 * width:
            xs = [*xs, 100 * floor]
            dots = pen(theme.muted, 1.6, Qt.PenStyle.DotLine)
            self.add_upright(100 * floor, dots, tr("Target: {floor}", floor=fmt.exact_percent(floor)))
        width = max(max(xs) - min(xs), _LEAST_POINTS)
        height = max(max(ys) - min(ys), _LEAST_COST_SHARE * self.decision.recommended.cost.total, 1)
        middle = (min(xs) + max(xs)) / 2
        self.chart.setRange(
            xRange=(middle - 0.6 * width, middle + 0.6 * width),
            yRange=(min(ys) - 0.2 * height, min(ys) + 1.4 * height),
            padding=0,
        )

    def _nearest(self, position: QPointF) -> PricedPlan | None:
        def distance(plan: PricedPlan) -> float:
            offset = self.scene_position(plan) - position
            return math.hypot(offset.x(), offset.y())

        plan = min(self.plans, key=distance, default=None)
        return plan if plan and distance(plan) <= _REACH_PIXELS else None

    def _point_at(self, plan: PricedPlan | None) -> None:
        if plan is not self._current:
            self._current = plan
            self._halo.setData(pos=[self._point(plan)] if plan else None, brush=f"{colours().series[0]}40")
            self.view.setCursor(Qt.CursorShape.PointingHandCursor if plan else Qt.CursorShape.ArrowCursor)
            self.pointed.emit(plan)

    def _moved(self, position: QPointF) -> None:
        self._point_at(self._nearest(position))

    def _clicked(self, event: "pg.MouseClickEvent") -> None:
        if event.button() == Qt.MouseButton.LeftButton and (plan := self._nearest(event.scenePos())):
            self.taken.emit(plan)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if (step := {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(key)) and self.plans:
            chance = (self._current or self.decision.chosen).reliability
            beyond = [plan for plan in self.plans if step * (plan.reliability - chance) > 1e-12]
            self._point_at(min(beyond, key=lambda plan: step * plan.reliability, default=self._current))
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self._current:
            self.taken.emit(self._current)
        else:
            super().keyPressEvent(event)


class OptionsTab(QWidget):
    """The efficient plans are worked out only when this tab is looked at, so that the answer never waits."""

    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench, self._worker = bench, Worker(self)
        self._decision: Decision | None = None
        self._plans: list[PricedPlan] = []
        self.chart, self.description = OptionsChart(), label(wrap=True)
        self.chart.pointed.connect(self._describe)
        self.chart.taken.connect(self._use)
        # Room for its longest text, so that the chart does not move under the pointer.
        self.description.setFixedHeight(3 * self.description.fontMetrics().lineSpacing() + 2)
        self.description.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.analysis = label(wrap=True)
        self.setLayout(column(self.analysis, (self.chart, 1), self.description, margin=4, spacing=4))

    def show_decision(self, decision: Decision) -> None:
        shown, self._decision = self._decision, decision
        self.analysis.setText(analysis_of(decision))
        if shown is None or shown.recommended is not decision.recommended:
            self._plans = []
            self._worker.start(lambda progress: efficient_plans(decision, progress), self._found)
        self._draw()

    def _found(self, plans: list[PricedPlan]) -> None:
        self._plans = plans
        self._draw()

    def _draw(self) -> None:
        if decision := self._decision:
            self.chart.show_plans(decision, self._plans or [decision.recommended])
            self._describe(None)

    def _describe(self, plan: PricedPlan | None) -> None:
        if self._decision and plan:
            text = wording.option(self._decision, plan)
        elif len(self._plans) > 1:
            text = tr("Each plan is the cheapest for its chance. Click one to use it.")
        else:
            text = (
                tr("No other plan is cheaper, or clearly more reliable.")
                if self._plans
                else tr("Comparing plans…")
            )
        self.description.setText(text)

    def _use(self, plan: PricedPlan) -> None:
        self._bench.use_plan(plan.replace)
