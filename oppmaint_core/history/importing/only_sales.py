"""The first job log usually follows a sales list. This spares it the reading of every unit's records.

No job can contradict a sale. While a type has nothing else on file, a unit's day of sale is all that matters.
"""

from collections.abc import Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from oppmaint_core.history.records.imports import UNDO, Import
from oppmaint_core.history.records.loss import LOSS
from oppmaint_core.history.records.repair import REPAIR
from oppmaint_core.history.records.sale import SALE, Sale
from oppmaint_core.history.records.stay import STAY
from oppmaint_core.history.records.withdrawal import WITHDRAWAL
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.history.storage.store import Store


class Sold(NamedTuple):
    serial: str
    day: date
    # It is known to have run until this day.
    until: date


def only_sales(store: Store, part_number: str, imports: Sequence[Import]) -> dict[str, Sold]:
    """Give each unit by its serial key if one sales list is all the history on file, and else nothing."""
    if len(imports) != 1 or set(imports[0].forms) != {"sales"} or not (until := imports[0].as_of):
        return {}
    if any(store.of_kind(kind.name, part_number) for kind in (UNDO, WITHDRAWAL, LOSS, REPAIR, STAY)):
        return {}
    day_of = cache(lambda body: Sale.from_json(body).day)
    sales = store.of_kind(SALE.name, part_number)
    return {serial_key(record.serial): Sold(record.serial, day_of(record.body), until) for record in sales}
