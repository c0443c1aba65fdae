"""This table has a row of plain figures for each unit type of an import."""

from collections.abc import Sequence

from oppmaint_core.i18n import tr
from oppmaint_core.workflows.setup.api import ImportFigures, figure_headers
from oppmaint_gui.widgets.table import TableView

_MOST_ROWS = 7


class FiguresTable(TableView):
    def __init__(self) -> None:
        headers = figure_headers()
        last = len(headers) - 1
        super().__init__(tr("Figures to check"), headers, numeric=range(1, last), stretch=last)

    def show_figures(self, figures: Sequence[ImportFigures]) -> None:
        self.set_rows([each.cells() for each in figures])
        self.fit_height(min(len(figures), _MOST_ROWS))
        self.setVisible(bool(figures))
