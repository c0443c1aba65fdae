"""The Bench screen: it lays out the panels and answers scans."""

import re

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QSplitter, QStackedWidget, QWidget

from oppmaint_core.bench.known_unit import visit_to_correct
from oppmaint_core.bench.lookup import Lookup
from oppmaint_core.bench.visit import Visit
from oppmaint_core.errors import StorageError
from oppmaint_core.history.catalogue import current_revisions
from oppmaint_core.history.decisions import RecordedDecision
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.decision_panel import DecisionPanel
from oppmaint_gui.bench.offers import offers
from oppmaint_gui.bench.sources import Sources
from oppmaint_gui.bench.top_bar import TopBar
from oppmaint_gui.bench.unit_panel import UnitPanel
from oppmaint_gui.bench.welcome import Welcome
from oppmaint_gui.screen import Screen
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import column, panel
from oppmaint_gui.widgets.dialogs import confirm
from oppmaint_gui.widgets.fields import DateField
from oppmaint_gui.widgets.scanner import ScannerFilter
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

_AGE_WITH_UNIT = re.compile(r"~?[\d.,]+ (d|y|mo|h)")
_DATE = re.compile(r"\d{4}-\d\d-\d\d")


class BenchScreen(Screen):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.bench = bench = BenchController(workspace, self)
        self.sources = Sources(bench, self)
        self.top, self.banner = TopBar(bench, self.sources), Banner()
        self.unit, self.decision = UnitPanel(bench), DecisionPanel(bench, self.banner)
        self._panels = QSplitter(childrenCollapsible=False)
        self._panels.addWidget(panel(column((self.unit, 1), self.decision.status_row, spacing=6)))
        self._panels.addWidget(self.decision)
        self._panels.setSizes([812, 528])
        self.welcome = Welcome(self.sources, workspace.new_type_requested.emit)
        self._pages = QStackedWidget()
        for page in (QWidget(), self.welcome, self._panels):
            self._pages.addWidget(page)
        self.setLayout(column(self.top, self.banner, (self._pages, 1), margin=8, spacing=6))

        # A scan that is not on file, until the technician says what it is.
        self._unresolved: Lookup | None = None
        self._shown_key: tuple[str, ...] | None = None
        self.scanner = ScannerFilter(self, self._is_typing)
        self.scanner.scanned.connect(self.scan)
        self._worker = Worker(self)
        self._worker.failed.connect(self.banner.show_error)
        self.top.serial.submitted.connect(self.scan)
        self.top.serial.textEdited.connect(self._serial_edited)
        self.top.serial.abandoned.connect(self._serial_restored)
        self.top.type_chosen.connect(self._choose_type)
        self.sources.hinted.connect(self.banner.say)
        self.decision.stay_answered.connect(self.unit.diagram.setFocus)
        self.decision.serial_needed.connect(self._ask_for_serial)
        self.decision.recorded.connect(self.top.remember_technician)
        bench.leaving.connect(self._leaving)
        bench.sheet_changed.connect(self._sheet_changed)
        bench.unresolved.connect(self._offer)
        bench.resumed.connect(self.banner.say)
        bench.failed.connect(self.banner.show_error)
        workspace.bench_requested.connect(self._open_unit)
        workspace.correction_requested.connect(self._correct)

    def reload(self) -> None:
        store = self.workspace.store
        self._worker.start(
            lambda _: [(r.unit_type.title, r.record.part_number) for r in current_revisions(store)],
            self._types_loaded,
        )
        self.bench.reload()

    def _types_loaded(self, types: list[tuple[str, str]]) -> None:
        self.top.set_types(types)
        self.top.setVisible(bool(types))
        if not types:
            self._pages.setCurrentWidget(self.welcome)
        elif not self.bench.sheet and not self.bench.loader.busy:
            self._resume([part_number for _, part_number in types])

    def _resume(self, part_numbers: list[str]) -> None:
        unrecorded, unresolved = self.bench.unrecorded, self._unresolved
        latest = next((visit for visit in unrecorded.visits if visit.part_number in part_numbers), None)
        self.bench.open(latest or Visit(part_number=part_numbers[0]))
        if unresolved:
            self._offer(unresolved)
        elif unrecorded.problem:
            self.banner.show_error(unrecorded.problem)

    def scan(self, text: str) -> None:
        self.unit.commit_editors()
        self.top.serial.setModified(False)
        self.bench.scan(text)

    def _is_typing(self, text: str) -> bool:
        """Fast input that plainly belongs in the field that has the focus."""
        focus = QApplication.focusWidget()
        if focus in (self.top.technician, self.unit.find_field):
            return text.replace(" ", "").isalpha() and text.isascii()
        if isinstance(focus, DateField):
            return bool(_DATE.fullmatch(text))
        takes_ages = isinstance(focus, QLineEdit) or focus in (self.unit.diagram, self.unit.table)
        return takes_ages and bool(_AGE_WITH_UNIT.fullmatch(text))

    def _open_unit(self, part_number: str, serial: str) -> None:
        self.bench.open(Visit(part_number=part_number, serial=serial))

    def _correct(self, recorded: RecordedDecision) -> None:
        if begun := next((v for v in self.bench.unrecorded.visits if v.corrects == recorded.record.id), None):
            self.bench.open(begun)
        else:
            self.bench.open_result_of(lambda _: visit_to_correct(self.workspace.store, recorded))
            self.banner.say("Change what was wrong, then record the repair again.")

    def _choose_type(self, part_number: str) -> None:
        unresolved, visit = self._unresolved, self.bench.visit
        if not visit or part_number != visit.part_number:
            self.bench.open(
                Visit(part_number=part_number, unconfirmed=unresolved.serial if unresolved else "")
            )
            if unresolved:
                self._offer(unresolved)

    def _leaving(self) -> None:
        self._unresolved = self._shown_key = None
        self.banner.clear()

    def _sheet_changed(self) -> None:
        sheet = self.bench.sheet
        if not sheet or sheet.visit.key == self._shown_key:
            return
        self._shown_key = sheet.visit.key
        self._pages.setCurrentWidget(self._panels)
        self.top.show()
        self._show_serial()
        if sheet.needs_last_stay:
            self.decision.last_stay.run_time.setFocus()
        elif sheet.visit.serial or sheet.visit.has_work:
            self.unit.diagram.setFocus()
        else:
            self.top.serial.setFocus()

    def _show_serial(self) -> None:
        visit = self.bench.visit
        on_bench = (visit.serial or visit.unconfirmed) if visit else ""
        self.top.serial.show_serial(self._unresolved.serial if self._unresolved else on_bench)

    def _serial_edited(self) -> None:
        if self.bench.sheet and self.bench.sheet.state():
            self.bench.planner.hold("Press Enter to look up the serial, or Esc to go back to this unit.")

    def _serial_restored(self) -> None:
        self._show_serial()
        self.bench.planner.retry()

    def _offer(self, found: Lookup, lead_in: str = "") -> None:
        """Ask what a scan meant. Nothing is assumed."""
        self._unresolved = found
        self._show_serial()
        self.banner.say(
            lead_in + found.question(),
            "error" if found.problem and not found.near else "warning",
            *offers(self.bench, found),
        )

    def _ask_for_serial(self) -> None:
        if self._unresolved and self._unresolved.serial:
            self._offer(self._unresolved, "Before recording: ")
        else:
            self.banner.say("Scan or type the unit's serial before recording. Your entries stay.", "warning")
            self.top.serial.setFocus()

    def may_close(self) -> bool:
        self.unit.commit_editors()
        try:
            self.bench.unrecorded.save()
        except StorageError as error:
            return confirm(
                self, "Unrecorded work", f"Your unrecorded work would be lost. {error}", "Close anyway"
            )
        return True

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.scanner.set_active(True)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.scanner.set_active(False)
