"""The first step of an import or a set-up: the files, their columns, and what holds for all of them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLayout, QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.api import Question, ReadOptions
from oppmaint_core.history.importing.api import Meaning, recall_layout
from oppmaint_core.history.storage.api import Settings
from oppmaint_core.progress import Progress
from oppmaint_core.workflows.setup.api import SourceFile
from oppmaint_core.workflows.setup.api import files as source
from oppmaint_gui.importing.dropping import FileDrop, choose_tables
from oppmaint_gui.importing.file_card import FileCard
from oppmaint_gui.importing.questions import ask, read_asking
from oppmaint_gui.widgets.basics import (
    ElidedLabel,
    button,
    column,
    empty_state,
    label_for,
    panel,
    row,
    tooltip,
)
from oppmaint_gui.widgets.fields import DateField
from oppmaint_gui.widgets.scrolling import Pages, Scrolled
from oppmaint_gui.worker import Worker

_DATE_WIDTH = 110
_MOST_FILES = 60
# How many values of each column there is room for, by the number of files.
_SAMPLES_BY_CARDS = {1: 8, 2: 4, 3: 2}


class FilesPage(QWidget):
    # Takes the Suggestions, after each change of the files.
    suggested = Signal(object)
    # Takes what went wrong with the files that could not be added.
    refused = Signal(str)

    def __init__(
        self, worker: Worker, settings: Settings, subject: QLayout, invitation: str, *, with_bill: bool
    ) -> None:
        """`subject` is the row that says which unit type the files are about."""
        super().__init__()
        self._worker, self._settings = worker, settings
        self._kinds = [key for key in source.KINDS if with_bill or key != source.BILL]
        self.cards: list[FileCard] = []
        self._as_of_was_given = self._suggesting = False
        worker.busy_changed.connect(self._show_busy)
        self.add_button = button("&Add files…", self.choose_files)
        self.choose_button = button("Choose &files…", self.choose_files, primary=True)
        # The owner may add to what shows while there is no file.
        self.empty_layout = column((empty_state("Drop the files here", invitation, self.choose_button), 1))
        self._empty, self._card_list = panel(self.empty_layout), column(None, spacing=6)
        self._filled = Scrolled(self._card_list)
        self._pages = Pages(self._empty, self._filled)
        self._options = panel(self._make_options())
        self.setLayout(
            column(row(subject, None, self.add_button), (self._pages, 1), self._options, spacing=6)
        )
        FileDrop(self).dropped.connect(self.add_files)
        self._show_cards()

    def _make_options(self) -> QLayout:
        self.as_of, self.failures_from = DateField("Run until"), DateField("Failures recorded from")
        self.as_of.textEdited.connect(self._as_of_given)
        self.today_button = button("To&day", self._as_of_today)
        self._as_of_hint = ElidedLabel(role="muted")
        self.continuous = QCheckBox("The log has no installations: these units run &without a break")
        self.late_failures = QCheckBox("The &log only begins on")
        self.late_failures.setToolTip(tooltip("Tick this if repairs before that day were not recorded."))
        self.late_failures.toggled.connect(self.failures_from.setEnabled)
        self.failures_from.setEnabled(False)
        for field in (self.as_of, self.failures_from):
            field.setFixedWidth(_DATE_WIDTH)
        caption = label_for("Units at customers have run &until", self.as_of)
        until = caption, self.as_of, self.today_button, (self._as_of_hint, 1)
        return column(row(*until, self.late_failures, self.failures_from), self.continuous, spacing=4)

    def _as_of_given(self) -> None:
        self._as_of_was_given = True
        self._as_of_hint.setText("Give the day of the export.")

    def _as_of_today(self) -> None:
        self.as_of.set_value(date.today())
        self._as_of_given()

    def choose_files(self) -> None:
        self.add_files(choose_tables(self, self.window().windowTitle()))

    def add_files(self, paths: Sequence[Path], faults: Sequence[str] = ()) -> None:
        """Read the files in turn. One that cannot be read is named at the end, and does not stop the rest."""
        if len(paths) + len(self.cards) > _MOST_FILES:
            self.refused.emit(f"That is more than {_MOST_FILES} files. Import them in several goes.")
            return
        if not paths:
            self.refused.emit("\n".join(faults))
            self._files_changed()
            return

        def read(options: ReadOptions, progress: Progress) -> SourceFile | str:
            try:
                return source.open_file(paths[0], options, progress, self._settings)
            except Question:
                raise
            except InputError as error:
                return str(error)

        def arrived(result: SourceFile | str) -> None:
            if isinstance(result, SourceFile):
                self._add_card(result)
            self.add_files(paths[1:], [*faults, result] if isinstance(result, str) else faults)

        read_asking(self, self._worker, read, arrived)

    def _add_card(self, file: SourceFile) -> None:
        for card in self.cards:
            table = card.file.table
            if (table.source, table.options.sheet) == (file.table.source, file.table.options.sheet):
                self._take_out(card)  # dropped again, perhaps after it was corrected
        card = FileCard(file if file.kind in self._kinds else file.as_kind(source.UNRECOGNISED), self._kinds)
        card.changed.connect(self._files_changed)
        card.remove_requested.connect(partial(self._remove, card))
        place = 0 if file.kind == source.BILL else len(self.cards)
        self.cards.insert(place, card)
        self._card_list.insertWidget(place, card)
        if recalled := recall_layout(self._settings, file.table):
            self.continuous.setChecked(recalled.continuous)
            self.late_failures.setChecked(recalled.failures_from is not None)
            self.failures_from.set_value(recalled.failures_from)
        self._show_cards()

    def _take_out(self, card: FileCard) -> None:
        self.cards = [other for other in self.cards if other is not card]
        card.hide()
        card.deleteLater()

    def _remove(self, card: FileCard) -> None:
        self._take_out(card)
        self._files_changed()

    def clear(self) -> None:
        for card in self.cards:
            self._take_out(card)
        self._as_of_was_given = False
        self.continuous.setChecked(False)
        self.late_failures.setChecked(False)
        self._show_cards()

    def _show_cards(self) -> None:
        self._pages.setCurrentWidget(self._filled if self.cards else self._empty)
        self.add_button.setVisible(bool(self.cards))
        for card in self.cards:
            card.show_samples(_SAMPLES_BY_CARDS.get(len(self.cards), 1))
        forms = {source.KINDS[card.file.kind].form for card in self.cards} - {None}
        self._options.setVisible(bool(forms))
        self.continuous.setVisible(bool(forms - {"jobs", "sales"}))

    def _files_changed(self) -> None:
        self._show_cards()
        files = [card.file for card in self.cards]
        self._suggesting = True
        self._worker.start(lambda _: source.suggestions(files), self._suggest)

    def _show_busy(self, busy: bool) -> None:
        """Take no entries while files are read or checked, since the result would not reflect them."""
        self.setEnabled(not busy or self._suggesting)
        self._suggesting = False

    def _suggest(self, found: source.Suggestions) -> None:
        if not self._as_of_was_given:
            self.as_of.set_value(found.last_date)
            self._as_of_hint.setText(
                "The files' last date. Or give the day of the export."
                if found.last_date
                else "Give the day of the export."
            )
        self.suggested.emit(found)

    def files(self) -> list[SourceFile]:
        """Give the files as confirmed. If something is still to be chosen, go there and raise InputError."""
        if not self.cards:
            self.choose_button.setFocus()
            raise InputError("Drop or choose the files first.")
        for card in self.cards:
            if fault := card.file.fault():
                card.kind.setFocus()
                raise InputError(f"{card.file.name}: {fault}")
        return [card.file for card in self.cards]

    def answer(self, file: SourceFile, question: Question, then: Callable[[], object]) -> None:
        """Put a question about one file to the user, apply the answer, and go on with `then`."""
        card = next(card for card in self.cards if card.file is file)

        def applied(again: SourceFile) -> None:
            card.show_file(again)
            then()

        if options := ask(self, question, file.table.options):
            self._worker.start(lambda progress: source.read_again(file, options, progress), applied)

    def with_options(self, meaning: Meaning) -> Meaning:
        return replace(
            meaning,
            as_of=self.as_of.value() if self.as_of.text().strip() else None,
            continuous=self.continuous.isVisibleTo(self) and self.continuous.isChecked(),
            failures_from=self.failures_from.value() if self.late_failures.isChecked() else None,
        )

    def point_to(self, setting: str) -> str:
        """Put the cursor where a setting that the import lacks is given, and say what to do there."""
        if setting == "as_of":
            self.as_of.setFocus()
            return "Enter that day above."
        if setting.endswith("continuous"):
            self.continuous.show()
            self.continuous.setFocus()
            if setting == "continuous":
                return 'Add the file that has the installations, or tick "these units run without a break".'
            return 'Untick "these units run without a break".'
        return "Choose that column above."
