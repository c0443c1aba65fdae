"""The flags that settle a table's ambiguities, and the notes on how it was read, for every command."""

import argparse
import sys
from collections.abc import Iterable, Sequence
from dataclasses import fields
from functools import cache, partial
from typing import Any

from oppmaint_core.formats.tables.options import ReadOptions
from oppmaint_core.formats.tables.values.dates import ORDERS
from oppmaint_core.formats.tables.values.time_units import UNITS
from oppmaint_core.formatting import suggestion
from oppmaint_core.i18n import tr


def add_table_options(
    parser: argparse.ArgumentParser,
    *,
    history: bool = False,
    serials: bool = False,
    bills: bool = False,
    roles: Sequence[str] = (),
) -> None:
    """Add the flags. `history` adds those for dates and serials, and `roles` adds --column."""
    add = parser.add_argument_group(tr("when the table can be read in several ways")).add_argument
    add("--sheet", metavar="NAME", help=tr("the workbook's sheet that holds the table"))
    add("--encoding", metavar="NAME", help=tr("the code page of a text file, such as cp1252"))
    add("--decimal", choices=("point", "comma"), help=tr("the decimal mark"))
    add("--time-unit", choices=UNITS, help=tr("the unit of ages whose header and cell name none"))
    add(
        "--ignore-column",
        metavar="HEADER",
        action="append",
        help=tr("leave out a column that seems to matter"),
    )
    if roles:
        pair = partial(_role_and_header, roles)
        add("--column", metavar="ROLE=HEADER", action="append", type=pair, help=f"ROLE: {', '.join(roles)}")
    if bills:
        add(
            "--inner-quantities",
            choices=("assembly", "unit"),
            help=tr("whether a bill counts the parts inside an assembly for one assembly or the whole unit"),
        )
    if history:
        add("--date-order", choices=ORDERS, help=tr("the order of day, month and year"))
    if history or serials:
        add(
            "--serial-digits",
            metavar="N",
            choices=[str(digits) for digits in range(41)],
            help=tr("fill all-digit serials with zeros to this length; 0 changes nothing, 1 takes zeros off"),
        )
        add(
            "--round-serials", choices=("real", "filler"), help=tr("what serials such as 0000 and 999999 are")
        )


def _role_and_header(roles: Sequence[str], text: str) -> tuple[str, str]:
    role, equals, header = (part.strip() for part in text.partition("="))
    if not equals:
        raise argparse.ArgumentTypeError(tr('"{text}" is not ROLE=HEADER', text=text))
    if role not in roles:
        fault = tr('"{role}" is not a role.', role=role)
        raise argparse.ArgumentTypeError(f"{fault} {suggestion(role, roles).rstrip('.')}")
    return role, header


def table_options(arguments: argparse.Namespace) -> ReadOptions:
    """Gather the flags that were given. A mere suspicion is then a warning, and the command goes on."""
    answers: dict[str, Any] = {}
    for field in fields(ReadOptions):
        if field.compare and (value := getattr(arguments, field.name, None)):
            answers[field.name] = tuple(value) if isinstance(value, list) else value
    # The cache prints each warning once, however often a column is read.
    return ReadOptions(**answers, warn=cache(print_warning))


def print_warning(text: str) -> None:
    print(tr("Warning: {text}", text=text), file=sys.stderr)


def print_notes(notes: Iterable[str]) -> None:
    """Print notes to standard error, which keeps the result on standard output clean for other programs."""
    for note in notes:
        print(tr("Note: {text}", text=note), file=sys.stderr)
