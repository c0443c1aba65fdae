"""Telling a scanner's keystrokes from a person's, wherever the focus is."""

import time
from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QWidget

from oppmaint_core.scanning.barcodes import GROUP_SEPARATOR

# Nobody types several keys running this fast. Once they have come, a longer pause is forgiven.
_GAP_MS, _GAP_IN_SCAN_MS = 50, 120
_SHORTEST_SCAN = 4
_SHORTEST_ENDED_SCAN = 2
_ENDINGS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)
_MODIFIER_KEYS = (Qt.Key.Key_Shift, Qt.Key.Key_Control, Qt.Key.Key_Alt, Qt.Key.Key_AltGr, Qt.Key.Key_CapsLock)
_KEY_EVENTS = (QEvent.Type.KeyPress, QEvent.Type.KeyRelease, QEvent.Type.ShortcutOverride)
_WATCHED = frozenset((*_KEY_EVENTS, QEvent.Type.MouseButtonPress))


def scanned_character(event: QKeyEvent) -> str:
    """What the key adds to a scan; empty for a shortcut or an editing key."""
    control = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
    alt = bool(event.modifiers() & Qt.KeyboardModifier.AltModifier)
    if event.text() == GROUP_SEPARATOR or (control and not alt and event.key() == Qt.Key.Key_BracketRight):
        return GROUP_SEPARATOR
    # Windows sends AltGr as Ctrl with Alt.
    return event.text() if control == alt and event.text().isprintable() else ""


def _ends_scan(event: QKeyEvent) -> bool:
    return event.key() in _ENDINGS or event.text() in ("\r", "\n", "\t")


class ScannerFilter(QObject):
    """Holds keys back for an instant. A burst becomes `scanned`; anything else is passed on as typed.

    It watches `area` and its pop-ups while that is visible. `is_typing` can still declare a burst to be
    ordinary input, as from a text expander or a remote desktop that sends keys in batches.
    """

    scanned = Signal(str)

    def __init__(self, area: QWidget, is_typing: Callable[[str], bool]) -> None:
        super().__init__(area)
        self._area, self._is_typing = area, is_typing
        self._held: list[QKeyEvent] = []
        self._text = ""
        self._last_key_ms = 0
        self._swallow_endings_until = 0.0
        self._replaying = False
        self._pause = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._pause.timeout.connect(self._paused)
        # After a stall, a timer can fire ahead of keys that are already waiting; this lets them in first.
        self._last_call = QTimer(self, singleShot=True, interval=5)
        self._last_call.timeout.connect(self._finish)

    @property
    def holding(self) -> bool:
        return bool(self._held)

    def set_active(self, active: bool) -> None:
        """Filtering every event of the program costs time, so it is on only while the area shows."""
        app = QApplication.instance()
        assert app is not None
        if active:
            app.installEventFilter(self)
        else:
            app.removeEventFilter(self)

    def _watches(self, widget: QWidget) -> bool:
        window = widget.window()
        while window.windowType() == Qt.WindowType.Popup and (owner := window.parentWidget()):
            window = owner.window()
        return window is self._area.window()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() not in _WATCHED or self._replaying:
            return False
        if not isinstance(watched, QWidget) or not self._watches(watched):
            return False
        if not isinstance(event, QKeyEvent):
            self._finish()
            return False
        if event.key() in _MODIFIER_KEYS:
            return False
        if event.type() == QEvent.Type.KeyPress:
            return self._pressed(event)
        if event.type() == QEvent.Type.KeyRelease:
            if self._held:
                self._held.append(event.clone())
            return bool(self._held)
        if scanned_character(event) or (self._held and _ends_scan(event)):
            event.accept()  # claims the key from any shortcut
            return True
        return False

    def _pressed(self, event: QKeyEvent) -> bool:
        # The keyboard's own clock shows a pause even when the keys reach us together.
        follows_held_keys = bool(self._held)
        if self._held and event.timestamp() - self._last_key_ms > self._allowed_gap():
            self._finish()
        self._last_key_ms = event.timestamp()
        character = "" if event.isAutoRepeat() and not self._held else scanned_character(event)
        if character:
            self._held.append(event.clone())
            self._text += character
            self._last_call.stop()
            self._pause.start(self._allowed_gap())
            return True
        if _ends_scan(event) and time.monotonic() < self._swallow_endings_until and not self._held:
            return True  # the line feed after a carriage return
        if not follows_held_keys:
            return False
        # Replaying may move the focus, so this key follows the others rather than going where it was sent.
        self._held.append(event.clone())
        self._finish(_SHORTEST_ENDED_SCAN if _ends_scan(event) else _SHORTEST_SCAN)
        return True

    def _allowed_gap(self) -> int:
        return _GAP_IN_SCAN_MS if len(self._text) >= _SHORTEST_SCAN else _GAP_MS

    def _paused(self) -> None:
        self._last_call.start()

    def _finish(self, shortest: int = _SHORTEST_SCAN) -> None:
        self._pause.stop()
        self._last_call.stop()
        held, text = self._held, self._text
        self._held, self._text = [], ""
        held_down = len(set(text)) == 1 and any(event.isAutoRepeat() for event in held)
        if len(text) >= shortest and not held_down and not self._is_typing(text):
            self._swallow_endings_until = time.monotonic() + _GAP_IN_SCAN_MS / 1000
            while popup := QApplication.activePopupWidget():
                popup.close()
            self.scanned.emit(text)
        else:
            self._replay(held)

    def _replay(self, events: list[QKeyEvent]) -> None:
        """Each key goes where the focus is by then: the one before may have opened or closed an editor."""
        for event in events:
            QApplication.sendPostedEvents(None, QEvent.Type.MetaCall)  # tables close their editors this way
            target = self._area.window().focusWidget() or self._area
            if popup := QApplication.activePopupWidget():
                target = popup.focusWidget() or popup  # a menu takes keys without taking the focus
            self._replaying = True
            try:
                QApplication.sendEvent(target, event)
            finally:
                self._replaying = False
