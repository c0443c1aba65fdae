"""Asking who reviews."""

from PySide6.QtWidgets import QLineEdit, QWidget

from oppmaint_core.history.reviews import check_reviewer
from oppmaint_gui.widgets.dialogs import ScanProofDialog


class ReviewDialog(ScanProofDialog):
    def __init__(self, parent: QWidget, subject: str, reviewer: str) -> None:
        intro = f"Mark {subject} as reviewed. Your name and today's date go on record; this cannot be undone."
        super().__init__(parent, "Mark reviewed", intro, "Mark reviewed")
        self.reviewer, self.note = QLineEdit(reviewer), QLineEdit(placeholderText="Optional")
        self.form.addRow("&Reviewer", self.reviewer)
        self.form.addRow("&Note", self.note)

    def submit(self) -> None:
        check_reviewer(self.reviewer.text())
