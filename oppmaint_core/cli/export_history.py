"""oppmaint-cli export writes a type's history in a form that imports back."""

import argparse

from oppmaint_core.cli.output import print_json, print_text
from oppmaint_core.history.importing.api import export_history
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.paths import data_dir


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("part_number", metavar="PART_NUMBER", help=tr("a stored unit type"))
    parser.add_argument("file", metavar="FILE", help=tr("the file to write, ending in .xlsx or .csv"))


def run(arguments: argparse.Namespace) -> None:
    with Store(data_dir()) as store:
        unit_type = current_revision(store, arguments.part_number).unit_type
        units = export_history(store, unit_type, arguments.file)
    if arguments.json:
        print_json({"part_number": unit_type.part_number, "units": units, "file": arguments.file})
    else:
        print_text(
            tr_count(
                "Wrote the history of {count} unit to {file}.",
                "Wrote the history of {count} units to {file}.",
                units,
                file=arguments.file,
            )
        )
