"""One unit as it lies on the bench."""

from collections.abc import Mapping

from pydantic import field_validator

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import listing, number, suggestion
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.schema import MAX_DAYS, Frozen


class UnitState(Frozen):
    """Ages are days in operation by component id. A failed component needs none."""

    ages: Mapping[str, float]
    failed: frozenset[str] = frozenset()
    must_replace: frozenset[str] = frozenset()
    out_of_stock: frozenset[str] = frozenset()
    # Components whose age is a guess.
    estimated: frozenset[str] = frozenset()
    serial: str = ""

    @field_validator("ages", mode="before")
    @classmethod
    def _none_is_unknown(cls, ages: object) -> object:
        return {k: v for k, v in ages.items() if v is not None} if isinstance(ages, Mapping) else ages

    def missing_ages(self, unit_type: UnitType) -> list[str]:
        return [name for name in unit_type.ids if name not in self.ages and name not in self.failed]

    def check(self, unit_type: UnitType) -> None:
        """Raise InputError unless this is a complete state of a unit of this type."""
        named = {*self.ages, *self.failed, *self.must_replace, *self.out_of_stock, *self.estimated}
        if unknown := sorted(named.difference(unit_type.ids)):
            cure = suggestion(unknown[0], unit_type.ids)
            raise InputError(f'{unit_type.part_number} has no component "{unknown[0]}". {cure}')
        if missing := self.missing_ages(unit_type):
            raise InputError(
                f"No age is given for {listing(missing, 20)}. Give one for each working component."
            )
        for name, days in self.ages.items():
            if not 0 <= days <= MAX_DAYS:
                raise InputError(f"The age of {name} is {days:g}. Give 0 to {number(MAX_DAYS)} days.")
        if both := sorted((self.must_replace & self.out_of_stock) - self.failed):
            raise InputError(f'{listing(both)} cannot be both "must replace" and "out of stock". Clear one.')
