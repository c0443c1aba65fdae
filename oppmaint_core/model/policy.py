"""The repair policy: what a return costs, what is minimised, and the reliability floor."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated, Literal

from pydantic import Field, field_validator, model_validator

from oppmaint_core.i18n import tr
from oppmaint_core.model.fields import Days
from oppmaint_core.schema import Amount, Frozen, Number

# How far ahead curves are drawn when a whole-life policy gives no horizon.
_USUAL_HORIZON_DAYS = 730.0

Objective = Literal["next_failure", "whole_life"]


class Policy(Frozen):
    logistic_cost: Amount
    labour_rate: Amount
    interest_rate: Annotated[Number, Field(ge=0)]
    horizon_days: Days
    min_reliability: Annotated[Number, Field(ge=0)]
    min_reliability_days: Days
    waste_weight: Annotated[Number, Field(ge=0, le=1000)] = 1.0
    waste_basis: Literal["component", "published"] = "component"
    objective: Objective = "next_failure"
    # How much longer such a unit is kept in service. Only the whole-life objective uses it.
    service_years: Annotated[Number, Field(gt=0, le=200)] = 30.0
    # The age by which half of the units have left service, where the supervisor knows it.
    service_life_years: Annotated[Number, Field(gt=0, le=200)] | None = None
    # The day on which all units leave service. No return is counted after it.
    service_ends: date | None = None
    # The price of a new unit, where scrapping is an option.
    new_unit_cost: Amount | None = None

    @model_validator(mode="before")
    @classmethod
    def _whole_life_needs_no_horizon(cls, keys: object) -> object:
        if isinstance(keys, Mapping) and keys.get("objective") == "whole_life":
            return {"horizon_days": _USUAL_HORIZON_DAYS, **keys}
        return keys

    @field_validator("service_ends", mode="before")
    @classmethod
    def _a_number_is_no_date(cls, day: object) -> object:
        """Refuse a bare year, which pydantic would read as seconds since 1970."""
        if isinstance(day, int | float) or (isinstance(day, str) and day.strip().isdigit()):
            raise ValueError(tr("is {value}. Give a whole date, such as 2035-12-31", value=day))
        return day

    @field_validator("interest_rate")
    @classmethod
    def _rate_is_a_fraction(cls, rate: float) -> float:
        if rate >= 1:
            raise ValueError(_percent_slip(rate))
        return rate

    @field_validator("min_reliability")
    @classmethod
    def _floor_is_a_fraction(cls, floor: float) -> float:
        if floor > 1:
            raise ValueError(_percent_slip(floor))
        return floor


def _percent_slip(value: float) -> str:
    """Word the error for a percentage that was given where a fraction belongs."""
    return tr(
        "{typed} would be {percent} %. For {typed} %, write {fraction}",
        typed=f"{value:.12g}",
        percent=f"{100 * value:.12g}",
        fraction=f"{value / 100:.12g}",
    )
