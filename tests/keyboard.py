"""Key events as people and scanners produce them, sent to wherever the focus is.

The X11 sequences were recorded from Qt under Xvfb. The Windows ones follow Qt's qwindowskeymapper.cpp.
"""

from itertools import count
from typing import NamedTuple

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from oppmaint_gui.widgets.scanner import _the_filter

Key, Modifier = Qt.Key, Qt.KeyboardModifier
_NAMED = {"\r": Key.Key_Return, "\n": Key.Key_Enter, "\t": Key.Key_Tab}
_CURSOR_KEYS = ("Insert", "End", "Down", "PageDown", "Left", "Clear", "Right", "Home", "Up", "PageUp")
# Each call starts a minute after the one before, by the keyboard's clock.
_STARTS = count(60_000, 60_000)


class Stroke(NamedTuple):
    down: bool
    key: int
    modifiers: Modifier = Modifier.NoModifier
    text: str = ""


def _click(key, modifiers=Modifier.NoModifier, text=""):
    return [Stroke(True, key, modifiers, text), Stroke(False, key, modifiers, text)]


def _plain(character):
    if character in _NAMED or character.isprintable():
        return _click(_NAMED.get(character) or ord(character.upper()[0]), text=character)
    with_control = _click(ord(character) + 64, Modifier.ControlModifier, character)
    return [
        Stroke(True, Key.Key_Control, Modifier.ControlModifier),
        *with_control,
        Stroke(False, Key.Key_Control),
    ]


def _code(character, *, windows, digits=3, num_lock=True):
    strokes = [Stroke(True, Key.Key_Alt, Modifier.AltModifier)]
    for digit in f"{ord(character):0{digits}}":
        key = ord(digit) if num_lock else Key[f"Key_{_CURSOR_KEYS[int(digit)]}"]
        unmarked = windows and key == Key.Key_Clear
        modifiers = Modifier.AltModifier if unmarked else Modifier.AltModifier | Modifier.KeypadModifier
        strokes += _click(key, modifiers, digit if num_lock and not windows else "")
    strokes.append(Stroke(False, Key.Key_Alt))
    pictures = {"\x1d": "↔", "\x1e": "▲", "\x04": "♦", "\r": "♪", "\n": "◙", "\t": "○"} if digits == 2 else {}
    return strokes + (_click(0, text=pictures.get(character, character)) if windows else [])


def _controls_as(strokes_of):
    return lambda c: _plain(c) if c in _NAMED or c.isprintable() else strokes_of(c)


# How a scanner sends each character.
STYLES = {
    "Ctrl+]": _plain,
    "F8": _controls_as(lambda c: _click({"\x1d": Key.Key_F8, "\x1e": Key.Key_F9}.get(c, Key.Key_F12))),
    "Alt+029, Windows": _controls_as(lambda c: _code(c, windows=True)),
    "Alt+29, Windows": _controls_as(lambda c: _code(c, windows=True, digits=2)),
    "Alt+029, X11": _controls_as(lambda c: _code(c, windows=False)),
    "all Alt, Windows": lambda c: _code(c, windows=True, digits=4),
    "all Alt, two digits, Windows": lambda c: _code(c, windows=True, digits=2),
    "all Alt, no Num Lock, Windows": lambda c: _code(c, windows=True, num_lock=False),
    "all Alt, X11": lambda c: _code(c, windows=False),
    "all Alt, no Num Lock, X11": lambda c: _code(c, windows=False, num_lock=False),
}


def scan(text, style="Ctrl+]", after_ms=None):
    """Send the text at a scanner's speed, and return once the program has dealt with it."""
    send([stroke for character in text for stroke in STYLES[style](character)], 2, after_ms)


def type_text(text):
    """Send the text at a person's speed by the keyboard's clock, without waiting that long."""
    send([stroke for character in text for stroke in _plain(character)], 150)


def send(strokes, gap_ms, after_ms=None):
    start = next(_STARTS) if after_ms is None else _the_filter()._last_key_ms + after_ms
    for time_ms, (down, key, modifiers, text) in zip(count(start, gap_ms), strokes):
        event = QKeyEvent(QEvent.Type.KeyPress if down else QEvent.Type.KeyRelease, key, modifiers, text)
        event.setTimestamp(time_ms)
        QApplication.sendEvent(_focus(), event)
    while _the_filter().held:
        QTest.qWait(5)


def _focus():
    if popup := QApplication.activePopupWidget():
        return popup.focusWidget() or popup
    window = QApplication.activeModalWidget() or QApplication.activeWindow()
    # With no window manager, nothing hands the focus back after a dialog.
    window = window or next(each for each in QApplication.topLevelWidgets() if each.isVisible())
    if not window.isActiveWindow():
        window.activateWindow()
        QTest.qWaitForWindowActive(window)
    return window.focusWidget() or window
