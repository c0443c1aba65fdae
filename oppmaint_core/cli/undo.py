"""oppmaint-cli undo takes back one import, or lists the imports."""

import argparse

from oppmaint_core.cli.output import print_json, print_table, print_text
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import day, listing
from oppmaint_core.history.importing.api import PastImport, list_imports, undo_import
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr
from oppmaint_core.paths import data_dir


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "import_id", metavar="IMPORT_ID", nargs="?", help=tr("the id that the import printed")
    )
    parser.add_argument(
        "--list", action="store_true", help=tr("list the imports with their ids, and undo nothing")
    )


def run(arguments: argparse.Namespace) -> None:
    if arguments.list == bool(arguments.import_id):
        raise InputError(tr("Give either the IMPORT_ID to undo, or --list to see the imports."))
    folder = data_dir()
    with Store(folder) as store:
        if arguments.list:
            _print_list(list_imports(store), arguments.json)
            return
        undone = undo_import(store, arguments.import_id, Settings(folder).author())
    if arguments.json:
        print_json(undone._asdict())
    else:
        print_text(undone.sentence())


def _print_list(imports: list[PastImport], as_json: bool) -> None:
    if as_json:
        print_json({"imports": [each._asdict() | {"when": each.when.isoformat()} for each in imports]})
    elif imports:
        print_table(
            [(tr("Id"), tr("Type"), tr("When"), tr("By"), tr("Files"), tr("Result")), *map(_cells, imports)]
        )
    else:
        print_text(tr("No import is on file."))


def _cells(each: PastImport) -> tuple[str, ...]:
    when, result = f"{day(each.when.date())} {each.when:%H:%M}", tr("Undone") if each.undone else each.summary
    return each.id, each.part_number, when, each.person or each.station, listing(each.files), result
