"""One progress bar over a study's several simulations."""

from oppmaint_core.analysis.studies.simulation.advice import advice_rule
from oppmaint_core.analysis.studies.simulation.engine import Rule
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, part_of


class Stages:
    """Divides the bar into `count` equal stages, which are taken in turn."""

    def __init__(self, progress: Progress, count: float) -> None:
        self._progress, self._count, self._done = progress, count, 0.0

    def next(self, status: str, length: float = 1.0) -> Progress:
        """Give the callback for the next `length` stages. It shows `status` throughout."""
        start, self._done = self._done, min(self._count, self._done + length)
        stage = part_of(self._progress, start / self._count, self._done / self._count)
        return lambda share, _: stage(share, status)

    def advice(self, unit_type: UnitType, *, retiring: bool = True) -> Rule:
        """Prepare a type's advice, which does not move the bar."""
        return advice_rule(unit_type, self.next(tr("Preparing the advice"), 0), retiring=retiring)
