"""The dialog for importing history into a stored type, week after week, and for undoing an import."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.history.api import current_revision, current_revisions
from oppmaint_core.history.importing.api import recall_words
from oppmaint_core.model.api import UnitType
from oppmaint_core.samples import is_sample
from oppmaint_core.workflows.setup.api import Suggestions
from oppmaint_gui.importing.files_page import FilesPage
from oppmaint_gui.importing.past_imports import PastImports
from oppmaint_gui.importing.steps import StepsDialog
from oppmaint_gui.unit_types.lifetime_news import LifetimeNews
from oppmaint_gui.widgets.basics import button, label_for, row
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

TITLE = "Import history"
_INVITATION = (
    "The workshop's job export, a sales list or another repair log, as Excel or CSV. "
    "You will see what it adds, changes and drops before anything is stored."
)


class ImportDialog(StepsDialog):
    def __init__(self, parent: QWidget | None, workspace: Workspace, part_number: str = "") -> None:
        super().__init__(parent, workspace, TITLE)
        # The part number whose explained words were last recalled.
        self._words_of = ""
        self.type_box = ChoiceBox("Unit type")
        self.type_box.setPlaceholderText("Choose the unit type")
        self.type_box.setFixedWidth(340)
        subject = row(label_for("Unit &type", self.type_box), self.type_box)
        self.files = FilesPage(self.worker, workspace.settings, subject, _INVITATION, with_bill=False)
        self.files.suggested.connect(self._suggest_type)
        self.past, self.news = PastImports(workspace, self.worker), LifetimeNews(workspace)
        self.past.undone.connect(self._history_changed)
        self.files.empty_layout.addWidget(self.past, 2)
        self.files.empty_layout.addWidget(self.news)
        self.set_steps({self.files: "Files", self.review: "Check"})
        self.show_files()
        self._reader = Worker(self)
        self._reader.failed.connect(self.banner.show_error)
        self._load_types(part_number)
        self.past.load()

    def _load_types(self, part_number: str) -> None:
        store = self.workspace.store
        self._reader.start(
            lambda _: [revision.unit_type for revision in current_revisions(store)],
            lambda found: self._offer_types(found, part_number),
        )

    def _offer_types(self, types: list[UnitType], part_number: str) -> None:
        """List the types. A sample type is never chosen unasked."""
        names = [unit_type.part_number for unit_type in types]
        self.type_box.set_choices(
            (each.title + (" (sample)" if is_sample(each.part_number) else ""), each.part_number)
            for each in types
        )
        real = [name for name in names if not is_sample(name)]
        wanted = part_number or (real[0] if len(real) == 1 else "")
        self.type_box.setCurrentIndex(names.index(wanted) if wanted in names else -1)
        if not real and not part_number:
            set_up = button("&Set up a unit type…", self._set_up)
            self.banner.say(
                "History belongs to a unit type, and there is none of your own yet.", "info", set_up
            )

    def _set_up(self) -> None:
        from oppmaint_gui.setup.dialog import set_up

        self.accept()
        set_up(
            self.parentWidget() or self, self.workspace, [Path(c.file.table.source) for c in self.files.cards]
        )

    def _suggest_type(self, found: Suggestions) -> None:
        if self.type_box.currentIndex() < 0 and found.models:
            self.type_box.choose(found.models[0])

    def show_files(self) -> None:
        self.show_page(self.files, TITLE, "&Check", may_go_back=False)

    def go_back(self) -> None:
        self.show_files()

    def go_on(self) -> None:
        self.files.files()
        if self.type_box.currentIndex() < 0:
            self.type_box.setFocus()
            raise InputError("Choose the unit type whose history this is.")
        store, part_number = self.workspace.store, self.type_box.currentData()
        self.worker.start(lambda _: current_revision(store, part_number).unit_type, self._check)

    def _check(self, unit_type: UnitType) -> None:
        if self._words_of != unit_type.part_number:
            self._words_of = unit_type.part_number
            self.review.words.meaning = recall_words(self.workspace.settings, unit_type)
        self.check_history(unit_type)

    def stored(self, unit_type: UnitType, summary: str) -> None:
        self.files.clear()
        self.review.start_afresh()
        self.show_files()
        self._history_changed(unit_type.part_number, summary)

    def _history_changed(self, part_number: str, summary: str) -> None:
        self.banner.say(summary, "good")
        self.close_button.setFocus()
        self.past.load()
        self.news.check(part_number)
        self.workspace.records_changed.emit()
