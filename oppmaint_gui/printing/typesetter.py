"""Measuring text and breaking it into lines."""

import re
from collections.abc import Iterable

from PySide6.QtGui import QFontMetricsF, QGlyphRun, QTextLayout, QTextOption

from oppmaint_gui.printing.ink import BODY, FONT_SCALE, Strip, Style, Words

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class Typesetter:
    """Sets text, on one thread only. It notes each character, to find those that no font has."""

    def __init__(self) -> None:
        self._metrics: dict[Style, QFontMetricsF] = {}
        self._seen: set[str] = set()

    def width(self, text: str, style: Style) -> float:
        self._seen.update(text)
        if style not in self._metrics:
            self._metrics[style] = QFontMetricsF(style.font())
        return self._metrics[style].horizontalAdvance(text) / FONT_SCALE

    def lines(self, text: str, style: Style, width: float) -> list[str]:
        """Break text into lines between words or, where a word is too long, within it."""
        paragraphs = (_CONTROL.sub(" ", paragraph) for paragraph in text.splitlines())
        return [line for paragraph in paragraphs for line in self._wrap(paragraph, style, width)]

    def _wrap(self, text: str, style: Style, width: float) -> list[str]:
        if self.width(text, style) <= width + 0.01:
            return [text]
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout = QTextLayout(text, style.font())
        layout.setTextOption(option)
        layout.beginLayout()
        lines, units = [], text.encode("utf-16-le", "replace")  # Qt counts in 16-bit units
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width * FONT_SCALE)
            start, end = line.textStart(), line.textStart() + line.textLength()
            lines.append(units[2 * start : 2 * end].decode("utf-16-le").rstrip(" "))
        layout.endLayout()
        return lines

    def words(self, x: float, y: float, text: str, style: Style, align: float = 0.0) -> Words:
        """Set one line that starts at x (`align` 0), is centred on it (0.5) or ends there (1)."""
        return Words(x - align * self.width(text, style), y, text, style)

    def paragraph(self, text: str, style: Style, width: float, align: float = 0.0) -> list[Strip]:
        """Set a paragraph, with a strip for each line."""
        return [
            Strip(style.leading, [self.words(align * width, 0, line, style, align)])
            for line in self.lines(text, style, width)
        ]

    def take_characters(self) -> set[str]:
        """Give the characters that were set since the last call."""
        seen, self._seen = self._seen, set()
        return seen


def glyph_runs(text: str) -> list[QGlyphRun]:
    """Only laying text out makes Qt try its fallback fonts."""
    layout = QTextLayout(text, BODY.font())
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    return layout.glyphRuns()


def unprintable(characters: Iterable[str]) -> list[str]:
    """Pick out the characters that no installed font has."""

    def has_glyphs(text: str) -> bool:
        return all(0 not in run.glyphIndexes() for run in glyph_runs(text))  # glyph 0 is the empty box

    visible = sorted(each for each in characters if each.isprintable() and not each.isspace())
    return [] if has_glyphs("".join(visible)) else [each for each in visible if not has_glyphs(each)]
