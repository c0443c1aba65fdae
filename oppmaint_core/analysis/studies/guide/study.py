"""From what age each part is usually worth replacing, read off the advice at many simulated repairs."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.lasting.structure import UnitStructure
from oppmaint_core.analysis.studies.simulation.age_rules import (
    CHOOSING_STREAM,
    corrective_rule,
    threshold_rule,
)
from oppmaint_core.analysis.studies.simulation.engine import Repairs, Run, simulate
from oppmaint_core.analysis.studies.simulation.estimates import Estimate, mean_of
from oppmaint_core.analysis.studies.simulation.stages import Stages
from oppmaint_core.analysis.studies.simulation.workload import usual_run, usual_years
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import Component, UnitType
from oppmaint_core.progress import Progress, no_progress

# The shares of repairs at which the advice replaces a part "sometimes", "usually" and "nearly always".
_SOMETIMES, _USUALLY, _NEARLY_ALWAYS = 0.1, 0.5, 0.9
# An age is stated only if the advice replaced this many parts of that age or more.
_FEWEST_SEEN = 5
# Units are followed for at least this long, so that a type near the end of its service shows old parts too.
_FEWEST_YEARS = 20


class GuideLine(NamedTuple):
    """The ages are in days, and infinite where the advice never gets that far."""

    component: Component
    sometimes: float
    usually: float
    nearly_always: float
    # The share of all repairs at which a working piece of it is replaced.
    share_of_repairs: float


@dataclass(frozen=True)
class Guide:
    unit_type: UnitType
    run: Run
    repairs: int
    lines: tuple[GuideLine, ...]
    # The cash saved on each unit, against repairing only what failed, by the advice and by these ages alone.
    advice_saving: Estimate
    guide_saving: Estimate


def study_guide(unit_type: UnitType, progress: Progress = no_progress) -> Guide:
    years = max(_FEWEST_YEARS, usual_years(unit_type))
    run = usual_run(unit_type, years, progress)
    stages = Stages(progress, 2.2)
    structure = UnitStructure(unit_type)
    advice, learning = stages.advice(unit_type, retiring=False), run._replace(stream=CHOOSING_STREAM)
    seen: list[Repairs] = []
    simulate(unit_type, advice, learning, stages.next(tr("Simulating repairs")), watch=seen.append)
    nothing = np.zeros((structure.size, 0), dtype=bool)
    ages = np.hstack([nothing.astype(float), *(repairs.arrivals.ages for repairs in seen)])
    failed = np.hstack([nothing, *(repairs.arrivals.failed for repairs in seen)])
    fitted = np.hstack([nothing, *(repairs.fitted for repairs in seen)])
    # Leave out choices that age did not decide: a set or an assembly with a failed piece, and parts of a
    # swap.
    holds_failure = structure.with_contents_added(failed.T.astype(float)) > 0
    free = ~(structure.with_mates(holds_failure) | structure.contents(fitted.T)).T
    lines = []
    for position, component in enumerate(unit_type.components):
        rows = structure.component_of == position
        lines.append(_line(component, ages[rows], fitted[rows], free[rows]))

    by_guide = threshold_rule(np.array([line.usually for line in lines])[structure.component_of])
    corrective, guided, advised = (
        simulate(unit_type, rule, run, stages.next(tr("Trying the guide"), length)).cost
        for rule, length in ((corrective_rule, 0.1), (by_guide, 0.1), (advice, 1))
    )
    savings = mean_of(corrective - advised), mean_of(corrective - guided)
    return Guide(unit_type, run, ages.shape[1], tuple(lines), *savings)


def _line(component: Component, ages: Floats, renewed: Flags, free: Flags) -> GuideLine:
    share = (renewed & free).any(axis=0).sum() / max(1, ages.shape[1])
    sometimes, usually, nearly_always = (
        age_from_which(ages[free], renewed[free], level) for level in (_SOMETIMES, _USUALLY, _NEARLY_ALWAYS)
    )
    return GuideLine(component, sometimes, usually, nearly_always, float(share))


def age_from_which(ages: Floats, replaced: Flags, share: float) -> float:
    """Find the age from which at least `share` of the parts were replaced.

    This is where a rising curve fitted to the choices (isotonic regression) crosses `share`.
    """
    oldest_first = np.argsort(-ages, kind="stable")
    surplus = np.cumsum(replaced[oldest_first] - share)
    if not len(ages) or surplus.max() <= 0:
        return math.inf
    youngest = int(surplus.argmax())
    if replaced[oldest_first[: youngest + 1]].sum() < _FEWEST_SEEN:
        return math.inf
    return float(ages[oldest_first[youngest]])
