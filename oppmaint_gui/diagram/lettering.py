"""Fitting a name into a box so that it can still be read."""

import re
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

_UNCLIPPED_MIDDLE = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
LEFT = int(_UNCLIPPED_MIDDLE | Qt.AlignmentFlag.AlignLeft)
RIGHT = int(_UNCLIPPED_MIDDLE | Qt.AlignmentFlag.AlignRight)
CENTRE = int(_UNCLIPPED_MIDDLE | Qt.AlignmentFlag.AlignHCenter)
_LINE_SPACING = 1.15
# Any space but the one between a number and its unit, as in "470 uF".
_BREAK = re.compile(r"(?<!\d) | (?=\S{4})")


class Lettering(NamedTuple):
    pixels: int
    lines: tuple[str, ...]


@lru_cache(maxsize=256)
def _font(family: str, pixels: int, bold: bool) -> QFont:
    font = QFont(family)
    font.setPixelSize(pixels)
    font.setBold(bold)
    # Hinted letters change their width with the zoom, and then run out of the box.
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setFeature(QFont.Tag("liga"), 0)  # a search of a printed diagram would not find "fi" in its ligature
    return font


@lru_cache(maxsize=4096)
def text_width(text: str, pixels: int, family: str, bold: bool) -> float:
    """Give the width that the text needs on one line."""
    return QFontMetricsF(_font(family, pixels, bold)).horizontalAdvance(text)


def _wrapped(text: str, metrics: QFontMetricsF, width: float) -> list[str]:
    lines: list[str] = []
    for word in _BREAK.split(text):
        if lines and metrics.horizontalAdvance(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


@lru_cache(maxsize=4096)
def fitted(text: str, width: float, height: float, sizes: range, family: str, bold: bool) -> Lettering:
    """Wrap the text at the largest size that holds it. Only at the smallest size is anything left out."""
    for pixels in reversed(sizes):
        metrics = QFontMetricsF(_font(family, pixels, bold))
        lines, most = _wrapped(text, metrics, width), max(1, int(height / (pixels * _LINE_SPACING)))
        if len(lines) <= most and all(metrics.horizontalAdvance(line) <= width for line in lines):
            return Lettering(pixels, tuple(lines))
    # The end is kept, since that is where the variants of a part differ.
    lines = [*lines[: most - 1], " ".join(lines[most - 1 :])]
    cut = (metrics.elidedText(line, Qt.TextElideMode.ElideMiddle, width) for line in lines if line)
    return Lettering(pixels, tuple(cut))


def write(painter: QPainter, area: QRectF, text: str, sizes: range, align: int, bold: bool = False) -> None:
    """Draw text in the area, at one of these sizes in pixels."""
    if not text:
        return
    family = painter.font().family()
    pixels, lines = fitted(text, area.width(), area.height(), sizes, family, bold)
    painter.setFont(_font(family, pixels, bold))
    step = pixels * _LINE_SPACING
    top = area.center().y() - step * len(lines) / 2
    for number, line in enumerate(lines):
        place = QRectF(area.left(), top + number * step, area.width(), step)
        painter.drawText(place, align, line)
