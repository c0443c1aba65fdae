"""The Bench screen. Messages and the diagram are on the left, so that nothing crowds the work order."""

from collections.abc import Callable
from datetime import date

from PySide6.QtWidgets import QSplitter, QWidget

from oppmaint_core.errors import StorageError
from oppmaint_core.history.api import current_revisions
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.bench.api import Lookup, Visit, held_repairs
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.decision_panel import DecisionPanel
from oppmaint_gui.bench.sources import Sources
from oppmaint_gui.bench.top_bar import TopBar
from oppmaint_gui.bench.unit_panel import UnitPanel
from oppmaint_gui.bench.welcome import Welcome
from oppmaint_gui.screen import Screen
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, panel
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
        self.welcome = Welcome(self.sources, workspace.new_type_requested.emit)
        self._left = Pages(QWidget(), self.welcome, self.unit)
        panels = QSplitter(childrenCollapsible=False, handleWidth=14)
        panels.addWidget(panel(column(self.banner, (self._left, 1), spacing=6)))
        panels.addWidget(self.decision)
        panels.setSizes([7500, 5900])  # only their ratio counts
        self.decision.hide()
        self.setLayout(column(self.top, (panels, 1), margin=10, spacing=8))

        self._shown_key: object = None
        self._part_numbers: list[str] = []
        # An age that a scan cut short, until the technician has been told.
        self._unfinished_age = ""
        self._types, self._held = Worker(self), Worker(self)
        for worker in (self._types, self._held):
            worker.failed.connect(self.banner.show_error)
        self.top.serial.submitted.connect(self.scan)
        self.top.serial.textEdited.connect(self._serial_edited)
        self.top.serial.abandoned.connect(self._serial_abandoned)
        self.top.type_chosen.connect(self._choose_type)
        self.top.report_wanted.connect(self.decision.print_report)
        self.sources.hinted.connect(self.banner.say)
        self.sources.sample_loaded.connect(self._look_up_again)
        self.unit.time_doubted.connect(self.decision.ask_again)
        self.unit.notices.wait_wanted.connect(self.decision.set_aside)
        self.decision.answered.connect(self.unit.diagram.setFocus)
        self.decision.fault.suspect_chosen.connect(self.unit.diagram.mark)
        self.decision.serial_needed.connect(self._ask_for_serial)
        self.decision.name_given.connect(self.top.technician.setEditText)
        self.decision.recorded.connect(self.top.recorded)
        bench.leaving.connect(self._leaving)
        bench.changed.connect(self._refresh)
        bench.unresolved.connect(self._unresolved)
        bench.age_is_serial.connect(self._offer_unit)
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
        self._held.start(lambda _: held_repairs(store, date.today()), self.top.set_held)
        self.bench.reload()

    def _types_loaded(self, types: list[tuple[str, str]]) -> None:
        self.top.set_types(types)
        self.decision.scan.types = types
        self.top.setVisible(bool(types))
        self._part_numbers = [part_number for _, part_number in types]
        if not types:
            self._left.setCurrentWidget(self.welcome)
            self.decision.hide()
        if not self.bench.sheet and not self.bench.loader.busy:
            self._begin()

    def _begin(self) -> None:
        """Open the bench for the first time, with any question about a scan that came before."""
        bench, question = self.bench, self.bench.state.question
        if self._part_numbers:
            unfinished = (each for each in bench.unrecorded.visits if each.part_number in self._part_numbers)
            bench.open(next(unfinished, Visit(part_number=self._part_numbers[0])))
            self.banner.show_error(bench.unrecorded.problem)
        bench.state.question = question if self._part_numbers or self._types.busy else None

    def scan(self, text: str) -> None:
        """Open the unit that a scan, or a typed serial or job number, names."""
        self._unfinished_age = self.unit.table.drop_editor()
        self.top.serial.setModified(False)
        self.bench.scan(text)

    def _open_unit(self, part_number: str, serial: str) -> None:
        self.bench.open(Visit(part_number=part_number, serial=serial))

    def _choose_type(self, part_number: str) -> None:
        """Show another type. A new unit's serial, or the question about one, goes along."""
        question, visit = self.bench.state.question, self.bench.visit
        if not visit or part_number != visit.part_number:
            is_new = visit and not visit.is_diagnosed and not visit.typed_ages
            self._open_unit(part_number, visit.serial if visit and is_new else "")
            self.bench.state.question = question

    def _leaving(self) -> None:
        self._shown_key = None
        self.banner.clear()

    def _inform(self, message: str) -> None:
        self.banner.say(f"{self.banner.text()} {message}".strip())

    def _refresh(self) -> None:
        sheet, question = self.bench.sheet, self.bench.state.question
        if not sheet or self.bench.loader.busy:
            return
        is_asking = bool(question and question.may_be_a_unit)
        if (key := (sheet.visit.key, is_asking)) == self._shown_key:
            return
        self._shown_key = key
        self._left.setCurrentWidget(self.unit)
        self.top.show()
        self.decision.show()
        if self._unfinished_age:
            self._inform(
                tr('The age "{age}" was still being typed, so it was not used.', age=self._unfinished_age)
            )
        self._unfinished_age = ""
        self.top.serial.setText(question.serial if question and is_asking else sheet.visit.serial)
        if is_asking or not (sheet.visit.serial or sheet.visit.has_work):
            self.top.serial.setFocus()
            self.top.serial.selectAll()  # so that the next serial replaces it
        elif not self.decision.focus_question():
            self.unit.diagram.setFocus()

    def _serial_edited(self) -> None:
        self.bench.put_aside()
        self.bench.planner.hold(tr("Press Enter to look up the serial, or Esc to go back to this unit."))

    def _serial_abandoned(self) -> None:
        self._shown_key = None
        self.bench.dismiss_question()

    def _unresolved(self, found: Lookup) -> None:
        """Tell of a scan that was no unit's. One that may have been is asked about on the right."""
        sheet = self.bench.sheet
        if not sheet:
            self._begin()
        if self.sources.is_loading_sample and found.may_be_a_unit:
            self.banner.say(tr("The sample is still loading. If this unit is in it, it opens in a moment."))
        if found.is_part_number and sheet and not sheet.visit.serial:
            self._choose_type(found.part_number)
        if not (sheet or self._part_numbers) or not found.may_be_a_unit:
            serial = sheet.visit.serial if sheet else ""
            stays = tr("{serial} stays on the bench.", serial=serial) if serial else ""
            self.banner.say(f"{found.refusal()} {stays}".strip(), "info" if found.component else "warning")
            self.unit.point_at(found.component)

    def _look_up_again(self) -> None:
        if (question := self.bench.state.question) and question.may_be_a_unit and question.serial:
            self.bench.scan(question.serial)

    def _offer_unit(self, text: str, open_it: Callable[[], None]) -> None:
        doubt = tr("{text} was taken as an age, but it is also the serial of a unit.", text=text)
        self.banner.say(doubt, "warning", button(tr("Open that unit"), open_it))

    def _ask_for_serial(self) -> None:
        self.banner.say(tr("Scan or type the unit's serial first. Your entries stay."), "warning")
        self.top.serial.setFocus()

    def may_close(self) -> bool:
        self.unit.table.drop_editor()
        try:
            self.bench.unrecorded.save()
        except StorageError as error:
            warning = f"{tr('Your unfinished work would be lost.')} {error}"
            return confirm(self, tr("Unfinished work"), warning, tr("Close anyway"))
        return True
