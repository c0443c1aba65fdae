"""One component's lifetime in words and as a chart, with its statistics one click away."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

from oppmaint_core.analysis.fitting.api import ComponentLearning, describing, wording
from oppmaint_gui.fitting.charts import Comparison, ProbabilityPlot, SurvivalPlot
from oppmaint_gui.widgets.basics import ElidedLabel, button, column, label, row
from oppmaint_gui.widgets.dialogs import Dialog
from oppmaint_gui.widgets.table import TableView

_LEAST_CHART_HEIGHT = 130


class LifetimeDetails(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._shown: ComponentLearning | None = None
        self.name = ElidedLabel(role="heading")
        self.headline, self.basis = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self.statistics_button = button(
            "S&tatistics…", self._show_statistics, tip="The families, their parameters and AIC"
        )
        self.chart = SurvivalPlot()
        self.chart.setMinimumHeight(_LEAST_CHART_HEIGHT)
        words = column(row((self.name, 1), self.statistics_button), self.headline, self.basis, spacing=3)
        layout = column(words, (self.chart, 1))
        layout.addStretch(0)  # keeps the words at the top when there is no chart
        self.setLayout(layout)

    def show_component(self, each: ComponentLearning) -> None:
        self._shown = each
        self.name.setText(each.before.label)
        self.headline.setText(describing.headline(each))
        self.basis.setText(describing.basis(each))
        self.statistics_button.setEnabled(bool(each.ranking.fits))
        in_use = each.before.predictive if each.before != each.after else None
        seen = each.estimate
        self.chart.setVisible(seen is not None)
        self.chart.compare(Comparison(seen, in_use, each.after.predictive, "Learnt") if seen else None)

    def _show_statistics(self) -> None:
        if self._shown:
            dialog = StatisticsDialog(self, self._shown)
            dialog.exec()
            dialog.deleteLater()


class StatisticsDialog(Dialog):
    """Shows every family's fit to the lives alone. Selecting a family draws it."""

    def __init__(self, parent: QWidget, each: ComponentLearning) -> None:
        super().__init__(parent, f"Statistics of {each.before.label}", QSize(960, 600))
        self._each, ranking = each, each.ranking
        self.survival, self.probability = SurvivalPlot(), ProbabilityPlot()
        self.survival.setMinimumHeight(_LEAST_CHART_HEIGHT)
        self.families = TableView("Families by AIC", wording.RANKING_HEADERS, numeric=(2, 3, 4), stretch=1)
        self.families.set_rows(wording.ranking_rows(ranking, "days"))
        self.families.fit_height(len(ranking.fits))
        self.families.row_selected.connect(self._draw)
        intro = label(
            f"Each family is fitted here to the history alone. {wording.counts(ranking)}", wrap=True
        )
        findings = (wording.lead(ranking), *wording.not_fitted(ranking), describing.in_the_advice(each))
        self.findings = label(" ".join(filter(None, findings)), wrap=True)
        body = column(intro, (row(self.survival, self.probability), 1), self.families, self.findings)
        self.set_content(body, row(None, button("Close", self.reject)))
        self.families.selectRow(0)

    def _draw(self, place: int) -> None:
        if estimate := self._each.estimate:
            fit = self._each.ranking.fits[place]
            shown = Comparison(estimate, None, fit.lifetime(), f"{self.families.texts()[place][0]} fit")
            self.survival.compare(shown)
            self.probability.compare(shown)
