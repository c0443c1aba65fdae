"""A part that is marked out of stock stays so, for every unit and on every synced bench, until cleared."""

from collections.abc import Iterable

from oppmaint_core.history.records.bench_work import STOCK_MARK, StockMark
from oppmaint_core.history.storage.records import Author, Record, standing
from oppmaint_core.history.storage.store import Store
from oppmaint_core.model.lineage import names_of
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.samples import is_sample

_DIGITS_OF_A_PART_NUMBER = 5


def stock_marks(store: Store, unit_type: UnitType) -> dict[str, bool]:
    """Tell, for each component that was ever marked, whether it is out of stock now.

    If one bench marked a part while another cleared it, the part stays out of stock.
    """
    marks = _standing_marks(store, unit_type)
    return {name: any(mark.out for mark in STOCK_MARK.bodies(records)) for name, records in marks.items()}


def mark_stock(
    store: Store, unit_type: UnitType, components: Iterable[str], author: Author, *, out: bool
) -> None:
    """Mark these components as out of stock, or as back in stock."""
    marks, by_id, records = _standing_marks(store, unit_type), unit_type.by_id(), []
    for name in components:
        body = StockMark(component=name, name=by_id[name].name, out=out)
        earlier = [record.id for record in marks.get(name, ())]
        records.append(STOCK_MARK.record(author, unit_type.part_number, "", body, earlier))
    store.add(records)


def _is_part_number(name: str) -> bool:
    """Tell an id that names one article from one such as FAN or C101, which each type uses for its own."""
    return sum(map(str.isdigit, name)) >= _DIGITS_OF_A_PART_NUMBER


def _standing_marks(store: Store, unit_type: UnitType) -> dict[str, list[Record]]:
    """Find each component's marks, also those made on another type. Sample marks hold only for samples."""
    components = {name.casefold(): each for each in unit_type.components for name in names_of(each)}
    marks: dict[str, list[Record]] = {}
    for record in standing(store.of_kind(STOCK_MARK.name)):
        mark = STOCK_MARK.body(record)
        if (component := components.get(mark.component.casefold())) is None:
            continue
        is_same_part = _is_part_number(mark.component) or mark.name.casefold() == component.name.casefold()
        is_shared = is_same_part and is_sample(record.part_number) == is_sample(unit_type.part_number)
        if is_shared or record.part_number == unit_type.part_number:
            marks.setdefault(component.id, []).append(record)
    return marks
