"""The page "Did it come true?": the back-test, and the returns after recorded repairs."""

import html

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from oppmaint_core.fitting.checking import HEADERS, Check, Line, Point
from oppmaint_gui.theme import Tone, colours
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import column, label, panel, row
from oppmaint_gui.widgets.plot import Plot, pen
from oppmaint_gui.widgets.table import Cell, TableView

_TONES: dict[str, Tone] = {"holds": "good", "too_few": "info", "optimistic": "error"}


class PredictedPlot(Plot):
    """Plots what came back against what was predicted. A point above the line means optimism."""

    def __init__(self) -> None:
        super().__init__("Predicted against actual returns", y_label="Came back")
        self._points: list[Point] = []
        self.chart.addLegend(offset=(-6, -6), verticalSpacing=-6)
        self.chart.showGrid(True, True, 0.15)

    def show_points(self, points: list[Point], rate_label: str) -> None:
        self._points, self.x_label = points, f"Predicted returns {rate_label}"
        self.redraw()

    def draw(self) -> None:
        if not self._points:
            return
        theme = colours()
        predicted, actual, low, high = np.array([point[1:] for point in self._points]).T
        reach = 1.12 * max(high.max(), actual.max())
        self.chart.plot(
            [0, reach],
            [0, reach],
            pen=pen(theme.muted, 1, Qt.PenStyle.DashLine),
            name="As predicted, ± chance",
        )
        bars = pg.ErrorBarItem(x=predicted, y=low, top=high - low, beam=reach / 70, pen=pen(theme.muted, 1))
        self.chart.addItem(bars)
        for name, rows, symbol, colour in (
            ("Risk groups", slice(1, None), "o", 0),
            ("All units", slice(1), "d", 1),
        ):
            if len(predicted[rows]):
                style = {"symbol": symbol, "symbolSize": 10 + 3 * colour, "symbolBrush": theme.series[colour]}
                self.chart.plot(predicted[rows], actual[rows], pen=None, symbolPen=None, name=name, **style)
        hint = pg.TextItem(
            html=f'<span style="color:{theme.muted}">{html.escape("Above the line: optimistic")}</span>'
        )
        hint.setPos(0, reach)
        self.chart.addItem(hint)
        self.chart.setRange(xRange=(0, reach), yRange=(0, reach), padding=0.01)


class CameTrueView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.finding, self.plot = Banner(), PredictedPlot()
        self.plot.setMinimumHeight(150)
        self.table = TableView("Predicted and actual returns", HEADERS, numeric=(1, 2, 3))
        self.method = label(role="muted", wrap=True)
        self.repairs, self.caveats = label(wrap=True), label(role="muted", wrap=True)
        self._backtest = panel(
            row((column((self.table, 1), self.method, spacing=4), 6), (self.plot, 5), spacing=14)
        )
        self._repairs = panel(
            column(label("Repairs recorded on the bench", "heading"), self.repairs, self.caveats, spacing=2)
        )
        self._backtest.hide()
        self._repairs.hide()
        layout = column(self.finding, (self._backtest, 1), self._repairs)
        layout.addStretch(0)
        self.setLayout(layout)

    def show_check(self, check: Check) -> None:
        self.finding.say(
            f"{check.headline()} {check.with_learning()}".strip(), _TONES.get(check.verdict, "warning")
        )
        lines = check.lines()
        self.table.set_rows([_cells(line, bold=not place) for place, line in enumerate(lines)])
        self.plot.show_points(check.points(), check.rate_label)
        self.method.setText(check.method())
        self.repairs.setText(check.repairs_finding())
        self.caveats.setText(" ".join(check.repairs_caveats()))
        self.caveats.setVisible(bool(self.caveats.text()))
        self._backtest.setVisible(bool(lines))
        self._repairs.show()


def _cells(line: Line, *, bold: bool) -> list[Cell]:
    *figures, finding = line.cells()
    tone: Tone | None = None if line.tally.verdict == "holds" else "warning"
    return [*(Cell(text, bold=bold) for text in figures), Cell(finding, tone, bold)]
