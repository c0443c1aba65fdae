"""This is what the window may use of this package, for the guided set-up and the sample centre."""

from oppmaint_core.workflows.setup import files, guided
from oppmaint_core.workflows.setup.bill.reading import (
    Bill,
    BillPart,
    add_parts,
    component_id,
    read_bill,
    with_typed,
)
from oppmaint_core.workflows.setup.files import BILL, KINDS, SourceFile, Suggestions, open_bill
from oppmaint_core.workflows.setup.review import (
    MOST_LISTED,
    Effect,
    ImportReview,
    review_import,
    store_reviewed,
)
from oppmaint_core.workflows.setup.sample_history import (
    SERIAL_TO_TRY,
    has_sample_history,
    load_sample_history,
    remove_sample_history,
)

__all__ = [
    "BILL",
    "KINDS",
    "MOST_LISTED",
    "SERIAL_TO_TRY",
    "Bill",
    "BillPart",
    "Effect",
    "ImportReview",
    "SourceFile",
    "Suggestions",
    "add_parts",
    "component_id",
    "files",
    "guided",
    "has_sample_history",
    "load_sample_history",
    "open_bill",
    "read_bill",
    "remove_sample_history",
    "review_import",
    "store_reviewed",
    "with_typed",
]
