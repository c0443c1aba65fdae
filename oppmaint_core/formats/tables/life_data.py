"""Reading a table of life data: a row for each part, or for each group of parts with the same life."""

from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables import suspects
from oppmaint_core.formats.tables.columns import account_for_columns
from oppmaint_core.formats.tables.options import NO_ANSWERS, ColumnQuestion, ReadOptions
from oppmaint_core.formats.tables.reader import read_table
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.typed_words import header_word
from oppmaint_core.formats.tables.values.cells import header_key, header_words
from oppmaint_core.formatting import listing, number, plain_number
from oppmaint_core.i18n import tr
from oppmaint_core.model.lifetimes.life_data import LifeData

# The usual headers of each role. A header that could mean something else is left to a question.
_NAMES = {
    "time": (
        *("time", "state end time", "end time", "time to failure", "time to f or s", "time failed", "ttf"),
        *("life", "lifetime", "exit age", "age at exit", "interval end", "upper"),
        *("durée de vie", "lebensdauer"),
    ),
    "failed": (
        "failed",
        "state f or s",
        "f or s",
        "failure",
        "event",
        "failed or suspended",
        "en panne",
        "ausgefallen",
    ),
    "censored": ("censored", "suspended", "right censored", "censuré", "zensiert"),
    "entry": (
        *("entry", "entry age", "entry time", "age at entry", "left truncation", "truncation time"),
        *("âge d'entrée", "eintrittsalter"),
    ),
    "count": (
        *("count", "number in state", "quantity", "qty", "frequency", "freq", "number of units"),
        *("effectif", "häufigkeit"),
    ),
    "inspected": (
        *("last inspected", "last inspection", "last seen working", "last good", "interval start", "lower"),
        *("dernière inspection", "letzte prüfung"),
    ),
}
ROLES = tuple(_NAMES)
# One of these is the time, if the table has no other.
_MEASURES = (
    "hours",
    "days",
    "weeks",
    "months",
    "years",
    "cycles",
    "km",
    "kilometers",
    "kilometres",
    "miles",
    "distance",
)
# Under these headers 1 may mean either outcome, so the user is asked unless the cells hold words.
_STATE_NAMES = (
    "state",
    "status",
    "outcome",
    "type",
    "censoring",
    "censoring indicator",
    "censor",
    "cens",
    "category",
)
# A header that names an earlier age has one of the first words, or is made of the second alone.
_ENTRY_WORDS = ("entry", "entered", "truncation", "truncated", "eintritt", "entree", "t0")
_EARLIER_AGE_WORDS = {
    *("start", "started", "begin", "initial", "first", "last", "previous", "left", "lower", "from"),
    *("seen", "known", "good", "ok", "working", "observed", "inspection", "check", "test", "bound", "time"),
    *("at", "of", "age", "hours", "h", "days"),
}
_FAILED_BEFORE = ("left", "leftcensored")
_FAILED_BETWEEN = ("interval", "intervalcensored")
_STATES = {
    **dict.fromkeys(("f", "fail", "failed", "failure", "exact", *_FAILED_BEFORE, *_FAILED_BETWEEN), True),
    **dict.fromkeys(("s", "suspended", "suspension", "c", "censored", "right", "rightcensored"), False),
    **dict.fromkeys(("survived", "survivor", "working", "running", "unfailed"), False),
}
_LEAST_TIME, _MOST_TIME = 1e-50, 1e50
_MOST_COUNT = 1e9


class LifeFile(NamedTuple):
    data: LifeData
    # The unit of time, such as "hours". It is empty if the file names none.
    unit: str
    # How the file was read, for the user to see.
    notes: list[str]


class _Row(NamedTuple):
    """The fields are in the order in which LifeData.of takes them."""

    time: float
    failed: bool
    entry: float
    parts: float
    last_working: float


