"""What the reliability floor costs: the same new units, simulated under the advice at several floors."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.whole_life.advice import ManyUnits
from oppmaint_core.analysis.studies.simulation.advice import with_figures
from oppmaint_core.analysis.studies.simulation.engine import Outcomes, Repairs, Run, simulate
from oppmaint_core.analysis.studies.simulation.stages import Stages
from oppmaint_core.analysis.studies.simulation.workload import check_simulation
from oppmaint_core.arrays import Floats
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress

_ROUND_FLOORS = np.append(np.arange(1, 100) / 100, (0.995, 0.999))
_FLOORS_TRIED = 5
# The simulations: with no floor, with each of those tried, with the present one, and with the next above it.
PASSES = _FLOORS_TRIED + 3
# A floor is not tried if it changes fewer repairs than this share, or is out of reach of more.
RARE = 0.05


class FloorResult(NamedTuple):
    floor: float
    outcomes: Outcomes
    # Of the repairs made with no floor, the share that would have to do more to meet this one,
    # and the share that could not meet it at all.
    changed: float
    out_of_reach: float


@dataclass(frozen=True)
class FloorStudy:
    unit_type: UnitType
    run: Run
    # In rising order, from no floor at all. The type's own floor is among them.
    results: tuple[FloorResult, ...]

    @property
    def present(self) -> FloorResult:
        return next(each for each in self.results if each.floor == self.unit_type.policy.min_reliability)


def study_floor(unit_type: UnitType, run: Run, progress: Progress = no_progress) -> FloorStudy:
    check_simulation(unit_type, run, PASSES, progress)
    stages, chances = Stages(progress, PASSES), _Chances(unit_type)
    rule = stages.advice(with_figures(unit_type, min_reliability=0.0))
    no_floor = simulate(unit_type, rule, run, stages.next(tr("With no floor")), watch=chances.add)
    results = [FloorResult(0.0, no_floor, 0.0, 0.0)]
    floors = _floors_to_try(unit_type.policy.min_reliability, chances.advised, chances.best)
    for done, floor in enumerate(floors, 1):
        rule = stages.advice(with_figures(unit_type, min_reliability=floor))
        stage = stages.next(
            tr("Floor {number} of {count}", number=done, count=len(floors)), (PASSES - 1) / len(floors)
        )
        unreachable, repairs = chances.best < floor, max(1, len(chances.best))
        changed = float(((chances.advised < floor) & ~unreachable).sum() / repairs)
        outcomes = simulate(unit_type, rule, run, stage)
        results.append(FloorResult(floor, outcomes, changed, float(unreachable.sum() / repairs)))
    return FloorStudy(unit_type, run, tuple(results))


class _Chances:
    """Collects each repair's chance of lasting the floor's period, as advised and at the very best."""

    def __init__(self, unit_type: UnitType) -> None:
        # A chance does not depend on the objective, and the paper's needs no preparing.
        self._adviser = ManyUnits(with_figures(unit_type, objective="next_failure"))
        self.advised: Floats = np.zeros(0)
        self.best: Floats = np.zeros(0)

    def add(self, repairs: Repairs) -> None:
        advised = self._adviser.totals(repairs.arrivals, repairs.fitted).reliability
        self.advised = np.append(self.advised, advised)
        self.best = np.append(self.best, np.maximum(self._adviser.best_chances(repairs.arrivals), advised))


def _floors_to_try(present: float, advised: Floats, best: Floats) -> list[float]:
    """Choose round floors that bind and can be reached, closer together at the top, where cost climbs."""
    floors = {present}
    if len(best):
        reachable = _ROUND_FLOORS[np.quantile(best, RARE) >= _ROUND_FLOORS]
        binding = reachable[reachable > np.quantile(advised, RARE)]
        if len(binding):
            from_the_top = np.geomspace(1, len(binding), _FLOORS_TRIED).round().astype(int)
            floors.update(binding[-from_the_top].tolist())
        if present:
            floors.update(reachable[reachable > present][:1].tolist())
    return sorted(floors - {0.0})
