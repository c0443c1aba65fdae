"""This recognises the form of a history file, and its columns, by their headers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from oppmaint_core.formats.tables import suspects
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import as_text, folded, header_key
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.history.importing.reading.forms import (
    CAUSE_OF,
    HEADERS,
    JOB_HEADERS,
    LIST_ROLES,
    REQUIRED_ROLES,
    ROLES,
    VAGUE_CAUSE_OF,
    Form,
    headers_of,
)
from oppmaint_core.history.importing.reading.mapping import Layout, header_stem
from oppmaint_core.model.unit_type import UnitType

_MOST_CAUSE_WORDS = 12
# Under one of these, a column says why a part was replaced even if some of its words need explaining.
_CAUSE_HEADERS = ("reason", "cause", "event", "replacement", "preventive", "why", "grund", "motif")


def guess_layout(
    table: Table, chosen: Mapping[str, str] | None = None, every_row: str = "", form: Form | None = None
) -> Layout:
    """Find the columns by their headers, around those that the user has `chosen`."""
    columns = dict(chosen or {})
    form = form or _guess_form(table, columns, every_row)
    for role in ROLES[form]:
        if role in columns:
            continue
        free = _free_columns(table, columns)
        if (form, role) == ("jobs", "event"):
            found = next((column for column in free if _gives_causes(table, column)), None)
        elif role == "days":  # its header may name a unit of time
            found = table.find(*HEADERS[role], timed=True)
            found = found if found in free else None
        else:
            found = _best(table, free, headers_of(form, role), numbered=role in (*LIST_ROLES, "quantity"))
        if found is not None:
            columns[role] = table.headers[found]
            if role in REQUIRED_ROLES[form] and role not in LIST_ROLES:
                table.find(columns[role])  # refuses two columns of this name
    if form == "stays" and not columns.get("component") and "quantity" not in (chosen or {}):
        columns.pop("quantity", None)  # it could be the quantity of either list
    return Layout(form, columns, every_row)


def with_usual_lists(table: Table, layout: Layout, unit_type: UnitType) -> Layout:
    """Read a chosen column of parts beside the one with the usual header, if that one has further parts."""
    columns = dict(layout.columns)
    for role, header in table.options.column:
        if role in LIST_ROLES and header and columns.get(role) == header:
            usual = _best(table, _free_columns(table, columns), headers_of(layout.form, role), numbered=True)
            if usual is not None and suspects.parts(unit_type, [table.find(header)]).fits(table, usual):
                columns[role] = table.headers[usual]
    return replace(layout, columns=columns)


def _guess_form(table: Table, chosen: Mapping[str, str], every_row: str) -> Form:
    free = _free_columns(table, chosen)

    def has(role: str, names: Sequence[str] = ()) -> bool:
        found = _best(table, free, names or HEADERS[role])
        return bool(chosen[role]) if role in chosen else found is not None

    if chosen.get("received"):
        return "jobs"
    has_stays = has("installed") and has("removed")
    two_dates = _best(table, free, HEADERS["received"]) != _best(table, free, HEADERS["shipped"])
    if has("received") and has("shipped") and two_dates and not has_stays and not chosen.get("date"):
        return "jobs"
    if not chosen.get("shipped"):
        if has("date") and (every_row or has("event")):
            return "events"
        if has("removed") or (has("installed") and not has("shipped")):
            return "stays"
    if has("received"):
        return "jobs"
    if not has("shipped", headers_of("sales", "shipped")):
        return "events"
    # Taking a job log for a sales list would lose every repair, so it is asked for its date received.
    about_repairs = has("job", JOB_HEADERS) or has("fault") or has("technician")
    return "jobs" if about_repairs and "received" not in chosen else "sales"


def _free_columns(table: Table, columns: Mapping[str, str]) -> list[int]:
    taken = set(map(header_key, filter(None, columns.values())))
    return [
        column
        for column, header in enumerate(table.headers)
        if header_key(header) not in taken and column not in table.ignored
    ]


def _best(table: Table, columns: Sequence[int], names: Sequence[str], numbered: bool = False) -> int | None:
    """Give the column that has the earliest of the names. With `numbered`, "Part 1" has the name "Part"."""
    key_of = header_stem if numbered else header_key
    by_key = {key_of(table.headers[column]): column for column in reversed(columns)}
    return next((by_key[key] for key in map(header_key, names) if key in by_key), None)


def _gives_causes(table: Table, column: int) -> bool:
    cells = table.distinct(column)
    if len(cells) > _MOST_CAUSE_WORDS:
        return False
    words = {folded(text) for text in map(as_text, cells) if not is_blank(text)}
    unknown = words - CAUSE_OF.keys() - VAGUE_CAUSE_OF.keys()
    header = folded(table.headers[column])
    has_preventive = any(CAUSE_OF.get(word) == "replaced" for word in words)
    if any(name in header for name in _CAUSE_HEADERS) and has_preventive:
        return True
    return not unknown and not words.isdisjoint(CAUSE_OF)
