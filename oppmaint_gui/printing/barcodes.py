"""Drawing a barcode as vector bars."""

import re

from oppmaint_core.formats.document import Barcode
from oppmaint_gui.printing.ink import BLACK, NOTE, Ink, InkBox, PlacedInk, Strip, stacked
from oppmaint_gui.printing.typesetter import Typesetter

# The width of the thinnest bar, in points: 3 or 2 dots of a 300 dpi printer. Whole dots keep bars even.
_MODULE, _THIN_MODULE = 0.72, 0.48
_HEIGHT, _GAP = 28.0, 4.0
# Code 128 asks for ten blank modules on each side. On the left, the page's margin gives them.
_QUIET_MODULES = 14
_LEAST_CAPTION_WIDTH = 90.0


def barcode_strip(block: Barcode, setter: Typesetter, width: float) -> Strip:
    from barcode.codex import Code128

    (modules,) = Code128(block.digits).build()
    module = _MODULE if _MODULE * len(modules) <= width else _THIN_MODULE
    bars: list[Ink] = [
        InkBox(bar.start() * module, _GAP, len(bar[0]) * module, _HEIGHT, BLACK)
        for bar in re.finditer("1+", modules)
    ]
    left, top = (len(modules) + _QUIET_MODULES) * module, _GAP
    if width - left < _LEAST_CAPTION_WIDTH:
        left, top = 0.0, _HEIGHT + 2 * _GAP
    caption = stacked(setter.paragraph(block.caption, NOTE, width - left))
    return Strip(max(_HEIGHT + 2 * _GAP, top + caption.height), [*bars, PlacedInk(left, top, caption.ink)])
