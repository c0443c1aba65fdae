"""This is what the window may use of this package, for importing, setting up, and the sample centre."""

from oppmaint_core.history.importing.reading.findings import ForeignName
from oppmaint_core.workflows.setup import files, watched_folder
from oppmaint_core.workflows.setup.bill.reading import (
    Bill,
    BillPart,
    add_parts,
    component_id,
    read_bill,
    with_typed,
)
from oppmaint_core.workflows.setup.catalogue import Catalogue
from oppmaint_core.workflows.setup.figures import ImportFigures, figure_headers
from oppmaint_core.workflows.setup.files import BILL, KINDS, OpenedFile, open_bill
from oppmaint_core.workflows.setup.follow_up import follow_up
from oppmaint_core.workflows.setup.imported_files import note_imported, stamp_of
from oppmaint_core.workflows.setup.name_answers import KIND_LABELS, NameAnswers, period_of
from oppmaint_core.workflows.setup.new_types import NewType, Products, make_types, new_products
from oppmaint_core.workflows.setup.request import ImportRequest, ReadImport, read_import
from oppmaint_core.workflows.setup.review import (
    CHANGE_LABELS,
    MOST_LISTED,
    Effect,
    ImportOutcome,
    ImportReview,
    StoredImport,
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
    "CHANGE_LABELS",
    "KINDS",
    "KIND_LABELS",
    "MOST_LISTED",
    "SERIAL_TO_TRY",
    "Bill",
    "BillPart",
    "Catalogue",
    "Effect",
    "ForeignName",
    "ImportFigures",
    "ImportOutcome",
    "ImportRequest",
    "ImportReview",
    "NameAnswers",
    "NewType",
    "OpenedFile",
    "Products",
    "ReadImport",
    "StoredImport",
    "add_parts",
    "component_id",
    "figure_headers",
    "files",
    "follow_up",
    "has_sample_history",
    "load_sample_history",
    "make_types",
    "new_products",
    "note_imported",
    "open_bill",
    "period_of",
    "read_bill",
    "read_import",
    "remove_sample_history",
    "review_import",
    "stamp_of",
    "store_reviewed",
    "watched_folder",
    "with_typed",
]
