"""The first step of an import: the unit type, the files and what they mean."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QStackedWidget, QTabWidget, QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.history.pictures import PicturedType
from oppmaint_core.importing.mapping import HistoryFile, Layout, Meaning
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.samples import is_sample
from oppmaint_core.tables.table import Table
from oppmaint_gui.importing.file_tab import FileTab
from oppmaint_gui.widgets.basics import (
    button,
    column,
    empty_state,
    label,
    label_for,
    panel,
    row,
    set_tab_order,
)
from oppmaint_gui.widgets.fields import ChoiceBox, DateField

_DATE_WIDTH = 110


class MappingPage(QWidget):
    file_wanted = Signal()
    type_file_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._types: list[PicturedType] = []
        self.type_box = ChoiceBox("Unit type")
        self.type_box.setPlaceholderText("Choose the unit type")
        self.type_box.setFixedWidth(380)
        self.type_button = button("Open a t&ype file…", self.type_file_wanted.emit)
        self.add_button = button(
            "&Add a file…", self.file_wanted.emit, tip="A log may come in several files."
        )
        self.remove_button = button("Re&move this file", self._remove_file)
        top = row(label_for("Unit &type", self.type_box), self.type_box, self.type_button, None)
        top.addLayout(row(self.add_button, self.remove_button))
        self.tabs = QTabWidget()
        self._files = QStackedWidget()
        self._files.addWidget(
            empty_state("No file yet", "Add a CSV file or an Excel workbook of past repairs.")
        )
        self._files.addWidget(self.tabs)

        self.as_of, self.failures_from = DateField("Run until"), DateField("Failures recorded from")
        for field in (self.as_of, self.failures_from):
            field.setFixedWidth(_DATE_WIDTH)
        self.today_button = button("To&day", lambda: self.as_of.set_value(date.today()))
        self.continuous = QCheckBox("The log has no installations: these units run &without a break")
        self.late_failures = QCheckBox("The log records no &failures before")
        self.late_failures.toggled.connect(self.failures_from.setEnabled)
        self.failures_from.setEnabled(False)
        about = column(
            row(
                label_for("Units still in service are known to have run &until", self.as_of),
                self.as_of,
                self.today_button,
                label("Usually the day of the export.", "muted"),
                None,
            ),
            self.continuous,
            row(self.late_failures, self.failures_from, None),
            margin=10,
            spacing=6,
        )
        self.setLayout(column(top, (self._files, 1), panel(about, card=True)))
        self._show_files()

    def offer_types(self, types: Sequence[UnitType], part_number: str) -> None:
        """A sample type is never chosen unasked."""
        for unit_type in types:
            self.add_type(PicturedType(unit_type), " (sample)" if is_sample(unit_type.part_number) else "")
        names = [unit_type.part_number for unit_type in types]
        real = [name for name in names if not is_sample(name)]
        wanted = part_number or (real[0] if len(real) == 1 else "")
        self.type_box.setCurrentIndex(names.index(wanted) if wanted in names else -1)

    def add_type(self, pictured: PicturedType, remark: str) -> None:
        self._types.append(pictured)
        self.type_box.addItem(pictured.unit_type.title + remark)
        self.type_box.setCurrentIndex(len(self._types) - 1)

    def chosen_type(self) -> PicturedType:
        if self.type_box.currentIndex() < 0:
            self.type_box.setFocus()
            raise InputError("Choose the unit type whose history this is, or open its type file.")
        return self._types[self.type_box.currentIndex()]

    def file_tabs(self) -> list[FileTab]:
        return [tab for tab in map(self.tabs.widget, range(self.tabs.count())) if isinstance(tab, FileTab)]

    def add_file(self, table: Table, layout: Layout, instead_of: FileTab | None = None) -> None:
        tab, at = FileTab(table, layout), self.tabs.indexOf(instead_of) if instead_of else self.tabs.count()
        if instead_of:
            self.tabs.setCurrentIndex(at)
            self._remove_file()
        self.tabs.insertTab(at, tab, Path(table.source).name.replace("&", "&&"))
        self.tabs.setCurrentIndex(at)
        self._show_files()

    def _remove_file(self) -> None:
        tab = self.file_tabs()[self.tabs.currentIndex()]
        self.tabs.removeTab(self.tabs.currentIndex())
        tab.deleteLater()
        self._show_files()

    def _show_files(self) -> None:
        self._files.setCurrentIndex(min(self.tabs.count(), 1))
        self.remove_button.setEnabled(self.tabs.count() > 0)
        order: list[QWidget] = [
            self.type_box,
            self.type_button,
            self.add_button,
            self.remove_button,
            self.tabs,
        ]
        for tab in self.file_tabs():
            order += [tab.kind, *tab.boxes.values(), tab.preview]
        order += [self.as_of, self.today_button, self.continuous, self.late_failures, self.failures_from]
        set_tab_order(*order)

    def files(self) -> list[HistoryFile]:
        if not self.tabs.count():
            self.add_button.setFocus()
            raise InputError("Add the file that holds the history.")
        for tab in self.file_tabs():
            if fault := tab.fault():
                self.tabs.setCurrentWidget(tab)
                fault[1].setFocus()
                raise InputError(fault[0])
        return [tab.file() for tab in self.file_tabs()]

    def show_settings(self, continuous: bool, failures_from: date | None) -> None:
        self.continuous.setChecked(continuous)
        self.late_failures.setChecked(failures_from is not None)
        self.failures_from.set_value(failures_from)

    def with_settings(self, words: Meaning) -> Meaning:
        return replace(
            words,
            as_of=self.as_of.value() if self.as_of.text().strip() else None,
            continuous=self.continuous.isChecked(),
            failures_from=self.failures_from.value() if self.late_failures.isChecked() else None,
        )

    def point_to(self, setting: str) -> str:
        """Put the cursor where an Unsettled setting is given, and say what to do there."""
        if setting == "as_of":
            self.as_of.setFocus()
            return "Enter that day above."
        if setting.endswith("continuous"):
            self.continuous.setFocus()
            if setting == "continuous":
                return 'Add the file that has the installations, or tick "these units run without a break".'
            return 'Untick "these units run without a break".'
        return "Choose that column above."
