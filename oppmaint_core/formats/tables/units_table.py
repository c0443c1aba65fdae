"""The units table: for each unit, what failed and the age of every piece."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables import suspects
from oppmaint_core.formats.tables.age_columns import age_columns
from oppmaint_core.formats.tables.columns import account_for_columns
from oppmaint_core.formats.tables.options import NO_ANSWERS, ReadOptions
from oppmaint_core.formats.tables.reader import read_table
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.component_names import ComponentNames
from oppmaint_core.formatting import listing
from oppmaint_core.i18n import tr
from oppmaint_core.model.pieces import pieces_by_position
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType

SERIAL_NAMES = ("serial", "serial number", "serial no", "serial nr", "s/n", "seriennummer", "numéro de série")
FAILED_NAMES = (
    *("failed", "failed components", "failed parts", "failed component", "failed part"),
    *("en panne", "ausgefallen"),
)
# The usual headers of each role's column.
_HEADERS = {
    "serial": SERIAL_NAMES,
    "failed": FAILED_NAMES,
    "must_replace": ("must replace",),
    "out_of_stock": ("out of stock",),
    "component": ("component", "composant", "bauteil"),
    "age": ("age", "age days", "days", "hours", "years", "alter"),
}
ROLES = tuple(_HEADERS)
# These roles mark pieces, and are named as UnitState's fields are.
_MARKS = ("failed", "must_replace", "out_of_stock")


class UnitsTable(NamedTuple):
    states: list[UnitState]
    # What the user should know about how the file was read.
    notes: list[str]


class _Unit(NamedTuple):
    first_row: int
    serial: str
    ages: dict[str, float]
    # For each role in _MARKS, the components and pieces that it names.
    marked: dict[str, set[str]]


def read_units(path: str | Path, unit_type: UnitType, options: ReadOptions = NO_ANSWERS) -> list[UnitState]:
    """Give the states alone, for a file of the program's own. Show a user's file with its notes."""
    return read_units_table(path, unit_type, options).states


def read_units_table(path: str | Path, unit_type: UnitType, options: ReadOptions = NO_ANSWERS) -> UnitsTable:
    """Read complete states from a table with a row for each unit, or a row for each component."""
    usual = [name for names in _HEADERS.values() for name in names]
    table = read_table(path, [*usual, *unit_type.ids, *unit_type.piece_ids], options)
    serial = table.column_for("serial", *SERIAL_NAMES)
    serial = table.require(*SERIAL_NAMES) if serial is None else serial
    marks = {role: _marking_columns(table, role, unit_type) for role in _MARKS}
    marks["failed"] = marks["failed"] or [table.require("failed")]
    if not len(table):
        raise InputError(tr("{file}: has a header but no units. Add a row for each.", file=path))

    component = table.column_for("component", *_HEADERS["component"])
    age = None if component is None else table.column_for("age", *_HEADERS["age"], timed=True)
    marking = [column for columns in marks.values() for column in columns]
    if component is not None and age is not None:
        table = table.filled_down([serial])
        _account(table, unit_type, [serial, component, age, *marking], [component], ())
        units = _row_per_component(table, unit_type, serial, component, age, marks)
    else:
        ages = age_columns(table, unit_type)
        _account(table, unit_type, [serial, *ages.values(), *marking], marking, ("failed",))
        units = _row_per_unit(table, unit_type, serial, ages, marks)
    states = [_state(table, unit_type, unit) for unit in units]
    if repeated := [name for name, rows in Counter(s.serial for s in states if s.serial).items() if rows > 1]:
        table.note(
            tr("Rows with the same serial were decided separately: {serials}.", serials=listing(repeated, 4))
        )
    return UnitsTable(states, table.notes)


def _marking_columns(table: Table, role: str, unit_type: UnitType) -> list[int]:
    """Find all of a role's columns, such as "failed" and "failed 2", and those that the user chose for it."""
    chosen = [table.require(header) for chosen, header in table.options.column if chosen == role and header]
    names = ComponentNames(unit_type)
    usual = [column for column in table.find_all(*_HEADERS[role]) if not names.find(table.headers[column])]
    return sorted({*chosen, *usual})


