"""A unit type: its components, how they come apart, and the repair policy."""

from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Self

from pydantic import (
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import suggestion
from oppmaint_core.model.component import MAX_PIECES, Component, Redundancy
from oppmaint_core.model.consistency import MAX_GROUP, check_consistent
from oppmaint_core.model.fields import Code, ComponentId, Days, Label
from oppmaint_core.model.policy import Objective, Policy
from oppmaint_core.schema import Frozen

# The parts of a type can be imported from here too.
__all__ = [
    "MAX_COMPONENTS",
    "MAX_GROUP",
    "MAX_PIECES",
    "Code",
    "Component",
    "ComponentId",
    "Days",
    "Label",
    "Objective",
    "Policy",
    "Redundancy",
    "UnitType",
]

MAX_COMPONENTS = 1000


def _speller(components: Iterable[Component]) -> Callable[[tuple[str, ...]], tuple[str, ...]]:
    """Make a function that writes ids as their components do, and leaves unknown ones alone."""
    ids = {name.casefold(): name for c in components for name in (c.id, *c.piece_ids)}
    return lambda names: tuple(ids.get(name.casefold(), name) for name in names)


class UnitType(Frozen):
    part_number: Code
    name: Label = ""
    currency: Annotated[Label, Field(max_length=12)] = ""
    # The file name of a photo or drawing to show behind the diagram.
    picture: Label = ""
    # Components that the type no longer has; records that name them stay valid.
    retired_ids: tuple[ComponentId, ...] = ()
    policy: Policy
    components: tuple[Component, ...] = Field(
        validation_alias="component", serialization_alias="component", min_length=1, max_length=MAX_COMPONENTS
    )
    redundancy: tuple[Redundancy, ...] = ()

    @model_validator(mode="before")
    @classmethod
    def _format_belongs_to_the_file(cls, keys: object) -> object:
        """Drop the format's number, which `type_file` checks. Two equal types stay equal without it."""
        return {k: v for k, v in keys.items() if k != "format"} if isinstance(keys, Mapping) else keys

    @field_validator("components")
    @classmethod
    def _links_ignore_case(cls, components: tuple[Component, ...]) -> tuple[Component, ...]:
        if (pieces := sum(component.quantity for component in components)) > MAX_PIECES:
            raise ValueError(
                f"the quantities add up to {pieces} pieces, and the limit is {MAX_PIECES}. "
                "Leave out small parts that are never replaced on their own"
            )
        spell = _speller(components)
        return tuple(
            c
            if (links := spell(c.remove_first)) == c.remove_first
            else c.model_copy(update={"remove_first": links})
            for c in components
        )

    @field_validator("redundancy")
    @classmethod
    def _groups_ignore_case(
        cls, groups: tuple[Redundancy, ...], info: ValidationInfo
    ) -> tuple[Redundancy, ...]:
        spell = _speller(info.data.get("components", ()))
        return tuple(group.model_copy(update={"components": spell(group.components)}) for group in groups)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_consistent(self)
        return self

    @property
    def title(self) -> str:
        return f"{self.part_number} {self.name}".strip()

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(component.id for component in self.components)

    @property
    def piece_ids(self) -> tuple[str, ...]:
        """Name every piece. These are the same as `ids` where no component has a quantity."""
        return tuple(name for component in self.components for name in component.piece_ids)

    def links(self) -> dict[str, tuple[str, ...]]:
        """Give, for each component, the components of which at least one piece comes out before it."""
        owners = {name: component.id for component in self.components for name in component.piece_ids}
        return {
            component.id: tuple(dict.fromkeys(owners.get(name, name) for name in component.remove_first))
            for component in self.components
        }

    def by_id(self) -> dict[str, Component]:
        return {component.id: component for component in self.components}

    def labels(self, ids: Iterable[str]) -> list[str]:
        """Give the names of these components, in the type's order."""
        wanted = set(ids)
        return [component.label for component in self.components if component.id in wanted]

    def current_ids(self) -> dict[str, str]:
        """Map every id that a component has or once had, case-folded, to its id today."""
        return {
            name.casefold(): component.id
            for component in self.components
            for name in (component.id, *component.former_ids)
        }

    def resolve(self, name: str, place: str) -> str:
        """Find the id that a person meant by `name`, ignoring case. `place` says where it was given."""
        if found := self.current_ids().get(name.strip().casefold()):
            return found
        raise InputError(
            f'{place}: {self.part_number} has no component "{name}". {suggestion(name, self.ids)}'
        )

    def with_policy(self, policy: Policy) -> "UnitType":
        return self.model_copy(update={"policy": policy})
