"""The gamma family, whose hazard levels off in old age."""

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
from oppmaint_core.model.lifetimes.incomplete_gamma import gamma_fraction, log_scaled_upper_gamma

if TYPE_CHECKING:
    from oppmaint_core.arrays import Floats

_MOSTLY_FAILED = 0.99


class GammaCurves(Curves):
    def cumulative_hazard(self, days: Floats) -> Floats:
        shape, scaled = np.broadcast_arrays(self.shape, days * np.exp(-self.log_scale))
        # The lower incomplete gamma function is quicker than the upper, and more precise until most have
        # failed.
        failed = special.gammainc(shape, scaled)
        hazard: Floats = np.asarray(-np.log1p(-np.minimum(failed, _MOSTLY_FAILED)))
        if (late := failed > _MOSTLY_FAILED).any():
            shape, scaled = shape[late], scaled[late]
            upper = special.gammaincc(shape, scaled)
            logs = np.log(upper)
            if (deep := upper < DEEP_TAIL).any():
                logs[deep] = log_scaled_upper_gamma(shape[deep], scaled[deep]) - scaled[deep]
            hazard[late] = -logs
        return hazard

    def age_at_hazard(self, hazard: Floats) -> Floats:
        age: Floats = np.exp(self.log_scale) * special.gammainccinv(self.shape, np.exp(-hazard))
        return age

    def mean(self) -> Floats:
        return np.asarray(self.shape * np.exp(self.log_scale))

    def residual_share(self, age: Floats) -> Floats:
        scaled = age * np.exp(-self.log_scale)
        upper = special.gammaincc(self.shape, scaled)
        share = special.gammaincc(self.shape + 1, scaled) / upper - scaled / self.shape
        if (deep := upper < DEEP_TAIL).any():
            share = np.where(deep, (1 - gamma_fraction(self.shape, scaled)) / self.shape, share)
        return share


class Gamma(ShapeScaleFamily):
    family: Literal["gamma"] = "gamma"

    label: ClassVar[str] = N_("Gamma")
    curves: ClassVar[type[Curves]] = GammaCurves
    shape_rule: ClassVar[ShapeRule] = ShapeRule(1, 1.6)
