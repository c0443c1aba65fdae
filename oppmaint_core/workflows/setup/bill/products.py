"""The products of a bill of materials, each as a tree of assemblies and parts.

A bill shows its structure by levels (an indented bill), by each line's parent, or not at all. The tree is
then exploded: every line is counted for one whole unit.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.options import Question
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import folded, header_key
from oppmaint_core.formatting import number
from oppmaint_core.i18n import tr
from oppmaint_core.model.consistency import MAX_DEPTH
from oppmaint_core.workflows.editor.positions import marks_in
from oppmaint_core.workflows.setup.bill.lines import BillLine
from oppmaint_core.workflows.setup.bill.prices import price_of_one
from oppmaint_core.workflows.setup.bill.vocabulary import CELLS, QUANTITIES

# An assembly that is used in many places is exploded in each, so a short bill can grow large.
_MOST_USAGES = 500_000
_CODE = re.compile(r"(?=[\w./-]*\d)\w[\w./-]{0,62}\w")


@dataclass
class BillNode:
    """A line in the tree, with the lines that it holds."""

    line: BillLine
    # The number of pieces in one of its parent.
    quantity: float
    children: list["BillNode"] = field(default_factory=list)


class Usage(NamedTuple):
    """One place where a part is used in a product."""

    line: BillLine
    # The assemblies around it, from the outermost.
    path: tuple[BillNode, ...]
    # The number of pieces in the whole unit.
    pieces: float
    # Why it is probably not a component. Empty if it is one.
    left_out: str


@dataclass
class Product:
    part_number: str = ""
    name: str = ""
    price: float | None = None
    children: list[BillNode] = field(default_factory=list)
    usages: list[Usage] = field(default_factory=list)

    @classmethod
    def of(cls, top: BillNode) -> "Product":
        """Make a product of the line that stands for the whole unit."""
        values = top.line.values
        return cls(
            values.get("id", ""), values.get("name", ""), price_of_one(values)[0] or None, top.children
        )


def products_of(table: Table, columns: Mapping[str, int], lines: Sequence[BillLine]) -> list[Product]:
    """Find the products that have parts, in the order of the bill."""
    products = _by_levels(table, lines) if "level" in columns else None
    if products is None:
        products = _by_parents(table, lines)
    elif _counts_for_whole_unit(table, columns, products):
        for product in products:
            _divide_by_parents(product.children, 1)
    products = [product for product in products if product.children]
    _check_each_is_listed_once(table, products)
    room = _MOST_USAGES
    for product in products:
        for usage in _exploded(table, product.children, (), _assemblies(product.children)):
            product.usages.append(usage)
            if (room := room - 1) < 0:
                fault = tr(
                    "{file}: has more than {most} lines with its assemblies written out. Split it.",
                    file=table.source,
                    most=number(_MOST_USAGES),
                )
                raise InputError(fault)
    return products


def _node(line: BillLine) -> BillNode:
    return BillNode(line, line.values.get("quantity", 1))


def _titled(titles: Sequence[str]) -> Product:
    """Read the product from titles such as "Material: 5401200". A number with no caption is ignored."""
    cells = [cell for title in titles for cell in re.split(r"\s*[:=]\s*|\s{2,}", title) if cell]
    pairs = [*pairwise(cells), *(cell.rpartition(" ")[::2] for cell in cells)]

    def captioned(kind: str) -> list[str]:
        captions = set(map(header_key, CELLS[kind]))
        return [text for caption, text in pairs if header_key(caption) in captions]

    codes = {text.split()[0] for text in captioned("product") if _CODE.fullmatch(text.split()[0])}
    return Product(codes.pop(), next(iter(captioned("product_name")), "")) if len(codes) == 1 else Product()


def _depths(levels: Sequence[str]) -> list[int | None]:
    """Read levels written as 2, ..2, ** or the outline 1.3. A line without one gives None."""
    # Excel makes 0.1 of SAP's .1, and other programs write 1 as 1.0.
    levels = [re.sub(r"^0[.,]1$", ".1", level) for level in levels]
    if not any(re.search(r"\d\.\d*[1-9]", level) for level in levels):
        found = (re.search(r"\d{1,3}", level) for level in levels)
        return [
            int(digits[0]) if digits else len(level) or None
            for digits, level in zip(found, levels, strict=True)
        ]
    numbers = (re.findall(r"\d+", re.sub(r"(\.0)+$", "", level)) for level in levels)
    return [len(each) - (each[0] == "0") if each else None for each in numbers]


def _by_levels(table: Table, lines: Sequence[BillLine]) -> list[Product] | None:
    """Build the trees of an indented bill. Give None if its parents show that it is not in that order."""
    levels = [line.values.get("level", "") for line in lines]
    depths = _depths(levels)
    products, titled = list[Product](), _titled(table.titles)
    around: list[tuple[int, BillNode]] = []
    for line, depth in zip(lines, depths, strict=True):
        node = _node(line)
        if depth == 0:
            products.append(Product.of(node))
            products[-1].part_number = products[-1].part_number or line.values.get("model", "")
            around = []
            continue
        if (announced := _titled(line.titles) if line.titles else Product()).part_number:
            products.append(announced)
            around = []
        around = [(above, holder) for above, holder in around if depth is not None and above < depth]
        if around:
            if folded(line.values.get("parent", around[-1][1].line.key)) != around[-1][1].line.key:
                return None
            around[-1][1].children.append(node)
        else:
            named = line.values.get("parent") or line.values.get("model", "")
            if not products or (
                named and folded(named) != folded(products[-1].part_number) and depths[0] != 0
            ):
                products.append(Product(named, line.values.get("parent_name", "")) if named else titled)
            products[-1].children.append(node)
        if depth is not None:
            around.append((depth, node))
        if len(around) > MAX_DEPTH:
            raise _too_deep(table, line)
    return [_without_its_own_line(product) for product in products]


def _without_its_own_line(product: Product) -> Product:
    """Take a single top line for the product itself, as in a bill whose levels start at 1.

    In SAP's list, where levels have dots, the product has no line: the single line is an assembly.
    """
    if len(product.children) != 1 or not (top := product.children[0]).children:
        return product
    if product.part_number:
        return Product.of(top) if folded(product.part_number) == top.line.key else product
    return product if top.line.values.get("level", "").startswith((".", "0")) else Product.of(top)


def _by_parents(table: Table, lines: Sequence[BillLine]) -> list[Product]:
    """Build the trees from each line's parent. A parent that is nobody's part is a product."""
    held: dict[str, Product] = {}
    nodes = [_node(line) for line in lines]
    seen: dict[tuple[str, str], str] = {}
    for node in nodes:
        values = node.line.values
        parent = values.get("parent") or values.get("model", "")
        parent = "" if folded(parent) == node.line.key else parent
        # An assembly's lines are repeated for each product that uses it.
        if (
            seen.setdefault((folded(parent), node.line.key), values.get("model", ""))
            == values.get("model", "")
            or not parent
        ):
            held.setdefault(folded(parent), Product(parent, values.get("parent_name", ""))).children.append(
                node
            )
    for node in nodes:
        if node.line.key in held:
            node.children = held[node.line.key].children
    parentless = held.pop("", Product()).children
    used = {node.line.key for node in nodes}
    products = [product for key, product in held.items() if key not in used]
    if parentless and all(node.children for node in parentless) and not _titled(table.titles).part_number:
        products[:0] = map(Product.of, parentless)
    elif parentless:
        titled = _titled(table.titles)
        titled.children = parentless
        products.insert(0, _without_its_own_line(titled))
    reached = {line.key for product in products for line in _lines_below(product.children, set())}
    reached |= {folded(product.part_number) for product in products}
    if lost := next((node for node in nodes if node.line.key not in reached and node.children), None):
        raise _too_deep(table, lost.line)
    return products


def _lines_below(nodes: list[BillNode], opened: set[str]) -> Iterator[BillLine]:
    waiting = list(nodes)
    while waiting:
        node = waiting.pop()
        yield node.line
        if node.line.key not in opened:
            opened.add(node.line.key)
            waiting += node.children


def _too_deep(table: Table, line: BillLine) -> InputError:
    fault = tr("It is inside itself, or more than {most} levels deep. Correct the bill.", most=MAX_DEPTH)
    return InputError(f"{table.place(line.row)}: {fault}")


def _check_each_is_listed_once(table: Table, products: list[Product]) -> None:
    seen: set[str] = set()
    for product in products:
        if product.part_number and folded(product.part_number) in seen:
            fault = tr(
                "This begins a second bill of {part_number}. Keep one of them.",
                part_number=product.part_number,
            )
            raise InputError(f"{table.place(product.children[0].line.row)}: {fault}")
        seen.add(folded(product.part_number))


def _counts_for_whole_unit(table: Table, columns: Mapping[str, int], products: list[Product]) -> bool:
    """Tell whether an inner line's quantity is already multiplied by its assembly's, as in SAP's CS12."""
    pairs = [pair for product in products for pair in _in_repeated_assemblies(product.children)]
    if not pairs or "quantity" not in columns:
        return False
    if table.options.inner_quantities:
        return table.options.inner_quantities == "unit"
    header = header_key(table.headers[columns["quantity"]])
    if any(inner.quantity % outer.quantity for outer, inner in pairs):
        return False
    if header in map(header_key, (*QUANTITIES["whole_unit"], *QUANTITIES["one_assembly"])):
        return header in map(header_key, QUANTITIES["whole_unit"])
    for outer, inner in pairs:
        # A board's marks are the same in each of its copies.
        marks = len(marks_in(inner.line.values.get("positions", "")))
        if inner.quantity in (marks, marks * outer.quantity):
            return inner.quantity != marks
    question = tr(
        "{place}: is the quantity of a part inside an assembly for one such assembly, or for the whole unit?",
        place=table.place(pairs[0][1].line.row),
    )
    choices = {"assembly": tr("for one assembly"), "unit": tr("for the whole unit")}
    table.doubt(Question(question, "inner_quantities", choices), tr("It was taken to be for one assembly."))
    return False


