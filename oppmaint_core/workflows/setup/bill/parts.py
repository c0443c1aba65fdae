"""The parts of a bill of materials. A part that stands on several lines becomes one."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.typed_words import cell_word
from oppmaint_core.formats.tables.values.cells import folded, header_key
from oppmaint_core.formatting import listing, plain_number, suggestion
from oppmaint_core.i18n import tr
from oppmaint_core.model.lifetimes.families import FAMILIES, PARAMETERS, Lifetime
from oppmaint_core.model.lifetimes.wear import FAMILY_LABELS, WEAR_PATTERNS
from oppmaint_core.model.unit_type import MAX_PIECES
from oppmaint_core.workflows.editor.editing import make_lifetime
from oppmaint_core.workflows.editor.positions import marks_in
from oppmaint_core.workflows.setup.bill.lines import BillLine
from oppmaint_core.workflows.setup.bill.prices import price_of_one
from oppmaint_core.workflows.setup.bill.products import Usage
from oppmaint_core.workflows.setup.bill.vocabulary import OTHER_FAMILY_NAMES, WEAR

_PATTERNS = {
    header_key(word): pattern
    for pattern in WEAR_PATTERNS
    for word in (pattern.key, pattern.label, *WEAR[pattern.key])
}
_FAMILIES = {
    header_key(word): family for family in FAMILIES for word in (family, *OTHER_FAMILY_NAMES.get(family, ()))
}
_WEAR_IF_UNSTATED = _PATTERNS["slow"]
_LONGEST_NAME, _LONGEST_MARK = 200, 64
# An id is made of the start of a name, which must therefore leave room for the value.
_LONGEST_BEFORE_VALUE = 36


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
    # Its `BillLine.key`, and the keys of the assemblies around it, innermost first.
    key: str = ""
    within: tuple[str, ...] = ()
    # A mark for each piece, or none at all.
    positions: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return self.name or self.code


def gather_parts(table: Table, usages: Sequence[Usage]) -> list[BillPart]:
    """Make a part of each part number, in the order of the bill."""
    by_part: dict[str, list[Usage]] = {}
    for usage in _without_second_listing(usages):
        by_part.setdefault(usage.line.key, []).append(usage)
    parts = [_part(table, group) for group in by_part.values()]
    # Parts without a number are known by their names, which must then differ.
    for role in ("footprint", "positions"):
        uses = Counter(folded(part.name) for part in parts if not part.code)
        for at, part in enumerate(parts):
            if not part.code and uses[folded(part.name)] > 1:
                detail = marks_in(by_part[part.key][0].line.values.get(role, "").rpartition(":")[2])[:1]
                parts[at] = replace(part, name=" ".join([part.name, *detail])[:_LONGEST_NAME])
    return parts


def _without_second_listing(usages: Sequence[Usage]) -> Sequence[Usage]:
    """Count each piece once where a whole board is listed twice, as KiCad lists it singly and in groups."""
    marks = [marks_in(usage.line.values.get("positions", "")) for usage in usages]
    uses = Counter((usage.line.key, mark) for usage, own in zip(usages, marks, strict=True) for mark in own)
    if set(uses.values()) != {2} or not all(marks) or any(usage.path for usage in usages):
        return usages
    kept, seen = [], set[str]()
    for usage, own in zip(usages, marks, strict=True):
        kept.append(
            usage._replace(left_out=tr("Its positions are listed above.")) if seen.issuperset(own) else usage
        )
        seen.update(own)
    return kept


def _part(table: Table, group: list[Usage]) -> BillPart:
    usages = [usage for usage in group if not usage.left_out] or group
    lines = [usage.line for usage in usages]
    remarks = [usages[0].left_out]
    for usage in group if not usages[0].left_out else ():
        if usage.left_out:
            remarks += [
                tr("Row {row} is not counted.", row=table.row_numbers[usage.line.row]),
                usage.left_out,
            ]

    def stated(role: str) -> list[Any]:
        return list(dict.fromkeys(line.values[role] for line in lines if role in line.values))

    pieces = sum(usage.pieces for usage in usages)
    counted = bool(stated("quantity")) or pieces > 1
    if len(rows := list(dict.fromkeys(str(table.row_numbers[line.row]) for line in lines))) > 1:
        remarks.append(tr("Rows {rows} are added up.", rows=listing(rows, 4)))
        if len({folded(name) for name in stated("name")}) > 1:
            remarks.append(tr("Also called {names}.", names=listing(stated("name")[1:], 3)))
    if len(hours := stated("disassembly_hours")) > 1:
        remarks.append(tr("Their times differ: the longest is taken."))
    lifetime, assumed = _one_lifetime(table, lines, remarks)
    cost, within, positions = (
        _one_price(lines, remarks),
        _within(usages, remarks),
        _positions(usages, remarks),
    )
    return BillPart(
        table.place(lines[0].row),
        code=next(iter(stated("id")), ""),
        name=_name(next(iter(stated("name")), ""), next(iter(stated("value")), ""), bool(stated("id"))),
        quantity=int(pieces) if counted and pieces == int(pieces) > 0 else None,
        cost=cost,
        hours=max(hours, default=None),
        extras={key: max(stated(key)) for key in ("access_cost", "replace_together") if stated(key)},
        lifetime=lifetime,
        lifetime_is_assumed=assumed,
        comes_after="; ".join(stated("remove_first")),
        included=not usages[0].left_out,
        remark=" ".join(filter(None, remarks)),
        key=lines[0].key,
        within=within,
        positions=positions,
    )


def _name(description: str, value: str, has_number: bool) -> str:
    """Add the electrical value to a description such as "Capacitor", if no part number tells it apart."""
    if value and not (description and has_number) and folded(value) not in folded(description).split():
        description = f"{description[:_LONGEST_BEFORE_VALUE].strip()} {value}".strip()
    return description[:_LONGEST_NAME]


def _within(usages: list[Usage], remarks: list[str]) -> tuple[str, ...]:
    """Give the assemblies that hold all of a part's pieces.

    A log names a part by its number alone, so its pieces stay one component even in different assemblies.
    """
    places = [[holder.line.key for holder in reversed(usage.path)] for usage in usages]
    shared = tuple(key for key in places[0] if all(key in place for place in places))
    if any(len(place) > len(shared) for place in places):
        remarks.append(tr("It is in several assemblies, so swapping one of them is not taken to renew it."))
    elif shared and not usages[0].left_out:
        holder = usages[0].path[-1].line.values
        remarks.append(tr("Inside {assembly}.", assembly=holder.get("name") or holder.get("id", "")))
    return shared


def _positions(usages: list[Usage], remarks: list[str]) -> tuple[str, ...]:
    """Give a mark for each piece. Where marks repeat, each gets its assembly's mark in front, as in A2/C1."""
    listed = [marks_in(usage.line.values.get("positions", "")) for usage in usages]
    pieces = sum(usage.pieces for usage in usages)
    if not any(listed) or usages[0].left_out or pieces > MAX_PIECES:
        return ()
    plain = [mark for marks in listed for mark in marks]
    full = [
        mark for usage, marks in zip(usages, listed, strict=True) for mark in _with_outer_marks(usage, marks)
    ]
    for marks in (plain, full):
        is_one_each = len({mark.casefold() for mark in marks}) == len(marks) == pieces
        if is_one_each and all(len(mark) <= _LONGEST_MARK for mark in marks):
            return tuple(marks)
    remarks.append(tr("Its positions do not match its quantity, and are not used."))
    return ()


