"""The one way of asking who does something."""

from contextlib import suppress
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QMenu, QStyle

from oppmaint_core.errors import InputError, OppMaintError
from oppmaint_core.history.storage.api import Author
from oppmaint_core.i18n import tr
from oppmaint_gui.widgets.basics import literal, restyle
from oppmaint_gui.workspace import Workspace

_NAMES_KEY = "signers"
_MOST_NAMES, _LONGEST_NAME = 20, 80


class NameField(QLineEdit):
    """Asks whose name goes on record. It starts empty; names given before on this PC are one click away.

    A FormDialog does not close while a required one is empty.
    """

    def __init__(self, workspace: Workspace, *, required: bool = True) -> None:
        super().__init__(maxLength=_LONGEST_NAME, placeholderText="" if required else tr("Optional"))
        self.setAccessibleName(tr("Your name"))
        self._settings, self._required = workspace.settings, required
        self.textChanged.connect(self._unmark)
        if self.earlier_names():
            arrow = self.style().standardIcon(QStyle.StandardPixmap.SP_TitleBarUnshadeButton)
            chooser = self.addAction(arrow, QLineEdit.ActionPosition.TrailingPosition)
            chooser.setToolTip(tr("Names given before (Down)"))
            chooser.triggered.connect(self._offer_names)

    def name(self) -> str:
        return " ".join(self.text().split())

    def earlier_names(self) -> list[str]:
        """List the names given before on this PC, the latest first."""
        stored = self._settings.get(_NAMES_KEY, list[str]())
        return [name for name in stored if isinstance(name, str)]

    def check(self) -> None:
        """Raise InputError, and mark the field, if a name is required and there is none."""
        if self._required and not self.name():
            restyle(self, "invalid", True)
            self.setFocus()
            raise InputError(tr("Give your name. It goes on record with this."))

    def author(self) -> Author:
        """Give the named person at this station, and offer the name next time. Raises as `check` does."""
        self.check()
        name, earlier = self.name(), self.earlier_names()
        if name and name not in earlier:
            with suppress(OppMaintError):  # a convenience must not stop the record itself
                self._settings.set(_NAMES_KEY, [name, *earlier][:_MOST_NAMES])
        return Author(self._settings.station(), name)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down and self.earlier_names():
            self._offer_names()
        else:
            super().keyPressEvent(event)

    def _offer_names(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.setMinimumWidth(self.width())
        for name in self.earlier_names():
            menu.addAction(literal(name), partial(self.setText, name))
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))

    def _unmark(self) -> None:
        restyle(self, "invalid", False)
