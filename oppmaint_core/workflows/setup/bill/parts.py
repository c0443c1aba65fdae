"""The parts of a bill of materials. A part that stands on several lines becomes one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import folded, header_key
from oppmaint_core.formatting import listing, plain_number, suggestion
from oppmaint_core.model.lifetimes.families import FAMILIES, PARAMETERS, Lifetime
from oppmaint_core.model.lifetimes.wear import WEAR_PATTERNS
from oppmaint_core.workflows.editor.editing import make_lifetime
from oppmaint_core.workflows.setup.bill.lines import Line
from oppmaint_core.workflows.setup.bill.prices import price_of_one

_PATTERNS = {folded(word): pattern for pattern in WEAR_PATTERNS for word in (pattern.key, pattern.label)}
_WEAR_IF_UNSTATED = _PATTERNS["slow"]


@dataclass(frozen=True)
class BillPart:
    """One part as the bill has it. A figure is None where the bill does not give it."""

    # The file and row of its first line, for messages.
    place: str
    # Its part number as it is written. It may be empty if there is a name.
    code: str
    name: str
    quantity: int | None = None
    cost: float | None = None
    hours: float | None = None
    # Any access cost and matched set, by the keys of a component.
    extras: Mapping[str, Any] = field(default_factory=dict)
    lifetime: Lifetime | None = None
    lifetime_is_assumed: bool = False
    # The names of what comes out first, as they are written.
    comes_after: str = ""
    included: bool = True
    # How its lines were read, where that is not plain.
    remark: str = ""

    @property
    def label(self) -> str:
        return self.name or self.code


def gather_parts(table: Table, lines: Sequence[Line]) -> list[BillPart]:
    """Make a part of each part number, in the order of the bill."""
    by_part: dict[str, list[Line]] = {}
    for line in lines:
        by_part.setdefault(folded(line.values.get("id") or line.values["name"]), []).append(line)
    return [_part(table, group) for group in by_part.values()]


def _part(table: Table, group: list[Line]) -> BillPart:
    lines = [line for line in group if not line.left_out] or group
    remarks = [lines[0].left_out]
    remarks += [
        f"Row {table.row_numbers[x.row]} is not counted. {x.left_out}" for x in group if x not in lines
    ]

    def stated(role: str) -> list[Any]:
        return list(dict.fromkeys(line.values[role] for line in lines if role in line.values))

    pieces = sum(line.values.get("quantity", 1) for line in lines)
    counted = bool(stated("quantity")) or len(lines) > 1
    if len(lines) > 1:
        remarks.append(
            f"Rows {listing([str(table.row_numbers[line.row]) for line in lines], 4)} are added up."
        )
        if len({folded(name) for name in stated("name")}) > 1:
            remarks.append(f"Also called {listing(stated('name')[1:], 3)}.")
    if len(hours := stated("disassembly_hours")) > 1:
        remarks.append("Their times differ: the longest is taken.")
    lifetime, assumed = _one_lifetime(table, lines, remarks)
    cost = _one_price(lines, remarks)
    return BillPart(
        table.place(lines[0].row),
        code=next(iter(stated("id")), ""),
        name=next(iter(stated("name")), ""),
        quantity=int(pieces) if counted and pieces == int(pieces) > 0 else None,
        cost=cost,
        hours=max(hours, default=None),
        extras={key: max(stated(key)) for key in ("access_cost", "replace_together") if stated(key)},
        lifetime=lifetime,
        lifetime_is_assumed=assumed,
        comes_after="; ".join(stated("remove_first")),
        included=not lines[0].left_out,
        remark=" ".join(filter(None, remarks)),
    )


def _one_price(lines: list[Line], remarks: list[str]) -> float | None:
    """Give the price on which the lines agree. Otherwise it stays open for the user to type."""
    readings = [price_of_one(line.values) for line in lines]
    prices = list(dict.fromkeys(price for price, _ in readings if price is not None))
    if doubt := next((doubt for _, doubt in readings if doubt), ""):
        remarks.insert(0, doubt)
    elif len(prices) > 1:
        remarks.insert(0, f"Priced at {listing(list(map(plain_number, prices)), 4)}: type the right one.")
    else:
        return next(iter(prices), None)
    return None


def _one_lifetime(table: Table, lines: list[Line], remarks: list[str]) -> tuple[Lifetime | None, bool]:
    """Give the lifetime that the lines state, if any, and whether it counts as an assumption."""
    found: tuple[Lifetime | None, bool] = None, False
    for line in lines:
        try:
            lifetime = _lifetime(line.values, remarks)
            if lifetime and found[0] not in (None, lifetime):
                raise InputError("An earlier row gives this part another lifetime. Keep one of them.")
        except InputError as error:
            raise InputError(f"{table.place(line.row)}: {error}") from None
        if lifetime:
            found = lifetime, "family" not in line.values
    return found


def _lifetime(values: Mapping[str, Any], remarks: list[str]) -> Lifetime | None:
    parameters = {key: values[key] for key in PARAMETERS if key in values}
    if "family" in values and "wear" not in values:
        if (family := header_key(values["family"])) not in FAMILIES:
            raise InputError(f'"{values["family"]}" is no lifetime family. {suggestion(family, FAMILIES)}')
        return make_lifetime({"family": family, **parameters})
    if "family" in values or set(parameters) - {"mean"}:
        raise InputError('Give either "Mean life" with "Wear", or "family" with its parameters.')
    if not (pattern := _PATTERNS.get(folded(values.get("wear", _WEAR_IF_UNSTATED.key)))):
        keys = ", ".join(pattern.key for pattern in WEAR_PATTERNS)
        raise InputError(f'"{values["wear"]}" is no wear pattern. Write one of {keys}.')
    if not parameters:
        remarks += ["Its wear pattern is not used without a mean life."] if "wear" in values else []
        return None
    remarks += [] if "wear" in values else [f'No wear pattern: "{pattern.label}" is assumed.']
    return make_lifetime({"family": "weibull", "shape": pattern.shape, **parameters})
