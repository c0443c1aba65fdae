"""Telling a scanner's keystrokes from a person's, wherever the focus is.

Keys are held back for an instant. If they turn out to be typing, they are passed on as they came. A scan
goes to the nearest widget, from the focus upwards, that has a method `take_scan(text)`. A widget on that
way may also have `is_typing(text)`, to claim a burst as ordinary input. A letter or digit that is typed where
no field would take it goes to the field whose property `takes_stray_keys` is set, if one shows.
"""

import re
import time
from collections.abc import Iterator
from functools import cache
from weakref import WeakSet

from PySide6.QtCore import QEvent, QObject, Qt, QThread, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QToolTip, QWidget
from shiboken6 import isValid

from oppmaint_core.formats.scanning.api import SHORTEST_SCAN, is_scan
from oppmaint_core.i18n import N_, tr
from oppmaint_gui.widgets.basics import tooltip
from oppmaint_gui.widgets.scan_keys import MODIFIER_KEYS, Burst
from oppmaint_gui.widgets.scan_keys import scanned_character as scanned_character

SCAN_REFUSED = N_("That scan was ignored. Finish or cancel this first, then scan again.")
# Nobody types several keys running this fast. The more have come, the longer a pause is forgiven.
_GAP_MS, _GAP_IN_SCAN_MS, _GAP_IN_LABEL_MS = 50, 120, 250
_SHORTEST_LABEL = 16
# A busy PC or a radio link may hold up the rest of a scan for this long.
_LONGEST_HOLD_UP_MS = 1000
# Nobody types a key and then scans a label this soon, so such keys are the start of the scan.
_LONGEST_HOLD_UP_AT_START_MS = 400
_KEY_EVENTS = (QEvent.Type.KeyPress, QEvent.Type.KeyRelease, QEvent.Type.ShortcutOverride)
_WATCHED = frozenset((*_KEY_EVENTS, QEvent.Type.MouseButtonPress))
_PATH = re.compile(r"[\\/]|\.[a-z]{3,}$")
_ENDINGS = "\r\n\t"


def watch_for_scans(window: QWidget, watching: bool) -> None:
    """Call this when a window is shown and hidden. Its pop-ups and message boxes are watched with it."""
    _the_filter().watch(window, watching)


def deliver_scan(widget: QWidget, text: str) -> None:
    """Give a scan to this widget, or to the nearest one above it that takes scans, or else refuse it."""
    for candidate in _upwards(widget):
        if take_scan := getattr(candidate, "take_scan", None):
            take_scan(text)
            return
    say_beside(widget, tr(SCAN_REFUSED))


def say_beside(widget: QWidget, text: str) -> None:
    """Show a passing note under a widget that has no banner."""
    QToolTip.showText(widget.mapToGlobal(widget.rect().bottomLeft()), tooltip(text), widget)


def _upwards(widget: QWidget | None) -> Iterator[QWidget]:
    while widget:
        yield widget
        widget = None if widget.isWindow() else widget.parentWidget()


def _owner(window: QWidget) -> QWidget | None:
    """Give the widget that a window belongs to. A list of completions has no parent, only its field."""
    proxy = window.focusProxy()
    return window.parentWidget() or (proxy if proxy and proxy.window() is not window else None)


def _window_behind_popups(widget: QWidget) -> QWidget:
    window = widget.window()
    while window.windowType() == Qt.WindowType.Popup and (owner := _owner(window)):
        window = owner.window()
    return window


@cache
def _the_filter() -> "_KeyFilter":
    return _KeyFilter(QApplication.instance())


