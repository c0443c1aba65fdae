"""One unit: its timeline and every record, with the ways to put a record right."""

from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QScrollArea, QSplitter, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.history.catalogue import current_revision
from oppmaint_core.history.logbook import LOGBOOK_HEADERS, Entry, logbook
from oppmaint_core.history.recording import withdraw
from oppmaint_core.history.timeline import Timeline, build_timeline
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.storage.store import Store, UnitKey
from oppmaint_gui.supervisor import NameField, supervisor_allows
from oppmaint_gui.units.timeline_chart import TimelineChart
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, label, panel, row
from oppmaint_gui.widgets.dialogs import ScanProofDialog
from oppmaint_gui.widgets.table import Cell, TableView
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class _Loaded(NamedTuple):
    key: UnitKey
    unit_type: UnitType
    timeline: Timeline
    entries: list[Entry]


def _load(store: Store, key: UnitKey) -> _Loaded:
    unit_type, records = current_revision(store, key.part_number).unit_type, store.of_unit(*key)
    return _Loaded(key, unit_type, build_timeline(unit_type, records), logbook(unit_type, records)[::-1])


class WithdrawDialog(ScanProofDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, entry: Entry) -> None:
        what = (
            f"Decision {entry.decision.number}, with its stay and its repair,"
            if entry.decision
            else "This record"
        )
        intro = f"{entry.day}: {entry.details}\n\n{what} will stay visible but no longer count."
        if entry.decision:
            intro += " Every part gets younger by that stay. If the unit did run, use Correct instead."
        super().__init__(parent, "Withdraw a record", intro, "Withdraw")
        self.reason = QLineEdit(maxLength=500)
        self.name = NameField(workspace)
        self.form.addRow("&Why", self.reason)
        self.form.addRow("&Your name", self.name)

    def submit(self) -> None:
        if not self.reason.text().strip():
            raise InputError("Say why the record is withdrawn.")


class UnitView(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.unit: _Loaded | None = None
        self.title, self.subtitle, self.banner = label(role="title"), label(role="muted"), Banner()
        self.chart = TimelineChart()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setWidget(self.chart)
        self.records = TableView("Records", LOGBOOK_HEADERS[:-1], stretch=2)
        self.records.row_selected.connect(self._selection_changed)
        self.print_button = button("&Print…", self._print)
        self.correct_button = button(
            "&Correct…", self._correct, tip="Open this repair on the bench and record it anew"
        )
        self.withdraw_button = button(
            "&Withdraw…", self._withdraw, tip="Strike out a record that should not be there"
        )
        halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        key = label("✕ failed    + replaced while working    Shelf time is left out.", "muted")
        halves.addWidget(panel(column((scroll, 1), key, spacing=2)))
        halves.addWidget(self.records)
        halves.setSizes([300, 220])
        self.details = label(wrap=True)
        for text in (self.title, self.subtitle):
            text.setMinimumWidth(1)
        heading = row(
            self.title,
            (self.subtitle, 1),
            button("Put on the &bench", self._to_bench, primary=True),
            spacing=12,
        )
        actions = row((self.details, 1), self.print_button, self.correct_button, self.withdraw_button)
        self.setLayout(column(heading, self.banner, (halves, 1), actions))
        self._loader, self._worker = Worker(self), Worker(self)
        for worker in (self._loader, self._worker):
            worker.failed.connect(self.banner.show_error)

    def show_unit(self, key: UnitKey) -> None:
        self._loader.start(lambda _: _load(self._workspace.store, key), self._loaded)

    def _loaded(self, unit: _Loaded) -> None:
        self.unit, timeline = unit, unit.timeline
        self.title.setText(unit.key.serial)
        facts = [unit.unit_type.title, fmt.count(timeline.repair_count(), "repair")]
        facts.append(f"{fmt.age(timeline.running_days())} in service")
        if stay := timeline.open_stay():
            facts.append(f"still running on {stay.end}")
        self.subtitle.setText(" · ".join(facts))
        settle = [button("Settle…", self._settle)] if timeline.disputed else []
        self.banner.say(" ".join(timeline.doubts()), "warning", *settle)
        self.chart.show_unit(unit.unit_type, timeline)
        self.records.selectionModel().clear()
        self.records.set_rows(
            [
                [Cell(text, struck=bool(entry.status), tip=entry.status) for text in entry.cells()[:-1]]
                for entry in unit.entries
            ]
        )
        self._selection_changed()

    def _entry(self) -> Entry | None:
        index = self.records.currentIndex().row()
        return self.unit.entries[index] if self.unit and index >= 0 else None

    def _selection_changed(self) -> None:
        entry = self._entry()
        self.details.setText((entry.status or entry.details) if entry else "")
        self.print_button.setEnabled(bool(entry and entry.decision))
        self.correct_button.setEnabled(bool(entry and entry.decision and not entry.status))
        self.withdraw_button.setEnabled(bool(entry and not entry.status))

    def _to_bench(self) -> None:
        if self.unit:
            self._workspace.bench_requested.emit(*self.unit.key)

    def _correct(self) -> None:
        if entry := self._entry():
            self._workspace.correction_requested.emit(entry.decision)

    def _withdraw(self) -> None:
        workspace, entry = self._workspace, self._entry()
        if not entry or not supervisor_allows(self, workspace.settings, "withdraw a record"):
            return
        if (dialog := WithdrawDialog(self, workspace, entry)).ask():
            author = dialog.name.author()
            record, reason = entry.decision.record if entry.decision else entry.record, dialog.reason.text()
            self._worker.start(
                lambda _: withdraw(workspace.store, record, author, reason),
                lambda _: workspace.records_changed.emit(),
            )

    def _print(self) -> None:
        from oppmaint_gui.printing.actions import show_decision_report

        if (entry := self._entry()) and (recorded := entry.decision):
            self._worker.start(
                lambda _: recorded.snapshot(self._workspace.store),
                lambda snapshot: show_decision_report(self, self._workspace, snapshot, recorded),
            )

    def _settle(self) -> None:
        from oppmaint_gui.conflicts.dialog import settle_conflicts

        if self.unit:
            settle_conflicts(self, self._workspace, *self.unit.key)
