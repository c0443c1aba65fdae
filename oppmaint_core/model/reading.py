"""A measurement that the final test of a repaired unit may record."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from oppmaint_core.formatting import plain_number
from oppmaint_core.i18n import tr
from oppmaint_core.model.fields import Code, Label
from oppmaint_core.schema import Frozen, Number


class Reading(Frozen):
    """Names a measurement, such as a leakage current in µA, with the limits that it should lie within."""

    name: Code
    unit: Annotated[Label, Field(max_length=16)] = ""
    low: Number | None = None
    high: Number | None = None

    @model_validator(mode="after")
    def _limits_are_in_order(self) -> Self:
        if self.low is not None and self.high is not None and self.low > self.high:
            raise ValueError(tr("its low limit is above its high limit. Exchange them"))
        return self

    def described(self) -> str:
        """Give its name with its limits and unit, as in "Leakage (≤ 100 µA)"."""
        limits = (("≥", self.low), ("≤", self.high))
        stated = ", ".join(f"{sign} {plain_number(limit)}" for sign, limit in limits if limit is not None)
        detail = f"{stated} {self.unit}".strip()
        return f"{self.name} ({detail})" if detail else self.name
