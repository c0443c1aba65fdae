"""Approving decisions, or sending them back to the bench."""

from collections.abc import Sequence

from PySide6.QtWidgets import QLineEdit, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.workflows.reports.api import ListedDecision, mark_reviewed
from oppmaint_gui.widgets.basics import button, set_tab_order
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.names import NameField
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class ReviewDialog(FormDialog):
    """Stores the review itself, so that a refusal shows here and the entries stay."""

    def __init__(self, parent: QWidget, workspace: Workspace, decisions: Sequence[ListedDecision]) -> None:
        intro = tr(
            "Approve {decisions}, or send the work back to the bench. Your name and the date go on record.",
            decisions=fmt.listing([f"{each.number} ({each.record.serial})" for each in decisions], 3),
        )
        super().__init__(parent, tr("Review"), intro, tr("&Approve"))
        self._store, self._decisions = workspace.store, decisions
        # What was done, in words, once the dialog has been accepted.
        self.outcome = ""
        self.name = NameField(workspace)
        self.note = QLineEdit(maxLength=500, placeholderText=tr("Needed for sending back"))
        self.form.addRow(tr("&Reviewer"), self.name)
        self.form.addRow(tr("&Note"), self.note)
        self.send_back_button = button(tr("&Send back"), lambda: self._store_review(send_back=True))
        self.buttons.insertWidget(1, self.send_back_button)
        set_tab_order(self.name, self.note, self.send_back_button)
        self.name.setFocus()
        cautions = (
            (N_("Failed final test: {decisions}."), [each.number for each in decisions if each.failed_test]),
            (N_("Ages changed: {decisions}."), [each.number for each in decisions if each.ages_changed]),
            (N_("Below target: {decisions}."), [each.number for each in decisions if each.chance_too_low]),
        )
        self.banner.say(
            "\n".join(tr(what, decisions=fmt.listing(of, 4)) for what, of in cautions if of), "warning"
        )
        self._worker = Worker(self)
        self._worker.failed.connect(self.banner.show_error)

    def accept(self) -> None:
        self._store_review(send_back=False)

    def reject(self) -> None:
        if not self._worker.busy:  # the write cannot be called back
            super().reject()

    def _store_review(self, *, send_back: bool) -> None:
        if self._worker.busy:
            return
        try:
            author = self.name.author()
        except InputError as error:
            self.banner.show_error(str(error))
            return
        records, note = [each.record for each in self._decisions], self.note.text()
        self._worker.start(
            lambda _: mark_reviewed(self._store, records, author, note, send_back=send_back),
            lambda count: self._stored(count, send_back),
        )

    def _stored(self, count: int, sent_back: bool) -> None:
        if sent_back:
            self.outcome = tr_count("Sent back {count} decision.", "Sent back {count} decisions.", count)
        else:
            self.outcome = tr_count("Approved {count} decision.", "Approved {count} decisions.", count)
        super().accept()
