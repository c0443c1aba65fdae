"""Turning a scanner's key events into the text of its barcode.

A scanner has no key for a control character such as GS, so it sends a stand-in: Ctrl+], a function key, or
the character's code on the keypad with Alt held down. Some send every character as such a code. Qt passes
on each digit of the code: with text on X11, without on Windows, and as a cursor key while Num Lock is off.
Only Windows then adds the character itself, as a key press whose key is 0.
"""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from oppmaint_core.formats.scanning.api import GROUP_SEPARATOR

_Key, _Modifier = Qt.Key, Qt.KeyboardModifier
MODIFIER_KEYS = frozenset(
    (
        _Key.Key_Shift,
        _Key.Key_Control,
        _Key.Key_Alt,
        _Key.Key_AltGr,
        _Key.Key_Meta,
        _Key.Key_CapsLock,
        _Key.Key_NumLock,
    )
)
_WITHOUT_NUM_LOCK = ("Insert", "End", "Down", "PageDown", "Left", "Clear", "Right", "Home", "Up", "PageUp")
_KEYPAD_DIGITS = {
    int(_Key[f"Key_{name}"]): str(digit)
    for digit, cursor_key in enumerate(_WITHOUT_NUM_LOCK)
    for name in (cursor_key, digit)
}
_ENDINGS = {int(_Key.Key_Return): "\r", int(_Key.Key_Enter): "\r", int(_Key.Key_Tab): "\t"}
# Windows shows the codes 29, 30 and 4 as pictures unless they begin with a zero.
_CONTROL_PICTURES = {"↔": GROUP_SEPARATOR, "▲": "\x1e", "♦": "\x04"}
# After this many characters at a scanner's speed, any other key is taken for a separator.
_SURELY_A_SCANNER = 3


def scanned_character(event: QKeyEvent) -> str:
    """Give what the key adds to a scan by itself. That is nothing for a shortcut or an editing key."""
    control = bool(event.modifiers() & _Modifier.ControlModifier)
    alt = bool(event.modifiers() & _Modifier.AltModifier)
    text = _CONTROL_PICTURES.get(event.text(), event.text())
    if text == GROUP_SEPARATOR or event.key() == _Key.Key_F8:
        return GROUP_SEPARATOR
    if control and not alt and event.key() == _Key.Key_BracketRight:
        return GROUP_SEPARATOR
    # Windows sends AltGr as Ctrl with Alt.
    return text if control == alt and text.isprintable() else ""


def _code_digit(event: QKeyEvent) -> str:
    held = event.modifiers() & (_Modifier.AltModifier | _Modifier.ControlModifier)
    if held != _Modifier.AltModifier:
        return ""
    # With Num Lock off, Windows does not mark the 5 as a keypad key. The digit row has no Alt shortcuts here.
    unmistakable = event.key() == _Key.Key_Clear or _Key.Key_0 <= event.key() <= _Key.Key_9
    on_keypad = unmistakable or event.modifiers() & _Modifier.KeypadModifier
    return _KEYPAD_DIGITS.get(event.key(), "") if on_keypad else ""


def _character_of(code: str) -> str:
    if not 0 < int(code) < 256:
        return ""
    return bytes([int(code)]).decode("cp1252" if code.startswith("0") else "cp437", "replace")


class Burst:
    """Collects the text of keys that come in quick succession."""

    def __init__(self) -> None:
        self.text = ""
        self._code = ""
        # The last character came from a code, so Windows may yet send it again.
        self._echo_due = False

    @property
    def entered(self) -> bool:
        return self.text.endswith(("\r", "\n"))

    def takes(self, event: QKeyEvent) -> bool:
        """Tell whether a key press can be part of this burst."""
        if _code_digit(event) or scanned_character(event):
            return True
        if not self.text and not self._code:
            return False
        ends = event.key() in _ENDINGS or event.text() in ("\r", "\n", "\t")
        return ends or not event.key() or len(self.text) >= _SURELY_A_SCANNER

    def press(self, event: QKeyEvent) -> None:
        """Add a key press that the burst `takes`."""
        if digit := _code_digit(event):
            self._code = (self._code + digit)[-5:]
            return
        self.end_code()
        is_echo, self._echo_due = self._echo_due and not event.key(), False
        if is_echo:
            if not self.text[-1].isascii():  # Windows knows this PC's code page
                self.text = self.text[:-1] + event.text()
        elif event.text() in ("\r", "\n", "\t"):
            self.text += event.text()
        else:
            self.text += _ENDINGS.get(event.key()) or scanned_character(event) or GROUP_SEPARATOR

    def end_code(self) -> None:
        """Add the character whose code was being typed. Call this when Alt goes up."""
        code, self._code = self._code, ""
        if code and (character := _character_of(code)):
            self.text += character
            self._echo_due = True
