"""The last step of an import says what was stored, and what needs a supervisor."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from oppmaint_core.i18n import tr
from oppmaint_core.workflows.setup.api import ImportOutcome
from oppmaint_gui.importing.figures_table import FiguresTable
from oppmaint_gui.widgets.basics import button, column, label, panel, row
from oppmaint_gui.widgets.scrolling import Scrolled


class OutcomePage(QWidget):
    # Takes the paths of the files whose proposed names the user wants to confirm.
    confirming = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self.summary, self.heading, self.items = label(wrap=True), label(role="heading"), label(wrap=True)
        self.figures, self._outcome = FiguresTable(), ImportOutcome("", [])
        self.confirm_button = button(
            tr("&Confirm the names…"), lambda: self.confirming.emit(list(self._outcome.files_to_confirm))
        )
        self.items.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.items.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        card = panel(
            column(
                Scrolled(
                    column(
                        self.heading, self.items, row(self.confirm_button, None), None, margin=12, spacing=12
                    )
                )
            ),
            card=True,
        )
        self.setLayout(column(self.summary, self.figures, (card, 1), spacing=12))

    def show_learning(self, outcome: ImportOutcome) -> None:
        self.show_outcome(outcome)
        self.heading.setText(tr("Learning from the new history…"))
        self.items.setText(tr("The bench can be used meanwhile."))

    def show_cancelled(self) -> None:
        self.heading.setText(tr("Learning was cancelled."))
        self.items.setText(
            tr("The history is stored. Learn the remaining types under Unit types, or import again.")
        )

    def show_outcome(self, outcome: ImportOutcome) -> None:
        self._outcome = outcome
        self.summary.setText(outcome.summary)
        self.confirm_button.setVisible(bool(outcome.files_to_confirm))
        self.figures.show_figures(outcome.figures)
        self.heading.setText(
            tr("For the supervisor") if outcome.attention else tr("Nothing needs a supervisor.")
        )
        self.items.setText("\n\n".join(outcome.attention))
