"""Components from a spreadsheet. A row with a known id changes that component; any other adds one."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from oppmaint_core.editor.editing import FIELD_LABELS, add_component, changed, id_from_name, make_component
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import listing, suggestion
from oppmaint_core.forms.typed_values import check_life_has_unit
from oppmaint_core.lifetimes.families import FAMILIES, Lifetime
from oppmaint_core.lifetimes.wear import WEAR_PATTERNS
from oppmaint_core.model.unit_type import MAX_COMPONENTS, UnitType
from oppmaint_core.tables.cells import as_text, folded, header_key
from oppmaint_core.tables.component_names import ComponentNames
from oppmaint_core.tables.table import Table

_COLUMNS = {
    "id": ("id", "component id", "code", "ref"),
    "name": ("name", "component", "description"),
    "cost": ("cost", "price"),
    "disassembly_hours": ("disassembly_hours", "hours to take out", "hours"),
    "remove_first": ("remove_first", "comes out first"),
    "mean": ("mean life", "mean"),
    "wear": ("wear", "wear pattern"),
    "family": ("family",),
    **{name: (name,) for name in ("shape", "scale", "mu", "sigma")},
}
COLUMN_NAMES = tuple(name for names in _COLUMNS.values() for name in names)
_CURRENCY_SIGNS = {"EUR": "€", "USD": "$", "CAD": "$", "AUD": "$", "GBP": "£", "JPY": "¥", "CNY": "¥"}
_PARAMETERS = ("mean", "shape", "scale", "mu", "sigma")
_NUMBERS = ("cost", "disassembly_hours", "shape", "scale", "mu", "sigma")
_SHAPES = {folded(word): pattern.shape for pattern in WEAR_PATTERNS for word in (pattern.key, pattern.label)}

Row = Mapping[str, Any]


def unused_columns(table: Table) -> list[str]:
    used = {table.find(*names) for names in _COLUMNS.values()}
    return [header for column, header in enumerate(table.headers) if column not in used]


def merge_components(
    table: Table, unit_type: UnitType, saved: UnitType | None, fallback: Lifetime | None = None
) -> UnitType:
    """All rows or none. An empty cell keeps what is there; a new row with no lifetime gets `fallback`."""
    if not 0 < len(table) <= MAX_COMPONENTS:
        raise InputError(f"{table.source}: needs a header and 1 to {MAX_COMPONENTS} rows below it.")
    rows = _filled_cells(_without_currency(table, unit_type.currency))
    ids: list[str] = []
    for number, row in enumerate(rows):
        with _at(table, number):
            name = _id_of(row, unit_type)
            if name in ids:
                raise InputError(
                    f'"{name}" is in row {table.row_numbers[ids.index(name)]} too. List it once.'
                )
            unit_type = _merge_row(row, name, unit_type, saved, fallback)
            ids.append(name)
    # Links come second, since a row may name one further down.
    components, names = unit_type.by_id(), ComponentNames(unit_type)
    for number, (name, row) in enumerate(zip(ids, rows, strict=True)):
        if "remove_first" in row:
            with _at(table, number):
                links = names.ids(row["remove_first"])
            components[name] = components[name].model_copy(update={"remove_first": links})
    return changed(unit_type, components=tuple(components.values()))


@contextmanager
def _at(table: Table, row: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        unused = f" Columns not understood: {listing(names)}." if (names := unused_columns(table)) else ""
        raise InputError(f"{table.place(row)}: {error}{unused}") from None


def _without_currency(table: Table, currency: str) -> Table:
    """Excel copies a price as it shows it. Another currency's sign stays, and is refused."""
    if (column := table.find(*_COLUMNS["cost"])) is None or not currency:
        return table
    own = f"{re.escape(currency)}|{re.escape(_CURRENCY_SIGNS.get(currency.upper(), currency))}"
    sign = re.compile(rf"^({own})\s*(?=\d)|(?<=\d)\s*({own})$", re.IGNORECASE)
    prices = [sign.sub("", cell) if isinstance(cell, str) else cell for cell in table.columns[column]]
    return replace(table, columns=[*table.columns[:column], prices, *table.columns[column + 1 :]])


def _filled_cells(table: Table) -> list[Row]:
    found = {key: column for key, names in _COLUMNS.items() if (column := table.find(*names)) is not None}
    if "name" not in found:
        table.require(*_COLUMNS["id"])
    numeric = [key for key in _NUMBERS if key in found]
    values: dict[str, list[Any]] = dict(
        zip(numeric, table.numbers(*(found[k] for k in numeric)), strict=True)
    )
    for key, column in found.items():
        if key not in values:
            values[key] = table.ages(column)[0] if key == "mean" else table.texts(column)
    for row, days in enumerate(values.get("mean", ())):
        with _at(table, row):
            check_life_has_unit(as_text(table.columns[found["mean"]][row]), days or 0)
    return [
        {key: cells[row] for key, cells in values.items() if cells[row] not in (None, "")}
        for row in range(len(table))
    ]


def _id_of(row: Row, unit_type: UnitType) -> str:
    if not (name := row.get("id")):
        if "name" not in row:
            raise InputError("It has neither an id nor a name. Give one.")
        same_name = (c.id for c in unit_type.components if folded(c.name) == folded(row["name"]))
        name = next(same_name, id_from_name(row["name"]))
    return unit_type.current_ids().get(name.casefold(), str(name))


def _merge_row(
    row: Row, name: str, unit_type: UnitType, saved: UnitType | None, fallback: Lifetime | None
) -> UnitType:
    components = unit_type.by_id()
    fields = {key: row[key] for key in ("name", "cost", "disassembly_hours") if key in row} | _lifetime(row)
    if before := components.get(name):
        components[name] = make_component(dict(before) | fields)
        return unit_type.model_copy(update={"components": tuple(components.values())})
    for key in ("cost", "disassembly_hours"):
        if key not in fields:
            raise InputError(f'A new component needs a figure in the column "{FIELD_LABELS[key]}".')
    if "lifetime" not in fields and not fallback:
        raise InputError('A new component needs "Mean life" and "Wear", or a lifetime to assume.')
    assumed = {"lifetime": fallback, "lifetime_source": "assumed"}
    return add_component(unit_type, make_component({"id": name} | assumed | fields), saved)


def _lifetime(row: Row) -> dict[str, Any]:
    """The component's lifetime fields; none if the row says nothing of its life."""
    parameters = {key: row[key] for key in _PARAMETERS if key in row}
    if "family" in row and "wear" not in row:
        if (family := header_key(row["family"])) not in FAMILIES:
            raise InputError(f'"{row["family"]}" is no lifetime family. {suggestion(family, FAMILIES)}')
        return {"lifetime": {"family": family, **parameters}, "lifetime_source": "given"}
    if not parameters and "wear" not in row:
        return {}
    if "wear" not in row or "family" in row or set(parameters) != {"mean"}:
        raise InputError('Give either "Mean life" with "Wear", or "family" with its parameters.')
    if (shape := _SHAPES.get(folded(row["wear"]))) is None:
        keys = [pattern.key for pattern in WEAR_PATTERNS]
        raise InputError(f'"{row["wear"]}" is no wear pattern. Write one of {", ".join(keys)}.')
    return {"lifetime": {"family": "weibull", "shape": shape, **parameters}, "lifetime_source": "assumed"}
