"""These are the flags that `import` and `setup` share, and the reading of files by them."""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from oppmaint_core.cli.table_options import add_table_options, table_options
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import parse_date
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import folded
from oppmaint_core.formats.tables.values.component_names import ComponentNames
from oppmaint_core.formatting import listing, suggestion
from oppmaint_core.history.importing.reading.columns.recognising import (
    KnownNumbers,
    guess_layout,
    with_usual_lists,
)
from oppmaint_core.history.importing.reading.columns.remembered import recall_layout
from oppmaint_core.history.importing.reading.forms import EVENTS, ROLES
from oppmaint_core.history.importing.reading.mapping import HistoryFile, Meaning, read_history
from oppmaint_core.history.records.circulation import USUAL_EXCHANGE, Circulation
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.workflows.setup.bill import columns as bill_columns
from oppmaint_core.workflows.setup.files import BILL, OpenedFile, is_bill, tables_among

_ROLES = tuple(dict.fromkeys(role for roles in ROLES.values() for role in roles))
_MOST_DAYS = 3650


def add_import_options(parser: argparse.ArgumentParser, *, bills: bool = False) -> None:
    add = parser.add_argument
    add(
        "--as-of",
        metavar="DATE",
        type=_date,
        help=tr("units still in service are known to have run until DATE"),
    )
    add("--reconcile", action="store_true", help=tr("change and drop what an earlier import of this log had"))
    add("--covers-from", metavar="DATE", type=_date, help=tr("the export has all of the log from DATE on"))
    add(
        "--skip",
        choices=("rows", "units"),
        help=tr("leave out rows that cannot be used, or their whole units"),
    )
    add("--problems", metavar="FILE", help=tr("list every row that cannot be used in this CSV or xlsx file"))
    add(
        "--dry-run",
        action="store_true",
        help=tr("show what would be added, changed and dropped; store nothing"),
    )
    add("--force", action="store_true", help=tr("import even if the figures look like nonsense"))
    add = parser.add_argument_group(tr("where a repaired unit goes")).add_argument
    add(
        "--goes-to",
        choices=("customer", "shelf"),
        help=tr("to its own customer, or on the shelf for exchange"),
    )
    add(
        "--transit-days",
        metavar="N",
        type=_days,
        help=tr("under exchange, the usual days from removal to the workshop"),
    )
    add("--shelf-days", metavar="N", type=_days, help=tr("under exchange, the usual days on the shelf"))
    add = parser.add_argument_group(tr("for a log in another shape")).add_argument
    add("--column", metavar="ROLE=HEADER", action="append", type=_pair, help=f"ROLE: {', '.join(_ROLES)}")
    add("--model", metavar="NAME", action="append", help=tr("what the log's model column calls this type"))
    add(
        "--value",
        metavar="WORD=MEANING",
        action="append",
        type=_pair,
        help=tr("the event, component or type that a word stands for; with no MEANING it is passed over"),
    )
    add(
        "--confirm-proposals",
        action="store_true",
        help=tr("confirm every proposed meaning of a word or number"),
    )
    add(
        "--every-row",
        action="append",
        choices=EVENTS[:4],
        help=tr("the event of all rows, in a file without an event column; give it once for each file"),
    )
    add(
        "--continuous",
        action="store_true",
        help=tr("the log has no installations: units run without a break"),
    )
    add("--failures-from", metavar="DATE", type=_date, help=tr("the log records no failures before DATE"))
    add_table_options(parser, history=True, bills=bills)


def _date(text: str) -> date:
    try:
        return parse_date(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error).removesuffix(".")) from None


def _days(text: str) -> int:
    if not (text.isdecimal() and int(text) <= _MOST_DAYS):
        raise argparse.ArgumentTypeError(tr("Give 0 to {most}.", most=_MOST_DAYS).removesuffix("."))
    return int(text)


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(tr('"{text}" has no = in it', text=text))
    return name.strip(), value.strip()


def circulation_of(arguments: argparse.Namespace) -> Circulation | None:
    """Give where the flags say that repaired units go. Either number of days implies the shelf."""
    given = {
        key: days for key in ("transit_days", "shelf_days") if (days := getattr(arguments, key)) is not None
    }
    if arguments.goes_to == "customer":
        if given:
            raise InputError(tr("--transit-days and --shelf-days go with --goes-to shelf."))
        return Circulation()
    return USUAL_EXCHANGE.model_copy(update=given) if given or arguments.goes_to else None


