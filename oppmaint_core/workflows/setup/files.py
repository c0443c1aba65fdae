"""Files that a user drops on the window: what kind each is, and what its columns mean."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.reader import FILE_FILTER, NO_ANSWERS, ReadOptions, Table, read_pasted
from oppmaint_core.formatting import listing
from oppmaint_core.history.importing.reading.columns.recognising import NO_NUMBERS, KnownNumbers, guess_layout
from oppmaint_core.history.importing.reading.columns.remembered import recall_layout
from oppmaint_core.history.importing.reading.columns.traits import trait_columns
from oppmaint_core.history.importing.reading.forms import FORM_LABELS, ROLES, Form, role_label
from oppmaint_core.history.importing.reading.mapping import FileLayout, HistoryFile, read_history
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.workflows.setup.bill import columns as bill_columns
from oppmaint_core.workflows.setup.bill.reading import read_products

BILL, UNRECOGNISED = "bill", ""
# Any further column of a list of units has this role, if it forms groups.
_TRAIT = "trait"
TABLE_SUFFIXES = re.findall(r"\*(\.\w+)", FILE_FILTER)


class Kind(NamedTuple):
    """This is one thing that a file can be."""

    # Pass it to `tr` when it is shown.
    caption: str
    roles: Sequence[str] = ()
    # For history: its form, and the event that every row is if no column names one.
    form: Form | None = None
    every_row: str = ""

    def role_caption(self, role: str) -> str:
        return role_label(self.form, role) if self.form else tr(bill_columns.ROLES[role].caption)


KINDS: dict[str, Kind] = {
    UNRECOGNISED: Kind(N_("Not recognised: choose…")),
    BILL: Kind(N_("Bill of materials"), tuple(bill_columns.ROLES)),
    **{str(form): Kind(caption, tuple(ROLES[form]), form) for form, caption in FORM_LABELS.items()},
    "sales": Kind(FORM_LABELS["sales"], (*ROLES["sales"], _TRAIT), "sales"),
    "failed": Kind(N_("List of failed parts"), ("serial", "date", "component"), "events", "failed"),
    "replaced": Kind(N_("List of replaced parts"), ("serial", "date", "component"), "events", "replaced"),
    "installed": Kind(N_("List of installations"), ("serial", "date"), "events", "installed"),
    "removed": Kind(N_("List of removals"), ("serial", "date"), "events", "removed"),
}


@dataclass(frozen=True)
class OpenedFile:
    table: Table
    # A key of KINDS.
    kind: str
    # The index of the column that has each role.
    columns: Mapping[str, int] = field(default_factory=dict)
    # The user has said what it is, now or at an earlier import, so it is not recognised again.
    is_confirmed: bool = False

    @property
    def name(self) -> str:
        return Path(self.table.source).name

    @property
    def is_history(self) -> bool:
        return KINDS[self.kind].form is not None

    def as_kind(self, key: str) -> "OpenedFile":
        """Take the file for another kind, and recognise its columns afresh."""
        kind = KINDS[key]
        if kind.form:
            return _as_history(self.table, guess_layout(self.table, {}, kind.every_row, kind.form), True)
        return OpenedFile(
            self.table, key, bill_columns.guess_columns(self.table) if key == BILL else {}, True
        )

    def roles(self) -> dict[int, str]:
        """Give the role of each column that is read. In history, "Part 2" is read along with "Part 1"."""
        if not self.is_history:
            return {at: role for role, at in self.columns.items()}
        history = self.history()
        roles = {at: role for role in KINDS[self.kind].roles for at in history.columns(role)}
        return roles | dict.fromkeys(trait_columns(self.table, roles) if self.kind == "sales" else (), _TRAIT)

    def with_role(self, column: int, role: str) -> "OpenedFile":
        """Give a column this role, or none. Another column loses the role, unless several can have it."""
        header, before = self.table.headers[column], self.table.options
        added = tuple(pair for pair in before.column if pair[1] != header)
        ignored = tuple(other for other in before.ignore_column if other != header)
        options = replace(before, column=added, ignore_column=ignored)
        others = {each: at for each, at in self.columns.items() if at != column}
        file = OpenedFile(self.table, self.kind, others, True).with_options(options)
        if role == _TRAIT:
            return file
        if not role:
            # Otherwise the column would still be read, or asked about as one that names other models.
            must_say = column in file.roles() or self.roles().get(column) == "model"
            return file.with_options(replace(options, ignore_column=(*ignored, header))) if must_say else file
        if role in others and self.is_history and self.table.headers.count(header) == 1:
            shared = file.with_options(replace(options, column=(*added, (role, header))))
            if shared.roles().get(column) == role:
                return shared
        return replace(file, columns=others | {role: column})

    def with_options(self, options: ReadOptions) -> "OpenedFile":
        return replace(self, table=replace(self.table, options=options))

    def history(self) -> HistoryFile:
        kind, headers = KINDS[self.kind], self.table.headers
        assert kind.form is not None
        chosen = {
            role: headers[self.columns[role]] if role in self.columns else "" for role in ROLES[kind.form]
        }
        if chosen.get("model") == "":
            # An empty header would assert that no column names models, when one may have gone unrecognised.
            del chosen["model"]
            chosen |= {role: header for role, header in self.table.options.column if role == "model"}
        return HistoryFile(self.table, FileLayout(kind.form, chosen, kind.every_row))

    def caution(self) -> str:
        """Name a usual column that the file can be read without, but that may only have gone unrecognised."""
        roles = self.roles()
        usual = {"jobs": ["shipped"], "movements": ["quantity"], BILL: ["cost"]}.get(self.kind, [])
        if self.kind == BILL:
            unused = (at for at in range(len(self.table.headers)) if at not in roles)
            counted = any(bill_columns.may_hold_quantities(self.table, at) for at in unused)
            usual = ["quantity", *usual] if counted else usual
        found = {"cost" if role == "line_cost" else role for role in roles.values()}
        absent = self._captions(role for role in usual if role not in found)
        return absent and tr("Optional: no column is chosen for {roles}.", roles=absent)

    def fault(self) -> str:
        """Say what must still be chosen before the file can be read. The text is empty if nothing must."""
        if self.kind == UNRECOGNISED:
            return tr("Say what kind of file this is.")
        if self.kind == BILL:
            missing = self._captions(
                ["id"] if self.columns.keys().isdisjoint({"id", "name", "value"}) else []
            )
        else:
            missing = self._captions(self.history().missing_roles())
        return missing and tr("Choose the column for {roles}.", roles=missing)

    def _captions(self, roles: Iterable[str]) -> str:
        return listing([f'"{KINDS[self.kind].role_caption(role)}"' for role in roles])


def tables_among(paths: Iterable[Path]) -> list[Path]:
    """List the files, with the tables that a folder holds in its place. Excel's lock files are left out."""
    found = []
    for path in paths:
        try:
            inside = sorted(path.iterdir()) if path.is_dir() else None
        except OSError as error:
            raise InputError(
                tr("{folder} cannot be read ({cause}).", folder=path, cause=error.strerror)
            ) from None
        tables = (each for each in inside or () if each.suffix.lower() in TABLE_SUFFIXES)
        found += [path] if inside is None else [each for each in tables if each.name[0] not in "~."]
    return found


