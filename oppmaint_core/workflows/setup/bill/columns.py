"""The columns that a bill of materials may have. A header proposes a role, and the cells confirm it."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables import suspects
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import as_text
from oppmaint_core.i18n import N_
from oppmaint_core.workflows.editor.positions import are_marks, marks_in
from oppmaint_core.workflows.setup.bill.lines import total_is_sum_of_prices
from oppmaint_core.workflows.setup.bill.prices import is_currency
from oppmaint_core.workflows.setup.bill.vocabulary import HEADERS, UNCLEAR, is_one_of, key_of

# The index of the column that has each role.
Columns = Mapping[str, int]


class BillRole(NamedTuple):
    # Pass it to `tr` when it is shown.
    caption: str


ROLES = {
    "id": BillRole(N_("Part number")),
    "name": BillRole(N_("Name")),
    "quantity": BillRole(N_("Quantity")),
    "cost": BillRole(N_("Price of one")),
    "line_cost": BillRole(N_("Price of the line")),
    "level": BillRole(N_("Level")),
    "parent": BillRole(N_("Parent assembly")),
    "parent_name": BillRole(N_("Name of the parent")),
    "model": BillRole(N_("Product")),
    "positions": BillRole(N_("Positions")),
    # Translators: an electronic part's value, such as 100 nF.
    "value": BillRole(N_("Electrical value")),
    # Translators: an electronic part's shape on the board.
    "footprint": BillRole(N_("Footprint")),
    "fitted": BillRole(N_("Is fitted")),
    "not_fitted": BillRole(N_("Not fitted")),
    "category": BillRole(N_("Item category")),
    "price_per": BillRole(N_("Pieces in the price")),
    "currency": BillRole(N_("Currency")),
    "measure": BillRole(N_("Unit of measure")),
    "disassembly_hours": BillRole(N_("Time to take out")),
    "remove_first": BillRole(N_("Comes out first")),
    "access_cost": BillRole(N_("Access cost")),
    "replace_together": BillRole(N_("Matched set")),
    "mean": BillRole(N_("Mean life")),
    "wear": BillRole(N_("Wear pattern")),
    "family": BillRole(N_("Lifetime family")),
    "shape": BillRole(N_("Shape")),
    "scale": BillRole(N_("Scale")),
    "mu": BillRole("Mu"),
    "sigma": BillRole("Sigma"),
}
HEADER_NAMES = (*(name for names in HEADERS.values() for name in names), *UNCLEAR["id_or_name"])
# A header with one of these words counts something other than the pieces in one unit.
_OTHER_COUNTS = re.compile(r"stock|hand|order|pack|weight|freq|avail|lager|bestell|\bm(in|ax)", re.IGNORECASE)
_OUTLINE = re.compile(r"\d{1,3}(\.\d{1,3})*")
# A column is judged by this many of its different values, so that a long log is soon found to be no bill.
_SAMPLE = 2000


def guess_columns(table: Table) -> dict[str, int]:
    """Give each role the column that suits it best. The user confirms or corrects the result."""
    guess = _Guess(table)
    guess.positions_under_another_name()
    guess.product_beside_its_components()
    guess.by_usual_headers()
    guess.outline_as_levels()
    guess.id_or_name()
    guess.by_cells_alone()
    guess.prices_of_whole_lines()
    return guess.columns


def looks_like_bill(table: Table) -> bool:
    """Tell whether a table names parts, and has either a structure, or prices and no dates."""
    columns = guess_columns(table).keys()
    if columns.isdisjoint({"id", "name", "value"}):
        return False
    if columns & {"level", "parent", "positions"}:
        return True
    return bool(columns & {"cost", "line_cost"}) and not any(
        map(table.holds_dates, range(len(table.headers)))
    )


def may_hold_quantities(table: Table, column: int) -> bool:
    """Tell whether a column holds only small whole numbers, whatever its header."""
    texts = _texts(table, column)
    small = all(text.isdecimal() and len(text) < 3 for text in texts)
    return small and texts not in ([], ["1"]) and not _numbers_the_lines(table, column)


class _Guess:
    """The roles found so far. Each method adds those that one kind of evidence gives."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._keys = ["" if at in table.ignored else key_of(name) for at, name in enumerate(table.headers)]
        self.columns: dict[str, int] = {}

    def _free(self, names: list[str]) -> Iterator[int]:
        """Yield the columns that have one of these headers and no role yet, in the order of the names."""
        for name in map(key_of, names):
            yield from (
                at for at, key in enumerate(self._keys) if key == name and at not in self.columns.values()
            )

    def positions_under_another_name(self) -> None:
        """KiCad's "Reference" holds C1 and R12, where a French bill's "Référence" holds part numbers."""
        if any(True for _ in self._free(HEADERS["positions"])):
            return
        for at in self._free(UNCLEAR["positions"]):
            texts = _texts(self._table, at)
            named_elsewhere = set(
                self._free([*HEADERS["id"], *HEADERS["value"][:1], *HEADERS["footprint"]])
            ) - {at}
            if 2 * sum(map(are_marks, texts)) > len(texts) and (
                named_elsewhere or any(len(marks_in(text)) > 1 for text in texts)
            ):
                self.columns["positions"] = at
                return

    def product_beside_its_components(self) -> None:
        """Beside a column "Component", a column "Material" whose numbers repeat is their parent."""
        has_components = any(
            key.removeprefix("no").removeprefix("n").startswith(name) or key.startswith(name)
            for key in self._keys
            for name in UNCLEAR["component"]
        )
        if not has_components or any(True for _ in self._free(HEADERS["parent"])):
            return
        for at in self._free(UNCLEAR["parent_or_id"]):
            texts = _texts(self._table, at)
            is_code = _holds_codes(self._table, at) and not _numbers_the_lines(self._table, at)
            if is_code and len(texts) < len(self._table) and self._has_other_codes(at):
                self.columns["parent"] = at
                return

    def _has_other_codes(self, column: int) -> bool:
        others = set(self._free([*HEADERS["id"], *UNCLEAR["component"]])) - {column}
        return any(_holds_codes(self._table, at) and not _numbers_the_lines(self._table, at) for at in others)

    def by_usual_headers(self) -> None:
        for role, names in HEADERS.items():
            candidates = [at for at in self._free(names) if self._cells_suit(at, role)]
            if role == "id":
                candidates.sort(
                    key=lambda at: (not self._table.distinct(at), _numbers_the_lines(self._table, at))
                )
            if candidates:
                self.columns.setdefault(role, candidates[0])

    def _cells_suit(self, column: int, role: str) -> bool:
        """Check the cells under a header that has other meanings too."""
        table, texts = self._table, _texts(self._table, column)
        match role:
            case "model":
                # A column with another value on each row is the maker's model of each part.
                return 2 * len(table.distinct(column)) <= len(table)
            case "parent":
                # "Assembly" may also be a tick, or a word that groups the lines.
                is_plain = self._keys[column].startswith("parent")
                return bool(texts) and (is_plain or _holds_codes(table, column)) and max(map(len, texts)) > 1
            case "price_per":
                return all(text.isdecimal() for text in texts)
            case "fitted" | "not_fitted":
                return not any(text.isdecimal() and text not in ("0", "1") for text in texts)
            case "measure":
                return not any(text[0].isdigit() for text in texts)
            case "value" | "footprint":
                return "positions" in self.columns
            case "family" | "shape":
                return (
                    table.find(*(("family",) if role == "shape" else ("shape", "mu", "mean", "mean life")))
                    is not None
                )
        return True

    def outline_as_levels(self) -> None:
        """A drawing's item numbers 1, 2, 2.1, 2.2 show the levels."""
        for at, header in enumerate(self._table.headers):
            if (
                "level" not in self.columns
                and is_one_of(header, UNCLEAR["outline"])
                and _is_outline(self._table, at)
            ):
                self.columns = {role: column for role, column in self.columns.items() if column != at}
                self.columns["level"] = at

    def id_or_name(self) -> None:
        table, columns = self._table, self.columns
        if "id" in columns and "positions" in columns and _numbers_the_lines(table, columns["id"]):
            del columns["id"]
        for at in list(self._free(UNCLEAR["id_or_name"])):
            if at not in columns.values() and not _numbers_the_lines(table, at):
                has_no_id = "id" not in columns or _numbers_the_lines(table, columns["id"])
                if "name" not in columns and not (has_no_id and _holds_codes(table, at)):
                    columns["name"] = at
                elif has_no_id:
                    columns["id"] = at

    def by_cells_alone(self) -> None:
        table = self._table
        if "quantity" not in self.columns:
            counts = suspects.counts().columns(table, self.columns.values())
            if counts := [at for at in counts if not _OTHER_COUNTS.search(table.headers[at])]:
                self.columns["quantity"] = counts[0]
        for at, key in enumerate(self._keys):
            texts = _texts(table, at)
            if key and at not in self.columns.values() and texts and all(map(is_currency, texts)):
                self.columns.setdefault("currency", at)

    def prices_of_whole_lines(self) -> None:
        """A plain "Cost" is the whole line's if the bill's total is the sum of that column."""
        columns = self.columns
        if "line_cost" in columns or not {"cost", "quantity"} <= columns.keys():
            return
        if is_one_of(self._table.headers[columns["cost"]], UNCLEAR["price"]):
            with suppress(InputError):  # the fault is reported when the bill is read
                if total_is_sum_of_prices(replace(self._table, notes=[]), columns):
                    columns["line_cost"] = columns.pop("cost")


def _texts(table: Table, column: int) -> list[str]:
    return [as_text(cell) for cell in table.distinct(column)[:_SAMPLE]]


def _numbers_the_lines(table: Table, column: int) -> bool:
    """Tell whether the column only counts 1, 2, 3 or 0010, 0020, 0040, as an item number does."""
    texts = _texts(table, column)
    numbers = [int(text) for text in texts if text.isdecimal() and len(text) < 6]
    if not numbers or numbers[0] not in (1, 10):
        return False
    in_tens = numbers[0] == 10 and 2 * sum(number % 10 == 0 for number in numbers) >= len(texts)
    return in_tens or numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def _is_outline(table: Table, column: int) -> bool:
    texts = _texts(table, column)
    inner = [text.rpartition(".")[0] for text in texts if "." in text]
    return bool(inner) and all(map(_OUTLINE.fullmatch, texts)) and set(inner) <= set(texts)


def _holds_codes(table: Table, column: int) -> bool:
    texts = _texts(table, column)
    return 2 * sum(" " not in text and any(map(str.isdigit, text)) for text in texts) > len(texts)
