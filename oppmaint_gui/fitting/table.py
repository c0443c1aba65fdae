"""The table of a type's lifetimes, for the Lifetimes page and for the guided set-up."""

from oppmaint_core.analysis.fitting.api import ComponentLearning, Learning, lifetimes
from oppmaint_core.i18n import tr
from oppmaint_gui.widgets.table import Cell, LazyRows, TableView


class LifetimesTable(TableView):
    def __init__(self) -> None:
        super().__init__(tr("Lifetimes"), lifetimes.headers(), numeric=(1, 4))

    def show_learning(self, learning: Learning) -> None:
        components = learning.components
        self.set_rows(LazyRows(len(components), lambda place: _cells(components[place])))


def _cells(each: ComponentLearning) -> tuple[str | Cell, ...]:
    name, failures, tenth, wear, share, in_use = lifetimes.row_of(each)
    return (
        name,
        failures,
        Cell(tenth, tip=f"{lifetimes.headline(each)} {lifetimes.range_note()}"),
        Cell(wear, "warning" if each.misfits else None),
        Cell(share, "warning" if each.after.is_guess else None, tip=lifetimes.basis(each)),
        Cell(in_use, tip=tr("The age by which 1 in 10 fails, under the lifetime that the bench uses now.")),
    )