def _in_repeated_assemblies(nodes: list[BillNode]) -> Iterator[tuple[BillNode, BillNode]]:
    """Yield each counted line whose assembly has several pieces, after that assembly."""
    for outer in nodes:
        if outer.quantity > 1:
            counted = (n for n in outer.children if not n.line.left_out and "quantity" in n.line.values)
            yield from ((outer, inner) for inner in counted)
        yield from _in_repeated_assemblies(outer.children)


def _divide_by_parents(nodes: list[BillNode], parents: float) -> None:
    for node in nodes:
        _divide_by_parents(node.children, node.quantity if "quantity" in node.line.values else parents)
        if parents > 0 and "quantity" in node.line.values:
            node.quantity /= parents


def _assemblies(nodes: list[BillNode]) -> dict[str, list[BillNode]]:
    """Give each assembly's contents. Some bills list them only where it first appears."""
    found: dict[str, list[BillNode]] = {}
    waiting = list(nodes)
    while waiting:
        if (node := waiting.pop()).children and node.line.key not in found:
            found[node.line.key] = node.children
            waiting += node.children
    return found


def _exploded(
    table: Table,
    nodes: list[BillNode],
    path: tuple[BillNode, ...],
    assemblies: Mapping[str, list[BillNode]],
    pieces: float = 1,
    reason: str = "",
) -> Iterator[Usage]:
    """Yield these lines and all below them. `reason` says why their assembly's contents are left out."""
    for node in nodes:
        line = node.line
        if len(path) >= MAX_DEPTH or any(holder.line.key == line.key for holder in path):
            raise _too_deep(table, line)
        children = node.children or assemblies.get(line.key, [])
        own, inner = _reasons_to_leave_out(node, children)
        yield Usage(line, path, pieces * node.quantity, reason or own)
        yield from _exploded(
            table, children, (*path, node), assemblies, pieces * node.quantity, reason or inner
        )


def _reasons_to_leave_out(node: BillNode, children: list[BillNode]) -> tuple[str, str]:
    """Say why a line is no component, and why what it holds is none. Either text may be empty."""
    line = node.line
    if not children:
        return line.left_out, ""
    name = line.values.get("name") or line.values.get("id", "")
    if line.left_out and (line.has_price or "quantity" in line.values):
        return line.left_out, tr("It is inside {assembly}, which is left out.", assembly=name)
    has_priced_parts = any(each.has_price for each in _lines_below(children, set()))
    if has_priced_parts and not line.has_price:
        return tr("This assembly has no price, so only its parts are used."), ""
    if line.has_price and not has_priced_parts:
        return "", tr("It has no price, so only the whole {assembly} is used.", assembly=name)
    return line.left_out, ""
