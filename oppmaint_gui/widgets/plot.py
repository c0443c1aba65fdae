"""The base of every on-screen chart. It loads pyqtgraph, so import it only when a chart is first shown."""

import html
import math
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QWidget

from oppmaint_core import formatting as fmt
from oppmaint_gui.theme import colours
from oppmaint_gui.widgets.basics import column

pg.setConfigOptions(antialias=True)


class _NumberAxis(pg.AxisItem):  # type: ignore[misc]
    """Writes its figures as the language does."""

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        places = max(0, math.ceil(-math.log10(spacing * scale)))
        return [fmt.number(value * scale, places) for value in values]


class Plot(QWidget):
    """Subclasses keep their data and implement `draw`, which runs again when the theme changes."""

    def __init__(self, name: str, x_label: str = "", y_label: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.x_label, self.y_label = x_label, y_label
        axes = {side: _NumberAxis(side) for side in ("bottom", "left")}
        self.view = pg.PlotWidget(enableMenu=False, axisItems=axes)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.chart = self.view.getPlotItem()
        self.chart.setMouseEnabled(False, False)
        self.chart.hideButtons()
        self.chart.layout.setContentsMargins(4, 10, 12, 4)
        self.setLayout(column(self.view))

    def draw(self) -> None:
        """Add items to the cleared `chart`."""
        raise NotImplementedError

    def redraw(self) -> None:
        theme = colours()
        self.chart.clear()
        self.view.setBackground(theme.surface)
        for side, text in (("bottom", self.x_label), ("left", self.y_label)):
            axis = self.chart.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(theme.strong_border)
            axis.setTextPen(theme.muted)
            axis.setLabel(html.escape(text) or None, color=theme.muted)
        if self.chart.legend:
            self.chart.legend.setLabelTextColor(theme.text)
            self.chart.legend.setBrush(f"{theme.surface}e0")  # nearly opaque: lines may run behind it
        self.draw()

    def add_upright(self, x: float, look: Any, name: str) -> None:
        """Draw a vertical line. Its name stands beside its top, on the side that has more room."""
        place = {"position": 1, "color": colours().muted, "anchors": [(0, 0), (1, 0)]}
        self.chart.addItem(pg.InfiniteLine(x, pen=look, label=name or None, labelOpts=place))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.layout() and self.chart.items:
            self.redraw()


def pen(colour: str, width: float = 2, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> Any:
    """Make a pen that tells lines apart by style as well as colour."""
    return pg.mkPen(colour, width=width, style=style)
