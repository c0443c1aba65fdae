"""Keeps the decision in step with the worksheet."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.i18n import tr
from oppmaint_core.model.api import UnitState, UnitType
from oppmaint_core.paths import data_dir
from oppmaint_core.progress import Progress
from oppmaint_core.workflows.bench.api import Worksheet
from oppmaint_gui.worker import Worker

# Up to this size, pricing the technician's own plan is too quick to need the worker.
_PIECES_PRICED_AT_ONCE = 40


def _prepare(unit_type: UnitType, folder: Path | None, progress: Progress) -> object:
    # SciPy loads here, in a worker, rather than before the window opens.
    from oppmaint_core.advice.decision.decide import prepare

    return prepare(unit_type, progress, folder)


def _decide(unit_type: UnitType, state: UnitState, folder: Path | None, progress: Progress) -> "_Advice":
    from oppmaint_core.advice.decision.decide import decide

    prepared = _prepare(unit_type, folder, progress)
    return _Advice(decide(unit_type, state, progress=progress), state, prepared)


class _Advice:
    """Holds a decision, the state as it was asked for, and the prepared type, which is kept while held."""

    def __init__(self, decision: Decision, state: UnitState, prepared: object) -> None:
        self.decision, self.state, self._prepared = decision, state, prepared


class Planner(QObject):
    """`decision` is None from the instant that an entry changes until the new one is ready."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.decision: Decision | None = None
        # Why there is no decision although the entries are complete.
        self.stopped = ""
        self.was_cancelled = False
        # Preparing a type has its own worker, so that a click does not make it start again.
        self.worker, self._preparer = Worker(self), Worker(self)
        self.worker.cancelled.connect(self._cancelled)
        self.worker.failed.connect(self.hold)
        self._sheet: Worksheet | None = None
        self._advice: _Advice | None = None
        self._prepared_for: UnitType | None = None

    @property
    def is_working(self) -> bool:
        """Tell whether a plan is on its way."""
        return bool(self._sheet and self._sheet.state() and not self.decision and not self.stopped)

    def withdraw(self) -> None:
        if self.decision or self.stopped or self.worker.busy:
            self.hold("")

    def hold(self, reason: str, *, cancelled: bool = False) -> None:
        """Show no decision until the next call to `plan`."""
        self.worker.abandon()
        self.decision, self.stopped, self.was_cancelled = None, reason, cancelled
        self.changed.emit()

    def plan(self, sheet: Worksheet | None) -> None:
        """Plan for these entries, or for none. `changed` is sent now, and again if the plan comes later."""
        self._sheet = sheet
        if sheet is None:
            self.hold("")
            return
        state, unit_type, advice = sheet.state(), sheet.unit_type, self._advice
        if advice and (advice.state, advice.decision.unit_type) == (state, unit_type):
            self.worker.abandon()
            self._publish(advice)
            return
        # A policy that is only being tried is not worth keeping on disk.
        folder = None if sheet.changed_policy() else data_dir()
        if unit_type.policy.objective == "whole_life" and unit_type != self._prepared_for:
            self._prepared_for = unit_type
            self._preparer.start(lambda progress: _prepare(unit_type, folder, progress))
        self._advice = None
        self.hold("")
        if state:
            self.worker.start(lambda progress: _decide(unit_type, state, folder, progress), self._publish)

    def retry(self) -> None:
        self.plan(self._sheet)

    def _cancelled(self) -> None:
        self._preparer.abandon()
        self._prepared_for = None
        self.hold(tr("The search was cancelled."), cancelled=True)

    def _publish(self, advice: _Advice) -> None:
        from oppmaint_core.advice.decision.decide import override, within_marks

        self._advice, decision = advice, advice.decision
        own_plan = self._sheet.own_plan() if self._sheet else None
        if own_plan is None or own_plan == frozenset(decision.recommended.replace):
            self._show(decision)
        elif len(decision.opposites) <= _PIECES_PRICED_AT_ONCE:
            self._show(override(decision, within_marks(decision, own_plan)))
        else:
            self.hold("")
            self.worker.start(lambda _: override(decision, within_marks(decision, own_plan)), self._show)

    def _show(self, decision: Decision) -> None:
        self.decision, self.stopped, self.was_cancelled = decision, "", False
        self.changed.emit()
