"""What benches tell each other about work in hand. These records sync, but they are no part of history."""

from typing import Any

from oppmaint_core.history.records.kind import RecordKind, ValidatedBody


class StockMark(ValidatedBody):
    """A part is out of stock, or is back. The record supersedes the marks that its bench had seen."""

    component: str
    # The component's name, which tells one part from another where two unit types use the same id.
    name: str
    out: bool


class IssuedOrder(ValidatedBody):
    """The bench's entries for a unit when its work order was printed."""

    # None if the order was cleared.
    entries: dict[str, Any] | None


STOCK_MARK = RecordKind("stock_mark", StockMark, of_one_unit=False)
WORK_ORDER = RecordKind("work_order", IssuedOrder)