def read_life_file(path: str | Path, options: ReadOptions = NO_ANSWERS) -> LifeFile:
    """Any unit of time will do. `options.column` says which column has a role, where its header does not."""
    chosen = (header for _, header in options.column)
    table = read_table(
        path, (*chosen, *(name for names in _NAMES.values() for name in names), *_STATE_NAMES), options
    )
    columns = _columns(table)
    if not len(table):
        raise InputError(
            tr("{file}: has no rows below its header. Add a row for each part.", file=table.source)
        )
    timed: list[str] = [role for role in ("time", "entry", "inspected") if role in columns]
    times = table.times(*(columns[role] for role in timed))
    values = dict(zip(timed, times.columns, strict=True))
    if "count" in columns:
        (values["count"],) = table.numbers(columns["count"])
    outcome = "failed" if "failed" in columns else "censored"
    words, flags = (
        table.texts(columns[outcome]),
        _failures(table, columns[outcome], inverted=outcome == "censored"),
    )
    rows = []
    for place, (word, failed) in enumerate(zip(words, flags, strict=True)):
        cells = {role: column[place] for role, column in values.items()}
        if failed is None:
            cure = (
                tr("Write 1 for a failure, or 0.")
                if outcome == "failed"
                else tr("Write 0 for a failure, or 1.")
            )
            table.fault(place, columns[outcome], " ".join([tr("It is empty."), cure]))
        try:
            rows.append(_row(cells, bool(failed), word))
        except _Fault as fault:
            table.fault(place, columns.get(fault.role, columns[outcome]), str(fault))
    return LifeFile(LifeData.of(*zip(*rows, strict=True)), times.unit.name if times.unit else "", table.notes)


def _columns(table: Table) -> dict[str, int]:
    """Find the column of each role, and ask about any other column that seems to matter."""
    found = {
        role: table.column_for(role, *names, timed=role in ("time", "entry", "inspected"))
        for role, names in _NAMES.items()
    }
    if found["time"] is None:
        measures = {table.column_for("time", name) for name in _MEASURES} - {None}
        found["time"] = measures.pop() if len(measures) == 1 else None
    if found["failed"] is not None and found["censored"] is not None:
        _keep_one_outcome(table, found)
    elif found["failed"] is None and found["censored"] is None:
        found["failed"] = _state_column(table)
    for role, column in (
        ("time", found["time"]),
        ("failed", found["censored"] if found["failed"] is None else found["failed"]),
    ):
        if column is None:
            table.check_header_code_page()
            raise InputError(
                tr(
                    '{file}: has no column "{name}". Its columns are {headers}. '
                    "Correct its name, or say which it is with --column {role}=HEADER.",
                    file=table.source,
                    name=header_word(role),
                    role=role,
                    headers=listing(table.headers, 12),
                )
            )
    columns = {role: column for role, column in found.items() if column is not None}
    if len(set(columns.values())) < len(columns):
        raise InputError(
            tr("{file}: one column is given two roles. Give each role its own.", file=table.source)
        )
    starts = ("entry", "inspected")
    precedes_the_time = partial(_precedes, columns["time"])
    doubts = [
        suspects.counts("count"),
        suspects.entry_ages(*starts)._replace(is_evidence=precedes_the_time),
        suspects.intervals(*starts)._replace(is_evidence=precedes_the_time),
        suspects.time_units(True),
        suspects.mixed_models(),
    ]
    account_for_columns(table, columns.values(), doubts)
    return columns


def _precedes(time: int, table: Table, column: int) -> bool:
    """Tell whether a column can be earlier ages of the same parts: named as ages, and none after the time."""
    words = header_words(table.headers[column])
    says_entry = any(get_close_matches(word, _ENTRY_WORDS, cutoff=0.85) for word in words)
    if not says_entry and (
        words == ["age"] or not suspects.has_only_words(table, column, _EARLIER_AGE_WORDS)
    ):
        return False
    try:
        pairs = zip(*table.times(column, time).columns, strict=True)
    except InputError:
        return False
    return all(earlier <= later for earlier, later in pairs if earlier is not None and later is not None)


