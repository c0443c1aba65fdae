"""The table of decisions."""

from collections.abc import Sequence
from functools import lru_cache

from PySide6.QtCore import QItemSelection, QItemSelectionModel

from oppmaint_core import formatting as fmt
from oppmaint_core.history.decision_list import ListedDecision
from oppmaint_core.samples import is_sample
from oppmaint_gui.widgets.table import Cell, Table, TextModel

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
_ROWS_REMEMBERED = 256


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


class _Model(TextModel):
    """Puts only the rows in sight into words."""

    def __init__(self) -> None:
        super().__init__(HEADERS, numeric=(6, 7))
        self.decisions: Sequence[ListedDecision] = ()
        self._row = lru_cache(_ROWS_REMEMBERED)(lambda row: _cells(self.decisions[row]))

    def cell(self, row: int, column: int) -> Cell:
        return self._row(row)[column]

    def take(self, decisions: Sequence[ListedDecision]) -> None:
        self.decisions = decisions
        self._row.cache_clear()


class DecisionList(Table):
    def __init__(self) -> None:
        model = _Model()
        super().__init__("Decisions", HEADERS, stretch=HEADERS.index("Also replaced"), model=model)
        self._model = model
        self.setSelectionMode(Table.SelectionMode.ExtendedSelection)

    @property
    def decisions(self) -> Sequence[ListedDecision]:
        return self._model.decisions

    def selected(self) -> list[ListedDecision]:
        # By ranges, since Qt's list of selected rows asks the model about every cell.
        spans = self.selectionModel().selection().toList()
        rows = {row for span in spans for row in range(span.top(), span.bottom() + 1)}
        return [self.decisions[row] for row in sorted(rows)]

    def show_decisions(self, decisions: Sequence[ListedDecision]) -> None:
        """Those that were selected stay so, wherever they now are; if none is left, the first is."""
        kept, place = {each.record.id for each in self.selected()}, self.verticalScrollBar().value()
        self.clearSelection()
        self._model.take(decisions)
        self.set_rows([()] * len(decisions))
        rows = [row for row, each in enumerate(decisions) if each.record.id in kept]
        if decisions:
            self.verticalScrollBar().setValue(place)
            self._select(rows or [0])

    def _select(self, rows: Sequence[int]) -> None:
        chosen, index, selection = set(rows), self._model.index, QItemSelection()
        starts, ends = ([row for row in rows if row + step not in chosen] for step in (-1, 1))
        for start, end in zip(starts, ends, strict=True):
            selection.select(index(start, 0), index(end, len(HEADERS) - 1))
        self.selectionModel().setCurrentIndex(index(rows[0], 0), QItemSelectionModel.SelectionFlag.NoUpdate)
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
