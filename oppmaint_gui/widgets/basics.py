"""Labels, buttons and layouts. Text is always plain, so a name such as <b> shows as typed."""

import html
from collections.abc import Callable
from itertools import pairwise
from typing import Literal, TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

Role = Literal["", "title", "figure", "heading", "muted", "error"]
# A widget or layout, alone or with its stretch factor; None is empty space that stretches.
Item = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
Box = TypeVar("Box", bound=QBoxLayout)


def label(text: str = "", role: Role = "", *, wrap: bool = False) -> QLabel:
    widget = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setText(text)
    widget.setProperty("role", role)
    return widget


class ElidedLabel(QLabel):
    """Shows one line that ends in "…" where it has no room, with the whole text as its tooltip.

    Use it for what can be missed or is also said elsewhere. Other text should wrap.
    """

    def __init__(self, text: str = "", role: Role = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setProperty("may_elide", True)
        self.setText(text)

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(tooltip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(1, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        shown = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        QPainter(self).drawText(self.rect(), self.alignment(), shown)


def label_for(text: str, buddy: QWidget) -> QLabel:
    """Make a field's caption. An & marks its Alt shortcut."""
    widget = label(text)
    widget.setBuddy(buddy)
    return widget


def tooltip(text: str) -> str:
    """Qt reads tooltips as markup; this keeps them as typed, and wrapped."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def literal(text: str) -> str:
    """Protect text for a button or a menu, where a single & would underline the next letter."""
    return text.replace("&", "&&")


def button(text: str, action: Callable[[], object], *, primary: bool = False, tip: str = "") -> QPushButton:
    widget = QPushButton(text, autoDefault=False)
    widget.setProperty("role", "primary" if primary else "")
    widget.setToolTip(tooltip(tip))
    widget.clicked.connect(lambda: action())  # noqa: PLW0108 - drops the `checked` argument
    return widget


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the style sheet selects on."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def set_tab_order(*widgets: QWidget) -> None:
    for first, then in pairwise(widgets):
        QWidget.setTabOrder(first, then)


def _filled(layout: Box, items: tuple[Item, ...], margin: int, spacing: int) -> Box:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        part, stretch = item if isinstance(item, tuple) else (item, 0)
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QWidget):
            layout.addWidget(part, stretch)
        else:
            layout.addLayout(part, stretch)
    return layout


def row(*items: Item, margin: int = 0, spacing: int = 8) -> QHBoxLayout:
    return _filled(QHBoxLayout(), items, margin, spacing)


def column(*items: Item, margin: int = 0, spacing: int = 8) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, margin, spacing)


def panel(layout: QLayout, *, card: bool = False) -> QFrame:
    """Wrap a layout in a widget. A card has a surface and a border."""
    frame = QFrame()
    frame.setProperty("role", "card" if card else "")
    frame.setLayout(layout)
    return frame


def empty_state(title: str, advice: str, *buttons: QWidget) -> QFrame:
    """Make what a screen shows in place of an empty list: why it is empty, and what to do."""
    texts = label(title, "title"), label(advice, "muted", wrap=True)
    for text in texts:
        text.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return panel(column(None, *texts, row(None, *buttons, None), None, margin=24, spacing=12), card=True)
