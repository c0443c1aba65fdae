"""The Costs and Reliability tabs."""

from bisect import bisect_left

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QBrush, QColor, QKeyEvent
from PySide6.QtWidgets import QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.result import Decision, Plan
from oppmaint_core.i18n import N_, tr
from oppmaint_core.workflows.bench.api import plans_compared
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.theme import colours
from oppmaint_gui.widgets.basics import ElidedLabel, column, label
from oppmaint_gui.widgets.plot import Plot, pen
from oppmaint_gui.widgets.table import Cell, TableView

_BAR_LABELS = {
    "parts": N_("Parts"),
    "labour": N_("Labour"),
    "waste": N_("Unused life"),
    "failure": N_("Returns"),
    "total": N_("Total"),
}
_LEAST_CHART_HEIGHT, _LEGEND_HEIGHT = 130, 22


class _DecisionPlot(Plot):
    decision: Decision
    # The two plans that are drawn, by their titles.
    plans: dict[str, Plan]

    def show_plans(self, bench: BenchController, decision: Decision) -> None:
        assert bench.visit is not None
        self.decision, self.plans = decision, plans_compared(bench.visit, decision)
        self.redraw()


class CostChart(_DecisionPlot):
    def __init__(self) -> None:
        super().__init__(tr("Costs"))
        self.chart.addLegend(offset=(4, 1))
        self.setMinimumHeight(_LEAST_CHART_HEIGHT)

    def draw(self) -> None:
        labels = wording.cost_labels(self.decision.unit_type.policy.objective)
        ticks = [(place, tr(_BAR_LABELS[key])) for place, key in enumerate(labels)]
        self.chart.getAxis("bottom").setTicks([ticks])
        this, other = colours().series[:2]
        hatched = QBrush(QColor(other), Qt.BrushStyle.BDiagPattern)
        looks = (-0.19, this, QBrush(QColor(this))), (0.19, other, hatched)
        for (name, plan), (shift, colour, brush) in zip(self.plans.items(), looks, strict=True):
            heights = [getattr(plan.cost, key) for key in labels]
            places = [place + shift for place in range(len(heights))]
            self.chart.addItem(
                pg.BarGraphItem(x=places, height=heights, width=0.34, brush=brush, pen=colour, name=name)
            )
        highest = max(1, *(plan.cost.total for plan in self.plans.values()))
        self.chart.setRange(xRange=(-0.5, len(labels) - 0.5), yRange=(0, 1.05 * highest), padding=0)


class CostsTab(QWidget):
    """Breaks down each plan's price, and adds what is expected to come after the repair."""

    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench = bench
        self.chart, self.table = CostChart(), TableView(tr("Costs"), ("",) * 3, numeric=(1, 2))
        self.note = label(role="muted", wrap=True)
        self.setLayout(column(self.table, self.note, (self.chart, 1), margin=4, spacing=4))

    def show_decision(self, decision: Decision) -> None:
        self.chart.show_plans(self._bench, decision)
        plans, rows = self.chart.plans, []
        for key, title in wording.cost_labels(decision.unit_type.policy.objective).items():
            figures = (wording.cost_text(decision, plan.cost, key) for plan in plans.values())
            is_sum = key == "total"
            rows.append(
                [Cell(text, bold=is_sum) for text in (tr("In the long run") if is_sum else title, *figures)]
            )
            if key == "labour":
                prices = (fmt.number(plan.cost.now, 2) for plan in plans.values())
                rows.append([Cell(text, bold=True) for text in (tr("This repair"), *prices)])
        self.table.set_rows(rows, (decision.unit_type.currency, *plans))
        self.table.fit_height(len(rows))
        self.note.setText(wording.how_rough(decision))
        self.note.setVisible(decision.whole_life)


class ReliabilityChart(_DecisionPlot):
    """Pointing at the chart, or pressing Left and Right, reads off both curves."""

    def __init__(self) -> None:
        super().__init__(tr("Chance of lasting"), tr("Days in service after the repair"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        # Under the axis, since the curves may run anywhere in the chart.
        self.chart.legend = pg.LegendItem(colCount=3, verSpacing=-6)
        self.chart.legend.layout.setContentsMargins(0, 0, 0, 0)
        self.chart.legend.setMaximumHeight(_LEGEND_HEIGHT)
        self.chart.layout.addItem(self.chart.legend, 4, 1)
        self.chart.getAxis("left").setTicks(
            [[(share / 100, fmt.percent(share / 100)) for share in range(0, 101, 25)]]
        )
        self.setMinimumHeight(_LEAST_CHART_HEIGHT + 2 * _LEGEND_HEIGHT)
        self.read_out = ElidedLabel(role="muted")
        self._cursor, self._point = pg.InfiniteLine(), 0
        self.view.scene().sigMouseMoved.connect(self._pointed)

    def draw(self) -> None:
        theme, decision, policy = colours(), self.decision, self.decision.unit_type.policy
        days, dots = decision.curve_days, pen(theme.muted, 1.6, Qt.PenStyle.DotLine)
        pens = pen(theme.series[0], 2.5), pen(theme.series[1], 2, Qt.PenStyle.DashLine)
        for (title, plan), line in zip(self.plans.items(), pens, strict=True):
            self.chart.plot(days, plan.curve, pen=line, name=title)
        # The floor is one point, not a level: it binds only at its own time.
        floor_days, floor = policy.min_reliability_days, policy.min_reliability
        self.chart.plot([0, floor_days, floor_days], [floor, floor, 0], pen=dots)
        target = tr("Target: {floor}", floor=fmt.exact_percent(floor))
        diamond = pg.ScatterPlotItem(
            [floor_days], [floor], symbol="d", size=10, brush=theme.text, pen=None, name=target
        )
        self.chart.addItem(diamond)
        self._cursor.setPen(pen(theme.text, 1))
        self._cursor.hide()
        self.chart.addItem(self._cursor)
        self.chart.setRange(xRange=(0, days[-1]), yRange=(0, 1.02), padding=0)
        self.read_out.setText(tr("Point at the chart to read it."))

    def _pointed(self, position: QPointF) -> None:
        day, days = self.chart.vb.mapSceneToView(position).x(), self.decision.curve_days
        after = min(max(bisect_left(days, day), 1), len(days) - 1)
        self._read(after if days[after] - day < day - days[after - 1] else after - 1)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key())):
            self._read(self._point + step)
        else:
            super().keyPressEvent(event)

    def _read(self, point: int) -> None:
        decision = self.decision
        self._point = point = min(max(point, 0), len(decision.curve_days) - 1)
        self._cursor.setValue(decision.curve_days[point])
        self._cursor.show()
        this, other = (fmt.percent(plan.curve[point]) for plan in self.plans.values())
        self.read_out.setText(
            tr(
                "Day {day}: {chance}, against {other}",
                day=fmt.number(decision.curve_days[point]),
                chance=this,
                other=other,
            )
        )


class ReliabilityTab(QWidget):
    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench, self.chart = bench, ReliabilityChart()
        self.setLayout(column((self.chart, 1), self.chart.read_out, margin=4, spacing=2))

    def show_decision(self, decision: Decision) -> None:
        self.chart.show_plans(self._bench, decision)
