"""One component of a unit type, and a group of components that back each other up."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from oppmaint_core.i18n import tr
from oppmaint_core.model.fields import Code, ComponentId, Label
from oppmaint_core.model.lifetimes.families import Lifetime
from oppmaint_core.model.lifetimes.families.exponential import Exponential
from oppmaint_core.model.lifetimes.learnt import GUESSED, NO_GUESS, Learnt, Predictive, Source
from oppmaint_core.schema import Amount, Frozen, Number

MAX_PIECES = 2000
# The lifetime of an assembly that fails only through its parts.
NEVER_FAILS = Exponential(mean=1e30)


def _if_in_force(learnt: Learnt | None, lifetime: object, source: object) -> Learnt | None:
    return learnt if learnt and source == "fitted" and learnt.lifetime == lifetime else None


class Component(Frozen):
    id: ComponentId
    name: Label = ""
    # Identical pieces, each with its own age. The price, hours and access cost are for one piece.
    quantity: Annotated[int, Field(strict=True, ge=1, le=MAX_PIECES)] = 1
    # A matched set: replacing one piece replaces all.
    replace_together: Annotated[bool, Field(strict=True)] = False
    # The marks of its pieces on the board, such as C1 and C4.
    positions: tuple[Code, ...] = ()
    # The id of the assembly that holds it. Replacing the assembly renews all that is inside.
    inside: Code | None = None
    cost: Amount
    # Seals, paste or calibration that are used up whenever a piece comes out.
    access_cost: Amount = 0.0
    disassembly_hours: Annotated[Number, Field(ge=0, le=10_000)]
    hours_source: Literal["given", "assumed"] = "given"
    remove_first: tuple[Code, ...] = ()
    lifetime: Lifetime
    lifetime_source: Source = "given"
    # Read it through `learning` or `predictive`, which ignore it once the lifetime has been edited.
    learnt: Learnt | None = None
    # Ids under which older records know this component.
    former_ids: tuple[ComponentId, ...] = ()
    # Set on a component that history did not cover before this date: older units' ages are then unknown.
    tracked_since: date | None = None
    # The centre of its box on the diagram; laid out automatically when absent.
    position: tuple[Number, Number] | None = None

    @model_validator(mode="before")
    @classmethod
    def _no_guess_needs_no_lifetime(cls, keys: object) -> object:
        if isinstance(keys, Mapping) and keys.get("lifetime_source") == "unknown":
            return {"lifetime": NO_GUESS, **keys}
        return keys

    @field_validator("learnt")
    @classmethod
    def _editing_ends_learning(cls, learnt: Learnt | None, info: ValidationInfo) -> Learnt | None:
        return _if_in_force(learnt, info.data.get("lifetime"), info.data.get("lifetime_source"))

    @model_validator(mode="after")
    def _each_piece_has_one_position(self) -> Self:
        if self.positions and len(self.positions) != self.quantity:
            raise ValueError(
                tr(
                    "its quantity is {quantity}, but positions lists {count}. Give one for each piece",
                    quantity=self.quantity,
                    count=len(self.positions),
                )
            )
        seen: set[str] = set()
        for mark in self.positions:
            if mark.casefold() in seen:
                raise ValueError(tr('the position "{mark}" is repeated. Give each piece its own', mark=mark))
            seen.add(mark.casefold())
        return self

    @property
    def never_fails(self) -> bool:
        """Tell whether it is an assembly that fails only through its parts, and so has no life to learn."""
        return self.lifetime == NEVER_FAILS

    @property
    def learning(self) -> Learnt | None:
        """Give its lifetime's posterior, unless none was learnt or the lifetime has been edited since."""
        return _if_in_force(self.learnt, self.lifetime, self.lifetime_source)

    @property
    def predictive(self) -> Predictive:
        """Give the distribution for predictions: the learnt one if there is one, or else the stated one."""
        return self.learning or self.lifetime

    @property
    def is_guess(self) -> bool:
        """Tell whether its lifetime is a guess, or still rests more on a guess than on history."""
        if learnt := self.learning:
            return learnt.prior_source in GUESSED and learnt.data_share < 0.5
        return self.lifetime_source in GUESSED

    @property
    def wear_is_guess(self) -> bool:
        """Tell whether the way it wears is a guess. Until one has failed, history cannot show that."""
        learnt = self.learning
        return self.is_guess or bool(learnt and learnt.prior_source in GUESSED and not learnt.failures)

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def piece_ids(self) -> tuple[str, ...]:
        """Name its pieces `ID#1`, `ID#2` and so on. A single piece goes by the bare id."""
        if self.quantity == 1:
            return (self.id,)
        return tuple(f"{self.id}#{number}" for number in range(1, self.quantity + 1))

    def mark(self, number: int) -> str:
        """Give what tells a piece from the others: its position, or else "#2". A lone one may have none."""
        if self.positions:
            return self.positions[number - 1]
        return f"#{number}" if self.quantity > 1 else ""


def links_between(components: Sequence[Component]) -> dict[str, tuple[str, ...]]:
    """Give, for each component, the components of which at least one piece comes out before it."""
    owners = {name: component.id for component in components for name in component.piece_ids}
    return {
        component.id: tuple(dict.fromkeys(owners.get(name, name) for name in component.remove_first))
        for component in components
    }


class Redundancy(Frozen):
    """The unit works while `needed` of these components' pieces do."""

    components: tuple[Code, ...]
    needed: Annotated[int, Field(strict=True, ge=1)]
