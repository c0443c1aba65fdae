"""Fields that a scan may fill. A scan never lands in any other."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.formats.scanning.api import read_job, read_label, read_lot
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.bench.api import Lookup, look_up_serial
from oppmaint_gui.widgets.scanner import deliver_scan, say_beside
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

_LONGEST_TEXT = 100


class _ScanField(QLineEdit):
    """Takes a scan in place of its text. The label of a unit on file is passed on to the screen or dialog."""

    # The scan has been filled in. `textEdited` is sent too, as for typing.
    scanned = Signal(str)

    def __init__(self, workspace: Workspace, name: str) -> None:
        super().__init__(maxLength=_LONGEST_TEXT, placeholderText=tr("Scan or type"))
        self.setAccessibleName(name)
        self._workspace, self._worker = workspace, Worker(self)
        self._worker.failed.connect(self._refuse)

    def read(self, scan: str) -> str:
        """Give the part of a scan that belongs in this field, or raise InputError."""
        raise NotImplementedError

    @property
    def is_reading(self) -> bool:
        """Tell whether a scan has come that is not filled in yet."""
        return self._worker.busy

    def take_scan(self, scan: str) -> None:
        store = self._workspace.store
        self._worker.start(lambda _: look_up_serial(store, scan), partial(self._looked_up, scan))

    def _looked_up(self, scan: str, found: Lookup) -> None:
        if found.matches and (parent := self.parentWidget()):
            deliver_scan(parent, scan)
            return
        try:
            text = self.read(scan)
        except InputError as error:
            self._refuse(str(error))
            return
        self.setText(text)
        self.setModified(True)
        self.textEdited.emit(text)
        self.scanned.emit(text)

    def _refuse(self, reason: str) -> None:
        say_beside(self, reason)


def has_unread_scan(widget: QWidget) -> bool:
    """Tell whether a field within the widget is still reading a scan."""
    return any(field.is_reading for field in widget.findChildren(_ScanField))


class JobField(_ScanField):
    """Holds a job or RMA number."""

    def __init__(self, workspace: Workspace, name: str = "") -> None:
        super().__init__(workspace, name or tr("Job number"))

    def read(self, scan: str) -> str:
        return read_job(scan)


class LotField(_ScanField):
    """Holds a fitted part's lot or serial."""

    def __init__(self, workspace: Workspace, name: str = "") -> None:
        super().__init__(workspace, name or tr("Lot or serial"))

    def read(self, scan: str) -> str:
        return read_lot(scan)


class DeviceField(_ScanField):
    """Holds the device identifier from a unit's label."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("Device identifier"))
        self.setPlaceholderText(tr("Scan the unit's UDI label, if it has one"))

    def read(self, scan: str) -> str:
        label = read_label(scan)
        if found := label.device_id if label.structured else label.serial:
            return found
        raise InputError(tr("This barcode holds no device identifier."))
