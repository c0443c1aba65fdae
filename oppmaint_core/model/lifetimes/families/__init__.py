"""The families of lifetime.

To add one, write its file here, name its class in `Lifetime`, and give it a search in analysis/fitting.
"""

from typing import Annotated, get_args

from pydantic import Field

from oppmaint_core.model.lifetimes.families.exponential import Exponential
from oppmaint_core.model.lifetimes.families.gamma import Gamma
from oppmaint_core.model.lifetimes.families.loglogistic import Loglogistic
from oppmaint_core.model.lifetimes.families.lognormal import Lognormal
from oppmaint_core.model.lifetimes.families.weibull import Weibull

__all__ = [
    "FAMILIES",
    "FORMS",
    "LIFETIME_CLASSES",
    "PARAMETERS",
    "Exponential",
    "Family",
    "Gamma",
    "Lifetime",
    "Loglogistic",
    "Lognormal",
    "Weibull",
]

# A component's lifetime, as a type file states it. Times are days in operation.
Lifetime = Annotated[Exponential | Weibull | Lognormal | Gamma | Loglogistic, Field(discriminator="family")]
# A family's name, as a type file spells it.
Family = str

LIFETIME_CLASSES: dict[Family, type[Lifetime]] = {cls.key(): cls for cls in get_args(get_args(Lifetime)[0])}
FAMILIES = tuple(LIFETIME_CLASSES)
# Every way to type a lifetime, and the caption of every key that one of them has.
FORMS = tuple(form for cls in LIFETIME_CLASSES.values() for form in cls.forms())
PARAMETERS = {key: each for cls in LIFETIME_CLASSES.values() for key, each in cls.parameters.items()}