class _KeyFilter(QObject):
    def __init__(self, app: QObject | None) -> None:
        super().__init__(app)
        self._windows: WeakSet[QWidget] = WeakSet()
        self.held: list[QKeyEvent] = []
        self._burst = Burst()
        # The window that got the held keys.
        self._window: QWidget | None = None
        self._first_key_ms = self._last_key_ms = 0
        # The last scan, if it came without Enter or Tab, so that its end may be still to come.
        self._unended = ""
        self._last_scan_at, self._last_scan_ms = 0.0, 0
        # The latest run of keys that were passed on as typing, and when it ended.
        self._typed, self._typed_ms = "", 0
        # The depth of event loops at which keys are being passed on. A dialog that one opens lies deeper.
        self._replaying_at: int | None = None
        self._pause = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        # After a stall, a timer can fire ahead of keys that are already waiting; this lets them in first.
        self._last_call = QTimer(self, singleShot=True, interval=5)
        self._pause.timeout.connect(self._last_call.start)
        self._last_call.timeout.connect(self._finish)

    def watch(self, window: QWidget, watching: bool) -> None:
        (self._windows.add if watching else self._windows.discard)(window)
        if app := QApplication.instance():
            (app.installEventFilter if self._windows else app.removeEventFilter)(self)

    def _watches(self, widget: QWidget | None) -> bool:
        while widget and widget.window() not in self._windows:
            widget = _owner(widget.window())
        return widget is not None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() not in _WATCHED:
            return False
        if not isinstance(watched, QWidget):
            # A click reaches the window first, and has moved the focus by the time that it reaches a widget.
            if self.held and not isinstance(event, QKeyEvent):
                self._finish()
            return False
        if self._replaying_at == QThread.currentThread().loopLevel() or not self._watches(watched):
            return False
        if not isinstance(event, QKeyEvent):
            self._finish()
            self._typed = ""
            return False
        if event.type() == QEvent.Type.ShortcutOverride:
            if claimed := event.key() not in MODIFIER_KEYS and self._burst.takes(event):
                event.accept()  # keeps the key from any shortcut
            return claimed
        if event.key() in MODIFIER_KEYS:
            self._modifier_changed(event)
            return False
        if event.type() == QEvent.Type.KeyPress:
            return self._pressed(watched, event)
        if self.held:
            self.held.append(event.clone())
        return bool(self.held)

    def _modifier_changed(self, event: QKeyEvent) -> None:
        if self.held and event.key() == Qt.Key.Key_Alt:
            self._burst.end_code()
            if event.timestamp() - self._last_key_ms <= self._allowed_gap():
                self._last_key_ms = event.timestamp()
                self._wait_for_more()

    def _pressed(self, widget: QWidget, event: QKeyEvent) -> bool:
        follows_held_keys, window = bool(self.held), _window_behind_popups(widget)
        # The keyboard's own clock shows a pause even when the keys reach us together.
        if self.held and event.timestamp() - self._last_key_ms > self._allowed_gap():
            self._finish()
        self._last_key_ms = event.timestamp()
        if not self.held and self._follows_scan() and event.text() in tuple(_ENDINGS):
            return True  # the line feed after a carriage return
        in_burst = self._burst.takes(event) and bool(self.held or not event.isAutoRepeat())
        if not in_burst and not follows_held_keys:
            return False
        if not self.held:
            self._first_key_ms = event.timestamp()
        # Replaying may move the focus, so even a key that ends the burst follows the others.
        self.held.append(event.clone())
        self._window = window
        if in_burst:
            self._burst.press(event)
        if in_burst and not self._burst.entered:
            self._wait_for_more()
        else:
            self._finish()
        return True

    def _follows_scan(self) -> bool:
        """Tell whether the latest key came straight after a scan, by both the keyboard's clock and ours."""
        by_keyboard = abs(self._last_key_ms - self._last_scan_ms)  # that clock can start again
        return max(by_keyboard, 1000 * (time.monotonic() - self._last_scan_at)) < _GAP_IN_SCAN_MS

    def _allowed_gap(self) -> int:
        text = self._burst.text
        if len(text) < SHORTEST_SCAN or text[-1] in _ENDINGS:
            return _GAP_MS
        return _GAP_IN_SCAN_MS if len(text) < _SHORTEST_LABEL else _GAP_IN_LABEL_MS

    def _wait_for_more(self) -> None:
        self._last_call.stop()
        self._pause.start(self._allowed_gap())

    def _finish(self) -> None:
        self._pause.stop()
        self._last_call.stop()
        self._burst.end_code()
        held, burst, window = self.held, self._burst.text, self._window
        self.held, self._burst, self._window = [], Burst(), None
        if not window or not isValid(window):
            return
        text, focus = burst.strip(_ENDINGS), window.focusWidget() or window
        if burst and not text and self._follows_scan():
            return  # a line feed that came as a code
        ended = text != burst
        start, self._unended = self._unended, ""
        if start and text and ended and 0 <= self._first_key_ms - self._last_scan_ms <= _LONGEST_HOLD_UP_MS:
            text = start + text
        held_down = len(set(text)) == 1 and sum(event.isAutoRepeat() for event in held) >= len(text) - 1
        is_one_run = 0 < self._first_key_ms - self._typed_ms <= _LONGEST_HOLD_UP_AT_START_MS
        typed, self._typed = self._typed if is_one_run else "", ""
        if held_down or not _is_scan_for(focus, text, ended=ended):
            self._typed, self._typed_ms = "" if ended else typed + text, self._last_key_ms
            self._replay(window, held)
            return
        if typed.isalnum() and len(typed) < SHORTEST_SCAN:
            _take_back(typed, focus)
            text = typed + text
        self._last_scan_at, self._last_scan_ms = time.monotonic(), self._last_key_ms
        self._unended = "" if ended else text
        while popup := QApplication.activePopupWidget():
            popup.close()
        deliver_scan(window.focusWidget() or window, text)

    def _replay(self, window: QWidget, events: list[QKeyEvent]) -> None:
        """Send each key to where the focus is by then: the one before may have opened or closed an editor."""
        for event in events:
            QApplication.sendPostedEvents(None, QEvent.Type.MetaCall)  # tables close their editors this way
            if not isValid(window):
                return
            target = window.focusWidget() or window
            if popup := QApplication.activePopupWidget():
                target = popup.focusWidget() or popup  # a menu takes keys without taking the focus
            elif field := _field_for_stray(event, target):
                field.setFocus()
                field.selectAll()
                target = field
            before, self._replaying_at = self._replaying_at, QThread.currentThread().loopLevel()
            try:
                QApplication.sendEvent(target, event)
            finally:
                self._replaying_at = before


def _take_back(typed: str, focus: QWidget) -> None:
    """Remove the first keys of a scan from the field that got them."""
    if isinstance(focus, QLineEdit) and focus.text()[: focus.cursorPosition()].endswith(typed):
        for _ in typed:
            focus.backspace()


def _field_for_stray(event: QKeyEvent, focus: QWidget) -> QLineEdit | None:
    """Find where a key belongs if it starts a text, but the focus is on something that takes none."""
    is_text = event.type() == QEvent.Type.KeyPress and scanned_character(event).isalnum()
    if not is_text or focus.testAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled):
        return None
    fields = (each for each in focus.window().findChildren(QLineEdit) if each.property("takes_stray_keys"))
    return next(filter(QLineEdit.isVisible, fields), None)


def _is_scan_for(focus: QWidget, text: str, *, ended: bool) -> bool:
    in_text_field = focus.testAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
    if not is_scan(text, ended=ended, in_text_field=in_text_field):
        return False
    if isinstance(focus.window(), QFileDialog) and _PATH.search(text):
        return False
    return not any(claims(text) for each in _upwards(focus) if (claims := getattr(each, "is_typing", None)))
