"""Connects the bench's state to its widgets, and runs every slow step in a worker."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.errors import InputError
from oppmaint_core.history.api import RecordedDecision
from oppmaint_core.history.storage.api import Author, UnitKey
from oppmaint_core.workflows.bench.api import (
    BenchState,
    Hint,
    KnownUnit,
    Lookup,
    Opened,
    Readout,
    Shift,
    Unrecorded,
    Visit,
    Worksheet,
    as_printed,
    entered_age,
    hint_for,
    issued,
    load_known_unit,
    look_up,
    look_up_serial,
    mark_stock,
    open_visit,
    renew_check,
    reversed_choice,
    share_order,
    visit_to_correct,
    visit_to_move,
    with_plan,
)
from oppmaint_gui.bench.planner import Planner
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

# A technician may work from the screen, so a plan that has shown this long counts as issued.
_WORK_BEGINS_MS = 120_000


class BenchController(QObject):
    # There is a new readout: another unit, changed entries, or a plan or hint that is ready.
    changed = Signal()
    # A scan is being looked up or a unit fetched, so messages about the last one are out of date.
    leaving = Signal()
    # Takes the Lookup of a scan that named no unit.
    unresolved = Signal(object)
    # Takes an age that is also a unit's serial, and the function that opens that unit instead.
    age_is_serial = Signal(str, object)
    # Each takes a message.
    informed = Signal(str)
    failed = Signal(str)

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.workspace, self._store = workspace, workspace.store
        self.unrecorded = Unrecorded(workspace.store.folder)
        self.state, self.shift, self.planner = BenchState(self.unrecorded), Shift(), Planner(self)
        self.readout: Readout | None = None
        self.is_supervised = False
        self.loader, self._saver, self._writer, self._asker, self._hinter = (Worker(self) for _ in range(5))
        self.loader.failed.connect(self._load_failed)
        self._writer.failed.connect(self.planner.retry)
        # The revision of the type that was last compared with its history.
        self._checker, self._checked = Worker(self), ""
        for worker in (self._saver, self._writer, self._hinter, self._checker):
            worker.failed.connect(self.failed)
        # These outlast a replanning, each for as long as the facts that it rests on.
        self._risks: tuple[object, Mapping[str, float]] = None, {}
        self._hint: Hint | None = None
        self._hinted_for: tuple[object, str] = None, ""
        self.work_begins = QTimer(self, singleShot=True, interval=_WORK_BEGINS_MS)
        self.work_begins.timeout.connect(self.issue)
        self.planner.changed.connect(self._announce)

    @property
    def sheet(self) -> Worksheet | None:
        return self.state.sheet

    @property
    def visit(self) -> Visit | None:
        return self.state.visit

    @property
    def decision(self) -> Decision | None:
        """Give the plan that is on screen."""
        return self.readout.decision if self.readout else None

    def author(self) -> Author:
        return Author(self.workspace.settings.station(), self.shift.name(datetime.now()))

    def supervise(self, on: bool) -> None:
        self.is_supervised = on
        self._announce()

    def edit(self, change: Callable[[Visit], Visit]) -> None:
        """Apply a change to the entries, keep it safe, and plan again."""
        if self.state.edit(change, date.today()):
            self._show()
            self._save()

    def type_age(self, pieces: Sequence[str], text: str) -> None:
        """Take a typed age. If it turns out to be a serial, that unit is opened or offered."""
        if not (before := self.visit):
            return

        def open_instead() -> None:
            self.edit(lambda visit: visit.changed(typed_ages=before.typed_ages, estimated=before.estimated))
            self.scan(text)

        def looked_up(found: Lookup) -> None:
            if found.matches and self.sheet and self.sheet.ages[pieces[0]].problem:
                open_instead()
            elif found.matches:
                self.age_is_serial.emit(text, open_instead)

        self.edit(lambda visit: visit.with_age(pieces, entered_age(text, date.today()), estimate=False))
        self._asker.start(lambda _: look_up_serial(self._store, text), looked_up)

    def use_plan(self, replace: Iterable[str]) -> None:
        """Go with these working pieces."""
        if decision := self.planner.decision:
            self.edit(lambda visit: with_plan(visit, decision, replace))

    def reverse_choice(self, piece: str) -> None:
        """Replace a piece that the plan keeps, or keep one that it replaces. A matched set goes together."""
        try:
            if decision := self.planner.decision:
                self.use_plan(reversed_choice(decision, piece))
        except InputError as error:
            self.failed.emit(str(error))

    def issue(self) -> None:
        """Make the plan on screen stand, if it is that of a real repair and does not stand yet."""
        decision, visit = self.decision, self.visit
        if (
            decision
            and visit
            and visit.serial
            and visit.reserved is None
            and not (visit.corrects or visit.moves)
        ):
            self.edit(lambda entries: issued(entries, decision))

    def put_aside(self) -> None:
        """Make the plan stand as the technician turns to something else, unless they only had a look."""
        if self.visit and self.visit.last_edited:
            self.issue()

    def issue_on_paper(self) -> None:
        """Make the plan stand, and let any synced bench open it from the printed barcode."""
        if (decision := self.decision) and self.visit and self.visit.serial:
            self.edit(lambda visit: as_printed(issued(visit, decision)))
            self._write(partial(share_order, self._store, self.visit, self.author()))

    def set_stock(self, components: Sequence[str], *, out: bool) -> None:
        """Mark parts as out of stock for the whole workshop, or as back in stock."""
        if sheet := self.sheet:
            if out:
                pieces = [name for name, p in sheet.known_unit.pieces.items() if p.component.id in components]
                self.edit(lambda visit: visit.without_parts_for(pieces))
            self.planner.withdraw()
            self._write(partial(mark_stock, self._store, sheet.unit_type, components, self.author(), out=out))

    def _write(self, write: Callable[[], None]) -> None:
        self._writer.start(lambda _: write(), lambda _: self.workspace.records_changed.emit())

    def discard(self, *, recorded: bool = False, stay: bool = False) -> None:
        """Forget the entries, and go on with the next unit or, with `stay`, with this one."""
        if visit := self.visit:
            self.unrecorded.drop(visit)
            if visit.printing and not recorded:
                self._write(partial(share_order, self._store, visit, self.author(), cleared=True))
            self._fetch(lambda: Visit(part_number=visit.part_number, serial=visit.serial if stay else ""))

    def open(self, visit: Visit) -> None:
        """Put a unit on the bench, with any unrecorded work on it."""
        self.put_aside()
        self._fetch(lambda: visit)

    def open_scanned(self, unit: UnitKey, scan: Lookup) -> None:
        self._fetch(lambda: Visit(part_number=unit.part_number, serial=unit.serial), scan)

    def reopen(self, recorded: RecordedDecision) -> None:
        """Put a recorded decision on the bench again, to correct or finish it."""
        self.put_aside()
        self._fetch(partial(visit_to_correct, self._store, recorded))

    def move(self, recorded: RecordedDecision, serial: str) -> None:
        self.put_aside()
        self._fetch(partial(visit_to_move, self._store, recorded, serial))

    def reload(self) -> None:
        """Read the unit's history again, as after an import or a sync."""
        self._checked = ""
        self._read_again()

    def _read_again(self) -> None:
        if self.state.records_changed() and (visit := self.visit):
            self.loader.start(lambda _: load_known_unit(self._store, visit, date.today()), self._reloaded)
            self.planner.withdraw()

    def scan(self, text: str) -> None:
        self.put_aside()
        self._leave()
        self.loader.start(lambda _: look_up(self._store, text), self._looked_up)

    def _looked_up(self, found: Lookup) -> None:
        if unit := self.state.unit_meant(found):
            self.open_scanned(unit, found)
        else:
            self._stay()
            self.unresolved.emit(self.state.question)

    def dismiss_question(self) -> None:
        """Go back to the unit on the bench after a scan that named none."""
        self.state.question = None
        self._show()

    def _fetch(self, make_visit: Callable[[], Visit], scan: Lookup | None = None) -> None:
        def arrived(opened: Opened) -> None:
            stale, message = self.state.arrive(*opened, scan)
            self._show(stale)
            self._save()
            if message:
                self.informed.emit(message)

        self._leave()
        self.loader.start(lambda _: open_visit(self._store, make_visit(), date.today()), arrived)

    def _leave(self) -> None:
        self.state.leave()
        self._asker.abandon()
        self.planner.withdraw()
        self.leaving.emit()

    def _reloaded(self, known_unit: KnownUnit) -> None:
        if (visit := self.visit) and known_unit.has_overtaken(visit):
            self._fetch(lambda: visit)  # its work has been recorded on another bench, so it must not be again
        else:
            self._stay(known_unit)

    def _stay(self, known_unit: KnownUnit | None = None) -> None:
        self._show(self.state.stay(known_unit))

    def _load_failed(self, message: str) -> None:
        self._show(self.state.give_up())
        self.failed.emit(message)

    def _show(self, stale: bool = False) -> None:
        if sheet := self.sheet:
            self._find_suspects(sheet)
            self._check_type(sheet)
            self.planner.plan(None if self.state.is_paused else sheet)
        if stale:
            self.reload()

    def _check_type(self, sheet: Worksheet) -> None:
        """Have the type compared with its history, so that a misread log is not advised on unawares."""
        known_unit = sheet.known_unit
        if known_unit.records and not known_unit.corrects and known_unit.revision != self._checked:
            self._checked = known_unit.revision
            self._checker.start(partial(renew_check, self._store, known_unit.unit_type), self._type_checked)

    def _type_checked(self, has_changed: bool) -> None:
        if has_changed:
            self._read_again()

    def _find_suspects(self, sheet: Worksheet) -> None:
        facts = _facts(sheet), sheet.complaint
        if facts != self._hinted_for and not sheet.visit.is_diagnosed:
            # While a complaint is being typed, the last hint stays until the next is ready.
            self._hint = self._hint if self._hinted_for[0] == facts[0] else None
            self._hinted_for = facts
            self._hinter.abandon()
            if sheet.visit.serial or sheet.visit.has_work:
                self._hinter.start(lambda _: hint_for(self._store, sheet), self._hint_found)

    def _hint_found(self, hint: Hint) -> None:
        self._hint = hint
        self._announce()

    def _announce(self) -> None:
        if not (sheet := self.sheet):
            return
        before, decision = self.decision, self.planner.decision
        if decision or self._risks[0] != _facts(sheet):
            self._risks = _facts(sheet), decision.failing_soon if decision else {}
        self.readout = Readout(sheet, decision, self._risks[1], self._hint)
        if self.decision is not before:
            self.work_begins.start()
        self.changed.emit()

    def _save(self) -> None:
        self._saver.start(lambda _: self.unrecorded.save())


def _facts(sheet: Worksheet) -> object:
    """Give what a piece's chance of failing rests on."""
    return sheet.visit.key, sheet.known_unit.revision, sheet.visit.policy, sheet.needs_last_stay, sheet.ages
