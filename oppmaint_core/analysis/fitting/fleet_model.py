"""One model of a type, learnt from its history: the lifetimes, and how the fleet departs from them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from oppmaint_core.analysis.fitting.history.tables import History
from oppmaint_core.analysis.fitting.joint import summary
from oppmaint_core.analysis.fitting.joint.faults import FaultPrior
from oppmaint_core.analysis.fitting.joint.fit import JointFit, fit_jointly, refit
from oppmaint_core.analysis.fitting.joint.level import Calendar, Drift
from oppmaint_core.analysis.fitting.joint.problem import JointSolution
from oppmaint_core.analysis.fitting.posterior.updating import unlearnt
from oppmaint_core.analysis.fitting.predicting.outlook import FleetOutlook, with_doubts_drawn
from oppmaint_core.model.fleet import Season
from oppmaint_core.model.lifetimes.learnt import NO_GUESS
from oppmaint_core.model.lifetimes.life_data import LifeData
from oppmaint_core.model.lifetimes.prior import Prior
from oppmaint_core.model.unit_type import Component, UnitType
from oppmaint_core.progress import Progress, no_progress

_QUARTER, _HALF_YEAR = 90, 180
# A level that drifts by less than about this much in half a year, as a log, counts as steady.
_STEADY = 0.1
# A fleet is unsteady once the chance that it is steady has fallen to this.
_SURELY_UNSTEADY = 0.05


class Modelled(NamedTuple):
    # With its `fleet`, which has no typical unit and no check yet.
    unit_type: UnitType
    drift: Drift


@dataclass(frozen=True)
class FleetModel:
    # The whole history, with one plausible account of the ages in doubt.
    history: History
    _fit: JointFit

    @classmethod
    def learnt(
        cls,
        history: History,
        priors: Sequence[Prior],
        others: Sequence[UnitType],
        progress: Progress = no_progress,
    ) -> "FleetModel | None":
        """Give None if no part whose failure stops the unit was watched for any time."""
        in_series = history.in_series()
        if not (in_series.lives.ended_at > in_series.lives.watched_at).any():
            return None
        # The others have no lives here, and a prior such as "never fails" would only slow the search.
        idle = Prior.about(NO_GUESS, "fitted")
        priors = [
            prior if is_fitted else idle
            for prior, is_fitted in zip(priors, history.stop_the_unit, strict=True)
        ]
        faults = FaultPrior.like(history.returns.sum(), others)
        model = cls(history, fit_jointly(in_series, priors, faults, progress))
        stated = [unlearnt(component) for component in history.unit_type.components]
        weibulls = history.unit_type.model_copy(update={"components": model.weibulls(stated)})
        return replace(model, history=with_doubts_drawn(weibulls, history))

    def known_on(self, day: float) -> "FleetModel":
        """Fit the same kinds of effect again, to what was known on an earlier day."""
        return FleetModel(self.history.known_on(day), refit(self._fit, day))

    @cached_property
    def _solution(self) -> JointSolution:
        return summary.centred(self._fit.solution)

    def lives(self) -> list[LifeData]:
        """Give each component's lives as this model weighs them."""
        return summary.weighted_lives(self._solution)

    def weibulls(self, others: Sequence[Component]) -> tuple[Component, ...]:
        """Give the components with the lifetimes of the joint fit, which are quick but have no posterior.

        Those that it leaves out, such as spares, are taken from `others`.
        """
        rows = zip(others, summary.weibulls(self._solution), self.history.stop_the_unit, strict=True)
        return tuple(
            component.model_copy(update={"lifetime": weibull, "learnt": None}) if is_fitted else component
            for component, weibull, is_fitted in rows
        )

    def with_lifetimes(self, components: Sequence[Component]) -> Modelled:
        """Complete the model by the present level, which is measured against the lifetimes that are used."""
        learnt = {"components": tuple(components), "fleet": summary.behaviour(self._fit, self._solution)}
        outlook = FleetOutlook(unit_type := self.history.unit_type.model_copy(update=learnt), self.history)
        calendar = outlook.calendar()
        season, drift = calendar.seasonal()
        level = _damped(drift, calendar, outlook, season)
        if season:
            ahead = season.mean(self.history.known_until, unit_type.policy.min_reliability_days)
            level, season = level * ahead, season.model_copy(update={"in_level": summary.multiplier(ahead)})
        return Modelled(with_fleet(unit_type, level=summary.multiplier(level), season=season), drift)


def with_fleet(unit_type: UnitType, **figures: object) -> UnitType:
    """Give the same type with some figures of its fleet changed."""
    assert unit_type.fleet
    return unit_type.model_copy(update={"fleet": unit_type.fleet.model_copy(update=figures)})


def _damped(drift: Drift, calendar: Calendar, outlook: FleetOutlook, season: Season | None = None) -> float:
    """Move the level toward the one at which the last quarter's rate would simply go on (a damped trend).

    Where the level drifts and the units age together, a trend that is put down to ageing may be drift, and
    may well stop. The more both hold, and the more failures that rate rests on, the further it moves.
    """
    running = outlook.history.running
    if drift.steady > _SURELY_UNSTEADY or not running.any():
        return drift.level
    failures, days_run = outlook.lately(_QUARTER, calendar.days_not_exported)
    if not failures or not days_run:
        return drift.level
    variance = 2 * drift.variance_over(_HALF_YEAR)
    # Where ages differ by years, the older units have already shown what half a year more does to a unit.
    age_together = _HALF_YEAR**2 / (_HALF_YEAR**2 + float(outlook.history.units.end[running].var()))
    weight = age_together * variance / (variance + _STEADY**2 + 1 / failures)
    in_service = outlook.in_service * running
    wear = outlook.wear_ahead(np.full(len(running), float(_HALF_YEAR)), 1.0) @ in_service
    plain = failures / days_run * _HALF_YEAR * in_service.sum() / max(wear, 1e-9)
    if season:
        plain /= season.mean(outlook.history.known_until - calendar.days_not_exported - _QUARTER, _QUARTER)
    return math.exp((1 - weight) * math.log(drift.level) + weight * math.log(plain))
