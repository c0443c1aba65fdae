"""The page "Did it come true?": the back-test, and the returns after recorded repairs."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from oppmaint_core.analysis.fitting.api import HEADERS, Check, Line, Point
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
        self.chart.showGrid(True, True, 0.15)

    def show_points(self, points: list[Point], rate_label: str) -> None:
        self._points, self.x_label = points, f"Predicted returns {rate_label}"
        self.redraw()

    def draw(self) -> None:
        if not self._points:
            return
        theme = colours()
        predicted, actual, low, high = np.array([point[1:] for point in self._points]).T
        reach = 1.15 * max(high.max(), actual.max())
        self.chart.plot([0, reach], [0, reach], pen=pen(theme.muted, 1, Qt.PenStyle.DashLine))
        bars = {"x": predicted, "y": (low + high) / 2, "height": high - low, "beam": reach / 70}
        self.chart.addItem(pg.ErrorBarItem(**bars, pen=pen(theme.muted, 1)))
        for place, point in enumerate(self._points):
            colour, symbol = (theme.series[0], "o") if place else (theme.series[1], "d")
            style = {"symbol": symbol, "symbolSize": 11, "symbolBrush": colour, "symbolPen": None}
            self.chart.plot([point.predicted], [point.actual], pen=None, **style)
            # All units lie among the groups, so their name goes on the other side.
            name, anchor = point.name.removesuffix(" risk"), (-0.08, 0.25) if place else (1.08, 0.75)
            self._write(name, colour, anchor, point.predicted, point.actual)
        self._write("Above the line: optimistic\nBars: what chance allows", theme.muted, (0, 0), 0, reach)
        self.chart.setRange(xRange=(0, reach), yRange=(0, reach), padding=0.01)

    def _write(self, text: str, colour: str, anchor: tuple[float, float], x: float, y: float) -> None:
        item = pg.TextItem(text, colour, anchor=anchor)
        item.setPos(x, y)
        self.chart.addItem(item)


class CameTrueView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.finding, self.plot = Banner(), PredictedPlot()
        self.plot.setMinimumHeight(150)
        self.table = TableView("Predicted and actual returns", HEADERS, numeric=(1, 2, 3))
        self.method = label(role="muted", wrap=True)
        self.repairs, self.caveats = label(wrap=True), label(role="muted", wrap=True)
        self._backtest = panel(
            row((column((self.table, 1), self.method, spacing=4), 7), (self.plot, 5), spacing=14)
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
