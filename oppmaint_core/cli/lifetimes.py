"""oppmaint-cli lifetimes: each component's fits from the stored history. The type is not changed."""

import argparse

from oppmaint_core.cli.fit import print_ranking
from oppmaint_core.cli.output import print_json, print_text
from oppmaint_core.errors import InputError
from oppmaint_core.fitting import wording
from oppmaint_core.fitting.learning import fit_history
from oppmaint_core.formatting import count
from oppmaint_core.history.catalogue import current_revision
from oppmaint_core.paths import data_dir
from oppmaint_core.storage.store import Store


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("part_number", metavar="PART_NUMBER", help="of a stored unit type")


def run(arguments: argparse.Namespace) -> None:
    with Store(data_dir()) as store:
        result = fit_history(store, current_revision(store, arguments.part_number).unit_type)
    if not result.evidence.units:
        raise InputError(
            f'{result.unit_type.part_number} has no history to fit. Add some with "oppmaint-cli import".'
        )
    cautions = wording.history_cautions(result.evidence)
    if arguments.json:
        print_json(
            {
                fit.component.id: wording.ranking_json(fit.ranking)
                | {"unknown_start": fit.unknown_start, "cautions": cautions}
                for fit in result.fits
            }
        )
        return
    print_text(f"{result.unit_type.title}: {count(result.evidence.units, 'unit')}. Ages are in days.")
    for caution in cautions:
        print_text(f"Warning: {caution}")
    for fit in result.fits:
        print_text(f"\n{fit.component.id} {fit.component.name}".rstrip())
        print_ranking(fit.ranking, fit.unknown_start)
