"""This makes unit types of the products in bills of materials. All of them share one set of costs."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.options import Question
from oppmaint_core.formats.tables.suspects import names_model
from oppmaint_core.formats.tables.values.cells import as_text, folded
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.formatting import listing
from oppmaint_core.history.importing.reading.part_names import number_key
from oppmaint_core.history.records.glossary import Glossary
from oppmaint_core.history.types.revising import check_part_number_is_free
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import Policy, UnitType
from oppmaint_core.workflows.editor.editing import USUAL_HOURS, blank_type, changed
from oppmaint_core.workflows.setup.bill.reading import Bill, add_parts, component_id, read_products
from oppmaint_core.workflows.setup.files import BILL, OpenedFile


class Products(NamedTuple):
    # The part number of one is empty if neither its bill nor the history tells it.
    bills: list[Bill]
    notes: list[str]
    # The part numbers of the products that are unit types already.
    stored: Sequence[str] = ()


class NewType(NamedTuple):
    unit_type: UnitType
    # The bill's part numbers that are not their components' ids, and those of the parts that it left out.
    glossary: Glossary
    picture: bytes | None = None


def new_products(files: Sequence[OpenedFile], stored: Collection[str], part_number: str = "") -> Products:
    """Read the bills among the files, and leave out the products whose numbers are `stored`.

    A `part_number` names the product of a bill that names none, or chooses one of several.
    """
    bills, notes = list[Bill](), []
    for place, file in enumerate(files):
        try:
            found = read_products(file.table, file.columns) if file.kind == BILL else []
        except Question as question:
            question.file_index = place
            raise
        if found and file.columns.keys().isdisjoint({"quantity", "positions"}):
            notes.append(tr("{file}: no column gives quantities, so each line is one piece.", file=file.name))
        unnamed = part_number or _likely_number(file, files, stored)
        bills += [bill._replace(part_number=bill.part_number or unnamed) for bill in found]
    if part_number:
        bills = [_chosen(bills, part_number)]
    known = {number_key(number): number for number in stored}
    if old := [known[key] for bill in bills if (key := number_key(bill.part_number)) in known]:
        notes.append(tr("These are unit types already, and stay as they are: {types}.", types=listing(old)))
    return Products([bill for bill in bills if number_key(bill.part_number) not in known], notes, old)


def _chosen(bills: Sequence[Bill], part_number: str) -> Bill:
    matching = [bill for bill in bills if number_key(bill.part_number) == number_key(part_number)]
    if len(matching) == 1 or len(bills) == 1:
        return (matching or bills)[0]._replace(part_number=part_number)
    products = listing([bill.part_number for bill in bills])
    raise InputError(
        tr(
            "{part_number} is not one of these products: {products}.",
            part_number=part_number,
            products=products,
        )
    )


def _likely_number(bill: OpenedFile, files: Sequence[OpenedFile], stored: Collection[str]) -> str:
    """Give the history's model that the bill's title names, or else the only model that there is.

    Of several models the commonest is no guide, since a workshop's log has all that it repairs.
    """
    columns = ((file.table, file.columns.get("model")) for file in files if file.is_history)
    cells = (cell for table, column in columns if column is not None for cell in table.distinct(column))
    models = list(dict.fromkeys(text for text in map(as_text, cells) if not is_blank(text)))
    titled = [model for model in models if any(names_model(title, model) for title in bill.table.titles)]
    likely = titled or [model for model in models if len(models) == 1 and model not in stored]
    return likely[0] if len(likely) == 1 else ""


def make_types(
    bills: Sequence[Bill],
    stored: Collection[str],
    policy: Policy,
    currency: str = "",
    hours: float = USUAL_HOURS,
) -> list[NewType]:
    """Make a type of each bill. `hours` is assumed where a bill gives no time to take a part out."""
    made: list[NewType] = []
    for bill in bills:
        check_part_number_is_free(bill.part_number, [*stored, *(each.unit_type.part_number for each in made)])
        texts = {"part_number": bill.part_number, "name": bill.name, "currency": currency or bill.currency}
        try:
            unit_type = add_parts(bill, changed(blank_type(), policy=policy, **texts), None, hours)
        except InputError as error:
            raise InputError(f"{bill.part_number}: {error}" if len(bills) > 1 else str(error)) from None
        meant = {
            folded(p.code): component_id(p, unit_type) if p.included else "" for p in bill.parts if p.code
        }
        made.append(
            NewType(
                unit_type, Glossary(components={w: name for w, name in meant.items() if w != folded(name)})
            )
        )
    return made
