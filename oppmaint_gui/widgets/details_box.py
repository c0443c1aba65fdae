"""A few lines about what is selected in a list."""

from collections.abc import Iterable

from PySide6.QtWidgets import QTextBrowser

_LINE_HEIGHT, _FRAME = 17, 10


class DetailsBox(QTextBrowser):
    """Keeps its height whatever it holds, so that the list above does not jump. Longer text scrolls."""

    def __init__(self, name: str, lines: int) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFixedHeight(lines * _LINE_HEIGHT + _FRAME)

    def show_lines(self, lines: Iterable[str]) -> None:
        """Show those of the lines that are not empty, as plain text."""
        self.setPlainText("\n".join(filter(None, lines)))