def read_source(path: Path, options: ReadOptions = NO_ANSWERS, progress: Progress = no_progress) -> Table:
    """Read a table that may be a bill or history."""
    if path.suffix.lower() == ".toml":
        raise InputError(
            tr('{file} is a type file. Open it with "Import type" under Unit types.', file=path.name)
        )
    return read_history(path, options, progress, bill_columns.HEADER_NAMES, may_be_empty=True)


def open_file(
    path: Path,
    options: ReadOptions = NO_ANSWERS,
    progress: Progress = no_progress,
    settings: Settings | None = None,
) -> OpenedFile:
    """Read a table and recognise it. `settings` recall the columns of earlier imports."""
    table = read_source(path, options, progress)
    table.check_header_code_page()
    if recalled := settings and recall_layout(settings, table):
        history = recalled.applied_to(table)
        return _as_history(history.table, history.layout, True)
    return recognised(table)


def recognised(table: Table, known: KnownNumbers = NO_NUMBERS) -> OpenedFile:
    layout = guess_layout(table, known=known)
    if is_bill(table, layout):
        return OpenedFile(table, BILL, bill_columns.guess_columns(table))
    file = _as_history(table, layout, False)
    return file if len(file.columns) > 1 else OpenedFile(table, UNRECOGNISED)


