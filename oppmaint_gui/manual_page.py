"""Shows one Markdown page of the manual. Links lead only to other local pages, never to the network."""

import re
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QUrl, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser

from oppmaint_core.i18n import tr
from oppmaint_gui.theme import colours

_MARGIN = 20
_PICTURES = (".png", ".jpg", ".svg")
# Without HTML, a <placeholder> in a page shows as written.
_MARKDOWN = QTextDocument.MarkdownFeature.MarkdownDialectGitHub | QTextDocument.MarkdownFeature.MarkdownNoHTML


def anchor_of(heading: str) -> str:
    """Make a heading's anchor as GitHub does, so that one link serves both there and here."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


class PageView(QTextBrowser):
    # A page and the anchor of one of its headings.
    link_followed = Signal(object, str)
    link_refused = Signal(str)

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.page: Path | None = None
        self.setAccessibleName(tr("Page"))
        self.anchorClicked.connect(self._follow)
        self.document().setDocumentMargin(_MARGIN)

    def show_page(self, page: Path) -> None:
        self.page = page
        document = self.document()
        document.clear()
        if not page.is_file():
            document.setPlainText(tr("The page {name} is missing from this installation.", name=page.name))
        elif page.suffix == ".md":
            document.setMarkdown(page.read_text("utf-8"), _MARKDOWN)
            self._dress()
        else:
            document.setPlainText(page.read_text("utf-8"))
        self.moveCursor(QTextCursor.MoveOperation.Start)

    def scroll_to_heading(self, anchor: str) -> None:
        for block in self._blocks():
            if block.blockFormat().headingLevel() and anchor_of(block.text()) == anchor:
                self.setTextCursor(QTextCursor(block))
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(int(top) - _MARGIN)
                return

    def _local_file(self, link: QUrl) -> Path | None:
        if not self.page or not link.isRelative() or link.host() or link.path().startswith("/"):
            return None
        path = (self.page.parent / link.path()).resolve() if link.path() else self.page
        return path if path.is_file() else None

    def _follow(self, link: QUrl) -> None:
        path = self._local_file(link)
        if path and path.suffix in (".md", ".txt", ".toml", ".csv"):
            self.link_followed.emit(path, link.fragment())
        else:
            self.link_refused.emit(tr("This link leads outside the manual, to {link}", link=link.toString()))

    def loadResource(self, kind: int, name: QUrl | str) -> QImage | None:
        path = self._local_file(QUrl(name))
        return QImage(str(path)) if path and path.suffix in _PICTURES else None

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _runs(self) -> list[tuple[QTextCursor, QTextCharFormat]]:
        """Give a cursor that selects each stretch of text in one format."""
        runs = []
        for block in self._blocks():
            for run in block.textFormats():
                cursor = QTextCursor(block)
                cursor.setPosition(block.position() + run.start)
                cursor.setPosition(block.position() + run.start + run.length, QTextCursor.MoveMode.KeepAnchor)
                runs.append((cursor, QTextCharFormat(run.format)))
        return runs

    def _dress(self) -> None:
        """Format the page by hand, since Qt applies no style sheet to Markdown."""
        theme = colours()
        edit = QTextCursor(self.document())
        edit.beginEditBlock()
        for block in self._blocks():
            style = block.blockFormat()
            if style.headingLevel():
                style.setTopMargin(18)
                style.setBottomMargin(6)
            elif style.hasProperty(QTextFormat.Property.BlockCodeLanguage):
                style.setBackground(QColor(theme.window))
                style.setNonBreakableLines(False)
            elif block.text() and not QTextCursor(block).currentTable():
                style.setTopMargin(3 if block.textList() else 10)
                style.setBottomMargin(3 if block.textList() else 10)
                style.setLineHeight(3, QTextBlockFormat.LineHeightTypes.LineDistanceHeight.value)
            QTextCursor(block).setBlockFormat(style)
        for cursor, text in self._runs():
            if text.isAnchor():
                text.setForeground(QColor(theme.accent))
                cursor.setCharFormat(text)
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                grid = table.format()
                grid.setBorderBrush(QColor(theme.border))
                grid.setBorderStyle(grid.BorderStyle.BorderStyle_Solid)
                grid.setCellPadding(5)
                grid.setTopMargin(6)
                grid.setBottomMargin(10)
                table.setFormat(grid)
        self._fit_pictures()
        edit.endEditBlock()

    def _fit_pictures(self) -> None:
        room = max(100, self.width() - 2 * _MARGIN - self.verticalScrollBar().sizeHint().width() - 8)
        for cursor, text in self._runs():
            picture = text.toImageFormat()
            image = self.loadResource(0, picture.name()) if text.isImageFormat() else None
            if image and not image.isNull():
                width = min(room, image.width())
                # Scaled here, because Qt's own scaling while painting makes small text in a picture ragged.
                pixels = round(width * self.devicePixelRatio())
                scaled = image.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
                self.document().addResource(QTextDocument.ResourceType.ImageResource, picture.name(), scaled)
                picture.setWidth(width)
                cursor.setCharFormat(picture)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_pictures()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.page and self.page.suffix == ".md":
            self._dress()
