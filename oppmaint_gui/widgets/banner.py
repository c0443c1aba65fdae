"""Messages shown in place."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from oppmaint_gui.theme import Tone
from oppmaint_gui.widgets.basics import label, restyle, row, set_tab_order

_SIGNS: dict[Tone, str] = {"info": "i", "good": "✓", "warning": "!", "error": "✕"}


class Banner(QFrame):
    """Shows a message, and hides while it has none. The tone shows as a sign as well as a colour."""

    def __init__(self) -> None:
        super().__init__()
        self._sign, self._text = label(role="heading"), label(wrap=True)
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._buttons: tuple[QWidget, ...] = ()
        self._row = row(self._sign, (self._text, 1))
        self._row.setContentsMargins(10, 5, 6, 5)
        self.setLayout(self._row)
        self.clear()

    def text(self) -> str:
        return self._text.text()

    def say(self, text: str, tone: Tone = "info", *buttons: QWidget) -> None:
        """Show a message. The buttons belong to it, and are deleted with the next one."""
        for old in self._buttons:
            old.hide()
            old.deleteLater()
        self._buttons = buttons
        for new in buttons:
            self._row.addWidget(new)
        if buttons:
            self._join_tab_order()
        self._sign.setText(_SIGNS[tone])
        self._text.setText(text)
        restyle(self, "tone", tone)
        self.setVisible(bool(text))

    def _join_tab_order(self) -> None:
        """Put the buttons in the tab order where they show. Qt would put them last in the window."""
        before = self.previousInFocusChain()
        while (
            before
            and before is not self
            and (before.focusProxy() or not before.focusPolicy() & Qt.FocusPolicy.TabFocus)
        ):
            before = before.previousInFocusChain()
        if before:
            set_tab_order(before, *self._buttons)

    def show_error(self, text: str) -> None:
        self.say(text, "error")

    def clear(self) -> None:
        self.say("")
