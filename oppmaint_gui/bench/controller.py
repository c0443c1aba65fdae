"""Connects the bench's state to its widgets, and runs every slow step in a worker."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import QObject, Signal

from oppmaint_core.errors import InputError
from oppmaint_core.history.api import RecordedDecision
from oppmaint_core.workflows.bench.api import (
    BenchState,
    KnownUnit,
    Lookup,
    Opened,
    PieceAtAge,
    Readout,
    ScanQuestion,
    Shift,
    Unrecorded,
    Visit,
    Worksheet,
    load_known_unit,
    look_up,
    open_visit,
    reversed_choice,
    visit_to_correct,
    visit_to_move,
    wear_of,
)
from oppmaint_gui.bench.planner import Planner
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class BenchController(QObject):
    # The worksheet is new: another unit, or changed entries.
    sheet_changed = Signal()
    # The readout is new. This comes only once where the worksheet and the plan change together.
    components_changed = Signal()
    # There is a question about the last scan, in `state.question`.
    unresolved = Signal()
    # Another unit is being fetched, so messages about the last one are out of date.
    leaving = Signal()
    # Each takes a message.
    informed = Signal(str)
    failed = Signal(str)

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.workspace, self._store = workspace, workspace.store
        self.unrecorded = Unrecorded(workspace.store.folder)
        self.state, self.shift, self.planner = BenchState(self.unrecorded), Shift(), Planner(self)
        self.readout: Readout | None = None
        self.loader, self._saver, self._asker, self._gauge = (Worker(self) for _ in range(4))
        self.loader.failed.connect(self._load_failed)
        self._saver.failed.connect(self.failed)
        self._wear: dict[PieceAtAge, float] = {}
        self._gauged: tuple[object, list[PieceAtAge]] = None, []
        self.planner.changed.connect(self._announce)

    @property
    def sheet(self) -> Worksheet | None:
        return self.state.sheet

    @property
    def visit(self) -> Visit | None:
        return self.state.visit

    def edit(self, change: Callable[[Visit], Visit]) -> None:
        """Apply a change to the entries, keep it safe, and plan again."""
        if self.state.edit(change, date.today()):
            self._show()
            self._save()

    def type_age(self, pieces: Sequence[str], text: str) -> None:
        """Take the text of an age's editor. An estimate opens with its ~, so text without one is no guess."""
        self.edit(lambda visit: visit.with_age(pieces, text, estimate=False))

    def use_plan(self, replace: Iterable[str] | None) -> None:
        """Go with these working pieces, or with the advice if None."""
        own = None if replace is None else frozenset(replace)
        if (decision := self.planner.decision) and own == frozenset(decision.recommended.replace):
            own = None
        self.edit(lambda visit: visit.changed(own_plan=own))

    def reverse_choice(self, piece: str) -> None:
        """Replace a piece that the plan keeps, or keep one that it replaces. A matched set goes together."""
        if not (decision := self.planner.decision) or not self.sheet:
            return
        try:
            self.use_plan(reversed_choice(decision, piece))
        except InputError as error:
            self.failed.emit(str(error))

    def discard(self) -> None:
        """Forget the entries, and start on a unit of the same type."""
        if visit := self.visit:
            self.unrecorded.drop(visit)
            self.open(Visit(part_number=visit.part_number))

    def open(self, visit: Visit, marks: Visit | None = None) -> None:
        """Put a unit on the bench, with any unrecorded work on it and with the marks made before its scan."""
        kept = self.unrecorded.find(visit)
        self._fetch(lambda: kept or visit, marks)
        if kept and kept.unconfirmed:
            self._asker.start(lambda _: look_up(self._store, kept.unconfirmed), self._ask_again)

    def reopen(self, recorded: RecordedDecision) -> None:
        """Put a recorded decision on the bench again, to correct or finish it."""
        begun = next((v for v in self.unrecorded.visits if v.corrects == recorded.record.id), None)
        self._fetch(lambda: begun or visit_to_correct(self._store, recorded))

    def move(self, recorded: RecordedDecision, serial: str) -> None:
        self._fetch(partial(visit_to_move, self._store, recorded, serial))

    def open_changed(self, visit: Visit, **entries: object) -> None:
        """Put a visit on the bench with these entries changed, as when it is given a serial or a job."""
        changed = self.state.rename(visit, visit.changed(**entries))
        self._fetch(lambda: changed, quietly=True)

    def ask(self, question: ScanQuestion) -> None:
        self.state.question = question
        self.unresolved.emit()

    def _ask_again(self, found: Lookup) -> None:
        self.ask(ScanQuestion(Lookup(found.serial, near=found.matches or found.near)))

    def reload(self) -> None:
        """Read the unit's history again, as after an import or a sync."""
        if self.state.records_changed() and (visit := self.visit):
            self.planner.withdraw()
            self.loader.start(lambda _: load_known_unit(self._store, visit, date.today()), self._reloaded)

    def scan(self, text: str) -> None:
        self._leave()
        self.loader.start(lambda _: look_up(self._store, text), self._looked_up)

    def _looked_up(self, found: Lookup) -> None:
        visit, question, marks = self.state.route(found)
        if visit is None:
            self._show(self.state.stay())
        elif question:
            self._fetch(lambda: visit, quietly=True)
        else:
            self.open(visit, marks)
        if question:
            self.ask(question)

    def _fetch(
        self, make_visit: Callable[[], Visit], marks: Visit | None = None, *, quietly: bool = False
    ) -> None:
        def arrived(opened: Opened) -> None:
            stale, message = self.state.arrive(*opened, marks)
            self._show(stale)
            self._save()
            if message and not quietly and not self.state.question:
                self.informed.emit(message)

        self._leave()
        self.loader.start(lambda _: open_visit(self._store, make_visit(), date.today()), arrived)

    def _leave(self) -> None:
        self.state.leave()
        self._asker.abandon()
        self.planner.withdraw()
        self.leaving.emit()

    def _reloaded(self, known_unit: KnownUnit) -> None:
        self._show(self.state.stay(known_unit))

    def _load_failed(self, message: str) -> None:
        self._show(self.state.give_up())
        self.failed.emit(message)

    def _show(self, stale: bool = False) -> None:
        if self.sheet:
            self._gauge_wear(self.sheet)
            self.planner.plan(self.sheet)
            self._announce()
            self.sheet_changed.emit()
        if stale:
            self.reload()

    def _gauge_wear(self, sheet: Worksheet) -> None:
        """Work out the wear of ages that are new. It is not known while time in service is still to come."""
        unit_type = sheet.known_unit.unit_type
        pieces = [] if sheet.needs_last_stay else [PieceAtAge(n, age.days) for n, age in sheet.ages.items()]
        if unit_type is not self._gauged[0] or not pieces:
            self._wear = {}
        elif pieces == self._gauged[1]:
            return
        self._gauged = unit_type, pieces
        self._gauge.start(lambda _: wear_of(unit_type, pieces), self._wear_known)

    def _wear_known(self, wear: dict[PieceAtAge, float]) -> None:
        self._wear, self.readout = wear, None
        self._announce()

    def _announce(self) -> None:
        shown, sheet, decision = self.readout, self.sheet, self.planner.decision
        if sheet and not (shown and shown.sheet is sheet and shown.decision is decision):
            self.readout = Readout(sheet, decision, self._wear)
            self.components_changed.emit()

    def _save(self) -> None:
        self._saver.start(lambda _: self.unrecorded.save())
