"""oppmaint-cli backtest: whether a type's lifetimes would have predicted the returns in its history."""

import argparse
from datetime import date

from oppmaint_core.analysis.fitting.page.came_true import backtest_headers, check_predictions
from oppmaint_core.cli.output import print_json, print_table, print_text
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.i18n import tr
from oppmaint_core.paths import data_dir


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("part_number", metavar="PART_NUMBER", help=tr("of a stored unit type"))


def run(arguments: argparse.Namespace) -> None:
    with Store(data_dir()) as store:
        check = check_predictions(
            store, current_revision(store, arguments.part_number).unit_type, date.today()
        )
    check.learning.evidence.require_units()
    if arguments.json:
        print_json(check.summary())
        return
    print_text(check.state())
    print_text(f"{check.headline()} {check.with_learning()}".strip())
    if rows := check.rows():
        print_table([backtest_headers(), *(row.cells() for row in rows)])
        print_text(check.method())
    print_text("\n".join(["", check.repairs_finding(), *check.repairs_caveats()]))
