"""The simple rules against which the advice is measured: replace what failed, and what is old."""

import math
from collections.abc import Callable
from itertools import product

import numpy as np

from oppmaint_core.advice.lasting.risks import Risks
from oppmaint_core.advice.whole_life.advice import Arrivals
from oppmaint_core.analysis.studies.simulation.engine import Rule, Run, simulate
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress, part_of

# The rules tried. Each replaces, at one of these shares of their typical life, the parts whose Weibull shape
# exceeds one of these shapes.
_SHARES = (1.5, 1, 0.8, 0.6, 0.5, 0.4, 0.3, 0.2, 0.15, 0.1, 0.05)
_WEARING_SHAPES = (2.0, 1.2)
# A rule is chosen on one stream of random numbers and measured on another, to avoid selection bias.
CHOOSING_STREAM = 1
_MOST_UNITS_FOR_CHOOSING = 2000


def corrective_rule(arrivals: Arrivals, report: Callable[[int], None]) -> Flags:
    return arrivals.failed


def threshold_rule(limits: Floats) -> Rule:
    """Make a rule that also renews each piece that has reached its age limit."""
    return lambda arrivals, report: arrivals.failed | (arrivals.ages >= limits[:, None])


def age_limits(unit_type: UnitType, share: float, wearing_shape: float) -> Floats:
    """Give `share` of each piece's typical life, or infinity if it wears no more than `wearing_shape`.

    For a Weibull these are the scale and the shape. Other families are read off a Weibull plot: the age at
    which the cumulative hazard H is 1, and the slope of ln H against ln(age) from H = 0.1 to 1.
    """
    lifetimes = Risks(unit_type).lifetimes
    young, typical = lifetimes.age_at_hazard(np.tile((0.1, 1.0), (lifetimes.size, 1))).T
    wearing = np.log(10) > (wearing_shape + 1e-9) * np.log(typical / young)
    return np.where(wearing, share * typical, np.inf)


def best_age_limits(unit_type: UnitType, run: Run, progress: Progress = no_progress) -> Floats:
    """Find the cheapest of the age rules tried. All its limits are infinite if none of them pays."""
    choosing = run._replace(units=min(run.units, _MOST_UNITS_FOR_CHOOSING), stream=CHOOSING_STREAM)
    trials = [np.full(len(unit_type.piece_ids), math.inf)]
    trials += [age_limits(unit_type, share, shape) for share, shape in product(_SHARES, _WEARING_SHAPES)]
    costs = []
    for done, limits in enumerate(trials):
        stage = part_of(progress, done / len(trials), (done + 1) / len(trials))
        costs.append(simulate(unit_type, threshold_rule(limits), choosing, stage).cost.mean())
    return trials[int(np.argmin(costs))]
