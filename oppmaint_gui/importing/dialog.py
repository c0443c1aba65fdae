"""The import dialog, which leads from mapping through checking to storing."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QDialog, QStackedWidget, QWidget

from oppmaint_core.errors import InputError, StorageError
from oppmaint_core.history.catalogue import current_revisions
from oppmaint_core.history.pictures import read_type_file
from oppmaint_core.importing.importer import CheckedImport, Counts, check_import, store_import
from oppmaint_core.importing.log import write_problems
from oppmaint_core.importing.mapping import (
    HistoryFile,
    Layout,
    Meaning,
    Unsettled,
    guess_layout,
    read_history,
)
from oppmaint_core.importing.remembered import Recalled, recall_layout, recall_words, remember
from oppmaint_core.importing.unknown_words import Word, foreign_words
from oppmaint_core.progress import Progress
from oppmaint_core.samples import is_sample
from oppmaint_core.tables.options import Question, ReadOptions
from oppmaint_core.tables.reader import FILE_FILTER
from oppmaint_core.tables.table import Table
from oppmaint_core.tables.writer import SAVE_FILTER
from oppmaint_gui.importing.check_page import CheckPage
from oppmaint_gui.importing.mapping_page import MappingPage
from oppmaint_gui.importing.questions import ask, read_asking
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, empty_state, label, row
from oppmaint_gui.widgets.dialogs import confirm, file_to_open, file_to_save
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

TITLE = "Import history"
_SAMPLE_WARNING = (
    "{} is a sample type. History imported into it is labelled as sample data, is never shared with other "
    "benches, and can go when the sample history is removed. For real units, make a type of your own first."
)


class _Outcome(NamedTuple):
    checked: CheckedImport
    words: list[Word]
    files: list[HistoryFile]
    meaning: Meaning


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, part_number: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(TITLE)
        self.resize(1080, 620)
        self._workspace, self._storing = workspace, False
        self._outcome: _Outcome | None = None
        # The part number for which the explained words were recalled.
        self._words_of = ""
        self.worker, self.banner, self._step = Worker(self), Banner(), label(role="title")
        self.mapping, self.check, self._pages = MappingPage(), CheckPage(), QStackedWidget()
        self._pages.addWidget(self.mapping)
        self._pages.addWidget(self.check)
        self.back_button = button("&Back", lambda: self._show_page(self.mapping))
        self.next_button = button("", self._next, primary=True)
        self.next_button.setDefault(True)
        self.close_button = button("Close", self.reject)
        buttons = row(
            (ProgressStrip(self.worker, stay=True), 1), self.back_button, self.next_button, self.close_button
        )
        self.setLayout(column(self._step, (self._pages, 1), self.banner, buttons, margin=16, spacing=10))

        self.worker.failed.connect(self.banner.show_error)
        self.worker.cancelled.connect(self._cancelled)
        self.worker.busy_changed.connect(self._show_state)
        self.mapping.file_wanted.connect(self._choose_file)
        self.mapping.type_file_wanted.connect(self._choose_type_file)
        self.check.words.changed.connect(self._check)
        self.check.list_wanted.connect(self._save_problems)
        self.check.skips.idToggled.connect(self._show_verdict)
        self._show_page(self.mapping)

        types = Worker(self)
        types.failed.connect(self.banner.show_error)
        types.start(
            lambda _: [revision.unit_type for revision in current_revisions(workspace.store)],
            lambda found: self.mapping.offer_types(found, part_number),
        )

    def _show_page(self, page: QWidget) -> None:
        if page is self.mapping:
            self.worker.abandon()
            self._outcome = None
        self._pages.setCurrentWidget(page)
        self.banner.clear()
        first = page is self.mapping
        self._step.setText(
            "Step 1 of 2: say what the file holds" if first else "Step 2 of 2: check and import"
        )
        self.next_button.setText("&Check" if first else "&Import")
        self.back_button.setVisible(page is self.check)
        self._show_state()

    def _show_state(self) -> None:
        busy, outcome = self.worker.busy, self._outcome
        self._storing = self._storing and busy
        self.check.setEnabled(not self._storing)
        self.back_button.setEnabled(not self._storing)
        self.mapping.setEnabled(not busy)
        ready = outcome is not None and (not outcome.checked.problems or bool(self.check.skip()))
        self.next_button.setEnabled(not busy and (ready or self._pages.currentWidget() is self.mapping))

    def _cancelled(self) -> None:
        if not self._outcome:
            self._show_page(self.mapping)
        self.banner.say("Cancelled. Nothing was imported.")

    def _choose_type_file(self) -> None:
        if supervisor_allows(self, self._workspace.settings, "store a unit type from a file") and (
            path := file_to_open(self, "Open a unit type", "Unit types (*.toml)")
        ):
            self.banner.clear()
            self.worker.start(
                lambda _: read_type_file(path),
                lambda read: self.mapping.add_type(read, f" (from {path.name})"),
            )

    def _choose_file(self) -> None:
        if path := file_to_open(self, TITLE, FILE_FILTER):
            self.add_file(path)

    def add_file(self, path: Path) -> None:
        def read(options: ReadOptions, progress: Progress) -> tuple[Table, Layout, Recalled | None]:
            table = read_history(path, options, progress)
            table.check_code_page(f"{path}, header", table.headers)
            recalled = recall_layout(self._workspace.settings, table)
            return table, recalled.layout() if recalled else guess_layout(table), recalled

        self.banner.clear()
        read_asking(self, self.worker, read, lambda result: self._file_read(*result))

    def _file_read(self, table: Table, layout: Layout, recalled: Recalled | None) -> None:
        self.mapping.add_file(table, layout)
        self.mapping.type_box.setFocus()
        if recalled:
            self.mapping.show_settings(recalled.continuous, recalled.failures_from)
            self.banner.say(
                "This is how a file with these columns was last imported. Check that it still holds."
            )

    def _next(self) -> None:
        if self._pages.currentWidget() is self.mapping:
            self._check()
        elif self._outcome:
            self._store(self._outcome)

    def _check(self) -> None:
        store, author, self._outcome = self._workspace.store, self._workspace.author(), None
        try:
            pictured, files = self.mapping.chosen_type(), self.mapping.files()
            if self._words_of != pictured.unit_type.part_number:
                self._words_of = pictured.unit_type.part_number
                self.check.words.meaning = recall_words(self._workspace.settings, pictured.unit_type)
            meaning = self.mapping.with_settings(self.check.words.meaning)
        except InputError as error:
            self.banner.show_error(str(error))
            return

        def check(progress: Progress) -> _Outcome | Question | Unsettled:
            try:
                checked = check_import(store, pictured, files, meaning, author, progress)
            except (Question, Unsettled) as open_point:
                return open_point
            return _Outcome(checked, foreign_words(files, checked.unit_type, meaning), files, meaning)

        self.worker.start(check, self._checked)

    def _checked(self, result: _Outcome | Question | Unsettled) -> None:
        if isinstance(result, _Outcome):
            self._outcome, arriving = result, self._pages.currentWidget() is not self.check
            self.check.show_result(result.checked, result.words, len(result.files) > 1)
            self._show_page(self.check)
            self._show_verdict()
            if arriving:
                blocked = self.check.words.table if result.words else self.check.problems
                (self.next_button if self.next_button.isEnabled() else blocked).setFocus()
            return
        self._show_page(self.mapping)
        if isinstance(result, Unsettled):
            self.banner.show_error(f"{result} {self.mapping.point_to(result.setting)}")
            return
        tab = self.mapping.file_tabs()[result.file_index]
        if options := ask(self, result, tab.table.options):
            source, layout = tab.table.source, tab.file().layout

            def read_again(table: Table) -> None:
                self.mapping.add_file(table, layout, instead_of=tab)
                self._check()

            self.worker.start(lambda progress: read_history(source, options, progress), read_again)

    def _show_verdict(self) -> None:
        self._show_state()
        if not self._outcome:
            return
        checked, skip = self._outcome.checked, self.check.skip()
        notes = list(checked.notes)
        if is_sample(checked.unit_type.part_number):
            notes.append(_SAMPLE_WARNING.format(checked.unit_type.part_number))
        if checked.problems and not skip:
            explain = "Explain the file's own words, correct" if self._outcome.words else "Correct"
            self.banner.say(f"{explain} these rows in the file, or choose what to leave out.", "warning")
        else:
            text = " ".join([checked.counts(skip).sentence(done=False), *notes])
            self.banner.say(text, "warning" if notes or checked.problems else "info")

    def _save_problems(self) -> None:
        outcome = self._outcome
        if outcome and (path := file_to_save(self, "Save the list", "Rows to correct.xlsx", SAVE_FILTER)):
            self.worker.start(
                lambda _: write_problems(path, outcome.checked.problems),
                lambda _: self.banner.say(f"The list is saved as {path}.", "good"),
            )

    def _store(self, outcome: _Outcome) -> None:
        part_number, skip = outcome.checked.unit_type.part_number, self.check.skip()
        warning = _SAMPLE_WARNING.format(part_number)
        if is_sample(part_number) and not confirm(self, TITLE, warning, "Import as sample data"):
            return

        def store(progress: Progress) -> Counts:
            counts = store_import(self._workspace.store, outcome.checked, skip, progress)
            with suppress(StorageError):  # the history is stored, and must not seem to have failed
                remember(self._workspace.settings, outcome.files, part_number, outcome.meaning)
            return counts

        self._storing = True
        self.worker.start(store, self._stored)

    def _stored(self, counts: Counts) -> None:
        self._outcome = None
        done = empty_state("The history is imported", counts.sentence(done=True))
        self._pages.addWidget(done)
        self._show_page(done)
        self._step.hide()
        self.next_button.hide()
        self.close_button.setDefault(True)
        self.close_button.setFocus()
        self._workspace.records_changed.emit()

    def reject(self) -> None:
        if self._storing:
            self.worker.cancel()  # and stay, to say whether that was in time
        else:
            for worker in self.findChildren(Worker):
                worker.abandon()
            super().reject()
