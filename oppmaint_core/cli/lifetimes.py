"""oppmaint-cli lifetimes: each component's fits from the stored history. The type is not changed."""

import argparse

from oppmaint_core.analysis.fitting.history.evidence import gather_evidence
from oppmaint_core.analysis.fitting.life_data import wording
from oppmaint_core.analysis.fitting.life_data.ranking import rank_families
from oppmaint_core.cli.fit import print_ranking
from oppmaint_core.cli.output import print_json, print_text
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.paths import data_dir


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("part_number", metavar="PART_NUMBER", help=tr("of a stored unit type"))


def run(arguments: argparse.Namespace) -> None:
    with Store(data_dir()) as store:
        unit_type = current_revision(store, arguments.part_number).unit_type
        evidence = gather_evidence(store, unit_type)
    evidence.require_units()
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
    print_text(
        tr_count("{type}: {count} unit.", "{type}: {count} units.", evidence.units, type=unit_type.title)
    )
    for caution in cautions:
        print_text(tr("Warning: {text}", text=caution))
    for component, lives in zip(unit_type.components, evidence.components.values(), strict=True):
        print_text(f"\n{component.id} {component.name}".rstrip())
        print_ranking(rank_families(lives.data), tr("days"), lives.unknown_start)
