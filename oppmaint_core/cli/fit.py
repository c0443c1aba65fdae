"""oppmaint-cli fit: every lifetime family, fitted to a table of life data."""

import argparse
from pathlib import Path

from oppmaint_core.analysis.fitting.life_data import wording
from oppmaint_core.analysis.fitting.life_data.ranking import Ranking, rank_families
from oppmaint_core.cli.output import print_json, print_table, print_text
from oppmaint_core.cli.table_options import add_table_options, print_notes, table_options
from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.life_data import ROLES, read_life_file
from oppmaint_core.i18n import tr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "table",
        metavar="LIFEDATA",
        type=Path,
        help=tr("a table with the columns time, failed and optionally entry, count and last inspected"),
    )
    add_table_options(parser, roles=ROLES)


def run(arguments: argparse.Namespace) -> None:
    data, unit, notes = read_life_file(arguments.table, table_options(arguments))
    ranking = rank_families(data)
    if not ranking.fits:
        raise InputError(
            tr("{file}: {reason} Check the column failed.", file=arguments.table, reason=ranking.objection)
        )
    print_notes(notes)
    if arguments.json:
        print_json(wording.ranking_json(ranking) | {"time_unit": unit or None})
    else:
        print_ranking(ranking, unit)


def print_ranking(ranking: Ranking, unit: str, unknown_start: int = 0) -> None:
    print_text(wording.counts(ranking, unknown_start))
    if ranking.fits:
        print_table([wording.ranking_headers(), *wording.ranking_rows(ranking, unit)])
        for sentence in wording.not_fitted(ranking):
            print_text(sentence)
    print_text(f"{wording.lead(ranking)}\n{wording.verdict(ranking)}".strip())
