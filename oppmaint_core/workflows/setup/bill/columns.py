"""The columns that a bill of materials may have, and how each is recognised by its header."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from oppmaint_core.formats.tables import suspects
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import as_text, header_key

# The index of the column that has each role.
Columns = Mapping[str, int]


class BillRole(NamedTuple):
    caption: str
    # Parted by commas. Where a table has several of them, the earliest in this list wins.
    headers: str


ROLES = {
    "id": BillRole(
        "Part number",
        "id, component id, part no, part number, part nr, part num, part #, pn, p/n, part id, part code, "
        "item number, item no, item code, item id, component no, component number, material number, "
        "material no, article number, article no, art no, stock code, stock no, spare part no, sku, code, "
        "artikelnummer, artikelnr, art nr, teilenummer, teilenr, sachnummer, materialnummer, référence, "
        "code article, codice, código, mpn, manufacturer part number, mfr part no",
    ),
    "name": BillRole(
        "Name",
        "name, part name, component name, item name, description, part description, item description, "
        "component description, material description, object description, desc, designation, "
        "bezeichnung, benennung, beschreibung, libellé, descrizione, descripción, omschrijving",
    ),
    "quantity": BillRole(
        "Quantity",
        "quantity, qty, qty per, qty per unit, quantity per unit, qty per assembly, qty/assy, "
        "quantity per, qty required, qty req, bom qty, component quantity, qnty, qte, pcs, pieces, count, "
        "no off, usage, menge, anzahl, stück, stückzahl, stk, quantité, quantità, cantidad, aantal",
    ),
    "cost": BillRole(
        "Price of one",
        "unit price, unit cost, price each, cost each, price per unit, cost per unit, price per piece, "
        "price/pc, piece price, each, standard cost, std cost, purchase price, "
        "net price, list price, stückpreis, einzelpreis, prix unitaire, prezzo unitario, precio unitario, "
        "cost, price, preis, prix, prezzo, precio, prijs",
    ),
    "line_cost": BillRole(
        "Price of the line",
        "line total, total price, total cost, extended price, extended cost, ext price, ext cost, "
        "line cost, line price, total, subtotal, gesamtpreis, gesamt, prix total, montant",
    ),
    "disassembly_hours": BillRole(
        "Time to take out",
        "disassembly_hours, hours to take out, time to take out, removal time, disassembly time, "
        "removal hours, hours, minutes, ausbauzeit",
    ),
    "remove_first": BillRole("Comes out first", "remove_first, comes out first"),
    "access_cost": BillRole("Access cost", "access_cost"),
    "replace_together": BillRole("Matched set", "replace_together, matched set"),
    "mean": BillRole("Mean life", "mean life, mean, average life"),
    "wear": BillRole("Wear pattern", "wear, wear pattern"),
    "price_per": BillRole("Pieces in the price", "price unit, per, price per, preiseinheit"),
    "currency": BillRole("Currency", "currency, curr, währung, devise"),
    "measure": BillRole("Unit of measure", "uom, u/m, unit of measure, unit, einheit, mengeneinheit, unité"),
    "positions": BillRole(
        "Positions", "designator, designators, reference designator, reference designators, ref des, refs"
    ),
    "level": BillRole("Level", "level, bom level, lvl, stufe, ebene, niveau"),
    "model": BillRole("Product", "product, model, unit type, used in, modell"),
    "family": BillRole("Lifetime family", "family"),
    **{name: BillRole(name.title(), name) for name in ("shape", "scale", "mu", "sigma")},
}
# These hold the part number in one bill and the name in the next.
_ID_OR_NAME = (
    "component",
    "part",
    "item",
    "material",
    "article",
    "artikel",
    "spare part",
    "ref",
    "reference",
)
HEADER_NAMES = (*(name for role in ROLES.values() for name in role.headers.split(", ")), *_ID_OR_NAME)
# A header with one of these words counts something other than the pieces in one unit.
_OTHER_COUNTS = re.compile(r"stock|hand|order|pack|weight|freq|avail|lager|bestell|\bm(in|ax)", re.IGNORECASE)
# What may follow a header without changing its role: anything in brackets, or a currency.
_SUFFIX = re.compile(r"\s*([(\[].*[)\]]|(\bin )?\b(EUR|USD|GBP|CHF|CAD|AUD|JPY|CNY|SEK|NOK|DKK|PLN))\s*$")


def guess_columns(table: Table) -> dict[str, int]:
    """Give each role the column whose header suits it best. The user confirms or corrects the result."""
    keys = [_key(_SUFFIX.sub("", header)) for header in table.headers]
    columns: dict[str, int] = {}

    def free(names: list[str] | tuple[str, ...]) -> list[int]:
        wanted = map(_key, names)
        found = (at for name in wanted for at, key in enumerate(keys) if key == name)
        return [at for at in found if at not in columns.values()]

    for role, described in ROLES.items():
        candidates = free(described.headers.split(", "))
        if role == "id":
            candidates.sort(key=lambda at: _numbers_the_lines(table, at))
        if candidates := [at for at in candidates if _cells_suit(table, at, role)]:
            columns[role] = candidates[0]
    for at in free(_ID_OR_NAME):
        if not _numbers_the_lines(table, at):
            has_no_id = "id" not in columns or _numbers_the_lines(table, columns["id"])
            if "name" not in columns and not (has_no_id and _holds_codes(table, at)):
                columns["name"] = at
            elif has_no_id:
                columns["id"] = at
    if "quantity" not in columns:
        counts = suspects.counts().columns(table, columns.values())
        if counts := [at for at in counts if not _OTHER_COUNTS.search(table.headers[at])]:
            columns["quantity"] = counts[0]
    return columns


def may_hold_quantities(table: Table, column: int) -> bool:
    """Say whether a column holds only small whole numbers, whatever its header."""
    texts = _texts(table, column)
    small = all(text.isdecimal() and len(text) < 3 for text in texts)
    return small and texts not in ([], ["1"]) and not _numbers_the_lines(table, column)


def _key(header: str) -> str:
    """Keep "Part #" apart from "Part", and "Price/unit" apart from "Price unit"."""
    return header_key(header.replace("#", " no").replace("/", " per "))


def _texts(table: Table, column: int) -> list[str]:
    return [as_text(cell) for cell in table.distinct(column)]


def _numbers_the_lines(table: Table, column: int) -> bool:
    """Say whether the column only counts 1, 2, 3 or 10, 20, 30, as an item number does."""
    numbers = [int(text) for text in _texts(table, column) if text.isdecimal() and len(text) < 6]
    step = numbers[0] if numbers else 0
    return step in (1, 10) and numbers == list(range(step, step * len(numbers) + 1, step))


def _holds_codes(table: Table, column: int) -> bool:
    texts = _texts(table, column)
    return 2 * sum(" " not in text and any(map(str.isdigit, text)) for text in texts) > len(texts)


def _cells_suit(table: Table, column: int, role: str) -> bool:
    """Check the cells under a header that has other meanings too."""
    texts = _texts(table, column)
    if role == "model":
        # A column with another value on each row is the maker's model of each part.
        return 2 * len(texts) <= len(table)
    if role == "price_per":
        return all(text.isdecimal() for text in texts)
    if role == "measure":
        return not any(text[0].isdigit() for text in texts)
    if role == "family":
        return table.find("shape", "mu", "mean", "mean life") is not None
    if role == "shape":
        return table.find("family") is not None
    return True
