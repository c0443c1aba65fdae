"""The table of life data: time, failed and optionally entry, all in one unit of the user's choosing."""

from difflib import get_close_matches
from pathlib import Path

from oppmaint_core.errors import InputError
from oppmaint_core.lifetimes.life_data import LifeData
from oppmaint_core.tables.cells import header_key
from oppmaint_core.tables.options import NO_ANSWERS, ReadOptions
from oppmaint_core.tables.reader import read_table
from oppmaint_core.tables.table import Table

_ENTRY_NAMES = ("entry", "entry age", "entry time")
_COUNT_NAMES = ("count", "quantity", "frequency", "weight")
_LEAST_TIME, _MOST_TIME = 1e-50, 1e50


def read_life_data(path: str | Path, options: ReadOptions = NO_ANSWERS) -> LifeData:
    table = read_table(path, ("time", "failed", "entry"), options)
    time, failed, entry = table.require("time"), table.require("failed"), table.find(*_ENTRY_NAMES)
    _refuse_overlooked_columns(table, has_entry=entry is not None)
    if not len(table):
        raise InputError(f"{table.source}: has no rows below its header. Add a row for each part.")
    times, *late = table.numbers(time) if entry is None else table.numbers(time, entry)
    entries = [age or 0.0 for age in late[0]] if late else [0.0] * len(table)
    flags = table.flags(failed)
    for row, (age, flag, first_seen) in enumerate(zip(times, flags, entries, strict=True)):
        if flag is None:
            table.fault(row, failed, "It is empty. Write 1 for a failure, or 0.")
        elif first_seen < 0:
            table.fault(row, entry, f"{first_seen:g} is negative. Give the age when first seen, or 0.")
        elif cause := _time_fault(age, flag, first_seen):
            table.fault(row, time, cause)
    return LifeData.of([age or 0.0 for age in times], [bool(flag) for flag in flags], entries)


def _time_fault(age: float | None, failed: bool, entry: float) -> str:
    if age is None:
        return "It is empty. Give the age at failure, or when last seen working."
    if age < 0:
        return f"{age:g} is negative. Correct it or delete the row."
    if age and not _LEAST_TIME <= age <= _MOST_TIME:
        return f"{age:g} is outside {_LEAST_TIME:g} to {_MOST_TIME:g}. Correct it, or use another unit."
    if age < entry:
        return f"{age:g} is less than the entry age, {entry:g}. Correct one of them."
    if failed and age == entry:
        when = f"its entry age, {entry:g}" if entry else "age 0"
        return f"The part failed at {when}, so it was never seen working. Correct the row or delete it."
    return ""


def _refuse_overlooked_columns(table: Table, *, has_entry: bool) -> None:
    """Passing over either of these would give a plausible wrong fit."""
    headers = {header_key(name): name for name in table.headers}
    if not has_entry and (near := get_close_matches("entry", headers, n=1, cutoff=0.7)):
        raise InputError(
            f'{table.source}: is the column "{headers[near[0]]}" the entry age? If so, name it "entry"; '
            "if not, delete it."
        )
    if (column := table.find(*_COUNT_NAMES)) is not None and set(table.texts(column)) - {"1", ""}:
        raise InputError(
            f'{table.source}: the column "{table.headers[column]}" seems to count parts, but each row is '
            "read as one part. Repeat the rows, and delete the column."
        )