def meaning_of(arguments: argparse.Namespace, unit_types: Sequence[UnitType]) -> Meaning:
    events, components, models = {}, {}, {}
    numbers = {folded(each.part_number): each.part_number for each in unit_types}
    for word, meant in arguments.value or ():
        event = Meaning().event_of(meant)
        component = next(filter(None, (ComponentNames(each).find(meant) for each in unit_types)), None)
        if meant and not event and not component and folded(meant) not in numbers:
            cure = suggestion(meant, [*EVENTS[:5], *(name for each in unit_types for name in each.ids)])
            text = tr('"{meaning}" is neither an event nor a component.', meaning=meant)
            raise InputError(f"--value {word}={meant}: {text} {cure}")
        if event or not meant:
            events[folded(word)] = event or ""
        if component or not meant:
            components[folded(word)] = component or ""
        if folded(meant) in numbers or not meant:
            models[folded(word)] = numbers.get(folded(meant), "")
    if arguments.model and len(unit_types) != 1:
        raise InputError(tr("--model is for one type. With several, give --value NAME=PART_NUMBER."))
    return Meaning(
        arguments.as_of,
        arguments.continuous,
        arguments.failures_from,
        events,
        components,
        models | {folded(name): unit_types[0].part_number for name in arguments.model or ()},
        arguments.reconcile,
        arguments.covers_from,
    )


def read_tables(
    arguments: argparse.Namespace, names: Sequence[str], *, may_be_empty: bool = False
) -> list[Table]:
    """Read the files, and the tables in any folder. Each --column must name a header of one of them."""
    paths, pairs = tables_among(list(map(Path, names))), arguments.column or ()
    if not paths:
        raise InputError(tr("{folder}: has no tables.", folder=names[0]))
    if arguments.problems and Path(arguments.problems).resolve() in (path.resolve() for path in paths):
        raise InputError(
            tr("--problems: {file} is the history itself. Give another name.", file=arguments.problems)
        )
    if arguments.every_row and len(arguments.every_row) != len(paths):
        raise InputError(tr("Give --every-row once for each history file, in the order of the files."))
    options, headers = (
        table_options(arguments),
        [*bill_columns.HEADER_NAMES, *(header for _, header in pairs)],
    )
    tables = [
        read_history(path, options, headers=headers, may_be_empty=may_be_empty and len(paths) > 1)
        for path in paths
    ]
    for role, header in pairs:
        if role not in _ROLES and role not in bill_columns.ROLES:
            text = tr('The role "{role}" is unknown.', role=role)
            raise InputError(f"--column {role}={header}: {text} {suggestion(role, _ROLES)}")
        if header and all(table.find(header) is None for table in tables):
            tables[0].check_header_code_page()
            known = listing(list(dict.fromkeys(name for table in tables for name in table.headers)), 12)
            text = tr('No column is named "{header}". There are {headers}.', header=header, headers=known)
            raise InputError(f"--column {role}={header}: {text}")
    return tables


def _chosen(arguments: argparse.Namespace, table: Table) -> dict[str, str]:
    """Give the flags --column that apply to a table: those that name one of its headers, or none."""
    return {
        role: header
        for role, header in arguments.column or ()
        if not header or table.find(header) is not None
    }


def as_bill(arguments: argparse.Namespace, table: Table) -> OpenedFile | None:
    """Give the table with its columns if it is a bill of materials."""
    chosen = _chosen(arguments, table)
    own = {role: table.find(header) for role, header in chosen.items() if role in bill_columns.ROLES}
    if not own.keys() - set(_ROLES) and not is_bill(table, guess_layout(table, chosen)):
        return None
    guessed = {role: at for role, at in bill_columns.guess_columns(table).items() if at not in own.values()}
    return OpenedFile(table, BILL, {role: at for role, at in (guessed | own).items() if at is not None})


def history_files(
    arguments: argparse.Namespace,
    tables: Sequence[Table],
    unit_types: Sequence[UnitType],
    settings: Settings | None,
) -> list[HistoryFile]:
    """Recognise the tables. With `settings`, columns that were chosen before are recalled."""
    files, known = [], KnownNumbers.of(unit_types)
    for table, event in zip(tables, arguments.every_row or [""] * len(tables), strict=False):
        chosen = _chosen(arguments, table)
        if settings and not chosen and not event and (recalled := recall_layout(settings, table)):
            files.append(recalled.applied_to(table))
            continue
        layout = guess_layout(table, chosen, event, known=known)
        files.append(HistoryFile(table, with_usual_lists(table, layout, unit_types[0]) if chosen else layout))
    return files


def files_with_answers(arguments: argparse.Namespace, files: Sequence[HistoryFile]) -> Iterator[HistoryFile]:
    """Yield the files whose layout is worth remembering: those of which a flag names a column.

    A flag that says that a column is absent is not remembered, since the next export may have it.
    """
    for file in files:
        chosen = _chosen(arguments, file.table)
        has_answer = any(chosen.values()) or (arguments.ignore_column and file.table.ignored)
        if has_answer and not file.layout.every_row:
            columns = {role: name for role, name in file.layout.columns.items() if name or role not in chosen}
            yield file._replace(layout=replace(file.layout, columns=columns))
