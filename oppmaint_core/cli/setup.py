"""oppmaint-cli setup stores every type of a bill of materials, with its history and what is learnt."""

import argparse
from collections.abc import Iterator, Sequence

from oppmaint_core.cli.import_history import import_and_learn
from oppmaint_core.cli.import_options import (
    add_import_options,
    as_bill,
    circulation_of,
    history_files,
    meaning_of,
    read_tables,
)
from oppmaint_core.cli.table_options import print_warning
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import parse_number
from oppmaint_core.formatting import listing
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import Policy
from oppmaint_core.paths import data_dir
from oppmaint_core.workflows.editor.editing import blank_type
from oppmaint_core.workflows.setup.bill.reading import Bill
from oppmaint_core.workflows.setup.catalogue import Catalogue
from oppmaint_core.workflows.setup.files import recognised
from oppmaint_core.workflows.setup.new_types import make_types, new_products
from oppmaint_core.workflows.setup.request import ImportRequest

_MOST_MONEY = 1e12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", metavar="FILES", nargs="+", help=tr("bills of materials, and any history"))
    add("--logistic-cost", metavar="X", type=_amount, required=True, help=tr("what one return costs"))
    add("--labour-rate", metavar="Y", type=_amount, required=True, help=tr("what an hour at the bench costs"))
    add("--currency", default="", help=tr("the currency, if the bill states none"))
    add("--part-number", default="", help=tr("the part number, for a bill that names no product"))
    add_import_options(parser, bills=True)


def _amount(text: str) -> float:
    try:
        if not 0 <= (amount := parse_number(text)) <= _MOST_MONEY:
            raise InputError(tr("Give 0 to {most}.", most=f"{_MOST_MONEY:.0f}"))
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error).removesuffix(".")) from None
    return amount


def run(arguments: argparse.Namespace) -> None:
    settings = Settings(data_dir())
    with Store(data_dir()) as store:
        catalogue = Catalogue.of(store)
        request, numbers = _request(arguments, catalogue, settings)
        unit_types = {
            each.part_number: each
            for each in (*catalogue.unit_types, *(new.unit_type for new in request.types))
        }
        forms = {file.layout.form for file in request.files}
        if request.types and "jobs" in forms and "swaps" not in forms and not circulation_of(arguments):
            print_warning(
                tr(
                    "Repaired units are taken to go straight back to their customers. If they wait on the "
                    "shelf, add a swap list or --goes-to shelf."
                )
            )
        report = import_and_learn(store, settings, request, arguments)
    types = {}
    for number in numbers:
        parts = {c.id: {"quantity": c.quantity, "cost": c.cost} for c in unit_types[number].components}
        figures = report.figures.get(number)
        totals = {"units": figures.units, "jobs": figures.returns} if figures else {"units": 0, "jobs": 0}
        types[number] = report.of_type(number) | totals | {"components": parts}
    report.print(types)


def _request(
    arguments: argparse.Namespace, catalogue: Catalogue, settings: Settings
) -> tuple[ImportRequest, list[str]]:
    """Give the request, and the part numbers of all the bills' products."""
    tables = read_tables(arguments, arguments.files, may_be_empty=True)
    bills = [as_bill(arguments, table) for table in tables]
    if not any(bills):
        raise InputError(tr("None of the files is a bill of materials. Part numbers and prices are enough."))
    files = [bill or recognised(table) for bill, table in zip(bills, tables, strict=True)]
    products = new_products(files, catalogue.part_numbers, arguments.part_number.strip())
    if not all(bill.part_number for bill in products.bills):
        raise InputError(tr("The bill names no product. Give its part number with --part-number."))
    costs = {"logistic_cost": arguments.logistic_cost, "labour_rate": arguments.labour_rate}
    policy = Policy.model_validate(dict(blank_type().policy) | costs)
    new_types = make_types(products.bills, catalogue.part_numbers, policy, arguments.currency)
    unit_types = [*(new.unit_type for new in new_types), *catalogue.real_types]
    history = [table for bill, table in zip(bills, tables, strict=True) if not bill]
    request = ImportRequest(
        history_files(arguments, history, unit_types, settings),
        meaning_of(arguments, unit_types[:1] if arguments.model and len(new_types) == 1 else unit_types),
        new_types,
        notes=[*products.notes, *dict.fromkeys(_bill_notes(products.bills))],
    )
    return request, [*(new.unit_type.part_number for new in new_types), *products.stored]


def _bill_notes(bills: Sequence[Bill]) -> Iterator[str]:
    """Say what the window would show beside the parts."""
    for bill in bills:
        yield from bill.notes
    labels: dict[tuple[bool, str], dict[str, None]] = {}
    for part in (part for bill in bills for part in bill.parts if part.remark):
        labels.setdefault((part.included, part.remark), {})[part.label] = None
    for (is_included, remark), parts in labels.items():
        names = listing(list(parts))
        yield (
            f"{names}: {remark}"
            if is_included
            else tr("Left out: {parts}. {reason}", parts=names, reason=remark)
        )
