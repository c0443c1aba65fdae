"""A stock list says how many of each part were on hand on one day. It belongs to no unit type."""

from datetime import date

from oppmaint_core.history.records.kind import RecordKind, ValidatedBody
from oppmaint_core.schema import Number

# This stands in the record for a part number.
WHOLE_DEPOT = "*"


class StockList(ValidatedBody):
    day: date
    # The name of the file that it came from.
    source: str
    # By part number.
    counts: dict[str, Number]


STOCK_LIST = RecordKind("stock list", StockList, of_one_unit=False)
