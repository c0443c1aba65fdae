"""A bill of materials: reading its parts from a table, and making components of them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import parse_number
from oppmaint_core.formats.tables.reader import Table
from oppmaint_core.formats.tables.values.cells import folded
from oppmaint_core.formats.tables.values.component_names import ComponentNames
from oppmaint_core.formatting import count, listing, number
from oppmaint_core.model.lifetimes.wear import NO_GUESS
from oppmaint_core.model.unit_type import MAX_COMPONENTS, MAX_PIECES, UnitType
from oppmaint_core.workflows.editor import editing
from oppmaint_core.workflows.setup.bill.columns import Columns
from oppmaint_core.workflows.setup.bill.lines import read_lines
from oppmaint_core.workflows.setup.bill.parts import BillPart, gather_parts
from oppmaint_core.workflows.setup.bill.prices import currency_of, same_currency

__all__ = ["Bill", "BillPart", "add_parts", "component_id", "read_bill", "with_typed"]

MAX_LINES = 10_000


class Bill(NamedTuple):
    parts: list[BillPart]
    # Empty if the bill states none.
    currency: str
    # What the user should know about how it was read, such as the columns that were not used.
    notes: list[str]


def read_bill(table: Table, columns: Columns, model: str = "") -> Bill:
    """Read the parts. `model` chooses among the products of a bill that lists several."""
    if not 0 < len(table) <= MAX_LINES:
        raise InputError(f"{table.source}: needs a header and 1 to {number(MAX_LINES)} rows below it.")
    if "id" not in columns and "name" not in columns:
        raise InputError(f"{table.source}: choose the column that holds the part number or the name.")
    table = replace(table, notes=list(table.notes))
    lines, notes = read_lines(table, columns, model)
    if not (parts := gather_parts(table, lines)):
        raise InputError(f"{table.source}: lists no parts below its header.")
    unused = [h for at, h in enumerate(table.headers) if at not in columns.values() and table.distinct(at)]
    if unused:
        notes.append(f"Columns that were not used: {listing(unused, most=len(unused))}.")
    return Bill(parts, currency_of(table, columns), [*notes, *table.notes])


def with_typed(part: BillPart, key: str, text: str) -> BillPart:
    """Give the part with the "quantity", "cost" or "hours" that the user typed. Empty text clears it."""
    try:
        value = parse_number(text) if text.strip() else None
        if value is not None and value < 0:
            raise InputError("Give 0 or more.")
        if key == "quantity":
            return replace(part, quantity=None if value is None else editing.checked_quantity(value))
    except InputError as error:
        raise InputError(f"{part.label}: {error}") from None
    return replace(part, cost=value) if key == "cost" else replace(part, hours=value)


def component_id(part: BillPart, unit_type: UnitType) -> str:
    """Give the id of the component that this part is: one of the type's if it has it, or else a new one."""
    namesakes = (c.id for c in unit_type.components if not part.code and folded(c.name) == folded(part.name))
    name = next(namesakes, editing.id_from_name(part.code or part.name))
    return unit_type.current_ids().get(name.casefold(), name)


def add_parts(
    bill: Bill, unit_type: UnitType, saved: UnitType | None, usual_hours: float = editing.USUAL_HOURS
) -> UnitType:
    """Put the bill's included parts into the type, all or none. `saved` is the type's stored revision.

    A part that the type has changes only in what the bill states. A new one with no time gets
    `usual_hours`, marked as assumed, and one with no lifetime is marked as unknown.
    """
    parts = [part for part in bill.parts if part.included]
    _check_whole(parts, bill.currency, unit_type.currency)
    by_id: dict[str, BillPart] = {}
    for part in parts:
        with _blaming(part):
            if other := by_id.get(name := component_id(part, unit_type)):
                raise InputError(f'"{part.label}" is the same component as {other.place}. Untick one.')
            by_id[name] = part
            unit_type = _with_part(unit_type, name, part, saved, usual_hours)
    # Links come second, since a line may name a part further down.
    components = unit_type.by_id()
    names = ComponentNames(unit_type, {part.code: name for name, part in by_id.items() if part.code})
    for name, part in by_id.items():
        if part.comes_after:
            with _blaming(part):
                links = names.ids(part.comes_after)
            components[name] = components[name].model_copy(update={"remove_first": links})
    return editing.changed(unit_type, components=tuple(components.values()))


def _check_whole(parts: Sequence[BillPart], currency: str, own_currency: str) -> None:
    if not parts:
        raise InputError("Tick at least one part.")
    pieces = sum(part.quantity or 1 for part in parts)
    if len(parts) > MAX_COMPONENTS or pieces > MAX_PIECES:
        raise InputError(
            f"These are {count(len(parts), 'part')} in {count(pieces, 'piece')}, and the limit is "
            f"{number(MAX_COMPONENTS)} in {number(MAX_PIECES)}. Untick screws and other small parts."
        )
    if currency and own_currency and not same_currency(currency, own_currency):
        raise InputError(f"The prices are in {currency}, but the type's currency is {own_currency}.")


@contextmanager
def _blaming(part: BillPart) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{part.place}: {error}") from None


def _with_part(
    unit_type: UnitType, name: str, part: BillPart, saved: UnitType | None, usual_hours: float
) -> UnitType:
    stated = {"name": part.name or None, "quantity": part.quantity, "cost": part.cost, **part.extras}
    fields: dict[str, Any] = {key: value for key, value in stated.items() if value is not None}
    if part.hours is not None:
        fields |= {"disassembly_hours": part.hours, "hours_source": "given"}
    components = unit_type.by_id()
    if not (before := components.get(name)) and part.cost is None:
        raise InputError(f"{part.label} has no price. Type one in the list, or untick it.")
    assumed = {
        "id": name,
        "disassembly_hours": usual_hours,
        "hours_source": "assumed",
        "lifetime": NO_GUESS,
        "lifetime_source": "unknown",
    }
    # The same bill again, for its new prices, must not put its old guess in place of what was learnt.
    learnt_from = before.learning.prior if before and before.learning else None
    if part.lifetime and part.lifetime != learnt_from:
        source = "assumed" if part.lifetime_is_assumed else "given"
        fields |= {"lifetime": part.lifetime, "lifetime_source": source}
    component = editing.make_component(dict(before or assumed) | fields)
    if not before:
        return editing.with_component(unit_type, component, saved)
    if component.quantity != before.quantity:
        return editing.replace_component(unit_type, name, component, saved)
    return unit_type.model_copy(update={"components": tuple((components | {name: component}).values())})
