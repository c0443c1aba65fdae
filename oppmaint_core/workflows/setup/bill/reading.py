"""A bill of materials: reading its parts from a table, and making components of them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import parse_typed_number
from oppmaint_core.formats.tables.columns import account_for_columns
from oppmaint_core.formats.tables.reader import Table
from oppmaint_core.formats.tables.values.cells import folded
from oppmaint_core.formats.tables.values.component_names import ComponentNames
from oppmaint_core.formatting import listing, number
from oppmaint_core.i18n import tr
from oppmaint_core.model.lifetimes.wear import NO_GUESS
from oppmaint_core.model.unit_type import MAX_COMPONENTS, MAX_PIECES, UnitType, with_assembly_lifetimes
from oppmaint_core.workflows.editor import editing
from oppmaint_core.workflows.setup.bill.columns import Columns
from oppmaint_core.workflows.setup.bill.lines import read_lines
from oppmaint_core.workflows.setup.bill.parts import BillPart, gather_parts
from oppmaint_core.workflows.setup.bill.prices import currency_of, same_currency
from oppmaint_core.workflows.setup.bill.products import products_of

__all__ = ["Bill", "BillPart", "add_parts", "component_id", "read_bill", "read_products", "with_typed"]

MAX_LINES = 100_000


class Bill(NamedTuple):
    """The bill of one product."""

    parts: list[BillPart]
    # Empty if the bill states none.
    currency: str
    # What the user should know about how it was read, such as the columns that were not used.
    notes: list[str]
    # What the bill says of the product itself. The part number is empty if it names none.
    part_number: str = ""
    name: str = ""
    price: float | None = None


def read_products(table: Table, columns: Columns) -> list[Bill]:
    """Read the bill of every product that the table lists."""
    if not 0 < len(table) <= MAX_LINES:
        raise InputError(
            tr(
                "{file}: needs a header and 1 to {most} rows below it.",
                file=table.source,
                most=number(MAX_LINES),
            )
        )
    if columns.keys().isdisjoint({"id", "name", "value"}):
        raise InputError(
            tr("{file}: choose the column that holds the part number or the name.", file=table.source)
        )
    table = replace(table, notes=list(table.notes))
    lines, notes = read_lines(table, columns)
    if not (products := products_of(table, columns, lines)):
        raise InputError(tr("{file}: lists no parts below its header.", file=table.source))
    if "line_cost" in columns and "cost" not in columns:
        notes.append(
            tr(
                'The column "{header}" was read as the total of each line.',
                header=table.headers[columns["line_cost"]],
            )
        )
    account_for_columns(table, columns.values())
    currency = currency_of(table, columns)
    return [
        Bill(
            gather_parts(table, each.usages),
            currency,
            [*notes, *table.notes],
            each.part_number,
            each.name,
            each.price,
        )
        for each in products
    ]


def read_bill(table: Table, columns: Columns, model: str = "") -> Bill:
    """Read the bill of one product. `model` is its part number, which chooses among several."""
    bills = read_products(table, columns)
    chosen = next((bill for bill in bills if folded(bill.part_number) == folded(model)), None)
    others = listing([bill.part_number or "?" for bill in bills if bill is not chosen])
    if len(bills) == 1:
        (only,) = bills
        is_own = chosen or not model or not only.part_number
        note = tr("The bill is that of {other}, not of {part_number}.", other=others, part_number=model)
        return only if is_own else only._replace(notes=[note, *only.notes])
    if not chosen:
        raise InputError(
            tr(
                "{file}: lists the parts of {products}. Give one of these as the unit's part number.",
                file=table.source,
                products=others,
            )
        )
    return chosen._replace(
        notes=[tr("Passed over: the parts of {products}.", products=others), *chosen.notes]
    )


def with_typed(part: BillPart, key: str, text: str) -> BillPart:
    """Give the part with the "quantity", "cost" or "hours" that the user typed. Empty text clears it."""
    try:
        value = parse_typed_number(text) if text.strip() else None
        if value is not None and value < 0:
            raise InputError(tr("Give 0 or more."))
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
    `usual_hours`, marked as assumed, and one with no lifetime is marked as unknown. A part inside an
    assembly is linked to it: the assembly comes out first.
    """
    parts = [part for part in bill.parts if part.included]
    _check_whole(parts, bill.currency, unit_type.currency)
    by_id: dict[str, BillPart] = {}
    for part in parts:
        with _blaming(part):
            if other := by_id.get(name := component_id(part, unit_type)):
                raise InputError(
                    tr(
                        '"{part}" is the same component as {place}. Untick one.',
                        part=part.label,
                        place=other.place,
                    )
                )
            by_id[name] = part
            unit_type = _with_part(unit_type, name, part, saved, usual_hours)
    # Links come second, since a line may name a part further down.
    components = unit_type.by_id()
    names = ComponentNames(unit_type, {part.code: name for name, part in by_id.items() if part.code})
    ids = {part.key: name for name, part in by_id.items()}
    for name, part in by_id.items():
        holders = (components[ids[key]] for key in part.within if key in ids)
        holder = next((c for c in holders if components[name].quantity % c.quantity == 0), None)
        if holder and holder.id != components[name].inside:
            links = tuple(dict.fromkeys((*components[name].remove_first, holder.id)))
            components[name] = components[name].model_copy(
                update={"inside": holder.id, "remove_first": links}
            )
        if part.comes_after:
            with _blaming(part):
                links = names.ids(part.comes_after)
            components[name] = components[name].model_copy(update={"remove_first": links})
    return editing.changed(unit_type, components=with_assembly_lifetimes(components.values()))


def _check_whole(parts: Sequence[BillPart], currency: str, own_currency: str) -> None:
    if not parts:
        raise InputError(tr("Tick at least one part."))
    pieces = sum(part.quantity or 1 for part in parts)
    if len(parts) > MAX_COMPONENTS or pieces > MAX_PIECES:
        raise InputError(
            tr(
                "Too many parts: {parts} in {pieces} pieces, and the limit is {most_parts} in {most_pieces}. "
                "Untick screws and other small parts.",
                parts=number(len(parts)),
                pieces=number(pieces),
                most_parts=number(MAX_COMPONENTS),
                most_pieces=number(MAX_PIECES),
            )
        )
    if currency and own_currency and not same_currency(currency, own_currency):
        raise InputError(
            tr(
                "The prices are in {currency}, but the type's currency is {own}.",
                currency=currency,
                own=own_currency,
            )
        )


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
        raise InputError(tr("{part} has no price. Type one in the list, or untick it.", part=part.label))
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
    quantity = fields.get("quantity", before.quantity if before else 1)
    known = (part.positions, before.positions if before else ())
    fields["positions"] = next((marks for marks in known if len(marks) == quantity), ())
    component = editing.make_component(dict(before or assumed) | fields)
    if not before:
        return editing.with_component(unit_type, component, saved)
    if component.quantity != before.quantity:
        return editing.replace_component(unit_type, name, component, saved)
    return unit_type.model_copy(update={"components": tuple((components | {name: component}).values())})
