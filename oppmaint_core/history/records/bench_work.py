"""Benches tell each other of parts out of stock and of printed work orders. These records affect no age."""

from typing import Any

from oppmaint_core.history.records.kind import RecordKind, ValidatedBody


class StockMark(ValidatedBody):
    """A part is out of stock, or is back. The record supersedes the marks that its bench had seen."""

    component: str
    # The component's name, which tells one part from another where two unit types use the same id.
    name: str
    out: bool


class IssuedOrder(ValidatedBody):
    """What the technician had entered for a unit when its work order was printed."""

    # None if the order was cleared.
    entries: dict[str, Any] | None


STOCK_MARK = RecordKind("stock_mark", StockMark, of_one_unit=False)
WORK_ORDER = RecordKind("work_order", IssuedOrder)
