"""The lognormal family: the logarithm of the life is normally distributed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, ClassVar, Literal

from pydantic import Field

from oppmaint_core.i18n import N_
from oppmaint_core.model.lifetimes.deferred import np, special
from oppmaint_core.model.lifetimes.family import (
    Curves,
    LifetimeFamily,
    Parameter,
    ShapeRule,
)
from oppmaint_core.schema import Number

if TYPE_CHECKING:
    from oppmaint_core.arrays import Floats


class LognormalCurves(Curves):
    """Here `shape` is sigma and `log_scale` is mu."""

    def cumulative_hazard(self, days: Floats) -> Floats:
        return -special.log_ndtr(-self._log_scaled(days) / self.shape)

    def age_at_hazard(self, hazard: Floats) -> Floats:
        return np.exp(self.log_scale - self.shape * special.ndtri_exp(-hazard))

    def mean(self) -> Floats:
        return np.exp(self.log_scale + self.shape**2 / 2)

    def residual_share(self, age: Floats) -> Floats:
        score, used = self._log_scaled(age) / self.shape, age / self.mean()
        young = special.ndtr(self.shape - score) / special.ndtr(-score) - used
        root = np.sqrt(2)
        old = used * (special.erfcx((score - self.shape) / root) / special.erfcx(score / root) - 1)
        return np.where(score > self.shape, old, young)


class Lognormal(LifetimeFamily):
    family: Literal["lognormal"] = "lognormal"
    mu: Annotated[Number, Field(ge=-20, le=200)]
    sigma: Annotated[Number, Field(ge=0.001, le=30)]

    label: ClassVar[str] = N_("Lognormal")
    parameters: ClassVar[dict[str, Parameter]] = {
        "mu": Parameter(N_("Mu (of ln days)"), remark=N_("of ln {unit}")),
        "sigma": Parameter(N_("Sigma")),
    }
    curves: ClassVar[type[Curves]] = LognormalCurves
    shape_rule: ClassVar[ShapeRule] = ShapeRule(1.3, -1)

    def shape_and_log_scale(self) -> tuple[float, float]:
        return self.sigma, self.mu

    @classmethod
    def parameters_from(cls, shape: float, log_scale: float) -> dict[str, float]:
        return {"mu": log_scale, "sigma": shape}
