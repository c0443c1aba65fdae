"""The guided set-up: files and columns, costs, history and lifetimes, and then the bench."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QWidget

from oppmaint_core.analysis.fitting.api import Learning, learn_from_history
from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.api import Question
from oppmaint_core.model.api import UnitType
from oppmaint_core.progress import Progress
from oppmaint_core.workflows.setup.api import Bill, SourceFile, Suggestions, add_parts, guided
from oppmaint_gui.fitting.table import LifetimesTable
from oppmaint_gui.importing.files_page import FilesPage
from oppmaint_gui.importing.steps import StepsDialog
from oppmaint_gui.setup.costs_page import CostsPage
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.basics import column, label, label_for, panel, row
from oppmaint_gui.widgets.dialogs import confirm
from oppmaint_gui.workspace import Workspace

TITLE = "Set up a unit type"
_INVITATION = (
    "The unit's bill of materials and, if you have them, the workshop's job export and the sales list. "
    "Excel or CSV, just as they are."
)
_NO_HISTORY = (
    "With no history, nothing is learnt. Advice on a part with no guess rests on a rough stand-in, until you "
    "import history or give its mean life under Unit types."
)


def set_up(parent: QWidget, workspace: Workspace, paths: Sequence[Path] = ()) -> None:
    """Run the set-up, starting with any files that were dropped. It ends on the bench."""
    if supervisor_allows(parent, workspace.settings, "create a unit type"):
        dialog = SetupDialog(parent, workspace)
        dialog.files.add_files(paths)
        dialog.exec()
        dialog.deleteLater()


class SetupDialog(StepsDialog):
    def __init__(self, parent: QWidget | None, workspace: Workspace) -> None:
        super().__init__(parent, workspace, TITLE)
        # What the parts on the costs page were read from. Going back and on again keeps the user's entries.
        self._bill_read: tuple[SourceFile, str] | None = None
        self._learning: Learning | None = None
        # The type, once it is stored together with its history.
        self._stored: UnitType | None = None
        self.part_number = QLineEdit(maxLength=64)
        self.part_number.setFixedWidth(200)
        fixed = label("History is filed under it, so it is fixed once saved.", "muted")
        subject = row(label_for("&Part number of the unit", self.part_number), self.part_number, fixed)
        self.files = FilesPage(self.worker, workspace.settings, subject, _INVITATION, with_bill=True)
        self.files.suggested.connect(self._suggest_part_number)
        self.costs = CostsPage()
        self.worker.busy_changed.connect(self.costs.setDisabled)
        self.costs.parts.refused.connect(self.banner.show_error)
        self.imported, self.lifetimes = label(role="muted", wrap=True), LifetimesTable()
        self._last = panel(column(self.imported, (self.lifetimes, 1)))
        self.set_steps(
            {self.files: "Files", self.costs: "Costs", self.review: "History", self._last: "Lifetimes"}
        )
        self.show_files()

    def _suggest_part_number(self, found: Suggestions) -> None:
        if not self.part_number.isModified():
            self.part_number.setText(next(iter(found.models), ""))

    def show_files(self) -> None:
        self.show_page(self.files, "Confirm the files and their columns", "&Next", may_go_back=False)

    def _show_costs(self) -> None:
        self.show_page(self.costs, "Give your costs", "&Next")
        self.costs.setFocus()

    def go_back(self) -> None:
        if self.page is self.costs:
            self.show_files()
        else:
            self._show_costs()

    def go_on(self) -> None:
        if self.page is self.files:
            self._read_bill()
        elif self.page is self.costs:
            self._make_type()
        elif self._learning:
            self._finish(self._learning)
        elif self._stored:
            self._learn(self._stored)  # again, after it was cancelled

    def _read_bill(self) -> None:
        file, part_number = guided.the_bill(self.files.files()), self.part_number.text().strip()
        if not part_number:
            self.part_number.setFocus()
            raise InputError("Give the part number of the unit that these files are about.")
        store = self.workspace.store

        def read(_: Progress) -> Bill | Question:
            try:
                return guided.bill_of_new_type(store, part_number, file)
            except Question as question:
                return question

        def arrived(result: Bill | Question) -> None:
            if isinstance(result, Question):
                self.files.answer(file, result, self.next_button.click)
                return
            before, self._bill_read = self._bill_read, (file, part_number)
            if not before or before[0] is not file or ("model" in file.columns and before[1] != part_number):
                self.costs.show_bill(result)
            self._show_costs()

        self.worker.start(read, arrived)

    def _make_type(self) -> None:
        empty, hours = self.costs.empty_type(self.part_number.text()), self.costs.usual_hours()
        bill = self.costs.parts.bill
        self.banner.clear()
        self.worker.start(lambda _: add_parts(bill, empty, None, hours), self._type_made)

    def _type_made(self, unit_type: UnitType) -> None:
        if not any(file.is_history for file in self.files.files()):
            self._learn(unit_type)
            return
        words = self.review.words
        explained = guided.words_for_parts(self.costs.parts.bill, unit_type, words.meaning.components)
        words.meaning = replace(words.meaning, components=explained)
        self.check_history(unit_type)

    def stored(self, unit_type: UnitType, summary: str) -> None:
        self._stored = unit_type
        self.imported.setText(summary)
        self._learn(unit_type)

    def _learn(self, unit_type: UnitType) -> None:
        store, self._learning = self.workspace.store, None
        self.show_page(self._last, "Review the lifetimes", "&Open the bench", may_go_back=not self._stored)
        self.worker.start(
            lambda progress: learn_from_history(store, unit_type, progress), self._show_learning
        )

    def _show_learning(self, learning: Learning) -> None:
        self._learning = learning
        self.lifetimes.show_learning(learning)
        # The last column has the lifetimes before learning, which says nothing if the bill gave none.
        guessed = any(each.before.lifetime_source != "unknown" for each in learning.components)
        self.lifetimes.setColumnHidden(len(self.lifetimes.text_model.headers) - 1, not guessed)
        self.banner.say(" ".join(learning.cautions) if self._stored else _NO_HISTORY, "warning")
        self.next_button.setFocus()

    def _finish(self, learning: Learning) -> None:
        store, author, is_stored = self.workspace.store, self.name.author(), self._stored is not None
        self.worker.start(
            lambda _: guided.finish(store, learning, author, is_stored=is_stored), self._open_bench
        )

    def _open_bench(self, part_number: str) -> None:
        self.accept()
        self.workspace.records_changed.emit()
        self.workspace.bench_requested.emit(part_number, "")

    def reject(self) -> None:
        if self._stored:
            text = "The type and its history are stored, but the lifetimes learnt from that history are not."
            if confirm(self, TITLE, text, "Close without them"):
                self.worker.abandon()
                self._open_bench(self._stored.part_number)
        elif (
            self.page is self.files
            or self.worker.busy
            or confirm(self, TITLE, "Nothing is saved yet.", "Discard")
        ):
            super().reject()
