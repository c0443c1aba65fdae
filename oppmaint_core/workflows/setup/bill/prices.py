"""The prices in a bill of materials: their currency, and what one piece costs."""

import re
from collections.abc import Mapping
from typing import Any

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import Cell, as_text
from oppmaint_core.formatting import listing, plain_number
from oppmaint_core.i18n import tr

PRICE_ROLES = ("cost", "line_cost", "access_cost")
_CODES = "EUR USD GBP CHF CAD AUD NZD JPY CNY INR SEK NOK DKK PLN CZK HUF BRL MXN ZAR SGD"
_CURRENCY = re.compile(rf"(?<![A-Z])({'|'.join(_CODES.split())})(?![A-Z])|[€$£¥₹]", re.IGNORECASE)
_MEANT_BY = {
    "€": ("EUR",),
    "£": ("GBP",),
    "₹": ("INR",),
    "$": ("USD", "CAD", "AUD", "NZD", "MXN", "SGD"),
    "¥": ("JPY", "CNY"),
}
# A line's total may differ from price times quantity by this share, since prices are shown rounded.
_ROUNDING = 0.02


def without_currency(cell: Cell) -> Cell:
    """Take the currency off a price, which Excel copies as it shows it."""
    if type(cell) is str and _CURRENCY.search(cell):
        return re.sub(r"[.,][-–]+$", "", _CURRENCY.sub("", cell).strip())
    return cell


def is_currency(text: str) -> bool:
    return bool(_CURRENCY.fullmatch(text))


def same_currency(one: str, other: str) -> bool:
    """Say whether two signs or codes can mean the same money, as $ and USD can."""
    one, other = one.upper(), other.upper()
    return one == other or one in _MEANT_BY.get(other, ()) or other in _MEANT_BY.get(one, ())


def currency_of(table: Table, columns: Mapping[str, int]) -> str:
    """Find the currency that the headers or cells state, if any. Prices in several are refused."""
    priced = [columns[role] for role in (*PRICE_ROLES, "currency") if role in columns]
    texts = [*(table.headers[at] for at in priced), *map(as_text, table.distinct(*priced))]
    stated = {match[0].upper() for text in texts if (match := _CURRENCY.search(text))}
    if not stated:
        return ""
    fullest = max(sorted(stated), key=len)
    if not all(same_currency(fullest, other) for other in stated):
        raise InputError(
            tr(
                "{file}: has prices in {currencies}. Convert them to one currency.",
                file=table.source,
                currencies=listing(sorted(stated)),
            )
        )
    meant = _MEANT_BY.get(fullest, ())
    return meant[0] if len(meant) == 1 else fullest


def price_of_one(values: Mapping[str, Any]) -> tuple[float | None, str]:
    """Work out the price of one piece from a line's cells. Without one, the remark may say why."""
    price, total, pieces = values.get("cost"), values.get("line_cost"), values.get("quantity") or 1
    if price is None:
        return (None if total is None else round(total / pieces, 6)), ""
    price /= values.get("price_per") or 1
    if total is not None and abs(price * pieces - total) > max(_ROUNDING * total, 0.005 * pieces):
        return None, tr(
            "{pieces} × {price} is not the line's {total}: type the price of one.",
            pieces=plain_number(pieces),
            price=plain_number(price),
            total=plain_number(total),
        )
    return round(price, 6), ""