def is_bill(table: Table, layout: FileLayout) -> bool:
    """Tell a bill from history, which has part numbers too. `layout` is the best reading as history."""
    roles = {role for role, header in layout.columns.items() if header}
    if roles & {"serial", "serial_out", "movement"} or roles >= {"received", "shipped"}:
        return False
    columns = bill_columns.guess_columns(table)
    if layout.form == "stock":
        return not columns.keys().isdisjoint({"level", "parent", "positions"})
    if layout.form == "movements":  # a bill may have its supplier's order numbers
        return bill_columns.looks_like_bill(table)
    return not columns.keys().isdisjoint({"id", "name", "value"}) and (
        len(columns) > 1 or len(table.headers) == 1
    )


def known_numbers(files: Iterable[OpenedFile], unit_types: Iterable[UnitType]) -> KnownNumbers:
    """Collect the models and the parts of the stored types, and of the bills among the files."""
    known = KnownNumbers.of(unit_types)
    for file in files:
        # The step that reads the bill says what is wrong with it.
        with suppress(InputError):
            bills = read_products(file.table, file.columns) if file.kind == BILL else []
            parts = (name for bill in bills for part in bill.parts for name in (part.code, part.name))
            own = KnownNumbers.named((bill.part_number for bill in bills), parts)
            known = KnownNumbers(known.models | own.models, known.parts | own.parts)
    return known


def recognised_together(files: Sequence[OpenedFile], unit_types: Iterable[UnitType]) -> list[OpenedFile]:
    """Recognise history again, now that the bills and the stored types tell models from parts."""
    known = known_numbers(files, unit_types)
    return [
        recognised(file.table, known) if file.is_history and not file.is_confirmed else file for file in files
    ]


def last_date(files: Iterable[OpenedFile]) -> date | None:
    """Give the files' latest date that is not in the future. Files with ambiguous dates are skipped."""
    days = (file.history().last_date() for file in files if file.is_history and not file.fault())
    return max(filter(None, days), default=None)


def open_bill(
    source: Path | str, options: ReadOptions = NO_ANSWERS, progress: Progress = no_progress
) -> OpenedFile:
    """Read a table that is known to list parts. A path is a file, and text is pasted cells."""
    if isinstance(source, Path):
        table = read_history(source, options, progress, bill_columns.HEADER_NAMES)
    else:
        table = read_pasted(source, bill_columns.HEADER_NAMES, options)
    return OpenedFile(table, UNRECOGNISED).as_kind(BILL)


def read_again(file: OpenedFile, options: ReadOptions, progress: Progress = no_progress) -> OpenedFile:
    """Apply the answer to a question about the file. The columns that the user confirmed stay."""
    before = file.table.options
    if (options.sheet, options.encoding) == (before.sheet, before.encoding):
        return file.with_options(options)
    return replace(file, table=read_source(Path(file.table.source), options, progress))


def _as_history(table: Table, layout: FileLayout, is_confirmed: bool) -> OpenedFile:
    key = layout.every_row if layout.form == "events" and layout.every_row else layout.form
    chosen = (
        (role, header) for role, header in layout.columns.items() if header and role in KINDS[key].roles
    )
    columns = {role: at for role, header in chosen if (at := _find(table, header)) is not None}
    return OpenedFile(table, key, columns, is_confirmed)


def _find(table: Table, header: str) -> int | None:
    return table.headers.index(header) if header in table.headers else table.find(header)
