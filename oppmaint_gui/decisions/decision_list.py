"""The table of decisions."""

from collections.abc import Sequence

from PySide6.QtCore import QItemSelection, QItemSelectionModel

from oppmaint_core import formatting as fmt
from oppmaint_core.history.decision_list import ListedDecision
from oppmaint_core.samples import is_sample
from oppmaint_gui.widgets.table import Cell, LazyRows, TableView

HEADERS = (
    "Decision",
    "Date",
    "Serial",
    "Unit type",
    "Technician",
    "Also replaced",
    "Spend",
    "Benefit",
    "Advice",
    "Floor",
    "Status",
)


def _cells(listed: ListedDecision) -> list[Cell]:
    record, summary = listed.record, listed.summary
    cells = [
        Cell(listed.number),
        Cell(str(summary.day)),
        Cell(record.serial),
        Cell(record.part_number, tip="Sample data" if is_sample(record.part_number) else ""),
        Cell(record.person),
        Cell(", ".join(listed.labels(summary.done.replace)) or "–"),
        Cell(fmt.money(listed.spend, summary.currency), tip="Parts and labour"),
        Cell(fmt.money(listed.benefit, summary.currency), tip="Expected, against repairing only what failed"),
        Cell("Overridden", "warning", tip=summary.reason) if listed.overridden else Cell("Followed"),
        Cell("Under", "error", bold=True) if listed.under_floor else Cell("Met"),
    ]
    if not listed.counts:
        return [*(cell._replace(struck=True, tone=None) for cell in cells), Cell(listed.status, "warning")]
    return [*cells, Cell(listed.status, "good" if listed.review else None)]


class DecisionList(TableView):
    def __init__(self) -> None:
        super().__init__("Decisions", HEADERS, numeric=(6, 7), stretch=HEADERS.index("Also replaced"))
        self.decisions: Sequence[ListedDecision] = ()
        self.setSelectionMode(TableView.SelectionMode.ExtendedSelection)

    def selected(self) -> list[ListedDecision]:
        return [self.decisions[row] for row in self.selected_rows()]

    def show_decisions(self, decisions: Sequence[ListedDecision]) -> None:
        """Those that were selected stay so, wherever they now are; if none is left, the first is."""
        kept, place = {each.record.id for each in self.selected()}, self.verticalScrollBar().value()
        self.clearSelection()
        self.decisions = decisions
        self.set_rows(LazyRows(len(decisions), lambda row: _cells(decisions[row])))
        rows = [row for row, each in enumerate(decisions) if each.record.id in kept]
        if decisions:
            self.verticalScrollBar().setValue(place)
            self._select(rows or [0])

    def _select(self, rows: Sequence[int]) -> None:
        chosen, index, selection = set(rows), self.model().index, QItemSelection()
        starts, ends = ([row for row in rows if row + step not in chosen] for step in (-1, 1))
        for start, end in zip(starts, ends, strict=True):
            selection.select(index(start, 0), index(end, len(HEADERS) - 1))
        self.selectionModel().setCurrentIndex(index(rows[0], 0), QItemSelectionModel.SelectionFlag.NoUpdate)
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
