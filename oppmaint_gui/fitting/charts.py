"""A component's fit over what was observed: as survival curves, and on probability paper."""

from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.fitting.api import KaplanMeier, on_weibull_paper
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.i18n import tr
from oppmaint_core.model.lifetimes.api import Predictive
from oppmaint_gui.theme import colours
from oppmaint_gui.widgets.plot import Plot, pen

_SHARE_TICKS = np.array([0.0001, 0.001, 0.01, 0.03, 0.1, 0.3, 0.6, 0.9, 0.999])
_AGE_TICKS = [factor * 10.0**power for power in range(-3, 6) for factor in (1, 2, 5)]


class FitAndLives(NamedTuple):
    estimate: KaplanMeier
    current: Predictive | None
    fitted: Predictive | None
    fitted_name: str

    @property
    def unit(self) -> tuple[str, int]:
        """Give the name and length in days of the unit in which its ages read best."""
        return (tr("years"), DAYS_PER_YEAR) if self.estimate.end > 2 * DAYS_PER_YEAR else (tr("days"), 1)


class _FitPlot(Plot):
    def __init__(self, name: str, y_label: str) -> None:
        super().__init__(name, y_label=y_label)
        self._shown: FitAndLives | None = None
        # The legend has a row of its own under the axis, since a curve may pass through any corner.
        # Given a size, it leaves its place and size to the layout.
        self.chart.legend = pg.LegendItem(size=(1, 1), colCount=2, verticalSpacing=-6, frame=False)
        self.chart.legend.layout.setContentsMargins(0, 0, 0, 0)
        self.chart.layout.addItem(self.chart.legend, 4, 0, 1, 2)
        self.chart.showGrid(True, True, 0.15)

    def compare(self, shown: FitAndLives | None) -> None:
        self._shown = shown
        self.x_label = tr("Age in service ({unit})", unit=shown.unit[0]) if shown else ""
        self.redraw()

    def draw(self) -> None:
        self.chart.legend.setVisible(self._shown is not None)
        if shown := self._shown:
            self.draw_observed(shown)
            theme = colours()
            if shown.current:
                self.draw_lifetime(
                    shown, shown.current, tr("In use now"), pen(theme.series[1], 2, Qt.PenStyle.DashLine)
                )
            if shown.fitted:
                self.draw_lifetime(shown, shown.fitted, shown.fitted_name, pen(theme.series[0]))

    def draw_observed(self, shown: FitAndLives) -> None:
        raise NotImplementedError

    def draw_lifetime(self, shown: FitAndLives, lifetime: Predictive, name: str, line: Any) -> None:
        raise NotImplementedError


class SurvivalPlot(_FitPlot):
    def __init__(self) -> None:
        super().__init__(tr("Fit over the Kaplan-Meier estimate"), tr("Still working (%)"))

    def draw_observed(self, shown: FitAndLives) -> None:
        estimate, days = shown.estimate, shown.unit[1]
        survival, lower, upper = (
            (ages / days, 100 * values)
            for ages, values in map(estimate.steps, (estimate.survival, estimate.lower, estimate.upper))
        )
        band = QColor(colours().muted)
        band.setAlpha(55)
        self.chart.addItem(pg.FillBetweenItem(pg.PlotCurveItem(*lower), pg.PlotCurveItem(*upper), band))
        self.chart.plot(*survival, pen=pen(colours().text, 1.2), name=tr("Seen, with 95 % band"))
        self.chart.setXRange(estimate.start / days, estimate.end / days, padding=0.01)
        # A reliable part's curve would otherwise be a line along the top.
        self.chart.setYRange(max(0, min(2 * lower[1].min() - 100, 90)), 100, padding=0.03)

    def draw_lifetime(self, shown: FitAndLives, lifetime: Predictive, name: str, line: Any) -> None:
        ages = shown.estimate.even_ages()
        self.chart.plot(
            ages / shown.unit[1], 100 * shown.estimate.curve_of(lifetime, ages), pen=line, name=name
        )


class ProbabilityPlot(_FitPlot):
    def __init__(self) -> None:
        super().__init__(tr("Weibull probability plot"), tr("Failed (%), Weibull scale"))
        _, levels = on_weibull_paper(np.ones_like(_SHARE_TICKS), _SHARE_TICKS)
        shares = [
            (level, fmt.plain_number(100 * share)) for level, share in zip(levels, _SHARE_TICKS, strict=True)
        ]
        self.chart.getAxis("left").setTicks([shares])

    def draw_observed(self, shown: FitAndLives) -> None:
        estimate, days = shown.estimate, shown.unit[1]
        x, y = on_weibull_paper(estimate.ages / days, estimate.plotting_share)
        self.chart.plot(
            x,
            y,
            pen=None,
            symbol="o",
            symbolSize=5,
            symbolPen=None,
            symbolBrush=colours().muted,
            name=tr("Failures"),
        )
        first, last = np.log10(estimate.paper_ages()[[0, -1]] / days)
        ticks = [
            (np.log10(age), fmt.plain_number(age)) for age in _AGE_TICKS[:: 3 if last - first > 3 else 1]
        ]
        if last - first < 0.7:
            ticks = [
                (place, fmt.plain_number(fmt.rounded(10**place, 3))) for place in np.linspace(first, last, 4)
            ]
        self.chart.getAxis("bottom").setTicks([ticks])
        self.chart.setXRange(first, last, padding=0.04)
        self.chart.setYRange(y.min(initial=-3) - 0.5, y.max(initial=-2) + 1)

    def draw_lifetime(self, shown: FitAndLives, lifetime: Predictive, name: str, line: Any) -> None:
        ages = shown.estimate.paper_ages()
        failed = 1 - shown.estimate.curve_of(lifetime, ages)
        self.chart.plot(*on_weibull_paper(ages / shown.unit[1], failed), pen=line, name=name)
