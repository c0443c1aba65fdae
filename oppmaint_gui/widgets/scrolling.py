"""Parts that let a screen or dialog fit a small display, and scroll on a smaller one."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtWidgets import QApplication, QFrame, QLayout, QScrollArea, QWidget

from oppmaint_gui.widgets.basics import column

# What a 1366x768 display leaves for a window at 125 %, in logical pixels.
SMALL_DISPLAY = QSize(1093, 560)
_SMALLEST_VIEW = QSize(120, 48)


class _Content(QWidget):
    """Tells its scroll area the least height that it needs. Qt would go by the height that it prefers."""

    def __init__(self, area: QScrollArea) -> None:
        super().__init__()
        self._area = area

    def least_height(self, width: int) -> int:
        layout = self.layout()
        return layout.totalMinimumHeightForWidth(width) if layout else -1

    def heightForWidth(self, width: int) -> int:
        # A scroll bar narrows the text, which then wraps further. That must not keep the bar needed.
        room = self._area.maximumViewportSize()
        without_bar = self.least_height(max(width, room.width()))
        return without_bar if without_bar <= room.height() else self.least_height(width)


class Scrolled(QScrollArea):
    """Shows its content as if it were not there, and scrolls only once the content cannot shrink further."""

    def __init__(self, content: QWidget | QLayout) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._content = _Content(self)
        self._layout = column((content, 1))
        self._content.setLayout(self._layout)
        self.setWidget(self._content)
        for layer in (self.viewport(), self._content):
            layer.setAutoFillBackground(False)
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._reveal_focus)

    def measure_again(self) -> None:
        """Take in what was added while it was hidden. Until it shows, Qt would go by the earlier sizes."""
        self._layout.activate()
        self.updateGeometry()

    def height_needed(self, width: int) -> int:
        """Give the least height at which nothing has to scroll, at this width."""
        return max(self._content.least_height(width), self._content.minimumSizeHint().height())

    def width_needed(self) -> int:
        """Give the least width at which nothing has to scroll sideways."""
        return self._content.minimumSizeHint().width()

    def sizeHint(self) -> QSize:
        return self._content.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return _SMALLEST_VIEW

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self.updateGeometry()  # so that a dialog can grow with its content
        return super().event(event)

    def _reveal_focus(self, _: QWidget | None, focused: QWidget | None) -> None:
        # Scrolling during a click would move the target from under the pointer.
        clicking = QApplication.mouseButtons() != Qt.MouseButton.NoButton
        if focused and not clicking and self._content.isAncestorOf(focused):
            self.ensureWidgetVisible(focused, 0, 8)


class Pages(QWidget):
    """Shows one of several pages. Unlike a QStackedWidget, it needs no room for those that are hidden."""

    def __init__(self, *pages: QWidget) -> None:
        super().__init__()
        self._layout = column()
        self.setLayout(self._layout)
        self._current: QWidget | None = None
        for page in pages:
            self.addWidget(page)

    def addWidget(self, page: QWidget) -> None:
        """Add a page. The first one shows."""
        self._layout.addWidget(page, 1)
        self._current = self._current or page
        page.setVisible(page is self._current)

    def currentWidget(self) -> QWidget | None:
        return self._current

    def setCurrentWidget(self, page: QWidget) -> None:
        """Show this page. If the focus was on the page before, it moves here."""
        before, self._current = self._current, page
        if before is None or before is page:
            return
        focused = self.window().focusWidget()
        page.show()
        if focused and (focused is before or before.isAncestorOf(focused)):
            (page.focusWidget() or _first_field(page)).setFocus()
        before.hide()


def _first_field(page: QWidget) -> QWidget:
    if page.focusProxy():
        return page
    usable = (w for w in page.findChildren(QWidget) if w.isEnabled() and w.isVisibleTo(page))
    return next((w for w in usable if w.focusPolicy() & Qt.FocusPolicy.TabFocus), page)
