"""oppmaint-cli fit: every lifetime family, fitted to a table of life data."""

import argparse
from pathlib import Path

from oppmaint_core.cli.output import print_json, print_table, print_text
from oppmaint_core.cli.table_options import add_table_options, table_options
from oppmaint_core.errors import InputError
from oppmaint_core.fitting import wording
from oppmaint_core.fitting.ranking import Ranking, rank_families
from oppmaint_core.lifetimes.wear import FAMILY_LABELS
from oppmaint_core.tables.life_data import read_life_data


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "table",
        metavar="LIFEDATA",
        type=Path,
        help="a table with the columns time, failed and optionally entry",
    )
    add_table_options(parser)


def run(arguments: argparse.Namespace) -> None:
    ranking = rank_families(read_life_data(arguments.table, table_options(arguments)))
    if not ranking.fits:
        raise InputError(f"{arguments.table}: {ranking.objection} Check the column failed.")
    if arguments.json:
        print_json(wording.ranking_json(ranking))
    else:
        print_ranking(ranking)


def print_ranking(ranking: Ranking, unknown_start: int = 0) -> None:
    print_text(wording.counts(ranking, unknown_start))
    if ranking.fits:
        print_table([wording.RANKING_HEADERS, *wording.ranking_rows(ranking)])
        for family, reason in ranking.unfitted.items():
            print_text(f"{FAMILY_LABELS[family]} is not fitted. {reason}")
    print_text(f"{wording.lead(ranking)}\n{wording.verdict(ranking)}".strip())
