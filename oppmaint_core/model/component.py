"""One component of a unit type, and a group of components that back each other up."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from oppmaint_core.lifetimes.families import Lifetime
from oppmaint_core.model.fields import Code, ComponentId, Label
from oppmaint_core.schema import Amount, Frozen, Number

MAX_PIECES = 2000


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