def _keep_one_outcome(table: Table, found: dict[str, int | None]) -> None:
    """Keep one of "failed" and "censored". Unless they are opposites, refuse them: they may hold counts."""
    chosen = dict(table.options.column)
    if ("failed" in chosen) == ("censored" in chosen):
        failed, censored = (
            table.collecting().flags(column)
            for column in (found["failed"], found["censored"])
            if column is not None
        )
        if any({one, other} != {True, False} for one, other in zip(failed, censored, strict=True)):
            raise InputError(
                tr(
                    "{file}: it has a column of failed and one of suspended parts. "
                    'Give failures and suspensions their own rows, with one column "failed" of 1 or 0 and '
                    'one column "count".',
                    file=table.source,
                )
            )
    found["failed" if "censored" in chosen and "failed" not in chosen else "censored"] = None


def _state_column(table: Table) -> int | None:
    for name in _STATE_NAMES:
        if (column := table.column_for("failed", name)) is not None:
            if any(header_key(word) in _STATES for word in table.texts(column)):
                return column
            header = table.headers[column]
            question = tr(
                '{file}: does 1 in the column "{header}" mean failed, or censored?',
                file=table.source,
                header=header,
            )
            raise ColumnQuestion(question, header, ("failed", "censored"))
    return None


def _failures(table: Table, column: int, *, inverted: bool) -> list[bool | None]:
    """Read words such as F and S, or else 1 and 0. With `inverted`, 1 marks a part that did not fail."""
    if not any(header_key(word) in _STATES for word in set(table.texts(column))):
        return [flag if flag is None else flag != inverted for flag in table.flags(column)]

    def state(word: str) -> bool:
        if header_key(word) not in _STATES:
            raise InputError(
                tr('"{word}" is neither F (failed) nor S (suspended). Write one of these.', word=word[:60])
            )
        return _STATES[header_key(word)]

    return table.words(column, state)


class _Fault(Exception):
    def __init__(self, role: str, cause: str) -> None:
        super().__init__(cause)
        self.role = role


def _row(cells: dict[str, float | None], failed: bool, state: str) -> _Row:
    age, entry, inspected, parts = (
        cells["time"],
        cells.get("entry") or 0.0,
        cells.get("inspected"),
        cells.get("count", 1.0),
    )
    if age is None and not failed:
        age = inspected  # an interval with no end
    if age is None:
        raise _Fault("time", tr("It is empty. Give the age at failure, or when last seen working."))
    if entry < 0:
        raise _Fault(
            "entry", tr("{age} is negative. Give the age when first seen, or 0.", age=plain_number(entry))
        )
    if cause := _time_fault(age, failed, entry):
        raise _Fault("time", cause)
    if parts is None or not (0 <= parts <= _MOST_COUNT and parts.is_integer()):
        raise _Fault(
            "count",
            tr("Give the number of parts: a whole number from 0 to {most}.", most=number(_MOST_COUNT)),
        )
    if inspected is None:
        if header_key(state) in _FAILED_BETWEEN:
            raise _Fault(
                "inspected", tr('The part failed in an interval. Give its start under "last inspected".')
            )
        inspected = age
    if not 0 <= inspected <= age:
        raise _Fault(
            "inspected",
            tr(
                "{start} is not between 0 and the time, {time}. Correct one of them.",
                start=plain_number(inspected),
                time=plain_number(age),
            ),
        )
    return _Row(age, failed, entry, parts, 0.0 if header_key(state) in _FAILED_BEFORE else inspected)


def _time_fault(age: float, failed: bool, entry: float) -> str:
    if age < 0:
        return tr("{age} is negative. Correct it or delete the row.", age=plain_number(age))
    if age and not _LEAST_TIME <= age <= _MOST_TIME:
        return tr(
            "{age} is outside {least} to {most}. Correct it, or use another unit.",
            age=plain_number(age),
            least=plain_number(_LEAST_TIME),
            most=plain_number(_MOST_TIME),
        )
    if age < entry:
        return tr(
            "{age} is less than the entry age, {entry}. Correct one of them.",
            age=plain_number(age),
            entry=plain_number(entry),
        )
    if failed and age == entry:
        if entry:
            return tr(
                "The part failed at its entry age, {age}, so it was never seen working. "
                "Correct the row or delete it.",
                age=plain_number(age),
            )
        return tr("The part failed at age 0, so it was never seen working. Correct the row or delete it.")
    return ""
