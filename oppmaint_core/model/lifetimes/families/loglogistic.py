"""The log-logistic family, whose survival fades only as a power of age."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, ClassVar, Literal

from oppmaint_core.model.lifetimes.deferred import np, special
from oppmaint_core.model.lifetimes.family import (
    DEEP_TAIL,
    Curves,
    ShapeRule,
    ShapeScaleFamily,
)
from oppmaint_core.model.lifetimes.likelihood import (
    LogTerms,
    Optimum,
    Sample,
    log_linear_search,
)

if TYPE_CHECKING:
    from oppmaint_core.arrays import Floats


class LoglogisticCurves(Curves):
    def cumulative_hazard(self, days: Floats) -> Floats:
        return np.logaddexp(0, self.shape * self._log_scaled(days))

    def age_at_hazard(self, hazard: Floats) -> Floats:
        return np.exp(self.log_scale + (hazard + np.log(-np.expm1(-hazard))) / self.shape)

    def mean(self) -> Floats:
        return np.where(self.shape > 1, np.exp(self.log_scale) / np.sinc(1 / self.shape), np.inf)

    def residual_share(self, age: Floats) -> Floats:
        hazard, order = self.cumulative_hazard(age), 1 / self.shape
        survival, used = np.exp(-hazard), age / self.mean()
        # The incomplete beta function is taken from whichever end keeps its digits.
        young = special.betaincc(order, 1 - order, -np.expm1(-hazard))
        share = np.where(survival > 0.5, young, special.betainc(1 - order, order, survival)) / survival
        share = np.where(hazard < DEEP_TAIL, 1 - used, share)
        share = np.where(survival < DEEP_TAIL, used / (self.shape - 1), share)
        return np.where(self.shape > 1, share, 1 / survival)


def _logistic_terms(z: Floats, failed: bool) -> LogTerms:
    log_survival = special.log_expit(-z)
    gone = -np.expm1(log_survival)
    bend = -gone * np.exp(log_survival)
    if failed:
        return LogTerms(z + 2 * log_survival, 1 - 2 * gone, 2 * bend)
    return LogTerms(log_survival, -gone, bend)


class Loglogistic(ShapeScaleFamily):
    family: Literal["loglogistic"] = "loglogistic"

    label: ClassVar[str] = "Log-logistic"
    curves: ClassVar[type[Curves]] = LoglogisticCurves
    shape_rule: ClassVar[ShapeRule] = ShapeRule(1.3, 1)

    @classmethod
    def maximise(cls, sample: Sample, tick: Callable[[], object]) -> Optimum | None:
        return log_linear_search(_logistic_terms, cls, sample).best(sample.starts, tick)

    @property
    def tail_power(self) -> float:
        return self.shape
