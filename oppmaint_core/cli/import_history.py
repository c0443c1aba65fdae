"""oppmaint-cli import"""

import argparse
import sys
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from oppmaint_core.cli.output import print_json, print_text
from oppmaint_core.cli.table_options import add_table_options, table_options
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import count, listing, suggestion
from oppmaint_core.forms.typed_values import parse_date
from oppmaint_core.history.pictures import read_type_file
from oppmaint_core.importing.importer import CheckedImport, Skip, check_import, store_import
from oppmaint_core.importing.log import write_problems
from oppmaint_core.importing.mapping import (
    EVENTS,
    HEADERS,
    HistoryFile,
    Meaning,
    Unsettled,
    guess_layout,
    read_history,
)
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.paths import data_dir
from oppmaint_core.samples import is_sample
from oppmaint_core.storage.settings import Settings
from oppmaint_core.storage.store import Store
from oppmaint_core.tables.cells import folded
from oppmaint_core.tables.component_names import ComponentNames

_MOST_LISTED = 50
_ADVICE = {
    "as_of": "Give the day of the export with --as-of.",
    "continuous": "If the units run without a break, add --continuous.",
    "not continuous": "Leave out --continuous.",
    "event": "Name it with --column event=HEADER or, if all rows are one event, use --every-row.",
    "preventive": "Name it with --column preventive=HEADER or, if there is none, add --column preventive=",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("type", metavar="TYPE.toml", help="the unit type, which is stored too")
    add("history", metavar="HISTORY", nargs="+", help="CSV or xlsx, in the stays or the events form")
    add("--as-of", metavar="DATE", type=_date, help="units still in service are known to have run until DATE")
    add("--skip", choices=("rows", "units"), help="leave out rows that cannot be used, or their whole units")
    add("--problems", metavar="FILE", help="list every row that cannot be used in this CSV or xlsx file")
    add("--dry-run", action="store_true", help="check and count, but store nothing")
    add = parser.add_argument_group("for a log in another shape").add_argument
    add("--column", metavar="ROLE=HEADER", action="append", type=_pair, help=f"ROLE: {', '.join(HEADERS)}")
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


def run(arguments: argparse.Namespace) -> None:
    if arguments.problems and Path(arguments.problems).resolve() in (
        Path(p).resolve() for p in arguments.history
    ):
        raise InputError(f"--problems: {arguments.problems} is the history itself. Give another name.")
    pictured = read_type_file(arguments.type)
    meaning, files = _meaning(arguments, pictured.unit_type), _files(arguments)
    folder = data_dir()
    with Store(folder) as store:
        try:
            checked = check_import(store, pictured, files, meaning, Settings(folder).author())
        except Unsettled as error:
            advice = _ADVICE.get(error.setting, f"Name it with --column {error.setting}=HEADER.")
            raise InputError(f"{error} {advice}") from None
        del files
        _report_problems(checked, arguments)
        skip: Skip = arguments.skip or ""
        counts = checked.counts(skip) if arguments.dry_run else store_import(store, checked, skip)
    part_number, notes = checked.unit_type.part_number, checked.notes
    if is_sample(part_number):
        notes.append(
            f"{part_number} is a sample type: its history is labelled as sample data, and never syncs."
        )
    if arguments.json:
        print_json({"part_number": part_number, **counts._asdict(), "notes": notes})
    else:
        print_text("\n".join([f"{part_number}: {counts.sentence(not arguments.dry_run)}", *notes]))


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
    return Meaning(arguments.as_of, arguments.continuous, arguments.failures_from, events, components)


def _files(arguments: argparse.Namespace) -> list[HistoryFile]:
    """Each --column applies to the files that have its header."""
    pairs: Sequence[tuple[str, str]] = arguments.column or ()
    events = arguments.every_row or [""] * len(arguments.history)
    if len(events) != len(arguments.history):
        raise InputError("Give --every-row once for each history file, in the order of the files.")
    tables = [
        read_history(path, table_options(arguments), headers=[header for _, header in pairs])
        for path in arguments.history
    ]
    for role, header in pairs:
        if role not in HEADERS:
            raise InputError(f'--column {role}={header}: unknown role "{role}". {suggestion(role, HEADERS)}')
        if header and all(table.find(header) is None for table in tables):
            tables[0].check_code_page(f"{tables[0].source}, header", tables[0].headers)
            known = listing(list(dict.fromkeys(name for table in tables for name in table.headers)), 12)
            raise InputError(f'--column {role}={header}: no column is named "{header}". There are {known}.')
    files = []
    for table, event in zip(tables, events, strict=True):
        chosen = {role: header for role, header in pairs if not header or table.find(header) is not None}
        files.append(HistoryFile(table, guess_layout(table, chosen, event)))
    return files


def _report_problems(checked: CheckedImport, arguments: argparse.Namespace) -> None:
    if arguments.problems:
        write_problems(arguments.problems, checked.problems)
    lines = [
        f"{p.file}, row {p.row}{f' (serial {p.serial})' if p.serial else ''}: {p.cause}"
        for p in checked.problems[:_MOST_LISTED]
    ]
    if len(checked.problems) > _MOST_LISTED:
        lines.append(f"...and {len(checked.problems) - _MOST_LISTED} more. --problems FILE lists them all.")
    if lines and not arguments.skip:
        first = f"{count(len(checked.problems), 'row')} cannot be used, so nothing was imported."
        cure = "Correct them, explain unknown words with --value, or add --skip units or --skip rows."
        raise InputError("\n".join([first, *lines, cure]))
    for line in lines:
        print(f"Left out: {line}", file=sys.stderr)