def _account(
    table: Table, unit_type: UnitType, used: list[int], naming: list[int], roles: tuple[str, ...]
) -> None:
    # A count cannot make a row's decision wrong, since pieces are named one by one.
    counts = suspects.counts()._replace(is_evidence=lambda table, column: False)
    doubts = [suspects.parts(unit_type, naming, roles), suspects.time_units(), counts]
    account_for_columns(table, used, [*doubts, suspects.other_models(unit_type.part_number)])


def _serials(table: Table, column: int) -> list[str]:
    """Read the serials. Here they only label the decisions, so a strange one does not stop a command."""
    try:
        return table.serials(column)
    except InputError as error:
        if table.options.round_serials == "filler":
            raise
        texts = table.texts(column)
        table.doubt(error, tr("The serials were taken as they are written."))
        return texts


def _state(table: Table, unit_type: UnitType, unit: _Unit) -> UnitState:
    shared = {
        piece: unit.ages[component.id]
        for component in unit_type.components
        if component.id in unit.ages
        for piece in component.piece_ids
    }
    # A piece's own age wins over its component's.
    components = set(unit_type.ids)
    ages = shared | {name: days for name, days in unit.ages.items() if name not in components}
    state = UnitState.model_validate({"serial": unit.serial, "ages": ages, **unit.marked})
    try:
        state.check(unit_type)
    except InputError as error:
        table.check_header_code_page()
        table.fault(unit.first_row, None, str(error))
    return state


def _row_per_unit(
    table: Table, unit_type: UnitType, serial: int, age_of: dict[str, int], marks: dict[str, list[int]]
) -> list[_Unit]:
    ids = ComponentNames(unit_type, pieces_by_position(unit_type)).ids
    lists = [(role, table.words(column, ids)) for role, columns in marks.items() for column in columns]
    ages = dict(zip(age_of, table.ages(*age_of.values()), strict=True))
    units: list[_Unit] = []
    for row, name in enumerate(_serials(table, serial)):
        known = {piece: days for piece, column in ages.items() if (days := column[row]) is not None}
        # Further failed parts may stand on rows of their own, below empty or merged cells.
        is_merged = table.has_merged_rows and units and (name, known) == (units[-1].serial, units[-1].ages)
        if not (is_merged or (units and not name and not known)):
            units.append(_Unit(row, name, known, {role: set() for role in marks}))
        for role, cells in lists:
            units[-1].marked[role].update(cells[row] or ())
    return units


def _row_per_component(
    table: Table, unit_type: UnitType, serial: int, component: int, age: int, marks: dict[str, list[int]]
) -> list[_Unit]:
    flags = [(role, table.flags(column)) for role, columns in marks.items() for column in columns]
    serials, (ages,) = _serials(table, serial), table.ages(age)
    units: dict[str, _Unit] = {}
    for row, name in _named_once(table, unit_type, serials, component):
        unit = units.setdefault(
            serials[row].casefold(), _Unit(row, serials[row], {}, {role: set() for role in marks})
        )
        if (days := ages[row]) is not None:
            unit.ages[name] = days
        for role in (role for role, cells in flags if cells[row]):
            unit.marked[role].add(name)
    return list(units.values())


def _named_once(
    table: Table, unit_type: UnitType, serials: list[str], column: int
) -> Iterator[tuple[int, str]]:
    """Yield each row with each component or piece that it names. A unit may name it only once."""
    first_rows: dict[tuple[str, str], int] = {}
    several = {component.id for component in unit_type.components if component.quantity > 1}
    for row, (serial, names) in enumerate(
        zip(serials, table.words(column, ComponentNames(unit_type).ids), strict=True)
    ):
        if not serial or not names:
            table.fault(row, None, tr("The serial or the component is missing. Give both in every row."))
        for name in names or ():
            if (first := first_rows.setdefault((serial.casefold(), name), row)) != row:
                fault = tr(
                    "{name} of {serial} is in row {row} too.",
                    name=name,
                    serial=serial,
                    row=table.row_numbers[first],
                )
                cure = (
                    tr("Name the pieces {name}#1, {name}#2 and so on.", name=name)
                    if name in several
                    else tr("Delete one.")
                )
                table.fault(row, column, f"{fault} {cure}")
            yield row, name
