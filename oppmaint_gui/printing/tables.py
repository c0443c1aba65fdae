"""Setting a table."""

from collections.abc import Sequence
from itertools import accumulate, zip_longest

from oppmaint_core.formats.document import PrintedTable
from oppmaint_gui.printing.ink import (
    BLACK,
    CELL,
    STRONG_CELL,
    TINT,
    Ink,
    InkBox,
    PlacedInk,
    Strip,
    Style,
    rule,
    stacked,
)
from oppmaint_gui.printing.typesetter import Typesetter

_HEADER = Style(7, bold=True)
_SIDE_PADDING = 4.0
_TICK_BOX = 10.0
_BLANK_WIDTH = 130.0
# Above and below the text of a row; more where people write.
_PADDING, _WRITING_PADDING = 0.7, 5.5
# A row of more lines than this may be split over pages.
_LINES_KEPT_TOGETHER = 12


def table_strips(table: PrintedTable, setter: Typesetter, width: float, least_scale: float) -> list[Strip]:
    """Set a table with a strip for each row. One that is too wide is set smaller before its cells wrap."""
    unwrapped = sum(_wanted_widths(table, setter, wrap_headers=True, wrap_cells=False))
    scale = min(1.0, max(least_scale, width / (unwrapped + 0.1)))
    return [strip.scaled(scale) for strip in _rows(table, setter, width / scale)]


def _rows(table: PrintedTable, setter: Typesetter, width: float) -> list[Strip]:
    widths = _column_widths(table, setter, width)
    gaps = len(widths) - (len(widths) - 1 in table.numeric)
    spare = (width - sum(widths)) / max(1, gaps)
    starts = list(accumulate((each + spare for each in widths[:-1]), initial=_SIDE_PADDING))

    def lines_of(cells: Sequence[str], style: Style) -> list[Strip]:
        columns = [
            setter.paragraph(text, style, room - 2 * _SIDE_PADDING, align=float(n in table.numeric))
            for n, (text, room) in enumerate(zip(cells, widths, strict=True))
        ]
        return [
            Strip(style.leading, [PlacedInk(x, 0, part.ink) for x, part in zip(starts, line, strict=True)])
            for line in zip_longest(*columns, fillvalue=Strip(0))
        ] or [Strip(style.leading)]

    titles = stacked([Strip(1.5), *lines_of(table.headers, _HEADER), Strip(1.5)])
    ink: list[Ink] = [InkBox(0, 0, width, titles.height, TINT), *titles.ink]
    header = Strip(titles.height, [*ink, rule(width, titles.height, 0.6, BLACK)], keep_with_next=True)

    padding = _WRITING_PADDING if table.ticks or table.blanks else _PADDING
    boxes = [InkBox(starts[n], padding, _TICK_BOX, _TICK_BOX, outline=0.7) for n in table.ticks]
    strips = [header]
    for number, cells in enumerate(table.rows):
        first, *rest = lines_of(cells, STRONG_CELL if number in table.strong else CELL)
        pieces = [stacked([Strip(padding, boxes), first]), *rest]
        pieces[-1] = stacked([pieces[-1], Strip(padding, [rule(width, padding, 0.3)])])
        if len(pieces) <= _LINES_KEPT_TOGETHER:
            pieces = [stacked(pieces)]
        strips += [piece._replace(header=header) for piece in pieces]
    return strips


def _wanted_widths(
    table: PrintedTable, setter: Typesetter, *, wrap_headers: bool, wrap_cells: bool
) -> list[float]:
    """Give the width that each column needs. Text that may wrap needs room only for its longest word."""

    def needed(text: str, style: Style, wraps: bool) -> float:
        return max(setter.width(part, style) for part in (text.split(" ") if wraps else [text]))

    widths = [
        max(needed(header, _HEADER, wrap_headers), _TICK_BOX, _BLANK_WIDTH * (column in table.blanks))
        for column, header in enumerate(table.headers)
    ]
    for number, row in enumerate(table.rows):
        style = STRONG_CELL if number in table.strong else CELL
        widths = [max(old, needed(text, style, wrap_cells)) for old, text in zip(widths, row, strict=True)]
    return [width + 2 * _SIDE_PADDING for width in widths]


def _column_widths(table: PrintedTable, setter: Typesetter, width: float) -> list[float]:
    """Give each column the width that it wants. For want of room, wrap headers, then cells, then words."""
    wider = _wanted_widths(table, setter, wrap_headers=False, wrap_cells=False)
    if sum(wider) <= width:
        return wider
    for wrap_cells in (False, True):
        least = _wanted_widths(table, setter, wrap_headers=True, wrap_cells=wrap_cells)
        if sum(least) <= width:
            extras = narrowed(
                [high - low for high, low in zip(wider, least, strict=True)], width - sum(least)
            )
            return [low + extra for low, extra in zip(least, extras, strict=True)]
        wider = least
    return narrowed(wider, width)


def narrowed(wanted: Sequence[float], room: float) -> list[float]:
    """Fit columns that want too much into this room. The widest give way first."""
    widths = list(wanted)
    for settled, column in enumerate(sorted(range(len(wanted)), key=wanted.__getitem__)):
        widths[column] = min(wanted[column], room / (len(wanted) - settled))
        room -= widths[column]
    return widths
