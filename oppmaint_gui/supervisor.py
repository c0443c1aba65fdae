"""Asking for the supervisor's PIN."""

from PySide6.QtWidgets import QLineEdit, QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.history.storage.api import Settings, has_pin, pin_matches
from oppmaint_core.i18n import N_, tr
from oppmaint_gui.widgets.dialogs import FormDialog

PIN_CAVEAT = N_("The PIN guards against accidental changes. It is no security boundary.")


class PinDialog(FormDialog):
    def __init__(self, parent: QWidget, settings: Settings) -> None:
        super().__init__(
            parent, tr("Supervisor PIN"), " ".join([tr("Enter the supervisor PIN."), tr(PIN_CAVEAT)])
        )
        self._settings = settings
        self.pin = QLineEdit(echoMode=QLineEdit.EchoMode.Password)
        self.form.addRow(tr("&PIN"), self.pin)

    def submit(self) -> None:
        if not pin_matches(self._settings, self.pin.text()):
            self.pin.selectAll()
            raise InputError(tr("That is not the PIN."))


def supervisor_allows(parent: QWidget, settings: Settings) -> bool:
    """Ask for the PIN, if one is set."""
    return not has_pin(settings) or PinDialog(parent, settings).ask()
