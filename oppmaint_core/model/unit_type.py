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
from oppmaint_core.i18n import tr
from oppmaint_core.model.component import MAX_PIECES, NEVER_FAILS, Component, Redundancy, links_between
from oppmaint_core.model.consistency import MAX_GROUP, check_consistent
from oppmaint_core.model.fields import Code, ComponentId, Days, Label
from oppmaint_core.model.fleet import FleetBehaviour
from oppmaint_core.model.nesting import Nesting
from oppmaint_core.model.policy import Objective, Policy
from oppmaint_core.model.reading import Reading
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
    "Reading",
    "Redundancy",
    "UnitType",
]

MAX_COMPONENTS = 1000
MAX_READINGS = 50


def _speller(components: Iterable[Component]) -> Callable[[tuple[str, ...]], tuple[str, ...]]:
    """Make a function that writes ids as their components do, and leaves unknown ones alone."""
    ids = {name.casefold(): name for c in components for name in (c.id, *c.piece_ids)}
    return lambda names: tuple(ids.get(name.casefold(), name) for name in names)


def _updated(component: Component, **keys: object) -> Component:
    changed = {key: value for key, value in keys.items() if getattr(component, key) != value}
    return component.model_copy(update=changed) if changed else component


def with_assembly_lifetimes(components: Iterable[Component]) -> tuple[Component, ...]:
    """Let an assembly fail only through its parts, unless someone has stated a lifetime for it."""
    listed = tuple(components)
    holders = {component.inside for component in listed}
    return tuple(
        _updated(component, lifetime=NEVER_FAILS, lifetime_source="given")
        if component.id in holders and component.lifetime_source == "unknown"
        else component
        for component in listed
    )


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
    # What the final test may record.
    readings: tuple[Reading, ...] = Field(
        (), validation_alias="reading", serialization_alias="reading", max_length=MAX_READINGS
    )
    # What history has taught beyond the lifetimes. None if nothing is learnt.
    fleet: FleetBehaviour | None = None

    @model_validator(mode="before")
    @classmethod
    def _format_belongs_to_the_file(cls, keys: object) -> object:
        """Drop the format's number, which `type_file` checks. Two equal types stay equal without it."""
        return {k: v for k, v in keys.items() if k != "format"} if isinstance(keys, Mapping) else keys

    @field_validator("components", mode="before")
    @classmethod
    def _assemblies_need_no_lifetime(cls, entries: object) -> object:
        if not isinstance(entries, list | tuple):
            return entries
        keys = [entry if isinstance(entry, Mapping) else getattr(entry, "__dict__", {}) for entry in entries]
        holders = {str(each["inside"]).strip().casefold() for each in keys if each.get("inside")}
        return [
            {**entry, "lifetime_source": "unknown"}
            if isinstance(entry, Mapping)
            and "lifetime" not in entry
            and str(entry.get("id")).strip().casefold() in holders
            else entry
            for entry in entries
        ]

    @field_validator("components")
    @classmethod
    def _links_ignore_case(cls, components: tuple[Component, ...]) -> tuple[Component, ...]:
        if (pieces := sum(component.quantity for component in components)) > MAX_PIECES:
            raise ValueError(
                tr(
                    "the quantities add up to {pieces} pieces, and the limit is {limit}. "
                    "Leave out small parts that are never replaced on their own",
                    pieces=pieces,
                    limit=MAX_PIECES,
                )
            )
        spell = _speller(components)
        return with_assembly_lifetimes(
            _updated(c, remove_first=spell(c.remove_first), inside=c.inside and spell((c.inside,))[0])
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
        check_consistent(self.components, self.redundancy, self.retired_ids, self.readings)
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
        return links_between(self.components)

    @property
    def assembly_ids(self) -> frozenset[str]:
        """Name the components that have others inside them."""
        return frozenset(component.inside for component in self.components if component.inside)

    def nesting(self) -> Nesting:
        """Work out which pieces lie inside which. Keep the result if it is needed for many units."""
        return Nesting(self.components)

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
        raise InputError(f"{place}: {self.no_such_component(name)} {suggestion(name, self.ids)}")

    def no_such_component(self, name: str) -> str:
        """Word the refusal of an unknown name."""
        return tr('{type} has no component "{name}".', type=self.part_number, name=name)

    def with_policy(self, policy: Policy) -> "UnitType":
        return self.model_copy(update={"policy": policy})
