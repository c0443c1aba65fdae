"""Keeps the decision in step with the worksheet."""

from PySide6.QtCore import QObject, Signal

from oppmaint_core.bench.worksheet import Worksheet
from oppmaint_core.decision.result import Decision
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress
from oppmaint_gui.worker import Worker


def _decide(unit_type: UnitType, state: UnitState, progress: Progress) -> Decision:
    # SciPy loads here, in the worker, rather than before the window opens.
    from oppmaint_core.decision.decide import decide

    return decide(unit_type, state, progress=progress)


def _fragile_inputs(decision: Decision, progress: Progress) -> list[str]:
    from oppmaint_core.studies.robustness import fragile_inputs

    return fragile_inputs(decision, progress)


class Planner(QObject):
    """`decision` is None from the instant that an entry changes until the new one is ready."""

    CANCELLED = "The search was cancelled, so there is no plan for these entries."
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.decision: Decision | None = None
        # Where a 20 % error in a guessed input would change the plan.
        self.fragile: list[str] = []
        # Why there is no decision although the entries are complete.
        self.stopped = ""
        self.worker, self._checker = Worker(self), Worker(self)
        self.worker.cancelled.connect(self._cancelled)
        self.worker.failed.connect(self.hold)
        self._sheet: Worksheet | None = None
        self._advice: Decision | None = None

    def withdraw(self) -> None:
        self.hold("")

    def hold(self, reason: str) -> None:
        """Show no decision until the next call to `plan`."""
        self.worker.abandon()
        self.decision, self.stopped = None, reason
        self.changed.emit()

    def plan(self, sheet: Worksheet) -> None:
        self._sheet, state, advice = sheet, sheet.state(), self._advice
        if advice and (advice.state, advice.unit_type) == (state, sheet.unit_type):
            self.worker.abandon()
            self._publish(advice)
            return
        self._checker.abandon()
        self._advice, self.fragile = None, []
        self.withdraw()
        if state:
            self.worker.start(lambda progress: _decide(sheet.unit_type, state, progress), self._solved)

    def retry(self) -> None:
        if self._sheet:
            self.plan(self._sheet)

    def _cancelled(self) -> None:
        self.hold(self.CANCELLED)

    def _solved(self, advice: Decision) -> None:
        self._advice = advice
        self._publish(advice)
        if advice.state.estimated or any(c.lifetime_source == "assumed" for c in advice.unit_type.components):
            self._checker.start(lambda progress: _fragile_inputs(advice, progress), self._checked)

    def _checked(self, fragile: list[str]) -> None:
        self.fragile = fragile
        self.changed.emit()

    def _publish(self, advice: Decision) -> None:
        from oppmaint_core.decision.decide import override

        own_plan = self._sheet.own_plan() if self._sheet else None
        self.decision, self.stopped = advice if own_plan is None else override(advice, own_plan), ""
        self.changed.emit()
