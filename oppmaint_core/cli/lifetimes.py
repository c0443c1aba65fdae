"""oppmaint-cli lifetimes: each component's fits from the stored history. The type is not changed."""

import argparse

from oppmaint_core.analysis.fitting import wording
from oppmaint_core.analysis.fitting.evidence import gather_evidence
from oppmaint_core.analysis.fitting.ranking import rank_families
from oppmaint_core.cli.fit import print_ranking
from oppmaint_core.cli.output import print_json, print_text
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import count
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.paths import data_dir


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("part_number", metavar="PART_NUMBER", help="of a stored unit type")


def run(arguments: argparse.Namespace) -> None:
    with Store(data_dir()) as store:
        unit_type = current_revision(store, arguments.part_number).unit_type
        evidence = gather_evidence(store, unit_type)
    if not evidence.units:
        raise InputError(
            f'{unit_type.part_number} has no history to fit. Add some with "oppmaint-cli import".'
        )
    cautions = evidence.cautions()
    if arguments.json:
        print_json(
            {
                name: wording.ranking_json(rank_families(lives.data))
                | {"unknown_start": lives.unknown_start, "cautions": cautions}
                for name, lives in evidence.components.items()
            }
        )
        return
    print_text(f"{unit_type.title}: {count(evidence.units, 'unit')}. Ages are in days.")
    for caution in cautions:
        print_text(f"Warning: {caution}")
    for lives in evidence.components.values():
        print_text(f"\n{lives.component.id} {lives.component.name}".rstrip())
        print_ranking(rank_families(lives.data), "days", lives.unknown_start)
