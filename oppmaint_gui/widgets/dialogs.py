"""Dialogs, with plain text throughout."""

from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QDialog, QFileDialog, QFormLayout, QLayout, QMessageBox, QWidget

from oppmaint_core.errors import OppMaintError
from oppmaint_core.i18n import tr
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import Item, button, column, label, row
from oppmaint_gui.widgets.names import NameField
from oppmaint_gui.widgets.scan_fields import has_unread_scan
from oppmaint_gui.widgets.scanner import SCAN_REFUSED, watch_for_scans
from oppmaint_gui.widgets.scrolling import Scrolled

_REFUSAL_MS = 8000
_SCAN_WAIT_MS = 20
_USUAL_WIDTH, _WIDEST_UNASKED = 480, 640
# About what the system adds around a window: its borders and its title bar.
_WINDOW_FRAME = QSize(8, 36)


class Dialog(QDialog):
    """Every dialog builds on this. It never outgrows the display: its body scrolls, and its footer stays.

    Call `set_content` once. With a `size` it opens that large if there is room; without, it fits its content.
    """

    def __init__(self, parent: QWidget | None, title: str, size: QSize | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._size = size
        self._body: Scrolled | None = None
        self._needed_before = 0
        self._refusal = Banner()
        self._refusal_timer = QTimer(self, singleShot=True, interval=_REFUSAL_MS)
        self._refusal_timer.timeout.connect(self._refusal.clear)

    def set_content(self, body: QWidget | QLayout, *footer: Item, margin: int = 16) -> None:
        """Lay out the body, and under it the footer's items, such as a banner and a row of buttons."""
        self._body = Scrolled(body)
        self._body.setObjectName("whole window")
        self.setLayout(column(self._refusal, (self._body, 1), *footer, margin=margin, spacing=12))

    def wanted_size(self) -> QSize:
        """Give the size that it would take on a display that is large enough."""
        body, layout = self._body, self.layout()
        if body is None or layout is None:
            return self._size or self.sizeHint()
        margins = 2 * layout.contentsMargins().left()
        usual = self._size or QSize(max(_USUAL_WIDTH, min(self.sizeHint().width(), _WIDEST_UNASKED)), 0)
        width = max(usual.width(), body.width_needed() + margins, self.minimumSizeHint().width())
        return QSize(width, max(usual.height(), self._height_needed(width)))

    def _height_needed(self, width: int) -> int:
        body, layout = self._body, self.layout()
        if body is None or layout is None:
            return 0
        least = max(layout.totalMinimumHeightForWidth(width), layout.totalMinimumSize().height())
        footer = least - body.minimumSizeHint().height()
        return footer + body.height_needed(width - 2 * layout.contentsMargins().left())

    def _room(self) -> QSize:
        return self.screen().availableSize() - _WINDOW_FRAME

    def setVisible(self, visible: bool) -> None:
        if visible and not self.isVisible():
            self.ensurePolished()
            if self._body:
                self._body.measure_again()
            asked = self.size() if self.testAttribute(Qt.WidgetAttribute.WA_Resized) else QSize()
            self.resize(self.wanted_size().expandedTo(asked).boundedTo(self._room()))
        super().setVisible(visible)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        watch_for_scans(self, True)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        watch_for_scans(self, False)

    def take_scan(self, text: str) -> None:
        """Refuse a scan, which would otherwise fill a field and confirm it with its Enter."""
        self._refusal.say(tr(SCAN_REFUSED), "warning")
        self._refusal_timer.start()

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() == QEvent.Type.LayoutRequest and self.isVisible():
            self._grow_with_content()
        return handled

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.oldSize().isValid() and event.oldSize().width() != event.size().width():
            # Text wraps into more lines when the user narrows the dialog. That is no reason to grow.
            self._needed_before = self._height_needed(self.width())

    def _grow_with_content(self) -> None:
        """Make room for a new message or field. Qt itself would squash the others instead."""
        needed = self._height_needed(self.width())
        if needed > self._needed_before and (height := min(needed, self._room().height())) > self.height():
            self.resize(self.width(), height)
            below = self.frameGeometry().bottom() - self.screen().availableGeometry().bottom()
            if below > 0:
                self.move(self.x(), self.y() - below)
        self._needed_before = needed


class FormDialog(Dialog):
    """Shows the fields in `form`, then a banner and two buttons. It stays open while `submit` raises."""

    def __init__(
        self, parent: QWidget, title: str, intro: str = "", verb: str = "", size: QSize | None = None
    ) -> None:
        super().__init__(parent, title, size)
        self.form, self.banner = QFormLayout(), Banner()
        self.ok_button = button(verb or tr("OK"), self.accept, primary=True)
        self.cancel_button = button(tr("Cancel"), self.reject)
        self.ok_button.setDefault(True)
        heading = [label(intro, wrap=True)] if intro else []
        # Further buttons can be inserted at its start.
        self.buttons = row(None, self.ok_button, self.cancel_button)
        self.set_content(column(*heading, (self.form, 1), spacing=12), self.banner, self.buttons)

    def take_scan(self, text: str) -> None:
        self.banner.say(tr(SCAN_REFUSED), "warning")

    def submit(self) -> None:
        """Read and check the fields. An OppMaintError is shown in the banner."""

    def put_off_by_a_scan(self) -> bool:
        """If a field is still reading a scan, arrange to accept a moment later rather than lose it."""
        if waits := has_unread_scan(self):
            QTimer.singleShot(_SCAN_WAIT_MS, self, self._accept_if_open)
        return waits

    def _accept_if_open(self) -> None:
        if self.isVisible():
            self.accept()

    def accept(self) -> None:
        if self.put_off_by_a_scan():
            return
        try:
            for name in self.findChildren(NameField):
                if name.isVisibleTo(self):
                    name.check()
            self.submit()
        except OppMaintError as error:
            self.banner.show_error(str(error))
        else:
            super().accept()

    def ask(self) -> bool:
        """Run modally. The fields can be read until control returns to the event loop."""
        # Fields are added after the buttons exist, which would put them last in the tab order.
        fields = [w for w in self.findChildren(QWidget) if w.focusPolicy() & Qt.FocusPolicy.TabFocus]
        fields = [w for w in fields if w not in (self.ok_button, self.cancel_button) and w.window() is self]
        if fields:
            self.setTabOrder(fields[-1], self.ok_button)
            self.setTabOrder(self.ok_button, self.cancel_button)
            if self.focusWidget() is None:
                fields[0].setFocus()
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return accepted


def _message_box(parent: QWidget | None, icon: QMessageBox.Icon, title: str, text: str) -> QMessageBox:
    box = QMessageBox(icon, title, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def show_problem(parent: QWidget | None, title: str, text: str) -> None:
    """Show a message in a box of its own, for when no banner is at hand."""
    box = _message_box(parent, QMessageBox.Icon.Warning, title, text)
    box.exec()
    box.deleteLater()


def pick(parent: QWidget | None, title: str, text: str, *choices: str) -> int | None:
    """Ask a question, and give the index of the chosen button. None means Cancel, which is the default."""
    box = _message_box(parent, QMessageBox.Icon.Question, title, text)
    buttons = [box.addButton(choice, QMessageBox.ButtonRole.AcceptRole) for choice in choices]
    box.setDefaultButton(box.addButton(tr("Cancel"), QMessageBox.ButtonRole.RejectRole))
    box.exec()
    box.deleteLater()
    return next((index for index, each in enumerate(buttons) if each is box.clickedButton()), None)


def confirm(parent: QWidget | None, title: str, text: str, verb: str) -> bool:
    return pick(parent, title, text, verb) == 0


def file_to_open(parent: QWidget, title: str, filters: str) -> Path | None:
    """Ask for a file. `filters` may be a constant that is marked with N_, and is translated here."""
    name, _ = QFileDialog.getOpenFileName(parent, title, "", tr(filters))
    return Path(name) if name else None


def file_to_save(parent: QWidget, title: str, suggested: str, filters: str) -> Path | None:
    """Ask where to save. `filters` is such as "PDF (*.pdf)"; a name without a suffix gets the filter's."""
    filters = tr(filters)
    name, chosen = QFileDialog.getSaveFileName(parent, title, suggested.translate(_UNSAFE_IN_NAMES), filters)
    if not name:
        return None
    path = Path(name)
    if path.suffix and f"*{path.suffix.lower()}" in filters:
        return path
    path = Path(name + (chosen or filters).partition("*")[2].partition(")")[0].split()[0])
    if path.exists() and not confirm(
        parent, title, tr("{name} already exists.", name=path.name), tr("Replace it")
    ):
        return None
    return path


_UNSAFE_IN_NAMES = str.maketrans(dict.fromkeys('<>:"/\\|?*', "-"))
