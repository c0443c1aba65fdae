"""Turning a document's blocks into strips."""

from collections.abc import Sequence
from itertools import accumulate
from typing import assert_never

from oppmaint_core.formats import document as doc
from oppmaint_core.i18n import tr
from oppmaint_gui.printing import charts
from oppmaint_gui.printing.barcodes import barcode_strip
from oppmaint_gui.printing.diagram import diagram_strips
from oppmaint_gui.printing.ink import (
    BLACK,
    BODY,
    NOTE,
    STRONG,
    InkBox,
    PlacedInk,
    Strip,
    Style,
    rule,
    stacked,
)
from oppmaint_gui.printing.tables import narrowed, table_strips
from oppmaint_gui.printing.typesetter import Typesetter

_HEADING, _LEAD, _KEY_FIGURE = Style(9, bold=True), Style(12, bold=True), Style(13, bold=True)
_GAP, _GUTTER, _INDENT = 3.0, 16.0, 7.0
_SIGNING_ROOM = 22.0
_LEAST_TABLE_SCALE = 0.85


class BlockSetter:
    """Sets blocks in a column of this width, on pages with room for `tallest` points.

    `scale` is that by which the whole page will be shrunk. Barcodes and the smallest print allow for it.
    """

    def __init__(self, setter: Typesetter, width: float, tallest: float, scale: float = 1.0) -> None:
        self._setter, self._width, self._tallest, self._scale = setter, width, tallest, scale

    def strips(self, blocks: Sequence[doc.Block]) -> list[Strip]:
        strips: list[Strip] = []
        for block in blocks:
            if strips:
                if isinstance(block, doc.Signatures):  # nobody should sign an empty page
                    strips[-1] = strips[-1]._replace(keep_with_next=True)
                gap = 2 * _GAP if isinstance(block, doc.Heading | doc.SideBySide) else _GAP
                strips.append(Strip(gap, keep_with_next=strips[-1].keep_with_next))
            strips += self._strips_of(block)
        return strips

    def _strips_of(self, block: doc.Block) -> list[Strip]:
        match block:
            case doc.Heading():
                return [self._heading(block)]
            case doc.Text():
                return self._text(block)
            case doc.Figures():
                return self._figures(block)
            case doc.PrintedTable():
                return table_strips(block, self._setter, self._width, _LEAST_TABLE_SCALE / self._scale)
            case doc.LineChart():
                return [charts.line_chart(block, self._setter, self._width)]
            case doc.BarChart():
                return [charts.bar_chart(block, self._setter, self._width)]
            case doc.Histogram():
                return [charts.histogram(block, self._setter, self._width)]
            case doc.Diagram():
                return diagram_strips(block, self._width, self._tallest)
            case doc.Barcode():
                bars = barcode_strip(block, self._setter, self._width * self._scale)
                return [bars.scaled(1 / self._scale)]
            case doc.Signatures():
                return [self._signatures(block)]
            case doc.SideBySide():
                return self._side_by_side(block)
        assert_never(block)

    def _heading(self, heading: doc.Heading) -> Strip:
        title = stacked(self._setter.paragraph(heading.text, _HEADING, self._width))
        left, top = self._setter.width(heading.text, _HEADING) + _INDENT, _HEADING.size - NOTE.size
        if left > self._width * 2 / 3:
            left, top = 0, title.height
        aside = stacked(self._setter.paragraph(heading.aside, NOTE, self._width - left))
        ink = [*title.ink, PlacedInk(left, top, aside.ink)]
        return Strip(max(title.height, top + aside.height), ink, keep_with_next=True)

    def _text(self, text: doc.Text) -> list[Strip]:
        style = {"strong": STRONG, "lead": _LEAD, "note": NOTE}.get(text.style, BODY)
        if text.style != "warning":
            return self._setter.paragraph(text.text, style, self._width)
        bar = InkBox(0, 0, 2.5, style.leading + 0.3, BLACK)
        lines = self._setter.paragraph(text.text, style, self._width - _INDENT)
        return [Strip(line.height, [bar, PlacedInk(_INDENT, 0, line.ink)]) for line in lines]

    def _figures(self, figures: doc.Figures) -> list[Strip]:
        style = _KEY_FIGURE if figures.large else BODY
        rows = [figures.items[n : n + figures.columns] for n in range(0, len(figures.items), figures.columns)]
        wanted = [0.0] * figures.columns
        for row in rows:
            for column, (label, value) in enumerate(row):
                widest = max(self._setter.width(label, NOTE), self._setter.width(value, style))
                wanted[column] = max(wanted[column], widest + _INDENT)
        widths, strips = _evened_out(wanted, self._width), list[Strip]()
        for row in rows:
            cells = [(*item, width - _INDENT) for item, width in zip(row, widths, strict=False)]
            labels = [stacked(self._setter.paragraph(label, NOTE, room)) for label, _, room in cells]
            values = [stacked(self._setter.paragraph(value, style, room)) for _, value, room in cells]
            gap = Strip(0 if not strips else 2 * _GAP if figures.large else _GAP)
            strips.append(stacked([gap, _across(labels, widths), _across(values, widths)]))
        return strips

    def _signatures(self, block: doc.Signatures) -> Strip:
        pitch = (self._width + _GUTTER) / len(block.signers)
        room, cells = pitch - _GUTTER, []
        for role, name in block.signers:
            line = rule(room, 0, 0.6, BLACK), self._setter.words(room - 45, 1, tr("Date"), NOTE)
            signer = tr("{role}: {name}", role=role, name=name) if name else role
            caption = self._setter.paragraph(signer, NOTE, room - 50)
            cells.append(stacked([Strip(_SIGNING_ROOM), Strip(1, line), *caption]))
        return _across(cells, [pitch] * len(cells))

    def _side_by_side(self, block: doc.SideBySide) -> list[Strip]:
        split = block.left_share * (self._width - _GUTTER)
        left = BlockSetter(self._setter, split, self._tallest, self._scale).strips(block.left)
        right = BlockSetter(self._setter, self._width - _GUTTER - split, self._tallest, self._scale).strips(
            block.right
        )
        both = _across([stacked(left), stacked(right)], [split + _GUTTER])
        return [both] if both.height <= self._tallest else self.strips([*block.left, *block.right])


def _evened_out(wanted: Sequence[float], width: float) -> list[float]:
    """Share a width among columns as evenly as their contents allow, so that a serial stays whole."""
    if sum(wanted) > width:
        return narrowed(wanted, width)
    widths = list(wanted)
    for settled, column in enumerate(sorted(range(len(wanted)), key=lambda n: -wanted[n])):
        widths[column] = max(wanted[column], width / (len(wanted) - settled))
        width -= widths[column]
    return widths


def _across(cells: Sequence[Strip], widths: Sequence[float]) -> Strip:
    ink = [PlacedInk(x, 0, cell.ink) for x, cell in zip(accumulate(widths, initial=0.0), cells, strict=False)]
    return Strip(max(cell.height for cell in cells), ink)
