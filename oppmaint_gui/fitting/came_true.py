"""The tab "Did it come true?": the back-test, and the returns after recorded repairs."""

from PySide6.QtWidgets import QWidget

from oppmaint_core.analysis.fitting.api import BacktestRow, CameTrue, backtest_headers
from oppmaint_core.i18n import tr
from oppmaint_gui.theme import Tone
from oppmaint_gui.widgets.basics import column, label, panel, row
from oppmaint_gui.widgets.table import Cell, TableView


class CameTrueView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.finding, self.method = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self.table = TableView(tr("Predicted and actual returns"), backtest_headers(), numeric=(1, 2, 3))
        self.repairs, self.caveats = label(wrap=True), label(role="muted", wrap=True)
        backtest = column(self.finding, (self.table, 1), self.method, spacing=6)
        backtest.addStretch(0)
        bench = column(
            label(tr("Repairs recorded on the bench"), "heading"), self.repairs, self.caveats, None
        )
        self.setLayout(column(panel(row((backtest, 2), (bench, 1), spacing=20))))

    def show_check(self, check: CameTrue) -> None:
        self.finding.setText(f"{check.headline()} {check.with_learning()}".strip())
        rows = check.rows()
        self.table.set_rows([_cells(each, bold=not place) for place, each in enumerate(rows)])
        self.table.setVisible(bool(rows))
        self.method.setText(check.method())
        self.repairs.setText(check.repairs_finding())
        self.caveats.setText(" ".join(check.repairs_caveats()))


def _cells(shown: BacktestRow, *, bold: bool) -> list[Cell]:
    *figures, finding = shown.cells()
    tone: Tone | None = None if shown.returns.verdict == "holds" else "warning"
    return [*(Cell(text, bold=bold) for text in figures), Cell(finding, tone, bold)]
