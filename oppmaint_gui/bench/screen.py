"""The Bench screen: it lays out the panels and answers scans."""

from PySide6.QtWidgets import QSplitter, QWidget

from oppmaint_core.errors import StorageError
from oppmaint_core.history.api import current_revisions
from oppmaint_core.workflows.bench.api import Visit, held_repairs
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.decision_panel import DecisionPanel
from oppmaint_gui.bench.offers import offers
from oppmaint_gui.bench.sources import Sources
from oppmaint_gui.bench.status_bar import StatusBar
from oppmaint_gui.bench.top_bar import TopBar
from oppmaint_gui.bench.unit_panel import UnitPanel
from oppmaint_gui.bench.welcome import Welcome
from oppmaint_gui.screen import Screen
from oppmaint_gui.theme import Tone
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import column, panel
from oppmaint_gui.widgets.dialogs import confirm
from oppmaint_gui.widgets.scrolling import Pages
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class BenchScreen(Screen):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.bench = bench = BenchController(workspace, self)
        self.sources = Sources(bench, self)
        self.top, self.banner = TopBar(bench, self.sources), Banner()
        self.unit, self.decision = UnitPanel(bench), DecisionPanel(bench, self.banner)
        self.status = StatusBar(bench, self.decision.ask_last_stay, self.decision.progress)
        self._panels = QSplitter(childrenCollapsible=False)
        self._panels.addWidget(panel(column((self.unit, 1), self.status, spacing=6)))
        self._panels.addWidget(self.decision)
        self._panels.setSizes([7300, 6100])  # only their ratio counts
        self.welcome = Welcome(self.sources, workspace.new_type_requested.emit)
        self._pages = Pages(QWidget(), self.welcome, self._panels)
        self.setLayout(column(self.top, self.banner, (self._pages, 1), margin=8, spacing=6))

        self._shown_key: object = None
        # An age that a scan cut short, until the technician has been told.
        self._unfinished_age = ""
        self._types, self._held = Worker(self), Worker(self)
        for worker in (self._types, self._held):
            worker.failed.connect(self.banner.show_error)
        self.top.serial.submitted.connect(self.scan)
        self.top.serial.textEdited.connect(self._serial_edited)
        self.top.serial.abandoned.connect(self._serial_restored)
        self.top.type_chosen.connect(self._choose_type)
        self.sources.hinted.connect(self.banner.say)
        self.decision.stay_answered.connect(self.unit.diagram.setFocus)
        self.decision.serial_needed.connect(self._ask_for_serial)
        self.decision.recorded.connect(self.top.recorded)
        bench.leaving.connect(self._leaving)
        bench.sheet_changed.connect(self._sheet_changed)
        bench.unresolved.connect(self._offer)
        bench.informed.connect(self._inform)
        bench.failed.connect(self.banner.show_error)
        workspace.bench_requested.connect(self._open_unit)
        workspace.correction_requested.connect(bench.reopen)
        workspace.move_requested.connect(bench.move)

    def reload(self) -> None:
        store = self.workspace.store
        self._types.start(
            lambda _: [(r.unit_type.title, r.record.part_number) for r in current_revisions(store)],
            self._types_loaded,
        )
        self._held.start(lambda _: held_repairs(store), self.top.set_held)
        self.bench.reload()

    def _types_loaded(self, types: list[tuple[str, str]]) -> None:
        self.top.set_types(types)
        self.top.setVisible(bool(types))
        if not types:
            self._pages.setCurrentWidget(self.welcome)
        elif not self.bench.sheet and not self.bench.loader.busy:
            self._resume([part_number for _, part_number in types])

    def _resume(self, part_numbers: list[str]) -> None:
        unrecorded, question = self.bench.unrecorded, self.bench.state.question
        latest = next((visit for visit in unrecorded.visits if visit.part_number in part_numbers), None)
        self.bench.open(latest or Visit(part_number=part_numbers[0]))
        if question:
            self.bench.ask(question)
        elif unrecorded.problem:
            self.banner.show_error(unrecorded.problem)

    def scan(self, text: str) -> None:
        """Open the unit that a scan, or a typed serial, names."""
        self._unfinished_age = self.unit.drop_editors()
        self.top.serial.setModified(False)
        self.bench.scan(text)

    def _open_unit(self, part_number: str, serial: str) -> None:
        self.bench.open(Visit(part_number=part_number, serial=serial))

    def _choose_type(self, part_number: str) -> None:
        question, visit = self.bench.state.question, self.bench.visit
        if not visit or part_number != visit.part_number:
            self.bench.open(Visit(part_number=part_number, unconfirmed=visit.unconfirmed if visit else ""))
            if question and not question.found.is_part_number:
                self.bench.ask(question._replace(earlier_entries=None))

    def _leaving(self) -> None:
        self._shown_key = None
        self.banner.clear()

    def _inform(self, message: str) -> None:
        self.banner.say(f"{self.banner.text()} {message}".strip())

    def _sheet_changed(self) -> None:
        sheet = self.bench.sheet
        if not sheet or sheet.visit.key == self._shown_key:
            return
        self._shown_key = sheet.visit.key
        self._pages.setCurrentWidget(self._panels)
        self.top.show()
        self._show_serial()
        if self._unfinished_age and not self.banner.text():
            self.banner.say(f'The age "{self._unfinished_age}" was still being typed, so it was not used.')
        self._unfinished_age = ""
        if sheet.needs_last_stay:
            self.decision.last_stay.focus_answer()
        elif sheet.visit.serial or sheet.visit.has_work:
            self.unit.diagram.setFocus()
        else:
            self.top.serial.setFocus()

    def _show_serial(self) -> None:
        visit, question = self.bench.visit, self.bench.state.question
        on_bench = (visit.serial or visit.unconfirmed) if visit else ""
        in_question = question and not question.found.is_part_number
        self.top.serial.show_serial(question.found.serial if question and in_question else on_bench)

    def _serial_edited(self) -> None:
        if self.bench.sheet and self.bench.sheet.state():
            self.bench.planner.hold("Press Enter to look up the serial, or Esc to go back to this unit.")

    def _serial_restored(self) -> None:
        self._show_serial()
        self.bench.planner.retry()

    def _offer(self, lead_in: str = "") -> None:
        """Ask what a scan meant. Nothing is assumed."""
        if question := self.bench.state.question:
            found = question.found
            self._show_serial()
            tone: Tone = "error" if found.problem and not found.near else "warning"
            self.banner.say(lead_in + found.question(), tone, *offers(self.bench, question))

    def _ask_for_serial(self) -> None:
        if (visit := self.bench.visit) and visit.unconfirmed and self.bench.state.question:
            self._offer("Before recording: ")
        else:
            self.banner.say("Scan or type the unit's serial before recording. Your entries stay.", "warning")
            self.top.serial.setFocus()

    def may_close(self) -> bool:
        self.unit.drop_editors()
        try:
            self.bench.unrecorded.save()
        except StorageError as error:
            return confirm(
                self, "Unrecorded work", f"Your unrecorded work would be lost. {error}", "Close anyway"
            )
        return True
