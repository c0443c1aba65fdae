"""The log-logistic family, whose survival fades only as a power of age."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, Literal

from oppmaint_core.i18n import N_
from oppmaint_core.model.lifetimes.deferred import np, special
from oppmaint_core.model.lifetimes.family import (
    DEEP_TAIL,
    Curves,
    ShapeRule,
    ShapeScaleFamily,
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
        # Use the incomplete beta function or its complement, whichever is more precise at this age.
        young = special.betaincc(order, 1 - order, -np.expm1(-hazard))
        share = np.where(survival > 0.5, young, special.betainc(1 - order, order, survival)) / survival
        share = np.where(hazard < DEEP_TAIL, 1 - used, share)
        share = np.where(survival < DEEP_TAIL, used / (self.shape - 1), share)
        return np.where(self.shape > 1, share, 1 / survival)


class Loglogistic(ShapeScaleFamily):
    family: Literal["loglogistic"] = "loglogistic"

    label: ClassVar[str] = N_("Log-logistic")
    curves: ClassVar[type[Curves]] = LoglogisticCurves
    shape_rule: ClassVar[ShapeRule] = ShapeRule(1.3, 1)

    @property
    def tail_power(self) -> float:
        return self.shape
