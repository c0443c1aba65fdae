"""A unit type: its components, how they come apart, and the repair policy."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    StringConstraints,
    ValidationInfo,
    field_validator,
    model_validator,
)

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import plain_number, suggestion
from oppmaint_core.lifetimes.families import Lifetime
from oppmaint_core.schema import MAX_DAYS, Amount, Frozen, Number

MAX_COMPONENTS = 1000
MAX_PIECES = 2000
MAX_GROUP = 100
# How far ahead curves are drawn when a whole-life policy gives no horizon.
_USUAL_HORIZON_DAYS = 730.0
_TABLE_HEADERS = ("serial", "failed")


def _usable_id(text: str) -> str:
    if re.search(r"[\s,;|=]", text):
        raise ValueError(f'"{text}" holds a space or one of , ; | = which part ids in lists. Use _ or -')
    if text.casefold() in _TABLE_HEADERS:
        raise ValueError(f'"{text}" is a column of the units table. Choose another id')
    return text


def _one_line(text: str) -> str:
    if re.search(r"[\x00-\x1f]", text):
        raise ValueError("holds a line break or control character. Keep it to one line")
    return text


Label = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200), AfterValidator(_one_line)]
Code = Annotated[Label, Field(min_length=1, max_length=64)]
ComponentId = Annotated[Code, AfterValidator(_usable_id)]
Days = Annotated[Number, Field(gt=0, le=MAX_DAYS)]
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
    # The price of a new unit, where scrapping is an option.
    new_unit_cost: Amount | None = None

    @model_validator(mode="before")
    @classmethod
    def _whole_life_needs_no_horizon(cls, keys: object) -> object:
        if isinstance(keys, Mapping) and keys.get("objective") == "whole_life":
            return {"horizon_days": _USUAL_HORIZON_DAYS, **keys}
        return keys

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
    typed = plain_number(value)
    return f"{typed} would be {plain_number(100 * value)} %. For {typed} %, write {plain_number(value / 100)}"


class Component(Frozen):
    id: ComponentId
    name: Label = ""
    # Identical pieces, each with its own age. The price, hours and access cost are for one piece.
    quantity: Annotated[int, Field(strict=True, ge=1, le=MAX_PIECES)] = 1
    # A matched set: replacing one piece replaces all.
    replace_together: Annotated[bool, Field(strict=True)] = False
    cost: Amount
    # Seals, paste or calibration that are used up whenever a piece comes out.
    access_cost: Amount = 0.0
    disassembly_hours: Annotated[Number, Field(ge=0, le=10_000)]
    hours_source: Literal["given", "assumed"] = "given"
    remove_first: tuple[Code, ...] = ()
    lifetime: Lifetime
    # "unknown" marks a lifetime that only stands in until history gives one: nobody has even guessed it.
    lifetime_source: Literal["given", "assumed", "fitted", "unknown"] = "given"
    # Ids under which older records know this component.
    former_ids: tuple[ComponentId, ...] = ()
    # Set on a component that history did not cover before this date: older units' ages are then unknown.
    tracked_since: date | None = None
    # The centre of its box on the diagram; laid out automatically when absent.
    position: tuple[Number, Number] | None = None

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def piece_ids(self) -> tuple[str, ...]:
        """Name its pieces `ID#1`, `ID#2` and so on. A single piece goes by the bare id."""
        if self.quantity == 1:
            return (self.id,)
        return tuple(f"{self.id}#{number}" for number in range(1, self.quantity + 1))


class Redundancy(Frozen):
    """The unit works while `needed` of these components' pieces do."""

    components: tuple[Code, ...]
    needed: Annotated[int, Field(strict=True, ge=1)]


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
        self._check_ids()
        self._check_links()
        self._check_redundancy()
        return self

    def _check_ids(self) -> None:
        owners = {retired.casefold(): "a retired component" for retired in self.retired_ids}
        for number, component in enumerate(self.components, 1):
            pieces = component.piece_ids if component.quantity > 1 else ()
            for name in (component.id, *component.former_ids, *pieces):
                if owner := owners.get(name.casefold()):
                    raise ValueError(
                        f'component {number}: the id "{name}" is repeated; {owner} has it too. '
                        "Give each its own id (case is ignored)"
                    )
                owners[name.casefold()] = f"component {number}"

    def _check_links(self) -> None:
        known = dict.fromkeys((*self.ids, *self.piece_ids))
        for component in self.components:
            self._check_known(component.remove_first, known, f'component "{component.id}", remove_first')
        try:
            TopologicalSorter(self.links()).prepare()
        except CycleError as error:
            circle = " → ".join(reversed(error.args[1]))
            raise ValueError(f"remove_first runs in a cycle: {circle}. Delete one of these links") from None

    def _check_redundancy(self) -> None:
        grouped: set[str] = set()
        quantities = {component.id: component.quantity for component in self.components}
        for number, group in enumerate(self.redundancy, 1):
            place = f"redundancy group {number}"
            size = sum(quantities.get(name, 1) for name in group.components)
            if size > MAX_GROUP:
                raise ValueError(
                    f"{place}: it has {size} components, and the limit is {MAX_GROUP}. "
                    "List those that are replaced together as one"
                )
            self._check_known(group.components, self.ids, place)
            if group.needed > size:
                raise ValueError(f"{place}: needed is {group.needed}, but it has {size} components")
            if twice := sorted(grouped.intersection(group.components)):
                raise ValueError(f'{place}: "{twice[0]}" is in an earlier group too. Keep it in one')
            grouped.update(group.components)

    @staticmethod
    def _check_known(names: tuple[str, ...], known: Iterable[str], place: str) -> None:
        for position, name in enumerate(names):
            if name not in known:
                raise ValueError(f'{place}: unknown component "{name}". {suggestion(name, known)}')
            if name in names[:position]:
                raise ValueError(f'{place}: "{name}" is repeated. List it once')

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
        """The names of these components, in the type's order."""
        wanted = set(ids)
        return [component.label for component in self.components if component.id in wanted]

    def current_ids(self) -> dict[str, str]:
        """Today's id for each case-folded id, present or former."""
        return {
            name.casefold(): component.id
            for component in self.components
            for name in (component.id, *component.former_ids)
        }

    def resolve(self, name: str, place: str) -> str:
        """The id that a person meant by `name`, ignoring case."""
        if found := self.current_ids().get(name.strip().casefold()):
            return found
        raise InputError(
            f'{place}: {self.part_number} has no component "{name}". {suggestion(name, self.ids)}'
        )

    def with_policy(self, policy: Policy) -> "UnitType":
        return self.model_copy(update={"policy": policy})
