"""Fitting every family to one set of life data, and ranking the fits by AIC."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal

import numpy as np
from pydantic import ValidationError

from oppmaint_core.analysis.fitting.life_data.goodness import misfits
from oppmaint_core.analysis.fitting.life_data.likelihood import LogSample
from oppmaint_core.analysis.fitting.life_data.searches import maximise
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.lifetimes.families import FAMILIES, LIFETIME_CLASSES, Family, Lifetime
from oppmaint_core.model.lifetimes.life_data import LifeData
from oppmaint_core.progress import Progress, no_progress

# With 10 failures a Weibull shape is known to about a quarter; with fewer, wear cannot be told from chance.
LEAST_FAILURES = 10
# Fits this close in AIC are about equally well supported.
CLOSE_AIC = 2.0
CHI_SQUARED_95 = 3.841
_STORED_DIGITS = 6
_ONE_AGE = N_("No finite optimum: every failure is at one age, and no part was seen to outlast it.")
_RUNS_OFF = N_("No finite optimum: the fit improves as a parameter runs to its limit.")

Wear = Literal["rising", "falling", "unclear"]


@dataclass(frozen=True)
class FamilyFit:
    family: Family
    # Named as in the type file.
    params: Mapping[str, float]
    loglik: float

    @property
    def aic(self) -> float:
        return 2 * len(self.params) - 2 * self.loglik

    def lifetime(self) -> Lifetime | None:
        """Give it as a type stores it, or None if a parameter is outside what a type file allows."""
        rounded = {key: float(f"{value:.{_STORED_DIGITS}g}") for key, value in self.params.items()}
        try:
            return LIFETIME_CLASSES[self.family].model_validate(rounded)
        except ValidationError:
            return None


@dataclass(frozen=True)
class Ranking:
    data: LifeData
    # The best first.
    fits: tuple[FamilyFit, ...]
    # Why each of the other families has no fit.
    unfitted: Mapping[Family, str]

    def fit_of(self, family: Family) -> FamilyFit | None:
        return next((fit for fit in self.fits if fit.family == family), None)

    @property
    def close_rivals(self) -> tuple[FamilyFit, ...]:
        return tuple(fit for fit in self.fits[1:] if fit.aic - self.fits[0].aic < CLOSE_AIC)

    @property
    def wear(self) -> Wear:
        """Tell whether the risk changes with age, by a likelihood-ratio test of the Weibull at 5 %."""
        weibull, exponential = self.fit_of("weibull"), self.fit_of("exponential")
        if not weibull or not exponential or 2 * (weibull.loglik - exponential.loglik) < CHI_SQUARED_95:
            return "unclear"
        return "rising" if weibull.params["shape"] > 1 else "falling"

    @cached_property
    def none_fits(self) -> bool:
        """Tell whether the failures fall at ages that no fitted family can account for."""
        lifetimes = [lifetime for fit in self.fits if (lifetime := fit.lifetime())]
        return bool(lifetimes) and all(misfits(lifetime, self.data) for lifetime in lifetimes)

    @property
    def too_few_failures(self) -> bool:
        return self.data.failures < LEAST_FAILURES

    @property
    def objection(self) -> str:
        """Say why the best fit should not be relied on by itself. It is empty if it may be."""
        if not self.fits:
            return self.unfitted["exponential"]
        if self.too_few_failures:
            return tr(
                "Too few failures to rely on: {count}, where {needed} are needed.",
                count=self.data.failures,
                needed=LEAST_FAILURES,
            )
        if "weibull" in self.unfitted:
            # What is left would win by default, not on merit.
            return tr(
                "These lives cannot show how the risk changes with age. {reason}",
                reason=self.unfitted["weibull"],
            )
        if self.fits[0].lifetime() is None:
            return tr("The best fit's parameters are outside the limits of a unit type.")
        return ""


def rank_families(data: LifeData, progress: Progress = no_progress) -> Ranking:
    """A family that cannot be fitted is listed with the reason, and does not stop the others."""
    if not data.failed.any():
        reason = tr("No failure was seen, so the data do not tell how long the part lasts.")
        return Ranking(data, (), dict.fromkeys(FAMILIES, reason))
    one_age = data.time[data.failed].min() >= data.time.max() * (1 - 1e-12)
    fits, unfitted = [], {}
    with np.errstate(all="ignore"):
        sample = LogSample(data)
        for done, (family, cls) in enumerate(LIFETIME_CLASSES.items()):
            if one_age and len(cls.parameters) > 1:
                unfitted[family] = tr(_ONE_AGE)
            elif optimum := maximise(family, sample, partial(progress, done / len(FAMILIES), tr("Fitting"))):
                fits.append(FamilyFit(family, optimum.parameters, optimum.loglik))
            else:
                unfitted[family] = tr(_RUNS_OFF)
    return Ranking(data, tuple(sorted(fits, key=lambda fit: fit.aic)), unfitted)