def _with_outer_marks(usage: Usage, marks: list[str]) -> list[str]:
    """Repeat a line's marks for each piece of its assemblies. An assembly without marks is numbered."""
    if not marks or len(marks) * math.prod(holder.quantity for holder in usage.path) != usage.pieces:
        return []
    outer = []
    for holder in usage.path:
        own = marks_in(holder.line.values.get("positions", ""))
        numbers = [str(number + 1) for number in range(int(holder.quantity))]
        outer.append(own if len(own) == holder.quantity else numbers)
    return ["/".join(path) for path in product(*outer, marks)]


def _one_price(lines: list[BillLine], remarks: list[str]) -> float | None:
    """Give the price on which the lines agree. Otherwise it stays open for the user to type."""
    readings = [price_of_one(line.values) for line in lines]
    prices = list(dict.fromkeys(price for price, _ in readings if price is not None))
    if doubt := next((doubt for _, doubt in readings if doubt), ""):
        remarks.insert(0, doubt)
    elif len(prices) > 1:
        remarks.insert(
            0,
            tr("Priced at {prices}: type the right one.", prices=listing(list(map(plain_number, prices)), 4)),
        )
    else:
        return next(iter(prices), None)
    return None


def _one_lifetime(table: Table, lines: list[BillLine], remarks: list[str]) -> tuple[Lifetime | None, bool]:
    """Give the lifetime that the lines state, if any, and whether it counts as an assumption."""
    found: tuple[Lifetime | None, bool] = None, False
    for line in lines:
        try:
            lifetime = _lifetime(line.values, remarks)
            if lifetime and found[0] not in (None, lifetime):
                raise InputError(tr("An earlier row gives this part another lifetime. Keep one of them."))
        except InputError as error:
            raise InputError(f"{table.place(line.row)}: {error}") from None
        if lifetime:
            found = lifetime, "family" not in line.values
    return found


def _lifetime(values: Mapping[str, Any], remarks: list[str]) -> Lifetime | None:
    parameters = {key: values[key] for key in PARAMETERS if key in values}
    if "family" in values and "wear" not in values:
        if not (family := _FAMILIES.get(header_key(values["family"]))):
            fault = tr('"{word}" is no lifetime family.', word=values["family"])
            raise InputError(f"{fault} {suggestion(values['family'], map(tr, FAMILY_LABELS.values()))}")
        return make_lifetime({"family": family, **parameters})
    if "family" in values or set(parameters) - {"mean"}:
        raise InputError(tr('Give either "Mean life" with "Wear", or "family" with its parameters.'))
    if not (pattern := _PATTERNS.get(header_key(values.get("wear", _WEAR_IF_UNSTATED.key)))):
        keys = ", ".join(cell_word(pattern.key) for pattern in WEAR_PATTERNS)
        raise InputError(
            tr('"{word}" is no wear pattern. Write one of {keys}.', word=values["wear"], keys=keys)
        )
    if not parameters:
        remarks += [tr("Its wear pattern is not used without a mean life.")] if "wear" in values else []
        return None
    remarks += (
        []
        if "wear" in values
        else [tr('No wear pattern: "{pattern}" is assumed.', pattern=tr(pattern.label))]
    )
    return make_lifetime({"family": "weibull", "shape": pattern.shape, **parameters})
