"""Connects the bench's state to its widgets, and runs every slow step in a worker."""

from collections.abc import Callable, Iterable
from datetime import date

from PySide6.QtCore import QObject, Signal

from oppmaint_core.bench.known_unit import KnownUnit, load_known_unit
from oppmaint_core.bench.lookup import Lookup, look_up
from oppmaint_core.bench.state import BenchState
from oppmaint_core.bench.unrecorded import Unrecorded
from oppmaint_core.bench.visit import Visit
from oppmaint_core.bench.worksheet import Worksheet
from oppmaint_core.progress import Progress
from oppmaint_gui.bench.planner import Planner
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class BenchController(QObject):
    # The worksheet is new: another unit, or changed entries.
    sheet_changed = Signal()
    # The worksheet or the decision is new. It comes once where both are, for what is slow to redraw.
    components_changed = Signal()
    # A scan that does not name exactly one unit; takes the Lookup.
    unresolved = Signal(object)
    # Another unit is being fetched, so messages about the last one are out of date.
    leaving = Signal()
    resumed = Signal(str)
    failed = Signal(str)

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.workspace, self._store = workspace, workspace.store
        self.unrecorded = Unrecorded(workspace.store.folder)
        self.planner = Planner(self)
        self.state = BenchState(self.unrecorded)
        # Entries made before the unknown serial now in question, which may or may not be for it.
        self.earlier_entries: Visit | None = None
        self.loader, self._saver, self._asker = Worker(self), Worker(self), Worker(self)
        self.loader.failed.connect(self._load_failed)
        self._saver.failed.connect(self.failed)
        self._announced: tuple[object, object] = None, None
        self.sheet_changed.connect(self._announce)
        self.planner.changed.connect(self._announce)

    def _announce(self) -> None:
        sheet, decision = self._announced
        if sheet is not self.sheet or decision is not self.planner.decision:
            self._announced = self.sheet, self.planner.decision
            self.components_changed.emit()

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

    def use_plan(self, replace: Iterable[str] | None) -> None:
        """Go with these working components, or with the advice if None."""
        own = None if replace is None else frozenset(replace)
        if (decision := self.planner.decision) and own == frozenset(decision.recommended.replace):
            own = None
        self.edit(lambda visit: visit.changed(own_plan=own))

    def reverse_choice(self, component: str) -> None:
        if not (decision := self.planner.decision):
            return
        if component in decision.state.must_replace | decision.state.out_of_stock:
            self.failed.emit('It is marked "must replace" or "out of stock". Clear that mark to change it.')
        else:
            self.use_plan(set(decision.chosen.replace) ^ {component})

    def discard(self) -> None:
        """Forget the entries, and start on a unit of the same type."""
        if visit := self.visit:
            self.unrecorded.drop(visit)
            self._save()
            self.open(Visit(part_number=visit.part_number))

    def open(self, visit: Visit) -> None:
        """Put a unit on the bench, together with any unrecorded work on it."""
        kept = self.unrecorded.find(visit)
        self.open_result_of(lambda _: kept or visit)
        if kept and kept.unconfirmed:
            self._asker.start(lambda _: look_up(self._store, kept.unconfirmed), self._ask_again)
        elif kept:
            self.resumed.emit(f"Your unrecorded entries of {kept.last_edited} are back. Clear forgets them.")

    def _ask_again(self, found: Lookup) -> None:
        self.unresolved.emit(Lookup(found.serial, near=found.matches or found.near))

    def open_result_of(self, make_visit: Callable[[Progress], Visit]) -> None:
        def work(progress: Progress) -> tuple[KnownUnit, Visit]:
            visit = make_visit(progress)
            return load_known_unit(self._store, visit, date.today()), visit

        self._leave()
        self.loader.start(work, self._loaded)

    def open_new_unit(self, serial: str, entries: Visit | None = None) -> None:
        """Give the serial to these entries, or else to those on the bench."""
        if visit := entries or self.visit:
            self._open_as_it_is(self.state.rename(visit, visit.changed(serial=serial, unconfirmed="")))

    def _open_as_it_is(self, visit: Visit) -> None:
        self._save()
        self.open_result_of(lambda _: visit)

    def reload(self) -> None:
        """Read the unit's history again, as after an import or a sync."""
        if self.state.records_changed() and (visit := self.visit):
            self.planner.withdraw()
            self.loader.start(lambda _: load_known_unit(self._store, visit, date.today()), self._reloaded)

    def scan(self, text: str) -> None:
        self._leave()
        self.loader.start(lambda _: look_up(self._store, text), self._looked_up)

    def _looked_up(self, found: Lookup) -> None:
        visit, question = self.state.route(found)
        if visit is None:
            self._show(self.state.stay())
        elif question:
            self._open_as_it_is(visit)
        else:
            self.open(visit)
        if question:
            self.earlier_entries = question.earlier_entries
            self.unresolved.emit(question.found)

    def _leave(self) -> None:
        self.state.leave()
        self.earlier_entries = None
        self._asker.abandon()
        self.planner.withdraw()
        self.leaving.emit()

    def _loaded(self, result: tuple[KnownUnit, Visit]) -> None:
        self._show(self.state.arrive(*result))

    def _reloaded(self, known_unit: KnownUnit) -> None:
        if visit := self.visit:
            self._loaded((known_unit, visit))

    def _load_failed(self, message: str) -> None:
        self._show(self.state.stay())
        self.failed.emit(message)

    def _show(self, stale: bool = False) -> None:
        if self.sheet:
            self.planner.plan(self.sheet)
            self.sheet_changed.emit()
        if stale:
            self.reload()

    def _save(self) -> None:
        self._saver.start(lambda _: self.unrecorded.save())
