"""The flags that settle what a table leaves open, for every command that reads one."""

import argparse
from dataclasses import fields

from oppmaint_core.tables.dates import ORDERS
from oppmaint_core.tables.options import ReadOptions


def add_table_options(parser: argparse.ArgumentParser, *, history: bool = False) -> None:
    group = parser.add_argument_group("when the table can be read in several ways")
    group.add_argument("--sheet", metavar="NAME", help="the workbook's sheet that holds the table")
    group.add_argument("--encoding", metavar="NAME", help="the code page of a text file, such as cp1252")
    group.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark")
    if history:
        group.add_argument("--date-order", choices=ORDERS, help="the order of day, month and year")
        group.add_argument(
            "--serial-digits",
            metavar="N",
            choices=[str(digits) for digits in range(41)],
            help="fill all-digit serials with leading zeros to this length; 0 leaves them as they are",
        )


def table_options(arguments: argparse.Namespace) -> ReadOptions:
    return ReadOptions(**{f.name: getattr(arguments, f.name, None) or "" for f in fields(ReadOptions)})
