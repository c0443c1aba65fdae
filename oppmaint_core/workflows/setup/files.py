"""Files that a user drops on the window: what kind each is, and what its columns mean."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.reader import (
    NO_ANSWERS,
    ReadOptions,
    Table,
    folded,
    read_pasted,
    read_table,
)
from oppmaint_core.formatting import listing
from oppmaint_core.history.importing import api
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.workflows.setup.bill import columns as bill_columns

BILL, UNRECOGNISED = "bill", ""
_PART_NUMBER = re.compile(r"\b(?=[\w./-]*\d)(?=[\w./-]*[A-Za-z])\w[\w./-]{1,62}\w")
_SHORT_CAPTIONS = {
    "jobs": "Job log of the workshop",
    "sales": "Sales list",
    "stays": "Log of times at the customer",
    "events": "Log of events",
}


class Kind(NamedTuple):
    """One thing that a file can be."""

    caption: str
    # The caption of each role that a column can have.
    roles: Mapping[str, str]
    # For history: its form, and the event that every row is if no column names one.
    form: api.Form | None = None
    every_row: str = ""


def _history_kind(form: api.Form, caption: str = "", every_row: str = "", *roles: str) -> Kind:
    captions = {role: api.role_label(form, role) for role in roles or api.ROLES[form]}
    return Kind(caption or api.FORM_LABELS[form], captions, form, every_row)


KINDS: dict[str, Kind] = {
    UNRECOGNISED: Kind("Not recognised: choose…", {}),
    BILL: Kind("Bill of materials", {key: role.caption for key, role in bill_columns.ROLES.items()}),
    **{str(form): _history_kind(form, _SHORT_CAPTIONS.get(form, "")) for form in api.FORM_LABELS},
    "failed": _history_kind("events", "List of failed parts", "failed", "serial", "date", "component"),
    "replaced": _history_kind("events", "List of replaced parts", "replaced", "serial", "date", "component"),
    "installed": _history_kind("events", "List of installations", "installed", "serial", "date"),
    "removed": _history_kind("events", "List of removals", "removed", "serial", "date"),
}


@dataclass(frozen=True)
class SourceFile:
    table: Table
    # A key of KINDS.
    kind: str
    # The index of the column that has each role.
    columns: Mapping[str, int] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return Path(self.table.source).name

    @property
    def is_history(self) -> bool:
        return KINDS[self.kind].form is not None

    def as_kind(self, key: str) -> "SourceFile":
        """Take the file for another kind, and recognise its columns afresh."""
        kind = KINDS[key]
        if kind.form:
            layout = api.guess_layout(self.table, every_row=kind.every_row, form=kind.form)
            return SourceFile(self.table, key, _indexes(self.table, layout, kind))
        return SourceFile(self.table, key, bill_columns.guess_columns(self.table) if key == BILL else {})

    def roles(self) -> dict[int, str]:
        """Give the role of each column that is read. In history, "Part 2" is read along with "Part 1"."""
        if not self.is_history:
            return {at: role for role, at in self.columns.items()}
        history = self.history()
        return {at: role for role in KINDS[self.kind].roles for at in history.columns(role)}

    def with_role(self, column: int, role: str) -> "SourceFile":
        """Give a column this role, or none. Another column loses the role, unless several can have it."""
        header, before = self.table.headers[column], self.table.options
        added = tuple(pair for pair in before.column if pair[1] != header)
        ignored = tuple(other for other in before.ignore_column if other != header)
        options = replace(before, column=added, ignore_column=ignored)
        others = {each: at for each, at in self.columns.items() if at != column}
        file = SourceFile(self.table, self.kind, others).with_options(options)
        if not role:
            # Otherwise the column would still be read, or asked about as one that names other models.
            must_say = column in file.roles() or self.roles().get(column) == "model"
            return file.with_options(replace(options, ignore_column=(*ignored, header))) if must_say else file
        if role in others and self.is_history and self.table.headers.count(header) == 1:
            shared = file.with_options(replace(options, column=(*added, (role, header))))
            if shared.roles().get(column) == role:
                return shared
        return replace(file, columns=others | {role: column})

    def with_options(self, options: ReadOptions) -> "SourceFile":
        return replace(self, table=replace(self.table, options=options))

    def history(self) -> api.HistoryFile:
        kind, headers = KINDS[self.kind], self.table.headers
        assert kind.form is not None
        chosen = {
            role: headers[self.columns[role]] if role in self.columns else "" for role in api.ROLES[kind.form]
        }
        if not chosen["model"]:
            # An empty header would vouch that no column names models, when one may have gone unrecognised.
            del chosen["model"]
            chosen |= {role: header for role, header in self.table.options.column if role == "model"}
        return api.HistoryFile(self.table, api.Layout(kind.form, chosen, kind.every_row))

    def caution(self) -> str:
        """Name a usual column that the file can be read without, but that may only have gone unrecognised."""
        kind, roles = KINDS[self.kind], self.roles()
        usual = api.REQUIRED_ROLES["jobs"] if kind.form == "jobs" else ()
        if self.kind == BILL:
            unused = (at for at in range(len(self.table.headers)) if at not in roles)
            counted = any(bill_columns.may_hold_quantities(self.table, at) for at in unused)
            usual = ("quantity", "cost") if counted else ("cost",)
        found = {"cost" if role == "line_cost" else role for role in roles.values()}
        absent = [f'"{kind.roles[role]}"' for role in usual if role not in found]
        return f"Optional: no column is chosen for {listing(absent)}." if absent else ""

    def fault(self) -> str:
        """Say what must still be chosen before the file can be read. The text is empty if nothing must."""
        if self.kind == UNRECOGNISED:
            return "Say what kind of file this is."
        if self.kind == BILL:
            named = "id" in self.columns or "name" in self.columns
            return "" if named else 'Choose the column for "Part number" or "Name".'
        roles = KINDS[self.kind].roles
        missing = [f'"{roles.get(role, role)}"' for role in self.history().missing_roles()]
        return f"Choose the column for {listing(missing)}." if missing else ""


def open_file(
    path: Path,
    options: ReadOptions = NO_ANSWERS,
    progress: Progress = no_progress,
    settings: Settings | None = None,
) -> SourceFile:
    """Read a table and recognise it by its headers. `settings` recall the columns of earlier imports."""
    table = _read(path, options, progress)
    table, layout = api.history_file(table, settings)
    key = layout.every_row if layout.form == "events" and layout.every_row else layout.form
    columns = _indexes(table, layout, KINDS[key])
    bill = SourceFile(table, UNRECOGNISED).as_kind(BILL)
    # A job log has part numbers too. Only history has serials, or dates in and out.
    is_history = "serial" in columns or {"received", "shipped"} <= set(columns)
    if not is_history and not bill.fault() and (len(bill.columns) > 1 or len(table.headers) == 1):
        return bill
    return SourceFile(table, key, columns) if len(columns) > 1 else SourceFile(table, UNRECOGNISED)


def open_bill(
    source: Path | str, options: ReadOptions = NO_ANSWERS, progress: Progress = no_progress
) -> SourceFile:
    """Read a table that is known to list parts. A path is a file, and text is pasted cells."""
    if isinstance(source, Path):
        table = read_table(source, bill_columns.HEADER_NAMES, options, progress)
    else:
        table = read_pasted(source, bill_columns.HEADER_NAMES, options)
    return SourceFile(table, UNRECOGNISED).as_kind(BILL)


def read_again(file: SourceFile, options: ReadOptions, progress: Progress = no_progress) -> SourceFile:
    """Apply the answer to a question about the file. The columns that the user confirmed stay."""
    before = file.table.options
    if (options.sheet, options.encoding) == (before.sheet, before.encoding):
        return file.with_options(options)
    return replace(file, table=_read(Path(file.table.source), options, progress))


def _read(path: Path, options: ReadOptions, progress: Progress) -> Table:
    if path.suffix.lower() == ".toml":
        raise InputError(f'{path.name} is a type file. Open it with "Import type" on the Unit types screen.')
    table = read_table(path, [*api.HEADER_NAMES, *bill_columns.HEADER_NAMES], options, progress)
    table.check_code_page(f"{path}, header", table.headers)
    if not len(table):
        raise InputError(f"{path}: has a header but no rows below it. Choose another file.")
    return table


def _indexes(table: Table, layout: api.Layout, kind: Kind) -> dict[str, int]:
    chosen = ((role, header) for role, header in layout.columns.items() if header and role in kind.roles)
    return {role: at for role, header in chosen if (at := _find(table, header)) is not None}


def _find(table: Table, header: str) -> int | None:
    return table.headers.index(header) if header in table.headers else table.find(header)


class Suggestions(NamedTuple):
    """What the files themselves say about the things that the window would otherwise ask."""

    # Every model that they name, the likeliest part number first.
    models: list[str]
    # The last date in them that is not in the future.
    last_date: date | None


def suggestions(files: Sequence[SourceFile]) -> Suggestions:
    rows, days = Counter[str](), []
    for history in (file.history() for file in files if file.is_history and not file.fault()):
        # A file that cannot be read suggests nothing. The check of the import says what is wrong with it.
        with suppress(InputError):
            rows.update(history.models())
            days.append(history.last_date())
    title = " ".join(text for file in files if file.kind == BILL for text in file.table.titles)
    in_title = _PART_NUMBER.findall(title)
    titled = set(map(folded, in_title))
    models = sorted(rows, key=lambda model: (folded(model) not in titled, -rows[model]))
    return Suggestions(models or in_title[:1], max(filter(None, days), default=None))
