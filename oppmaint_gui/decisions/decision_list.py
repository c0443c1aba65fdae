"""The table of decisions."""

from collections.abc import Sequence
from enum import IntEnum

from PySide6.QtCore import QItemSelection, QItemSelectionModel

from oppmaint_core import formatting as fmt
from oppmaint_core.history.records.api import shown_note
from oppmaint_core.i18n import tr, tr_in
from oppmaint_core.samples import is_sample
from oppmaint_core.workflows.reports.api import ListedDecision, work_in_brief
from oppmaint_gui.theme import Tone
from oppmaint_gui.widgets.table import CELL_PADDING, Cell, LazyRows, TableView

_STATUS_TONES: dict[str, Tone] = {"approved": "good", "reviewed": "good", "sent_back": "error"}
_LEAST_WORK_WIDTH = 170


class DecisionColumn(IntEnum):
    NUMBER, DATE, JOB, SERIAL, UNIT_TYPE, TECHNICIAN, WORK, SPEND, RESULT, TEST, STATUS = range(11)


def _result(listed: ListedDecision) -> Cell:
    """Say how the visit ended or, in its place, what most needs a supervisor's attention."""
    summary = listed.summary
    if not summary.repaired:
        return Cell(listed.outcome_label, "warning" if listed.waiting else None)
    if listed.ages_changed:
        return Cell(tr("Ages changed"), "error", bold=True, tip=listed.recheck.sentence())
    if listed.chance_too_low:
        return Cell(
            tr("Done, below target"), "error", bold=True, tip=shown_note(summary.details.floor_reason)
        )
    if listed.overridden:
        return Cell(tr("Not as advised"), "warning", tip=shown_note(summary.reason))
    # Translators: further work on a repair, after it failed its final test.
    return Cell(tr("Reworked") if listed.is_rework else listed.outcome_label)


def _test(listed: ListedDecision) -> Cell:
    if not listed.summary.repaired:
        return Cell("–")
    if not listed.test:
        return Cell(tr_in("a test", "Not yet"), "warning" if listed.lacks_retest else None)
    if listed.test.passed:
        return Cell(tr_in("a test", "Passed"), "good")
    return Cell(tr_in("a test", "Failed"), "error", bold=True)


def _cells(listed: ListedDecision) -> list[Cell]:
    record, summary = listed.record, listed.summary
    cells = [
        Cell(listed.number),
        Cell(fmt.day(summary.day)),
        Cell(listed.job),
        Cell(record.serial),
        Cell(record.part_number, tip=tr("Sample data") if is_sample(record.part_number) else ""),
        Cell(record.person),
        Cell(work_in_brief(listed)),
        Cell(
            fmt.money(listed.spend, summary.currency) if summary.repaired else "–", tip=tr("Parts and labour")
        ),
        _result(listed),
        _test(listed),
    ]
    if not listed.counts:
        return [
            *(cell._replace(struck=True, tone=None) for cell in cells),
            Cell(listed.status_label, "warning"),
        ]
    return [*cells, Cell(listed.status_label, _STATUS_TONES.get(listed.status))]


class DecisionList(TableView):
    def __init__(self) -> None:
        headers = (
            *(tr("Decision"), tr("Date"), tr("Job"), tr("Serial"), tr("Unit type"), tr("Technician")),
            *(tr("Work"), tr("Cost"), tr("Result"), tr("Final test"), tr("Status")),
        )
        super().__init__(
            tr("Decisions"), headers, numeric=[DecisionColumn.SPEND], stretch=DecisionColumn.WORK
        )
        self.whole_columns = [
            DecisionColumn.NUMBER,
            DecisionColumn.SERIAL,
            DecisionColumn.RESULT,
            DecisionColumn.TEST,
            DecisionColumn.STATUS,
        ]
        # A decision's number begins with its date.
        self.spare_columns = [DecisionColumn.DATE, DecisionColumn.SPEND, DecisionColumn.UNIT_TYPE]
        # Columns are fitted to a sample of the rows, which may miss the rare result that matters most.
        widest = self.fontMetrics().horizontalAdvance(tr("Waiting for parts")) + CELL_PADDING
        self.least_widths = {DecisionColumn.RESULT: widest, DecisionColumn.WORK: _LEAST_WORK_WIDTH}
        self.decisions: Sequence[ListedDecision] = ()
        self.setSelectionMode(TableView.SelectionMode.ExtendedSelection)

    def selected(self) -> list[ListedDecision]:
        return [self.decisions[row] for row in self.selected_rows()]

    def show_decisions(self, decisions: Sequence[ListedDecision]) -> None:
        """Show these decisions. The selected ones stay selected; if none of them is left, the first is."""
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
            selection.select(index(start, 0), index(end, len(DecisionColumn) - 1))
        self.selectionModel().setCurrentIndex(index(rows[0], 0), QItemSelectionModel.SelectionFlag.NoUpdate)
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
