"""The rules of the guided set-up, from the choice of the bill to saving the learnt type."""

from collections.abc import Mapping, Sequence

from oppmaint_core.analysis.fitting.learning import Learning, save_learning
from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.reader import folded
from oppmaint_core.formatting import listing
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision, current_revisions
from oppmaint_core.history.types.pictures import PicturedType
from oppmaint_core.history.types.revising import check_part_number_is_free, save_edit
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.workflows.editor.editing import blank_type, changed
from oppmaint_core.workflows.setup.bill.reading import Bill, component_id, read_bill
from oppmaint_core.workflows.setup.files import BILL, SourceFile

_NO_QUANTITIES = "No column gives quantities, so each line counts as one piece."


def the_bill(files: Sequence[SourceFile]) -> SourceFile:
    """Pick out the bill of materials, of which there must be exactly one."""
    bills = [file for file in files if file.kind == BILL]
    if not bills:
        raise InputError(
            "None of these is a bill of materials. Add one: a list of part numbers and prices is enough. "
            'To type the parts in instead, choose "New type" on the Unit types screen.'
        )
    if len(bills) > 1:
        names = listing([file.name for file in bills])
        raise InputError(
            f"{names} are each taken for a bill of materials. Keep one, or say what the others are."
        )
    return bills[0]


def bill_of_new_type(store: Store, part_number: str, file: SourceFile) -> Bill:
    """Check that the part number can be given to a new type, and read the bill's parts."""
    changed(blank_type(), part_number=part_number)
    check_part_number_is_free(part_number, [each.record.part_number for each in current_revisions(store)])
    bill = read_bill(file.table, file.columns, part_number)
    counted = "quantity" in file.columns or "positions" in file.columns
    return bill if counted else bill._replace(notes=[_NO_QUANTITIES, *bill.notes])


def words_for_parts(bill: Bill, unit_type: UnitType, explained: Mapping[str, str]) -> dict[str, str]:
    """Give the component that each word of a log means, as far as the bill and the user have said.

    A part number with a space in it differs from its component's id, and an unticked part means nothing.
    """
    ids = {"", *unit_type.ids}
    words = {word: meant for word, meant in explained.items() if meant in ids}
    for part in bill.parts:
        word, meant = folded(part.code), component_id(part, unit_type) if part.included else ""
        words.pop(word, None)
        if word and word != folded(meant):
            words[word] = meant
    return words


def finish(store: Store, learning: Learning, author: Author, *, is_stored: bool) -> str:
    """Save the type with what was learnt, and give its part number. With history it `is_stored` already."""
    unit_type = learning.learnt_type
    if is_stored:
        save_learning(store, learning, author, current_revision(store, unit_type.part_number))
    else:
        save_edit(store, PicturedType(unit_type), author, "Set up from the bill of materials", None)
    return unit_type.part_number
