"""The command `oppmaint-cli sync` exchanges missing records with a file or a server."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from oppmaint_core.cli.output import print_json, print_text
from oppmaint_core.errors import InputError
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.sync.address import EXAMPLE, ServerAddress, is_address
from oppmaint_core.history.sync.places import sync_with
from oppmaint_core.history.units.conflicts import find_conflicts
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.paths import data_dir


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "target",
        metavar="FILE_OR_URL",
        help=tr(
            "an exchange file, which is created if it is not there, or a server such as {example}. "
            "The password comes from the keyring, PGPASSWORD or the pgpass file",
            example=EXAMPLE,
        ),
    )


def run(arguments: Namespace) -> None:
    place = ServerAddress.parse(arguments.target) if is_address(arguments.target) else Path(arguments.target)
    with Store(data_dir()) as store:
        result = sync_with(store, Settings(store.folder), place)
        conflicts = len(find_conflicts(store))
    if arguments.json:
        print_json({"sent": result.sent, "received": result.received, "conflicts": conflicts})
    else:
        print_text(result.sentence)
        if conflicts:
            print_text(
                tr_count(
                    "{count} conflict to settle. A supervisor does that in the window.",
                    "{count} conflicts to settle. A supervisor does that in the window.",
                    conflicts,
                )
            )
    if result.warning:
        raise InputError(result.warning)
