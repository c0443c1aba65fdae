"""The units table: for each unit, what failed and every component's age."""

from collections.abc import Iterator
from pathlib import Path

from oppmaint_core.errors import InputError
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.tables.age_columns import age_columns, piece_age_columns
from oppmaint_core.tables.component_names import ComponentNames
from oppmaint_core.tables.options import NO_ANSWERS, ReadOptions
from oppmaint_core.tables.reader import read_table
from oppmaint_core.tables.table import Table

__all__ = ["SERIAL_NAMES", "age_columns", "piece_age_columns", "read_units"]

SERIAL_NAMES = ("serial", "serial number", "serial no", "serial nr", "s/n", "seriennummer", "numéro de série")
_FAILED_NAMES = ("failed", "failed components", "failed parts")
_AGE_NAMES = ("age", "age days", "days")


def read_units(path: str | Path, unit_type: UnitType, options: ReadOptions = NO_ANSWERS) -> list[UnitState]:
    """Complete states, from a table with a row for each unit or a row for each component."""
    expected = (*SERIAL_NAMES, *_FAILED_NAMES, "component", *_AGE_NAMES, *unit_type.ids)
    table = read_table(path, expected, options)
    serial, failed = table.require(*SERIAL_NAMES), table.require(*_FAILED_NAMES)
    if not len(table):
        raise InputError(f"{path}: has a header but no units. Add a row for each.")
    by_component = table.find("component") is not None and table.find(*_AGE_NAMES) is not None
    read = _row_per_component if by_component else _row_per_unit
    states = []
    for row, state in read(table, unit_type, table.serials(serial), failed):
        try:
            state.check(unit_type)
        except InputError as error:
            table.fault(row, None, str(error))
        states.append(state)
    return states


def _row_per_unit(
    table: Table, unit_type: UnitType, serials: list[str], failed_column: int
) -> Iterator[tuple[int, UnitState]]:
    columns = age_columns(table, unit_type)
    if len(columns) < len(unit_type.ids):
        table.check_code_page(f"{table.source}, header", table.headers)
    failed = table.words(failed_column, ComponentNames(unit_type).ids)
    ages = dict(zip(columns, table.ages(*columns.values()), strict=True))
    for row, serial in enumerate(serials):
        known = {name: age for name, column in ages.items() if (age := column[row]) is not None}
        yield row, UnitState(ages=known, failed=frozenset(failed[row] or ()), serial=serial)


def _row_per_component(
    table: Table, unit_type: UnitType, serials: list[str], failed_column: int
) -> Iterator[tuple[int, UnitState]]:
    component_column = table.require("component")
    components = table.words(component_column, ComponentNames(unit_type).ids)
    failed, (ages,) = table.flags(failed_column), table.ages(table.require(*_AGE_NAMES))
    units: dict[str, dict[str, int]] = {}
    for row, (serial, named) in enumerate(zip(serials, components, strict=True)):
        if not serial or not named:
            table.fault(row, None, "The serial or the component is missing. Give both in every row.")
        rows = units.setdefault(serial.casefold(), {})
        for name in named or ():
            if rows.setdefault(name, row) != row:
                cause = f"{name} of {serial} is in row {table.row_numbers[rows[name]]} too. Delete one."
                table.fault(row, component_column, cause)
    for rows in units.values():
        first = min(rows.values())
        known = {name: age for name, row in rows.items() if (age := ages[row]) is not None}
        broken = frozenset(name for name, row in rows.items() if failed[row])
        yield first, UnitState(ages=known, failed=broken, serial=serials[first])
