"""oppmaint-cli import stores a unit type and its history."""

import argparse
import gc
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from oppmaint_core.cli.import_report import report, report_lifetime_news, report_problems
from oppmaint_core.cli.table_options import add_table_options, table_options
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import parse_date
from oppmaint_core.formats.tables.values.cells import folded
from oppmaint_core.formats.tables.values.component_names import ComponentNames
from oppmaint_core.formatting import listing, suggestion
from oppmaint_core.history.importing.api import (
    EVENTS,
    ROLES,
    UNCHANGED,
    HistoryFile,
    Meaning,
    Skip,
    Unsettled,
    apply_import,
    guess_layout,
    preview_import,
    read_history,
    with_usual_lists,
)
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.pictures import read_type_file
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.paths import data_dir

_ROLES = tuple(dict.fromkeys(role for roles in ROLES.values() for role in roles))
_ADVICE = {
    "as_of": "Give the day of the export with --as-of.",
    "continuous": "If the units run without a break, add --continuous.",
    "not continuous": "Leave out --continuous.",
    "models": "Give this type's name there with --model NAME. If that column is no model or part number, "
    "add --column model=",
    "event": "Name it with --column event=HEADER or, if all rows are one event, use --every-row.",
    "preventive": "Name it with --column preventive=HEADER or, if there is none, add --column preventive=",
    "received": "Name it with --column received=HEADER or, for a sales list, add --column received=",
    "shipped": "Name it with --column shipped=HEADER or, if there is none, add --column shipped=",
    "component": "Name the column with --column component=HEADER, or explain its words with --value WORD=ID.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("type", metavar="TYPE.toml", help="the unit type, which is stored too")
    add(
        "history", metavar="HISTORY", nargs="+", help="a job log, a sales list, or a table of stays or events"
    )
    add("--as-of", metavar="DATE", type=_date, help="units still in service are known to have run until DATE")
    add("--reconcile", action="store_true", help="change and drop what an earlier import of this log had")
    add("--covers-from", metavar="DATE", type=_date, help="the export has all of the log from DATE on")
    add("--skip", choices=("rows", "units"), help="leave out rows that cannot be used, or their whole units")
    add("--problems", metavar="FILE", help="list every row that cannot be used in this CSV or xlsx file")
    add("--dry-run", action="store_true", help="show what would be added, changed and dropped; store nothing")
    add = parser.add_argument_group("for a log in another shape").add_argument
    add("--column", metavar="ROLE=HEADER", action="append", type=_pair, help=f"ROLE: {', '.join(_ROLES)}")
    add("--model", metavar="NAME", action="append", help="what the log's model column calls this type")
    add(
        "--value",
        metavar="WORD=MEANING",
        action="append",
        type=_pair,
        help="the event or component id that a word stands for; with no MEANING it is passed over",
    )
    add(
        "--every-row",
        action="append",
        choices=EVENTS[:4],
        help="the event of all rows, in a file without an event column; give it once for each file",
    )
    add("--continuous", action="store_true", help="the log has no installations: units run without a break")
    add("--failures-from", metavar="DATE", type=_date, help="the log records no failures before DATE")
    add_table_options(parser, history=True)


def _date(text: str) -> date:
    try:
        return parse_date(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error).removesuffix(".")) from None


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f'"{text}" has no = in it')
    return name.strip(), value.strip()


@contextmanager
def _tuned_for_many_rows() -> Iterator[None]:
    """Set Python up for a long import, and put it back afterwards."""
    was_enabled, interval = gc.isenabled(), sys.getswitchinterval()
    # A million rows make millions of objects and no cycles. Searching them again and again takes seconds.
    gc.disable()
    # One thread makes records while another stores them, and by default waits 5 ms for each turn.
    sys.setswitchinterval(0.0002)
    try:
        yield
    finally:
        sys.setswitchinterval(interval)
        if was_enabled:
            gc.enable()


@_tuned_for_many_rows()
def run(arguments: argparse.Namespace) -> None:
    if arguments.problems and Path(arguments.problems).resolve() in (
        Path(p).resolve() for p in arguments.history
    ):
        raise InputError(f"--problems: {arguments.problems} is the history itself. Give another name.")
    pictured, folder = read_type_file(arguments.type), data_dir()
    skip: Skip = arguments.skip or ""
    meaning = _meaning(arguments, pictured.unit_type)
    files = _files(arguments, pictured.unit_type)
    with Store(folder) as store:
        try:
            preview = preview_import(store, pictured, files, meaning, Settings(folder).author())
        except Unsettled as error:
            advice = _ADVICE.get(error.setting, f"Name it with --column {error.setting}=HEADER.")
            raise InputError(f"{error} {advice}") from None
        del files
        report_problems(preview, arguments)
        counts = preview.counts(skip) if arguments.dry_run else apply_import(store, preview, skip)
        report(preview, counts, arguments)
        if not arguments.json and counts.import_id not in ("", UNCHANGED):
            report_lifetime_news(store, preview)


def _meaning(arguments: argparse.Namespace, unit_type: UnitType) -> Meaning:
    events, components, names = {}, {}, ComponentNames(unit_type)
    for word, meant in arguments.value or ():
        event, component = Meaning().event_of(meant), names.find(meant)
        if meant and not event and not component:
            cure = suggestion(meant, [*EVENTS[:5], *unit_type.ids])
            raise InputError(f'--value {word}={meant}: "{meant}" is neither an event nor a component. {cure}')
        if event or not meant:
            events[folded(word)] = event or ""
        if component or not meant:
            components[folded(word)] = component or ""
    return Meaning(
        arguments.as_of,
        arguments.continuous,
        arguments.failures_from,
        events,
        components,
        models=tuple(arguments.model or ()),
        reconcile=arguments.reconcile,
        covers_from=arguments.covers_from,
    )


def _files(arguments: argparse.Namespace, unit_type: UnitType) -> list[HistoryFile]:
    """Read the files. Each --column applies to those that have its header."""
    pairs: Sequence[tuple[str, str]] = arguments.column or ()
    events = arguments.every_row or [""] * len(arguments.history)
    if len(events) != len(arguments.history):
        raise InputError("Give --every-row once for each history file, in the order of the files.")
    tables = [
        read_history(path, table_options(arguments), headers=[header for _, header in pairs])
        for path in arguments.history
    ]
    for role, header in pairs:
        if role not in _ROLES:
            raise InputError(f'--column {role}={header}: unknown role "{role}". {suggestion(role, _ROLES)}')
        if header and all(table.find(header) is None for table in tables):
            tables[0].check_code_page(f"{tables[0].source}, header", tables[0].headers)
            known = listing(list(dict.fromkeys(name for table in tables for name in table.headers)), 12)
            raise InputError(f'--column {role}={header}: no column is named "{header}". There are {known}.')
    files = []
    for table, event in zip(tables, events, strict=True):
        chosen = {role: header for role, header in pairs if not header or table.find(header) is not None}
        files.append(
            HistoryFile(table, with_usual_lists(table, guess_layout(table, chosen, event), unit_type))
        )
    return files
