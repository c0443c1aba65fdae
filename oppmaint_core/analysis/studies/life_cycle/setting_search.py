"""`simulate --search` looks for the horizon and waste weight at which the paper's rule is cheapest.

Whole-life advice has neither figure, so the window offers that instead.
"""

from collections.abc import Sequence

from oppmaint_core.analysis.studies.simulation.advice import with_figures
from oppmaint_core.analysis.studies.simulation.age_rules import CHOOSING_STREAM
from oppmaint_core.analysis.studies.simulation.engine import Run, simulate
from oppmaint_core.analysis.studies.simulation.stages import Stages
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType

_HORIZONS = (180.0, 365.0, 730.0, 1095.0, 1825.0, 3650.0)
_WASTE_WEIGHTS = (0.0, 0.25, 0.5, 1.0, 2.0)


def settings_to_try(unit_type: UnitType) -> list[UnitType]:
    """List the type at each setting. The present one is first, so that it wins a tie."""
    if unit_type.policy.objective == "whole_life":
        return [unit_type]
    return [
        with_figures(unit_type, horizon_days=horizon, waste_weight=weight)
        for horizon in dict.fromkeys((unit_type.policy.horizon_days, *_HORIZONS))
        for weight in dict.fromkeys((unit_type.policy.waste_weight, *_WASTE_WEIGHTS))
    ]


def cheapest_setting(settings: Sequence[UnitType], run: Run, stages: Stages) -> UnitType:
    """Find the cheapest setting. It uses separate random numbers, so that confirming it is unbiased."""
    choosing = run._replace(stream=CHOOSING_STREAM)

    def cost(setting: UnitType) -> float:
        status = tr("Setting {number} of {count}", number=settings.index(setting) + 1, count=len(settings))
        return float(simulate(setting, stages.advice(setting), choosing, stages.next(status)).cost.mean())

    return min(settings, key=cost) if len(settings) > 1 else settings[0]
