"""oppmaint-cli learn: a type's lifetimes, updated by its stored history."""

import argparse
from pathlib import Path

from oppmaint_core.analysis.fitting import describing
from oppmaint_core.analysis.fitting.learning import learn_from_history, save_learning
from oppmaint_core.cli.output import print_json, print_table, print_text
from oppmaint_core.errors import InputError
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.history.types.pictures import PicturedType, load_picture, write_type_file
from oppmaint_core.paths import data_dir


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("part_number", metavar="PART_NUMBER", help="of a stored unit type")
    parser.add_argument("--out", metavar="TYPE.toml", type=Path, help="write the updated type to this file")
    parser.add_argument("--save", action="store_true", help="store the updated type as the next revision")


def run(arguments: argparse.Namespace) -> None:
    done = []
    with Store(data_dir()) as store:
        revision = current_revision(store, arguments.part_number)
        learning = learn_from_history(store, revision.unit_type)
        if not learning.evidence.units:
            raise InputError(
                f"{revision.unit_type.part_number} has no history to learn from. "
                'Add some with "oppmaint-cli import".'
            )
        if arguments.out:
            write_type_file(
                PicturedType(learning.learnt_type, load_picture(store, revision.unit_type)), arguments.out
            )
            done.append(f"Wrote {arguments.out}.")
        if arguments.save and learning.updates:
            saved = save_learning(store, learning, Settings(store.folder).author(), revision)
            done.append(f"Stored as revision {saved.number}.")
        elif arguments.save:
            done.append(f"Revision {revision.number} has these lifetimes already.")
    if arguments.json:
        cautions = {"cautions": learning.cautions}
        print_json(
            {each.before.id: describing.learning_json(each) | cautions for each in learning.components}
        )
        return
    print_text(f"{learning.unit_type.title}: {describing.facts(learning).replace(' · ', ', ')}.")
    print_table([describing.HEADERS, *map(describing.row_of, learning.components)])
    print_text(describing.RANGE_NOTE)
    for warning in describing.warnings(learning):
        print_text(f"Warning: {warning}")
    print_text(" ".join(done) or "Nothing was changed. Add --save or --out to keep these lifetimes.")
