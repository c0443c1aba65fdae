"""One component's lifetime in words and as a chart, with its statistics one click away."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

from oppmaint_core.analysis.fitting.api import (
    ComponentLearning,
    Ranking,
    kaplan_meier,
    lifetimes,
    rank_families,
    wording,
)
from oppmaint_core.i18n import tr
from oppmaint_gui.fitting.charts import FitAndLives, ProbabilityPlot, SurvivalPlot
from oppmaint_gui.widgets.basics import ElidedLabel, button, column, label, row
from oppmaint_gui.widgets.dialogs import Dialog
from oppmaint_gui.widgets.table import TableView
from oppmaint_gui.worker import Worker

_LEAST_CHART_HEIGHT = 130


class LifetimeDetails(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._shown: ComponentLearning | None = None
        self._ranker = Worker(self)
        self.name = ElidedLabel(role="heading")
        self.headline, self.basis = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self.statistics_button = button(
            tr("S&tatistics…"), self._rank, tip=tr("The families, their parameters and AIC")
        )
        self.chart = SurvivalPlot()
        self.chart.setMinimumHeight(_LEAST_CHART_HEIGHT)
        words = column(row((self.name, 1), self.statistics_button), self.headline, self.basis, spacing=3)
        layout = column(words, (self.chart, 1))
        layout.addStretch(0)  # keeps the words at the top when there is no chart
        self.setLayout(layout)

    def show_component(self, each: ComponentLearning) -> None:
        self._shown = each
        self._ranker.abandon()
        self.name.setText(each.before.label)
        self.headline.setText(lifetimes.headline(each))
        self.basis.setText(lifetimes.basis(each))
        self.statistics_button.setEnabled(each.recorded.data.failures > 0)
        in_use = each.before.predictive if each.before != each.after else None
        seen = each.estimate
        self.chart.setVisible(seen is not None)
        self.chart.compare(FitAndLives(seen, in_use, each.after.predictive, tr("Learnt")) if seen else None)

    def _rank(self) -> None:
        if each := self._shown:
            self._ranker.start(
                lambda progress: rank_families(each.recorded.data, progress), self._show_statistics
            )

    def _show_statistics(self, ranking: Ranking) -> None:
        if self._shown:
            dialog = StatisticsDialog(self, self._shown, ranking)
            dialog.exec()
            dialog.deleteLater()


class StatisticsDialog(Dialog):
    """Shows every family's fit to the lives alone. Selecting a family draws it."""

    def __init__(self, parent: QWidget, each: ComponentLearning, ranking: Ranking) -> None:
        super().__init__(
            parent, tr("Statistics of {component}", component=each.before.label), QSize(960, 600)
        )
        self._ranking, self._estimate = ranking, kaplan_meier(ranking.data)
        self.survival, self.probability = SurvivalPlot(), ProbabilityPlot()
        self.survival.setMinimumHeight(_LEAST_CHART_HEIGHT)
        self.families = TableView(
            tr("Families by AIC"), wording.ranking_headers(), numeric=(2, 3, 4), stretch=1
        )
        self.families.set_rows(wording.ranking_rows(ranking, tr("days")))
        self.families.fit_height(len(ranking.fits))
        self.families.row_selected.connect(self._draw)
        plain = tr("Each family is fitted here to the lives as they were recorded, with nothing allowed for.")
        intro = label(f"{plain} {wording.counts(ranking)}", wrap=True)
        findings = (wording.lead(ranking), *wording.not_fitted(ranking), lifetimes.in_the_advice(each))
        self.findings = label(" ".join(filter(None, findings)), wrap=True)
        body = column(intro, (row(self.survival, self.probability), 1), self.families, self.findings)
        self.set_content(body, row(None, button(tr("Close"), self.reject)))
        self.families.selectRow(0)

    def _draw(self, place: int) -> None:
        shown = FitAndLives(
            self._estimate, None, self._ranking.fits[place].lifetime(), self.families.texts()[place][0]
        )
        self.survival.compare(shown)
        self.probability.compare(shown)
