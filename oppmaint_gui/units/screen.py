"""The Units screen searches the serials, and shows one unit's history."""

from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from oppmaint_core.history.api import UnitKey, find_units, type_titles, units_of_job
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.workflows.bench.api import Lookup, look_up
from oppmaint_core.workflows.setup.api import (
    has_sample_history,
    load_sample_history,
    remove_sample_history,
)
from oppmaint_gui.importing.export_dialog import export_history
from oppmaint_gui.screen import Screen
from oppmaint_gui.units.unit_view import UnitView
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, empty_state, label, label_for, literal, panel, row
from oppmaint_gui.widgets.dialogs import confirm
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.widgets.scrolling import Pages
from oppmaint_gui.widgets.table import TableView
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

_MOST_LISTED, _MOST_OFFERS = 500, 3


class _FoundUnits(NamedTuple):
    units: list[UnitKey]
    types: list[tuple[str, str]]
    has_sample: bool


class UnitsScreen(Screen):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._found = _FoundUnits([], [], False)
        self._selected: UnitKey | None = None
        self.search = QLineEdit(placeholderText=tr("Serial or job number"), clearButtonEnabled=True)
        self.search.setFixedWidth(200)
        self.types = ChoiceBox(tr("Unit type"), [(tr("All unit types"), "")])
        self.types.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.types.setMinimumContentsLength(12)
        self.types.setMaximumWidth(320)
        self.sample_button = button("", self._toggle_sample)
        self.export_button = button(tr("&Export history…"), self._export)
        files = self.export_button, self.sample_button
        search = label_for(tr("&Search"), self.search), self.search, (self.types, 10)
        self._tools = panel(row(*search, None, *files))
        self.banner, self.count = Banner(), label(role="muted")
        self.list, self.view = TableView(tr("Units"), (tr("Serial"), tr("Part number"))), UnitView(workspace)
        self.list.whole_columns = [0]
        side = panel(column((self.list, 1), self.count, spacing=4))
        side.setFixedWidth(230)
        self._units_page = panel(row(side, (self.view, 1), spacing=12))
        self._no_match = empty_state(
            tr("No unit matches"), tr("Try part of a serial, a whole job number, or all unit types.")
        )
        self._no_units = empty_state(
            tr("No units yet"),
            tr(
                "A unit appears here once a repair of it is recorded on the bench, or its history is "
                "imported."
            ),
            button(tr("Import history…"), self._import, primary=True),
            button(tr("Load sample history"), self._toggle_sample),
        )
        self._pages = Pages(self._no_units, self._no_match, self._units_page)
        self.setLayout(column(self._tools, self.banner, (self._pages, 1), margin=8))

        self._searcher, self._scan_reader, self._writer = Worker(self), Worker(self), Worker(self)
        for worker in (self._searcher, self._scan_reader, self._writer):
            worker.failed.connect(self.banner.show_error)
        self._writer.busy_changed.connect(self.sample_button.setDisabled)
        self.search.textEdited.connect(self.reload)
        self.search.textEdited.connect(self.banner.clear)
        self.search.returnPressed.connect(self.search.selectAll)
        self.types.activated.connect(self.reload)
        self.list.row_selected.connect(self._select)
        self.setFocusProxy(self.search)

    def _show_page(self, page: QWidget) -> None:
        self._pages.setCurrentWidget(page)
        # With no units there is nothing to search, and the empty page has the buttons that add some.
        self._tools.setHidden(page is self._no_units)

    def show_unit(self, part_number: str, serial: str) -> None:
        self._selected = UnitKey(part_number, serial)
        self.search.setText(serial)
        self.types.choose("")
        self.banner.clear()
        self.reload()

    def take_scan(self, text: str) -> None:
        """Show the unit whose label or job card was scanned."""
        store = self.workspace.store

        def identify() -> tuple[Lookup, list[UnitKey]]:
            found = look_up(store, text)
            return found, list(found.matches) or units_of_job(store, found.serial)

        self._scan_reader.start(lambda _: identify(), lambda result: self._identified(*result))

    def _identified(self, found: Lookup, units: list[UnitKey]) -> None:
        if len(units) == 1:
            self.show_unit(*units[0])
            return
        # The unit that was showing must not be taken for the one that was scanned.
        self._searcher.abandon()
        self._selected = None
        self.search.setText(found.serial)
        self._show_page(self._no_match)
        offers = [
            button(literal(f"{unit.serial} ({unit.part_number})"), partial(self.show_unit, *unit))
            for unit in (units or found.near)[:_MOST_OFFERS]
        ]
        self.banner.say(
            tr("{serial} names several units.", serial=found.serial) if units else found.refusal(),
            "warning",
            *offers,
        )

    def reload(self) -> None:
        store, text, part_number = self.workspace.store, self.search.text(), self.types.currentData()
        search = partial(find_units, store, text, part_number, _MOST_LISTED + 1)
        self._searcher.start(
            lambda _: _FoundUnits(search(), type_titles(store), has_sample_history(store)), self._show
        )

    def _show(self, found: _FoundUnits) -> None:
        self._found, units = found, found.units[:_MOST_LISTED]
        self.types.set_choices([(tr("All unit types"), ""), *found.types])
        self.types.view().setMinimumWidth(self.types.view().sizeHintForColumn(0) + 30)
        self.sample_button.setText(
            tr("Remove sa&mple history") if found.has_sample else tr("Load sa&mple history")
        )
        self.export_button.setEnabled(bool(units))
        more = len(found.units) > _MOST_LISTED
        self.count.setText(
            tr("The first {count}; search to narrow.", count=_MOST_LISTED)
            if more
            else tr_count("{count} unit", "{count} units", len(units))
        )
        self.list.selectionModel().clear()
        self.list.set_rows([(unit.serial, unit.part_number) for unit in units])
        if units:
            self._show_page(self._units_page)
            self.list.selectRow(units.index(self._selected) if self._selected in units else 0)
        else:
            filtered = self.search.text().strip() or self.types.currentData()
            self._show_page(self._no_match if filtered else self._no_units)

    def _select(self, index: int) -> None:
        self._selected = self._found.units[index]
        self.view.show_unit(self._selected)

    def _import(self) -> None:
        self.workspace.screen_requested.emit("importing")

    def _export(self) -> None:
        if self._selected:
            export_history(self, self.workspace, self._selected.part_number)

    def _toggle_sample(self) -> None:
        store, author, changed = self.workspace.store, self.workspace.author(), self.workspace.records_changed
        question = tr("The samples' units go, with any repairs recorded on them. Every other record stays.")
        if not self._found.has_sample:
            self._writer.start(
                lambda progress: load_sample_history(store, author, progress), lambda _: changed.emit()
            )
        elif confirm(self, tr("Remove sample history"), question, tr("Remove")):
            self._writer.start(lambda _: remove_sample_history(store), lambda _: changed.emit())
