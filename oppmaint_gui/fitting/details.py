"""One component's fits: the finding in words, the charts and the ranking."""

from PySide6.QtWidgets import QWidget

from oppmaint_core.fitting import wording
from oppmaint_core.fitting.learning import ComponentFit
from oppmaint_core.lifetimes.wear import FAMILY_LABELS
from oppmaint_gui.fitting.charts import Comparison, ProbabilityPlot, SurvivalPlot
from oppmaint_gui.widgets.basics import column, label, row
from oppmaint_gui.widgets.table import Cell, TableView


class FitDetails(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._fit: ComponentFit | None = None
        self.verdict, self.counts = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self.survival, self.probability = SurvivalPlot(), ProbabilityPlot()
        self.lead = label(wrap=True)
        self.families = TableView("Families by AIC", wording.RANKING_HEADERS, numeric=(2, 3, 4), stretch=1)
        self.families.fit_height(len(FAMILY_LABELS))
        self.families.row_selected.connect(self._draw)
        charts = row(self.survival, self.probability)
        self.setLayout(
            column(column(self.verdict, self.counts, spacing=2), (charts, 1), self.lead, self.families)
        )

    def show_fit(self, fit: ComponentFit) -> None:
        self._fit, ranking = fit, fit.ranking
        kept = " The current lifetime is kept." if ranking.objection else ""
        self.verdict.setText(f"{fit.component.label}. {wording.verdict(ranking)}{kept}")
        self.counts.setText(f"{wording.counts(ranking, fit.unknown_start)} {wording.ages_seen(fit)}".strip())
        self.lead.setText("" if ranking.objection else wording.lead(ranking))
        unfitted = [
            (FAMILY_LABELS[f], Cell(reason, "warning"), "", "", "") for f, reason in ranking.unfitted.items()
        ]
        self.families.set_rows([*wording.ranking_rows(ranking), *unfitted])
        self.families.selectRow(0)
        self._draw(0)

    def _draw(self, place: int) -> None:
        """Chart the family in this row of the ranking."""
        shown = None
        if (fit := self._fit) and fit.estimate:
            family = fit.ranking.fits[place] if place < len(fit.ranking.fits) else None
            fitted, name = (
                (family.lifetime(), f"{FAMILY_LABELS[family.family]} fit") if family else (None, "")
            )
            shown = Comparison(fit.estimate, fit.component.lifetime, fitted, name)
        self.survival.compare(shown)
        self.probability.compare(shown)
