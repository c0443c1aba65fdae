"""A report's charts, drawn on the screen."""

from collections.abc import Iterable
from itertools import cycle

import pyqtgraph as pg
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QBrush, QColor

from oppmaint_core import formatting as fmt
from oppmaint_core.formats.document import BarChart, Histogram, LineChart
from oppmaint_gui.printing.charts import axis_for
from oppmaint_gui.theme import colours
from oppmaint_gui.widgets.plot import Plot, pen

_DASHES = (
    Qt.PenStyle.SolidLine,
    Qt.PenStyle.DashLine,
    Qt.PenStyle.DotLine,
    Qt.PenStyle.DashDotLine,
    Qt.PenStyle.DashDotDotLine,
    Qt.PenStyle.SolidLine,
)
_PATTERNS = (Qt.BrushStyle.SolidPattern, Qt.BrushStyle.BDiagPattern, Qt.BrushStyle.Dense5Pattern)
_STEPS = 6
_MOST_LABELLED_BARS = 12
_LEAST_HEIGHT = 170


class StudyPlot(Plot):
    def __init__(self, data: LineChart | BarChart | Histogram) -> None:
        super().__init__(data.y_label, data.x_label, data.y_label)
        self.data = data
        self.setMinimumHeight(_LEAST_HEIGHT)
        # Above the chart, where it hides no line.
        legend = self.chart.legend = pg.LegendItem(colCount=6, horSpacing=6, verSpacing=-6)
        if not isinstance(data, Histogram) and len(data.series) > 1:
            self.chart.layout.removeItem(self.chart.titleLabel)
            self.chart.layout.addItem(legend, 0, 1, alignment=Qt.AlignmentFlag.AlignHCenter)
            self.chart.layout.setRowFixedHeight(0, 26)
        self.redraw()

    def sizeHint(self) -> QSize:
        # A tab asks for its preferred height even where it must then scroll, so this is modest.
        return QSize(240, _LEAST_HEIGHT)

    def draw(self) -> None:
        self.chart.showGrid(y=True, alpha=0.15)
        if isinstance(self.data, LineChart):
            self._draw_lines(self.data)
        elif isinstance(self.data, BarChart):
            self._draw_bars(self.data)
        else:
            self._draw_histogram(self.data)

    def _span(self, side: str, values: Iterable[float], least_step: float = 0) -> None:
        axis = axis_for(values, _STEPS, least_step=least_step)
        self.chart.getAxis(side).setTicks([list(axis.ticks)])
        set_range = self.chart.setXRange if side == "bottom" else self.chart.setYRange
        margin = 0.06 * (axis.high - axis.low)
        # Bars stand on the axis.
        standing = side == "left" and not isinstance(self.data, LineChart)
        set_range(axis.low if standing else axis.low - margin, axis.high + margin, padding=0)

    def _draw_lines(self, data: LineChart) -> None:
        theme = colours()
        for mark in data.x_marks:
            look = pen(theme.text, 1) if mark.label else pen(theme.muted, 1, Qt.PenStyle.DotLine)
            self.add_upright(mark.value, look, mark.label)
        for series, colour, dashes in zip(data.series, cycle(theme.series), cycle(_DASHES)):
            self.chart.plot(series.x, series.y, pen=pen(colour, 2, dashes), name=series.name or None)
        self._span("bottom", (x for series in data.series for x in series.x))
        for mark in data.y_marks:
            self.chart.addItem(pg.InfiniteLine(mark.value, angle=0, pen=pen(theme.muted, 1)))
        heights = [*(y for series in data.series for y in series.y), *(mark.value for mark in data.y_marks)]
        self._span("left", heights, least_step=1 if all(y == round(y) for y in heights) else 0)

    def _draw_bars(self, data: BarChart) -> None:
        theme, width = colours(), 0.7 / len(data.series)
        highest = max(max(values) for _, values in data.series)
        has_room = len(data.categories) * len(data.series) <= _MOST_LABELLED_BARS
        looks = zip(data.series, cycle(theme.series), cycle(_PATTERNS))
        for number, ((name, values), colour, pattern) in enumerate(looks):
            places = [category - 0.35 + (number + 0.5) * width for category in range(len(values))]
            brush = QBrush(QColor(colour), pattern)
            self.chart.addItem(
                pg.BarGraphItem(
                    x=places, height=values, width=0.92 * width, brush=brush, pen=colour, name=name or None
                )
            )
            decimals = int(highest < 100 and any(value != round(value) for value in values))
            for place, value in zip(places, values, strict=True) if has_room else ():
                figure = pg.TextItem(fmt.number(value, decimals), theme.text, anchor=(0.5, 0.9))
                figure.setPos(place, value)
                self.chart.addItem(figure)
        # On two lines, since a name that does not fit is left out.
        names = ["\n".join(name.rsplit(" ", 1)) for name in data.categories]
        bottom = self.chart.getAxis("bottom")
        bottom.setTicks([list(enumerate(names))])
        lines = 1 + any("\n" in name for name in names) + bool(data.x_label)
        bottom.setHeight((lines + 0.4) * self.fontMetrics().height())
        self.chart.setXRange(-0.5, len(names) - 0.5, padding=0)
        self._span("left", (0, 1.15 * highest))

    def _draw_histogram(self, data: Histogram) -> None:
        theme = colours()
        bars = pg.BarGraphItem(
            x0=data.edges[:-1],
            x1=data.edges[1:],
            height=data.counts,
            brush=theme.series[0],
            pen=theme.surface,
        )
        self.chart.addItem(bars)
        self._span("bottom", data.edges)
        self._span("left", (0, *data.counts), least_step=1)
