"""The depot's list of stock on hand. Each list replaces the one before it, as a whole."""

from collections.abc import Mapping
from datetime import date

from oppmaint_core.history.records.stock_list import STOCK_LIST, WHOLE_DEPOT, StockList
from oppmaint_core.history.storage.records import Author, standing
from oppmaint_core.history.storage.store import Store


def stock_list(store: Store) -> StockList | None:
    """Give the list that counts: the one of the latest day, if several PCs each imported one."""
    records = sorted(standing(store.of_kind(STOCK_LIST.name, WHOLE_DEPOT)), key=lambda record: record.id)
    return max(STOCK_LIST.bodies(records), key=lambda each: each.day, default=None)


def save_stock_list(
    store: Store, author: Author, counts: Mapping[str, float], day: date, source: str
) -> bool:
    """Store the pieces on hand by part number. Tell whether this is now the list that counts."""
    body = StockList(day=day, source=source, counts={part: float(count) for part, count in counts.items()})
    if (current := stock_list(store)) and (current == body or current.day > day):
        return current == body
    earlier = [record.id for record in standing(store.of_kind(STOCK_LIST.name, WHOLE_DEPOT))]
    store.add([STOCK_LIST.record(author, WHOLE_DEPOT, "", body, earlier)])
    return True
