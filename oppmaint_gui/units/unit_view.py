"""This shows one unit: its timeline and every record, with the ways to put a record right."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QMenu, QPushButton, QScrollArea, QSplitter, QWidget

from oppmaint_core.history.api import (
    LOGBOOK_HEADERS,
    Entry,
    UnitHistory,
    UnitKey,
    read_unit,
    withdraw_entry,
)
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.reports.api import Paper
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.units.dialogs import WithdrawDialog, move_repair
from oppmaint_gui.units.timeline_chart import TimelineChart
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import ElidedLabel, button, column, label, panel, row
from oppmaint_gui.widgets.details_box import DetailsBox
from oppmaint_gui.widgets.table import Cell, TableView
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class UnitView(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.unit: UnitHistory | None = None
        self.title, self.subtitle = ElidedLabel(role="title"), label(role="muted", wrap=True)
        self.banner, self.chart = Banner(), TimelineChart()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setWidget(self.chart)
        self.each_piece = QCheckBox(tr("Show e&ach piece"))
        self.each_piece.toggled.connect(self.chart.open_all)
        self.records = TableView(tr("Records"), tuple(map(tr, LOGBOOK_HEADERS[:-1])), stretch=2)
        self.records.row_selected.connect(self._selection_changed)
        key = tr("✕ failed    + replaced while working    ~ estimate    Shelf time is left out.")
        halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        halves.addWidget(
            panel(column((scroll, 1), row((ElidedLabel(key, "muted"), 1), self.each_piece), spacing=2))
        )
        halves.addWidget(self.records)
        halves.setSizes([320, 200])

        self.details = DetailsBox(tr("Details of the record"), lines=3)
        self.print_button = QPushButton(tr("&Print…"), autoDefault=False)
        self.print_button.setMenu(papers := QMenu(self))
        papers.addAction(tr("Report…"), lambda: self._print("report"))
        papers.addAction(tr("C&ustomer's copy…"), lambda: self._print("customer_copy"))
        papers.addAction(tr("&Work order…"), lambda: self._print("work_order"))
        self.correct_button = button(
            tr("&Correct"), self._correct, tip=tr("Open this repair on the bench and record it anew")
        )
        self.move_button = button(tr("Mo&ve…"), self._move, tip=tr("Move this repair to the right serial"))
        self.withdraw_button = button(
            tr("&Withdraw…"), self._withdraw, tip=tr("Strike out a record that should not be there")
        )
        first, second = (self.print_button, self.move_button), (self.correct_button, self.withdraw_button)
        actions = row((self.details, 1), column(*first, spacing=4), column(*second, spacing=4), spacing=6)
        to_bench = button(tr("Open on the &bench"), self._to_bench, primary=True)
        heading = row(self.title, (self.subtitle, 1), to_bench, spacing=12)
        self.setLayout(column(heading, self.banner, (halves, 1), actions, spacing=6))
        self._loader, self._worker = Worker(self), Worker(self)
        for worker in (self._loader, self._worker):
            worker.failed.connect(self.banner.show_error)

    def show_unit(self, key: UnitKey) -> None:
        self._loader.start(lambda _: read_unit(self._workspace.store, key), self._loaded)

    def _loaded(self, unit: UnitHistory) -> None:
        self.unit = unit
        self.title.setText(unit.key.serial)
        self.subtitle.setText(unit.summary)
        settle = [button(tr("Settle…"), self._settle)] if unit.disputed else []
        self.banner.say("\n".join(unit.doubts), "warning", *settle)
        self.chart.show_unit(unit)
        self.each_piece.setVisible(any(part.pieces for part in unit.parts))
        if self.each_piece.isChecked():
            self.chart.open_all(True)
        self.records.selectionModel().clear()
        self.records.set_rows([self._cells(entry) for entry in unit.entries])
        self._selection_changed()

    def _remark(self, entry: Entry) -> str:
        return self.unit.remarks.get(entry.record.id, "") if self.unit and not entry.derived else ""

    def _cells(self, entry: Entry) -> list[Cell]:
        remark = self._remark(entry)
        cells = [Cell(text, struck=entry.struck, tip=entry.status or remark) for text in entry.cells()[:-1]]
        if remark:
            cells[1] = cells[1]._replace(text=f"! {entry.what}", tone="warning", bold=True)
        return cells

    def _entry(self) -> Entry | None:
        index = self.records.currentIndex().row()
        return self.unit.entries[index] if self.unit and index >= 0 else None

    def _selection_changed(self) -> None:
        entry = self._entry()
        lines = (
            [entry.status, self._remark(entry), entry.details]
            if entry
            else [tr("Select a record to act on it.")]
        )
        if entry and entry.derived:
            lines.append(
                tr("This follows from the dates in an imported log. Import a corrected log to change it.")
            )
        self.details.show_lines(lines)
        stands = bool(entry and not entry.status and not entry.derived)
        self.print_button.setEnabled(bool(entry and entry.decision))
        for widget in (self.correct_button, self.move_button):
            widget.setEnabled(stands and bool(entry and entry.decision))
        self.withdraw_button.setEnabled(stands)

    def _to_bench(self) -> None:
        if self.unit:
            self._workspace.bench_requested.emit(*self.unit.key)

    def _correct(self) -> None:
        if entry := self._entry():
            self._workspace.correction_requested.emit(entry.decision)

    def _move(self) -> None:
        if (entry := self._entry()) and entry.decision:
            move_repair(self, self._workspace, entry.decision)

    def _withdraw(self) -> None:
        workspace, entry = self._workspace, self._entry()
        if not entry or not supervisor_allows(self, workspace.settings):
            return
        if (dialog := WithdrawDialog(self, workspace, entry)).ask():
            author, reason = dialog.name.author(), dialog.reason.text()
            self._worker.start(
                lambda _: withdraw_entry(workspace.store, entry, author, reason),
                lambda _: workspace.records_changed.emit(),
            )

    def _print(self, paper: Paper) -> None:
        from oppmaint_gui.printing.actions import show_reprints

        if (entry := self._entry()) and entry.decision:
            show_reprints(self, self._workspace, [entry.decision], paper)

    def _settle(self) -> None:
        from oppmaint_gui.conflicts.dialog import settle_conflicts

        if self.unit:
            settle_conflicts(self, self._workspace, *self.unit.key)
