"""These dialogs put a record right: they withdraw it, or move a repair to its proper serial."""

from PySide6.QtWidgets import QLineEdit, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.history.api import Entry, RecordedDecision
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.bench.api import Lookup, look_up
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.names import NameField
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class WithdrawDialog(FormDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, entry: Entry) -> None:
        if entry.decision:
            effect = tr(
                "Decision {number}, with its time in service and its repair, will stay visible but no longer "
                "count. Every part gets younger by that time. If the unit did run, use Correct instead; if "
                "it was another unit, use Move.",
                number=entry.decision.number,
            )
        else:
            effect = tr("This record will stay visible but no longer count, even if a later export has it.")
        record = " · ".join(filter(None, entry.cells()[:3]))
        super().__init__(parent, tr("Withdraw a record"), f"{record}\n\n{effect}", tr("Withdraw"))
        self.reason = QLineEdit(maxLength=500)
        self.name = NameField(workspace)
        self.form.addRow(tr("&Why"), self.reason)
        self.form.addRow(tr("&Your name"), self.name)

    def submit(self) -> None:
        if not self.reason.text().strip():
            raise InputError(tr("Say why the record is withdrawn."))


class MoveDialog(FormDialog):
    """This asks for the right serial, typed or scanned. One that is not on file has to be confirmed."""

    def __init__(self, parent: QWidget, workspace: Workspace, recorded: RecordedDecision) -> None:
        intro = tr(
            "Decision {number} is recorded under {serial}. Give the unit that was really repaired. The bench "
            "then opens it with the same failures and work, and its own ages. Nothing changes until you "
            "record it there.",
            number=recorded.number,
            serial=recorded.record.serial,
        )
        super().__init__(parent, tr("Move to the right serial"), intro, tr("Open on the bench"))
        self._store, self._from = workspace.store, recorded.record
        self.serial = QLineEdit(placeholderText=tr("Scan or type"))
        self.form.addRow(tr("&Right serial"), self.serial)
        # The serial that is not on file, and that the user has been asked about.
        self._asked_about = ""
        self._worker = Worker(self)
        self._worker.failed.connect(self.banner.show_error)

    def take_scan(self, text: str) -> None:
        self._asked_about = ""
        self._worker.start(lambda _: look_up(self._store, text), self._usable)

    def accept(self) -> None:
        text = self.serial.text()
        self._worker.start(lambda _: look_up(self._store, text), self._accept_if_usable)

    def _accept_if_usable(self, found: Lookup) -> None:
        if self._usable(found):
            super().accept()

    def _usable(self, found: Lookup) -> bool:
        """Show the serial that was found, and whatever speaks against it."""
        part_number = self._from.part_number
        unit = next((unit for unit in found.matches if unit.part_number == part_number), None)
        self.banner.clear()
        if found.problem or found.is_part_number:
            self.banner.show_error(found.problem or found.finding)
            return False
        self.serial.setText(found.serial)
        if unit and unit.serial.casefold() == self._from.serial.casefold():
            self.banner.show_error(tr("That is the serial that it is recorded under now."))
            return False
        if unit or found.serial == self._asked_about:
            return True
        self._asked_about = found.serial
        alike = fmt.listing([f"{each.serial} ({each.part_number})" for each in found.matches or found.near])
        sentences = [
            tr("No {type} has the serial {serial}.", type=part_number, serial=found.serial),
            tr("On file: {units}.", units=alike) if alike else "",
            tr("Go on if it is a new unit."),
        ]
        self.banner.say(" ".join(filter(None, sentences)), "warning")
        return False


def move_repair(parent: QWidget, workspace: Workspace, recorded: RecordedDecision) -> None:
    """Ask for the right serial, and hand the repair to the bench, which records it there."""
    if not supervisor_allows(parent, workspace.settings):
        return
    if (dialog := MoveDialog(parent, workspace, recorded)).ask():
        workspace.move_requested.emit(recorded, dialog.serial.text())
