"""oppmaint-cli setup stores the unit types of a bill of materials."""

import argparse
from pathlib import Path

from oppmaint_core.cli.output import print_json, print_text
from oppmaint_core.cli.table_options import add_table_options, print_notes, table_options
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.pictures import PicturedType
from oppmaint_core.history.types.revising import save_edit
from oppmaint_core.i18n import tr
from oppmaint_core.paths import data_dir
from oppmaint_core.workflows.editor.editing import blank_type, changed
from oppmaint_core.workflows.setup import files, guided
from oppmaint_core.workflows.setup.bill.reading import add_parts


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", metavar="FILES", nargs="+", type=Path, help=tr("a bill of materials"))
    add("--logistic-cost", metavar="X", type=float, required=True, help=tr("what one return costs"))
    add("--labour-rate", metavar="Y", type=float, required=True, help=tr("what an hour at the bench costs"))
    add("--part-number", required=True, help=tr("the part number, for a bill that names no product"))
    add_table_options(parser, history=True)


def run(arguments: argparse.Namespace) -> None:
    file = guided.the_bill([files.open_file(path, table_options(arguments)) for path in arguments.files])
    costs = {"logistic_cost": arguments.logistic_cost, "labour_rate": arguments.labour_rate}
    policy = dict(blank_type().policy) | costs
    with Store(data_dir()) as store:
        bill = guided.bill_of_new_type(store, arguments.part_number, file)
        empty = changed(
            blank_type(), part_number=arguments.part_number, policy=policy, currency=bill.currency
        )
        unit_type = add_parts(bill, empty, None)
        save_edit(store, PicturedType(unit_type), Settings(data_dir()).author(), "", None)
    print_notes(bill.notes)
    if arguments.json:
        parts = {c.id: {"quantity": c.quantity, "cost": c.cost} for c in unit_type.components}
        print_json({"types": {unit_type.part_number: {"components": parts, "units": 0, "jobs": 0}}})
    else:
        print_text(unit_type.title)
