"""What importing and the guided set-up share: a dialog of steps that checks history and then stores it."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QLineEdit, QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.api import SAVE_FILTER, Question
from oppmaint_core.history.importing.api import Unsettled, write_problems
from oppmaint_core.model.api import UnitType
from oppmaint_core.progress import Progress
from oppmaint_core.workflows.setup.api import (
    ImportReview,
    SourceFile,
    Suggestions,
    review_import,
    store_reviewed,
)
from oppmaint_gui.importing.files_page import FilesPage
from oppmaint_gui.importing.questions import ask_models
from oppmaint_gui.importing.review_page import ReviewPage
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, label, label_for, panel, restyle, row
from oppmaint_gui.widgets.dialogs import Dialog, confirm, file_to_save
from oppmaint_gui.widgets.names import NameField
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.widgets.scrolling import Pages
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class StepsDialog(Dialog):
    """A subclass makes its pages, calls `set_steps`, and says what `go_on`, `go_back` and `stored` do."""

    files: FilesPage

    def __init__(self, parent: QWidget | None, workspace: Workspace, title: str) -> None:
        super().__init__(parent, title, QSize(1180, 660))
        self.workspace = workspace
        self.worker, self.banner, self.review = Worker(self), Banner(), ReviewPage()
        # The models that the files name, the commonest first.
        self.models: list[str] = []
        self._reviewed: ImportReview | None = None
        self._unit_type: UnitType | None = None
        self._storing = False
        self.name = NameField(workspace, required=False)
        self.name.setFixedWidth(170)
        self._signature = panel(row(label_for("&Your name", self.name), self.name))
        self.back_button = button("&Back", self.go_back)
        self.next_button = button("", self._next, primary=True)
        self.next_button.setDefault(True)
        self.close_button = button("Close", self.reject)

    def set_steps(self, steps: dict[QWidget, str]) -> None:
        """Lay out the dialog, with these pages under these names."""
        self.title, self.pages = label(role="title"), Pages(*steps)
        self._marks = {page: label(f"{place}  {name}") for place, (page, name) in enumerate(steps.items(), 1)}
        heading = row(self.title, None, *self._marks.values(), spacing=18)
        buttons = (self._signature, self.back_button, self.next_button, self.close_button)
        footer = row((ProgressStrip(self.worker, stay=True), 1), *buttons)
        self.set_content(column(heading, (self.pages, 1)), self.banner, footer, margin=12)
        self.worker.failed.connect(self.banner.show_error)
        self.worker.cancelled.connect(self._cancelled)
        self.worker.busy_changed.connect(self._show_state)
        self.files.refused.connect(self.banner.show_error)
        self.files.suggested.connect(self._take_models)
        self.review.changed.connect(self._check_again)
        self.review.skip_chosen.connect(self._show_verdict)
        self.review.list_wanted.connect(self._save_problems)
        self.review.models_wanted.connect(self._choose_models)

    def go_on(self) -> None:
        """Do what the main button does on the present page. An InputError is shown in the banner."""
        raise NotImplementedError

    def go_back(self) -> None:
        raise NotImplementedError

    def show_files(self) -> None:
        raise NotImplementedError

    def stored(self, unit_type: UnitType, summary: str) -> None:
        """Carry on once the history is stored."""
        raise NotImplementedError

    @property
    def page(self) -> QWidget | None:
        return self.pages.currentWidget()

    def show_page(self, page: QWidget, title: str, verb: str, *, may_go_back: bool = True) -> None:
        if page is not self.review:
            self.worker.abandon()
            self._reviewed = None
        self.pages.setCurrentWidget(page)
        self.title.setText(title)
        for each, mark in self._marks.items():
            restyle(mark, "role", "heading" if each is page else "muted")
        self.banner.clear()
        self.next_button.setText(verb)
        self.back_button.setVisible(may_go_back)
        self._signature.setVisible(page is self.review)
        self._show_state()

    def _show_state(self) -> None:
        busy, reviewed = self.worker.busy, self._reviewed
        self._storing = self._storing and busy
        self.review.setEnabled(not self._storing)
        self.back_button.setEnabled(not self._storing)
        self.next_button.setVisible(self.page is not self.files or bool(self.files.cards))
        ready = reviewed is not None and (not reviewed.preview.problems or bool(self.review.skip()))
        self.next_button.setEnabled(not busy and (ready or self.page is not self.review))

    def _take_models(self, found: Suggestions) -> None:
        self.models = found.models

    def _cancelled(self) -> None:
        if self.page is self.review and not self._reviewed:
            self.go_back()
        if self.page is self.review or self.page is self.files:
            self.banner.say("Cancelled. Nothing was imported.")

    def _next(self) -> None:
        self.next_button.setFocus()  # so that a cell that is being typed into is taken
        try:
            if self._reviewed:
                self._store(self._reviewed)
            else:
                self.go_on()
        except InputError as error:
            self.banner.show_error(str(error))
            marked = (f for f in self.findChildren(QLineEdit) if f.isVisible() and f.property("invalid"))
            if field := next(marked, None):
                field.setFocus()

    def check_history(self, unit_type: UnitType) -> None:
        """Check the history files in the background, ask what they leave open, and show the review."""
        store, author = self.workspace.store, self.workspace.author()
        self._unit_type, self._reviewed = unit_type, None
        try:
            files = [file for file in self.files.files() if file.is_history]
            meaning = self.files.with_options(self.review.words.meaning)
        except InputError as error:
            self.show_files()
            self.banner.show_error(str(error))
            return
        meaning = replace(meaning, reconcile=self.review.reconcile.isChecked())

        def check(progress: Progress) -> ImportReview | Question | Unsettled:
            try:
                histories = [file.history() for file in files]
                return review_import(store, unit_type, histories, meaning, author, progress)
            except (Question, Unsettled) as open_point:
                return open_point

        self.worker.start(check, lambda result: self._checked(result, files))

    def _check_again(self) -> None:
        assert self._unit_type is not None
        self.check_history(self._unit_type)

    def _checked(self, result: ImportReview | Question | Unsettled, files: Sequence[SourceFile]) -> None:
        if isinstance(result, ImportReview):
            self._reviewed, arriving = result, self.page is not self.review
            self.review.show_review(result, several_models=len(self.models) > 1, arriving=arriving)
            self.show_page(
                self.review, f"Check the history of {result.preview.unit_type.part_number}", "&Import"
            )
            self._show_verdict()
            if arriving:
                (self.next_button if self.next_button.isEnabled() else self.review.tabs).setFocus()
        elif isinstance(result, Question):
            self.files.answer(files[result.file_index], result, self._check_again)
        elif result.setting == "models":
            self._choose_models(str(result))
        else:
            self.show_files()
            self.banner.show_error(f"{result} {self.files.point_to(result.setting)}")

    def _choose_models(self, reason: str = "") -> None:
        assert self._unit_type is not None
        words = self.review.words
        chosen = ask_models(self, self._unit_type.part_number, self.models, words.meaning.models, reason)
        if chosen is not None:
            words.meaning = replace(words.meaning, models=chosen)
            self._check_again()

    def _show_verdict(self) -> None:
        self._show_state()
        if not (reviewed := self._reviewed):
            return
        if reviewed.preview.problems and not self.review.skip():
            first = "Explain the unknown words, correct" if self.review.words_are_in_the_way() else "Correct"
            advice = (
                f"{first} the rows that cannot be used and add the file again, or choose what to leave out."
            )
            self.banner.say(advice, "warning")
        else:
            self.banner.say(f"{self.review.effect().bias} {reviewed.sample_warning}".strip(), "warning")

    def _save_problems(self) -> None:
        reviewed = self._reviewed
        if reviewed and (path := file_to_save(self, "Save the list", "Rows to correct.xlsx", SAVE_FILTER)):
            self.worker.start(
                lambda _: write_problems(path, reviewed.preview.problems),
                lambda _: self.banner.say(f"The list is saved as {path}.", "good"),
            )

    def _store(self, reviewed: ImportReview) -> None:
        store, settings, skip = self.workspace.store, self.workspace.settings, self.review.skip()
        warning = reviewed.sample_warning
        if warning and not confirm(self, self.windowTitle(), warning, "Import as sample data"):
            return
        if self.review.effect().drops and not supervisor_allows(self, settings, "change imported history"):
            return
        author = self.name.author()
        self._storing = True
        self.worker.start(
            lambda progress: store_reviewed(store, settings, reviewed, skip, author, progress),
            lambda summary: self.stored(reviewed.preview.unit_type, summary),
        )

    def reject(self) -> None:
        if self._storing:
            self.worker.cancel()  # and stay, to say whether that was in time
        else:
            for worker in self.findChildren(Worker):
                worker.abandon()
            super().reject()
