"""The Import screen sets up new unit types and takes in the weekly exports, in one flow of steps.

Files, then costs if a bill has new products, names if some want an answer, the check, and the outcome. It is
a screen and no dialog, so that the bench is one key away while it works.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QLineEdit, QWidget

from oppmaint_core.errors import InputError, StorageError
from oppmaint_core.formats.tables.api import SAVE_FILTER, Question
from oppmaint_core.history.importing.api import Unsettled, remember_layouts, write_problems
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress
from oppmaint_core.workflows.setup import api
from oppmaint_gui.importing.costs_page import CostsPage
from oppmaint_gui.importing.files_page import FilesPage
from oppmaint_gui.importing.folder_row import FolderRow
from oppmaint_gui.importing.names_page import NamesPage
from oppmaint_gui.importing.outcome_page import OutcomePage
from oppmaint_gui.importing.past_imports import PastImports
from oppmaint_gui.importing.review_page import ReviewPage
from oppmaint_gui.importing.steps import Steps
from oppmaint_gui.importing.watching import FolderWatch
from oppmaint_gui.screen import Screen
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.basics import column
from oppmaint_gui.widgets.dialogs import confirm, file_to_save
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

T = TypeVar("T")


class ImportScreen(Screen):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.worker, self._reader, self._watch = Worker(self), Worker(self), FolderWatch.of(workspace)
        self.files, self.costs = FilesPage(self.worker, workspace.settings), CostsPage()
        self.names, self.review, self.outcome = NamesPage(), ReviewPage(), OutcomePage()
        pages = (self.files, self.costs, self.names, self.review, self.outcome)
        captions = (tr("Files"), tr("Costs"), tr("Names"), tr("Check"), tr("Result"))
        self.steps = Steps(workspace, self.worker, dict(zip(pages, captions, strict=True)))
        self.banner, self.next_button = self.steps.banner, self.steps.next_button
        self.past, self.folder = PastImports(workspace, self.worker), FolderRow(workspace)
        self.files.empty_layout.addWidget(self.folder)
        self.files.empty_layout.addWidget(self.past, 1)
        self.steps.add_to_heading(self.files.add_button)
        self.setLayout(column(self.steps, margin=12))
        # The bills that the costs page shows. Going back and on again keeps the user's entries.
        self._bills: list[api.Bill] = []
        self._products = api.Products([], [])
        self._new_types: list[api.NewType] = []
        self._reviewed: api.ImportReview | None = None
        self._asked_names = self._is_storing = False
        # The type that the bench opens after a set-up.
        self._first_type = ""
        self._connect()
        self._show(self.files)

    def _connect(self) -> None:
        for failed in (self.worker.failed, self._reader.failed, self.files.refused, self.folder.failed):
            failed.connect(self.banner.show_error)
        self.costs.parts.refused.connect(self.banner.show_error)
        self.worker.cancelled.connect(self._cancelled)
        self.worker.busy_changed.connect(self._show_state)
        self.files.changed.connect(self._show_state)
        self.review.changed.connect(self._check)
        self.review.choice_made.connect(self._show_verdict)
        self.review.list_wanted.connect(self._save_problems)
        self.review.names_wanted.connect(self._show_names)
        self.outcome.confirming.connect(self.add_files)
        self.past.undone.connect(self._undone)
        self._watch.reported.connect(self._show_unread)
        self.next_button.clicked.connect(self._next)
        self.steps.back_button.clicked.connect(self._back)
        self.steps.discard_button.clicked.connect(self._discard)

    def reload(self) -> None:
        store = self.workspace.store
        self._reader.start(lambda _: api.Catalogue.of(store), self.files.show_catalogue)
        self.past.load()
        self._show_unread()

    def add_files(self, paths: Sequence[Path]) -> None:
        """Begin with these files, unless an import is under way."""
        if self.worker.busy or self.steps.page not in (self.files, self.outcome):
            self.banner.say(tr("Finish or discard this import first."), "warning")
        else:
            self._show(self.files)
            self.files.add_files(paths)

    def may_close(self) -> bool:
        is_working = self._is_storing or (self.worker.busy and self.steps.page is self.outcome)
        return not is_working or confirm(
            self, tr("Import"), tr("The import is not finished."), tr("Close anyway")
        )

    def _show(self, page: QWidget) -> None:
        title, verb = {
            self.files: (tr("Import"), tr("&Next")),
            self.costs: (tr("Give your costs"), tr("&Next")),
            self.names: (tr("Confirm what these names mean"), tr("&Confirm")),
            self.review: (tr("Look before storing"), tr("&Import")),
            self.outcome: (tr("Result of the import"), tr("&Open the bench")),
        }[page]
        self.steps.show_page(page, title, verb)
        self._show_state()

    def _show_state(self) -> None:
        steps, page, busy = self.steps, self.steps.page, self.worker.busy
        has_files, is_done = bool(self.files.cards), page is self.outcome
        self._is_storing = self._is_storing and busy
        self._watch.is_paused = has_files or busy
        for each in (self.files, self.costs, self.names, self.review, self.files.add_button):
            each.setEnabled(not busy)
        optional = {self.costs: self.files.has_bill(), self.names: self._asked_names}
        route = [
            each for each in (self.files, *optional, self.review, self.outcome) if optional.get(each, True)
        ]
        steps.show_route(route if has_files and not is_done else ())
        self.files.add_button.setVisible(has_files and page is self.files)
        steps.signature.setVisible(page is self.review)
        steps.back_button.setVisible(page is not self.files and not is_done)
        steps.discard_button.setVisible(has_files or is_done)
        steps.discard_button.setText(tr("&Done") if is_done else tr("Dis&card"))
        for each in (steps.back_button, steps.discard_button):
            each.setEnabled(not busy)
        is_ready = page is not self.review or (self._reviewed is not None and not self.review.obstacle())
        self.next_button.setVisible(has_files or is_done)
        self.next_button.setEnabled(is_done or (is_ready and not busy))

    def _back(self) -> None:
        page = self.steps.page
        if page is self.review and self._asked_names:
            self._show(self.names)
        else:
            self._show(self.costs if page is not self.costs and self._products.bills else self.files)

    def _discard(self) -> None:
        self._start_afresh()
        self._show(self.files)

    def _start_afresh(self) -> None:
        self._bills, self._products, self._new_types = [], api.Products([], []), []
        self._reviewed, self._asked_names = None, False
        self.names.show_names([], api.NameAnswers([], {}))
        self.review.start_afresh()
        self.files.clear()

    def _cancelled(self) -> None:
        if self.steps.page is self.review and not self._reviewed:
            self._back()
        if self.steps.page is self.outcome:
            self.outcome.show_cancelled()
        else:
            self.banner.say(tr("Cancelled. Nothing was imported."))

    def _next(self) -> None:
        self.next_button.setFocus()  # so that a cell that is being typed into is taken
        actions: dict[QWidget | None, Callable[[], None]] = {
            self.files: self._read_bills,
            self.costs: self._make_types,
            self.names: self._check,
            self.review: self._store,
            self.outcome: self._open_bench,
        }
        try:
            actions[self.steps.page]()
        except InputError as error:
            self.banner.show_error(str(error))
            marked = (f for f in self.findChildren(QLineEdit) if f.isVisible() and f.property("invalid"))
            if field := next(marked, None):
                field.setFocus()

    def _run(
        self,
        work: Callable[[Progress], T],
        then: Callable[[T], object],
        files: Sequence[api.OpenedFile],
        again: Callable[[], object],
    ) -> None:
        """Run work on these files. What they leave open is asked, and then `again` is called."""

        def attempt(progress: Progress) -> T | Question | Unsettled:
            try:
                return work(progress)
            except (Question, Unsettled) as open_point:
                return open_point

        def arrived(result: T | Question | Unsettled) -> None:
            if isinstance(result, Question):
                self.files.answer(files[result.file_index], result, again)
            elif isinstance(result, Unsettled):
                self._show(self.files)
                self.banner.show_error(f"{result} {self.files.options.point_to(result.setting)}".strip())
            else:
                then(result)

        self.banner.clear()
        self.worker.start(attempt, arrived)

    def _read_bills(self) -> None:
        files, stored = self.files.files(), self.files.catalogue.part_numbers
        # A wrong entry on this page is pointed out before the page is left.
        self.files.options.meaning(reconcile=False)
        self.files.options.circulation()
        if not stored and not self.files.has_bill():
            raise InputError(
                tr(
                    "You have no unit type of your own yet. Add its bill of materials: part numbers and "
                    "prices are enough."
                )
            )
        self._run(lambda _: api.new_products(files, stored), self._show_products, files, self._read_bills)

    def _show_products(self, products: api.Products) -> None:
        self._products, self._new_types = products, []
        if not products.bills:
            self._check()
        elif supervisor_allows(self, self.workspace.settings):
            if products.bills != self._bills:
                self._bills = products.bills
                self.costs.show_bills(products.bills, self.files.catalogue.usual_costs())
            self._show(self.costs)
            self.costs.setFocus()

    def _make_types(self) -> None:
        entries, stored = self.costs.entries(), self.files.catalogue.part_numbers

        def made(new_types: list[api.NewType]) -> None:
            self._new_types = new_types
            self._check()

        self.banner.clear()
        self.worker.start(lambda _: api.make_types(entries.bills, stored, *entries[1:]), made)

    def _check(self) -> None:
        """Read the history. Show the names that want an answer, or else what storing it would do."""
        store, settings, author = self.workspace.store, self.workspace.settings, self.workspace.author()
        files, options = [file for file in self.files.files() if file.is_history], self.files.options
        request = api.ImportRequest(
            [file.history() for file in files],
            options.meaning(reconcile=self.review.reconcile.isChecked()),
            self._new_types,
            options.part_number(),
            options.circulation(),
            self.names.answers.glossaries(),
            self._products.notes,
        )
        answers, self._reviewed = self.names.answers, None

        def check(progress: Progress) -> api.ReadImport | api.ImportReview:
            read = api.read_import(store, settings, request, author, progress)
            if any(name.wants_an_answer and not answers.has_seen(name) for name in read.names):
                return read
            return api.review_import(store, read, author, progress).with_effects()

        self._run(check, self._checked, files, self._check)

    def _checked(self, result: api.ReadImport | api.ImportReview) -> None:
        answers = result.name_answers()
        answers.keep(self.names.answers)
        self.names.show_names(result.names, answers)
        if isinstance(result, api.ReadImport):
            self._show_names()
            return
        self._reviewed, arriving = result, self.steps.page is not self.review
        self.review.show_review(result, arriving=arriving)
        self._show(self.review)
        self._show_verdict()
        if arriving:
            (self.next_button if self.next_button.isEnabled() else self.review.tabs).setFocus()

    def _show_names(self) -> None:
        self._asked_names = True
        self._show(self.names)
        self.names.table.setFocus()

    def _show_verdict(self) -> None:
        self._show_state()
        if reviewed := self._reviewed:
            warning = f"{self.review.effect().bias} {reviewed.sample_warning}".strip()
            self.banner.say(
                self.review.obstacle() or warning, "error" if self.review.obstacle() else "warning"
            )

    def _save_problems(self) -> None:
        reviewed = self._reviewed
        name = tr("Rows to correct") + ".xlsx"
        if reviewed and (path := file_to_save(self, tr("Save the list"), name, SAVE_FILTER)):
            self.worker.start(
                lambda _: write_problems(path, reviewed.problems),
                lambda _: self.banner.say(tr("The list is saved as {file}.", file=path), "good"),
            )

    def _store(self) -> None:
        store, settings, skip, reviewed = (
            self.workspace.store,
            self.workspace.settings,
            self.review.skip(),
            self._reviewed,
        )
        assert reviewed is not None
        if reviewed.sample_warning and not confirm(
            self, tr("Import"), reviewed.sample_warning, tr("Import as sample data")
        ):
            return
        if self.review.effect().drops and not supervisor_allows(self, settings):
            return
        author, self._is_storing = self.steps.name.author(), True
        stamps = dict(self.files.stamps)

        def work(progress: Progress) -> api.StoredImport:
            stored = api.store_reviewed(store, reviewed, skip, author, progress)
            with suppress(StorageError):  # the history is stored, and must not seem to have failed
                remember_layouts(settings, reviewed.read.request.files, reviewed.read.request.meaning)
                api.note_imported(settings, stamps)
            return stored

        self.worker.start(work, self._stored)

    def _stored(self, stored: api.StoredImport) -> None:
        self._first_type = next((each.unit_type.part_number for each in self._new_types), "")
        self._start_afresh()
        self._follow_up(stored)

    def _undone(self, part_numbers: list[str], summary: str) -> None:
        self._first_type = ""
        self._follow_up(api.StoredImport({}, part_numbers, api.ImportOutcome(summary, [])))

    def _follow_up(self, stored: api.StoredImport) -> None:
        store, author = self.workspace.store, self.workspace.author()

        def finished(outcome: api.ImportOutcome) -> None:
            self.outcome.show_outcome(outcome)
            self.workspace.records_changed.emit()

        self.outcome.show_learning(stored.outcome)
        self._show(self.outcome)
        self.worker.start(lambda progress: api.follow_up(store, stored, author, progress), finished)
        self.next_button.setFocus()
        self.workspace.records_changed.emit()

    def _open_bench(self) -> None:
        if self._first_type:
            self.workspace.bench_requested.emit(self._first_type, "")
        else:
            self.workspace.screen_requested.emit("bench")

    def _show_unread(self) -> None:
        """Show what the watched folder last brought, once the user is here and has nothing else in hand."""
        outcome = self._watch.unread
        if not outcome or not self.isVisible() or self.files.cards or self.worker.busy:
            return
        self._watch.mark_read()
        self._first_type = ""
        if outcome.held_files:
            self._show(self.files)
            self.files.add_files(outcome.held_files, " ".join([outcome.summary, *outcome.attention]))
        else:
            self.outcome.show_outcome(outcome)
            self._show(self.outcome)
