"""The table of a type's lifetimes, for the Lifetimes page and for the guided set-up."""

from oppmaint_core.analysis.fitting.api import ComponentLearning, Learning, describing
from oppmaint_gui.widgets.table import Cell, LazyRows, TableView


class LifetimesTable(TableView):
    def __init__(self) -> None:
        super().__init__("Lifetimes", describing.HEADERS, numeric=(1, 4))

    def show_learning(self, learning: Learning) -> None:
        components = learning.components
        self.set_rows(LazyRows(len(components), lambda place: _cells(components[place])))


def _cells(each: ComponentLearning) -> tuple[str | Cell, ...]:
    name, failures, tenth, wear, share, in_use = describing.row_of(each)
    return (
        name,
        failures,
        Cell(tenth, tip=f"{describing.headline(each)} {describing.RANGE_NOTE}"),
        Cell(wear, "warning" if each.ranking.none_fits else None),
        Cell(share, "warning" if each.after.is_guess else None, tip=describing.basis(each)),
        Cell(in_use, tip="The age by which 1 in 10 fails, under the lifetime that the bench uses now."),
    )
