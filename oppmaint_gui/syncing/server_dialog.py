"""Asking where the site server is."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QLineEdit, QWidget

from oppmaint_core.history.sync.api import EXAMPLE, ServerAddress
from oppmaint_core.i18n import N_, tr
from oppmaint_gui.syncing.service import SyncService
from oppmaint_gui.widgets.dialogs import FormDialog

_PASSWORD_NOTE = N_(
    "The password goes into this PC's keyring or, if it has none, is asked for at each start."
)


class ServerDialog(FormDialog):
    """This dialog asks for the server. With `password_only` the address is fixed, and needs no PIN."""

    def __init__(self, parent: QWidget, service: SyncService, *, password_only: bool = False) -> None:
        intro = (
            tr("Enter the server's password.")
            if password_only
            else tr("Your IT staff give the address and password.")
        )
        super().__init__(
            parent, tr("Site server"), f"{intro} {tr(_PASSWORD_NOTE)}", tr("Connect"), QSize(560, 0)
        )
        self._service = service
        self.address = QLineEdit(str(service.server() or ""), placeholderText=EXAMPLE, readOnly=password_only)
        self.password = QLineEdit(echoMode=QLineEdit.EchoMode.Password)
        self.form.addRow(tr("&Address"), self.address)
        self.form.addRow(tr("&Password"), self.password)
        (self.password if password_only else self.address).setFocus()

    def submit(self) -> None:
        self._service.set_server(ServerAddress.parse(self.address.text()).with_password(self.password.text()))
