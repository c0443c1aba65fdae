"""The first step of an import shows the files and their columns, and asks what holds for all of them."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.api import Question, ReadOptions
from oppmaint_core.history.importing.api import recall_layout
from oppmaint_core.history.storage.api import Settings
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress
from oppmaint_core.workflows.setup.api import Catalogue, OpenedFile, stamp_of
from oppmaint_core.workflows.setup.api import files as source
from oppmaint_gui.importing.dropping import FileDrop, choose_tables
from oppmaint_gui.importing.file_card import FileCard
from oppmaint_gui.importing.options_form import OptionsForm
from oppmaint_gui.importing.questions import ask, read_asking
from oppmaint_gui.widgets.basics import button, column, empty_state, panel
from oppmaint_gui.widgets.scrolling import Pages, Scrolled
from oppmaint_gui.worker import Worker

_MOST_FILES = 250
# How many values of each column there is room for, by the number of files.
_SAMPLES_BY_CARDS = {1: 8, 2: 4, 3: 2}


class FilesPage(QWidget):
    changed = Signal()
    # Takes what went wrong with the files that could not be added.
    refused = Signal(str)

    def __init__(self, worker: Worker, settings: Settings) -> None:
        super().__init__()
        self._worker, self._settings = worker, settings
        self.cards: list[FileCard] = []
        self.catalogue = Catalogue([], {})
        # For each file, what tells the version that was read from a later one.
        self.stamps: dict[Path, str] = {}
        self.add_button = button(tr("&Add files…"), self.choose_files)
        self.choose_button = button(tr("Choose &files…"), self.choose_files, primary=True)
        invitation = tr(
            "Bills of materials for new unit types, and the workshop's or the ERP's exports: jobs or orders, "
            "goods movements, sales or installed base, swaps and stock. Excel or CSV, just as they are."
        )
        # The owner may add to what shows while there is no file.
        self.empty_layout = column(
            (empty_state(tr("Drop the files here"), invitation, self.choose_button), 1)
        )
        self._empty, self._card_list = panel(self.empty_layout), column(None, spacing=6)
        self._filled = Scrolled(self._card_list)
        self._pages, self.options = Pages(self._empty, self._filled), OptionsForm()
        self.options.type_box.currentIndexChanged.connect(self._type_chosen)
        self.setLayout(column((self._pages, 1), self.options, spacing=6))
        FileDrop(self).dropped.connect(self.add_files)
        self._show_cards()

    def show_catalogue(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.options.offer_types(catalogue.unit_types)
        self._show_cards()

    def choose_files(self) -> None:
        if paths := choose_tables(self, tr("Import")):
            self.add_files(paths)

    def add_files(self, paths: Sequence[Path], message: str = "") -> None:
        """Read the files, and the tables in any folder. One that cannot be read does not stop the rest."""
        self._worker.start(lambda _: source.tables_among(paths), partial(self._read_all, message))

    def _read_all(self, message: str, paths: Sequence[Path]) -> None:
        if len(paths) + len(self.cards) > _MOST_FILES:
            self.refused.emit(
                tr("That is more than {count} files. Import them in several goes.", count=_MOST_FILES)
            )
        else:
            self._read_next(paths, [message] if message else [])

    def _read_next(self, paths: Sequence[Path], faults: list[str]) -> None:
        if not paths:
            self.refused.emit("\n".join(faults))
            self._files_changed()
            return

        stamps = self.stamps

        def read(options: ReadOptions, progress: Progress) -> OpenedFile | str:
            try:
                stamps[paths[0]] = stamp_of(paths[0])
                return source.open_file(paths[0], options, progress, self._settings)
            except Question:
                raise
            except InputError as error:
                return str(error)

        def arrived(result: OpenedFile | str) -> None:
            if isinstance(result, OpenedFile):
                self._add_card(result)
            self._read_next(paths[1:], [*faults, result] if isinstance(result, str) else faults)

        read_asking(self, self._worker, read, arrived)

    def _add_card(self, file: OpenedFile) -> None:
        for card in self.cards:
            table = card.file.table
            if (table.source, table.options.sheet) == (file.table.source, file.table.options.sheet):
                self._take_out(card)  # dropped again, perhaps after it was corrected
        card = FileCard(file, list(source.KINDS))
        card.changed.connect(self._files_changed)
        card.remove_requested.connect(partial(self._remove, card))
        order = list(source.KINDS).index
        place = sum(order(other.file.kind) <= order(file.kind) for other in self.cards)
        self.cards.insert(place, card)
        self._card_list.insertWidget(place, card)
        if recalled := recall_layout(self._settings, file.table):
            self.options.recall(recalled)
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
        self.stamps.clear()
        self.options.clear()
        self._show_cards()

    def _type_chosen(self) -> None:
        self.options.show_circulation(self.catalogue.circulations.get(self.options.part_number()))
        self._show_cards()

    def _show_cards(self) -> None:
        self._pages.setCurrentWidget(self._filled if self.cards else self._empty)
        for card in self.cards:
            card.show_samples(_SAMPLES_BY_CARDS.get(len(self.cards), 1))
        forms = {form for card in self.cards if (form := source.KINDS[card.file.kind].form)}
        is_asked = self.has_bill() or bool(self.options.part_number()) or self.catalogue.lacks_a_circulation
        self.options.show_for(forms, asks_circulation=is_asked)
        self.changed.emit()

    def has_bill(self) -> bool:
        return any(card.file.kind == source.BILL for card in self.cards)

    def _files_changed(self) -> None:
        self._show_cards()
        before, unit_types = {card: card.file for card in self.cards}, self.catalogue.unit_types

        def look(_: Progress) -> tuple[list[OpenedFile], date | None]:
            files = source.recognised_together(list(before.values()), unit_types)
            return files, source.last_date(files)

        def arrived(found: tuple[list[OpenedFile], date | None]) -> None:
            for (card, old), file in zip(before.items(), found[0], strict=True):
                if (
                    card in self.cards
                    and card.file is old
                    and (file.kind, file.columns) != (old.kind, old.columns)
                ):
                    card.show_file(file)
            self.options.suggest_day(found[1])
            self._show_cards()

        self._worker.start(look, arrived)

    def files(self) -> list[OpenedFile]:
        """Give the files as confirmed. If something is still to be chosen, go there and raise InputError."""
        for card in self.cards:
            if fault := card.file.fault():
                card.kind.setFocus()
                raise InputError(f"{card.file.name}: {fault}")
        return [card.file for card in self.cards]

    def answer(self, file: OpenedFile, question: Question, then: Callable[[], object]) -> None:
        """Put a question about one file to the user, apply the answer, and go on with `then`."""
        card = next(card for card in self.cards if card.file is file)

        def applied(again: OpenedFile) -> None:
            card.show_file(again)
            then()

        if options := ask(self, question, file.table.options):
            self._worker.start(lambda progress: source.read_again(file, options, progress), applied)
