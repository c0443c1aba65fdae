"""The base and field types of every validated, immutable value."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

MAX_DAYS = 73_000  # 200 years

# Strict, so that `true` and "12" are not taken for numbers.
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Amount = Annotated[Number, Field(ge=0, le=1e12)]


class Frozen(BaseModel):
    # Building validators on first use keeps them out of start-up.
    model_config = ConfigDict(
        frozen=True, extra="forbid", populate_by_name=True, defer_build=True, ser_json_inf_nan="strings"
    )
