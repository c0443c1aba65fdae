"""This is what the window may use of this package, for reading typed values."""

from oppmaint_core.formats.forms.policy_entry import STARTING_POLICY, checked_figure, typed_figure
from oppmaint_core.formats.forms.typed_values import (
    age_text,
    check_life_has_unit,
    has_unit,
    number_text,
    parse_typed_age,
    parse_typed_date,
    parse_typed_number,
)

__all__ = [
    "STARTING_POLICY",
    "age_text",
    "check_life_has_unit",
    "checked_figure",
    "has_unit",
    "number_text",
    "parse_typed_age",
    "parse_typed_date",
    "parse_typed_number",
    "typed_figure",
]
