"""The table of decisions."""

from collections.abc import Sequence

from PySide6.QtCore import QItemSelection, QItemSelectionModel

from oppmaint_core import formatting as fmt
from oppmaint_core.samples import is_sample
from oppmaint_core.workflows.reports.api import (
    ListedDecision,
    saving_in_brief,
    saving_sentence,
    work_in_brief,
)
from oppmaint_gui.theme import Tone
from oppmaint_gui.widgets.table import CELL_PADDING, Cell, LazyRows, TableView

HEADERS = (
    "Decision",
    "Date",
    "Job",
    "Serial",
    "Unit type",
    "Technician",
    "Work",
    "Spend",
    "Saving",
    "Result",
    "Status",
)
_STATUS_TONES: dict[str, Tone] = {"Approved": "good", "Reviewed": "good", "Sent back": "error"}


def _result(listed: ListedDecision) -> Cell:
    """A pass that rests on ages which have since changed is no longer shown as one."""
    if not listed.summary.repaired:
        return Cell(listed.outcome, "warning" if listed.waiting else None)
    if listed.ages_changed:
        return Cell("Ages changed", "error", bold=True, tip=listed.recheck.sentence())
    if listed.under_floor:
        return Cell("Under floor", "error", bold=True, tip=listed.summary.details.floor_reason)
    if listed.overridden:
        return Cell("Pass, overridden", "warning", tip=listed.summary.reason)
    return Cell("Pass")


def _cells(listed: ListedDecision, several_objectives: bool) -> list[Cell]:
    record, summary = listed.record, listed.summary
    cells = [
        Cell(listed.number),
        Cell(str(summary.day)),
        Cell(listed.job),
        Cell(record.serial),
        Cell(record.part_number, tip="Sample data" if is_sample(record.part_number) else ""),
        Cell(record.person),
        Cell(work_in_brief(listed)),
        Cell(fmt.money(listed.spend, summary.currency) if summary.repaired else "–", tip="Parts and labour"),
        Cell(saving_in_brief(listed, name_objective=several_objectives), tip=saving_sentence(listed)),
        _result(listed),
    ]
    if not listed.counts:
        return [*(cell._replace(struck=True, tone=None) for cell in cells), Cell(listed.status, "warning")]
    return [*cells, Cell(listed.status, _STATUS_TONES.get(listed.status))]


class DecisionList(TableView):
    def __init__(self) -> None:
        amounts = (HEADERS.index("Spend"), HEADERS.index("Saving"))
        super().__init__("Decisions", HEADERS, numeric=amounts, stretch=HEADERS.index("Work"))
        self.whole_columns = [HEADERS.index(title) for title in ("Decision", "Serial", "Result", "Status")]
        # A decision's number begins with its date.
        self.spare_columns = [HEADERS.index(title) for title in ("Date", "Spend", "Unit type")]
        # Columns are fitted to a sample of the rows, which may miss the rare result that matters most.
        widest = self.fontMetrics().horizontalAdvance("Waiting for parts") + CELL_PADDING
        self.least_widths[HEADERS.index("Result")] = widest
        self.decisions: Sequence[ListedDecision] = ()
        self.setSelectionMode(TableView.SelectionMode.ExtendedSelection)

    def selected(self) -> list[ListedDecision]:
        return [self.decisions[row] for row in self.selected_rows()]

    def show_decisions(self, decisions: Sequence[ListedDecision]) -> None:
        """Show these decisions. The selected ones stay selected; if none of them is left, the first is."""
        kept, place = {each.record.id for each in self.selected()}, self.verticalScrollBar().value()
        self.clearSelection()
        self.decisions = decisions
        mixed = len({each.summary.objective for each in decisions}) > 1
        self.setColumnHidden(HEADERS.index("Job"), not any(each.job for each in decisions))
        self.set_rows(LazyRows(len(decisions), lambda row: _cells(decisions[row], mixed)))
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
