"""oppmaint-cli learn: a type's lifetimes, updated by its stored history."""

import argparse
from pathlib import Path

from oppmaint_core.analysis.fitting.learning import learn_from_history, save_learning
from oppmaint_core.analysis.fitting.page import lifetimes
from oppmaint_core.analysis.fitting.page.findings import fleet_findings
from oppmaint_core.cli.output import print_json, print_table, print_text
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.history.types.pictures import PicturedType, load_picture, write_type_file
from oppmaint_core.i18n import tr
from oppmaint_core.model import fleet_words
from oppmaint_core.paths import data_dir


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("part_number", metavar="PART_NUMBER", help=tr("of a stored unit type"))
    parser.add_argument(
        "--out", metavar="TYPE.toml", type=Path, help=tr("write the updated type to this file")
    )
    parser.add_argument("--save", action="store_true", help=tr("store the updated type as the next revision"))


def run(arguments: argparse.Namespace) -> None:
    done = []
    with Store(data_dir()) as store:
        revision = current_revision(store, arguments.part_number)
        learning = learn_from_history(store, revision.unit_type)
        learning.evidence.require_units()
        if arguments.out:
            write_type_file(
                PicturedType(learning.learnt_type, load_picture(store, revision.unit_type)), arguments.out
            )
            done.append(tr("Wrote {file}.", file=arguments.out))
        if arguments.save and learning.changes_anything:
            saved = save_learning(store, learning, Settings(store.folder).author(), revision)
            done.append(tr("Stored as revision {number}.", number=saved.number))
        elif arguments.save:
            done.append(tr("Revision {number} has these lifetimes already.", number=revision.number))
    if arguments.json:
        cautions = {"cautions": learning.cautions}
        print_json({each.before.id: lifetimes.learning_json(each) | cautions for each in learning.components})
        return
    learnt = learning.learnt_type
    print_text(f"{learnt.title}: {lifetimes.facts(learning)}.")
    print_table([lifetimes.headers(), *map(lifetimes.row_of, learning.components)])
    print_text("\n".join([lifetimes.range_note(), *fleet_findings(learnt)]))
    if learnt.fleet:
        print_text(fleet_words.for_supervisor(learnt.fleet.check, learnt.policy.min_reliability))
    for warning in lifetimes.warnings(learning):
        print_text(tr("Warning: {text}", text=warning))
    print_text(" ".join(done) or tr("Nothing was changed. Add --save or --out to keep these lifetimes."))
