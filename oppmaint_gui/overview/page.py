"""The overview itself: the matters that need attention above, and the types and the stock below."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabBar, QWidget

from oppmaint_core.formats.document import PrintedTable
from oppmaint_core.formats.tables.api import SAVE_FILTER, write_sheets
from oppmaint_core.history.storage.api import Store
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.overview import api
from oppmaint_gui.overview.matter_panel import MatterPanel
from oppmaint_gui.overview.renewing import Renewer
from oppmaint_gui.theme import Tone
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import ElidedLabel, button, column, empty_state, label, panel, row
from oppmaint_gui.widgets.dialogs import file_to_save
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.widgets.scrolling import Pages
from oppmaint_gui.widgets.table import Cell, Row, TableView
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

# The warnings and the predicted share are also said elsewhere on the screen.
_SPARE_COLUMNS = (2, 6)
_ATTENTION_HEIGHT = 228
_STATE_TONES: dict[str, Tone] = {"checked": "good", "does_not_match": "error"}


class _Contents(NamedTuple):
    overview: api.Overview
    matters: list[api.Matter]
    types: list[api.TypeStanding]
    of_types: PrintedTable
    of_stock: PrintedTable


def _read(store: Store, outdated: frozenset[str]) -> _Contents | None:
    if (overview := api.read_overview(store, outdated)) is None:
        return None
    types = api.by_urgency(overview.types)
    stock = api.stock_table(overview.stock, with_stock=bool(overview.stock_list))
    return _Contents(overview, api.matters(overview, date.today()), types, api.types_table(types), stock)


class OverviewPage(QWidget):
    # Takes the part number of the selected type, or "".
    studies_wanted = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._renewer = workspace, Renewer.of(workspace)
        self._reader, self._writer = Worker(self), Worker(self)
        self._shown: _Contents | None = None

        self.headline, self.freshness, self.banner = label(role="title"), ElidedLabel(role="muted"), Banner()
        self.studies_button = button(tr("&Studies…"), self._want_studies)
        self.print_button = button(tr("&Print…"), self.print)
        self.export_button = button(tr("&Export…"), self.export)
        self._progress = ProgressStrip(self._renewer.worker)
        self._progress.status.hide()
        self._progress.cancel_button.setText(tr("Stop"))
        actions = (self._progress, self.studies_button, self.print_button, self.export_button)

        self.matters = TableView(tr("Needs attention"), [tr("Unit type"), tr("Matter")], stretch=1)
        self.matter_panel = MatterPanel(workspace)
        self._attention = panel(row((self.matters, 1), (self.matter_panel, 2)))
        # It keeps room for a chart, so that nothing jumps from one matter to the next.
        self._attention.setMinimumHeight(_ATTENTION_HEIGHT)

        headers = api.types_table([])
        self.types = TableView(tr("Unit types"), headers.headers, numeric=headers.numeric)
        headers = api.stock_table([], with_stock=True)
        self.stock = TableView(tr("Stock"), headers.headers, numeric=headers.numeric)
        self.basis, self.stock_note = label(role="muted", wrap=True), label(role="muted", wrap=True)
        self.types.spare_columns = _SPARE_COLUMNS
        tables = ((self.types, self.basis), (self.stock, self.stock_note))
        self._tables = [panel(column((table, 1), note, spacing=4)) for table, note in tables]
        self._pages, self.tabs = Pages(*self._tables), QTabBar(expanding=False, drawBase=False)
        self.tabs.setAccessibleName(tr("Overview"))
        for table, _ in tables:
            self.tabs.addTab(table.accessibleName())
        self._below = panel(column(self.tabs, (self._pages, 1), spacing=0))
        self._empty = empty_state(
            tr("No unit type is set up yet"),
            tr("Once a type and its history are on file, this screen says what needs attention."),
            button(tr("&Import…"), lambda: workspace.screen_requested.emit("importing"), primary=True),
        )
        top = row(self.headline, (self.freshness, 1), *actions, spacing=10)
        body = (self._attention, 5), (self._below, 6), (self._empty, 1)
        self.setLayout(column(top, self.banner, *body, margin=10, spacing=6))

        self.tabs.currentChanged.connect(self._turn_to)
        self.matters.row_selected.connect(self._show_matter)
        self.types.row_selected.connect(self._show_basis)
        self.types.row_activated.connect(self._want_studies)
        self._renewer.changed.connect(self._read)
        for worker in (self._reader, self._writer, self.matter_panel.writer, self._renewer.worker):
            worker.failed.connect(self.banner.show_error)
        self._show(None)

    def reload(self) -> None:
        self._read()
        self._renewer.renew()

    def _read(self) -> None:
        store, outdated = self._workspace.store, self._renewer.outdated
        self._reader.start(lambda _: _read(store, outdated), self._show)

    def _show(self, shown: _Contents | None) -> None:
        matter, standing, self._shown = self.matter_panel.matter, self._selected_type(), shown
        # A selection that the user has moved follows its row. Otherwise it stays on the most pressing.
        moved = self.types.currentIndex().row() > 0
        matter = matter if self.matters.currentIndex().row() > 0 else None
        has_types = bool(shown and shown.types)
        for widget in (self._below, self.studies_button, self.print_button, self.export_button):
            widget.setVisible(has_types)
        self._empty.setVisible(bool(shown) and not has_types)
        self._attention.setVisible(bool(shown and shown.matters))
        self.headline.setText(
            api.headline(shown.matters, shown.overview) if shown and has_types else tr("Overview")
        )
        if shown is None:
            return
        self.freshness.setText(shown.overview.freshness())
        self.matters.set_rows([_matter_row(each) for each in shown.matters])
        self.types.set_rows(list(map(_type_row, shown.types, shown.of_types.rows)))
        self.stock.set_rows([_stock_row(cells) for cells in shown.of_stock.rows], shown.of_stock.headers)
        self.stock_note.setText(api.stock_note(shown.overview))
        if shown.matters:
            index = next((n for n, each in enumerate(shown.matters) if each == matter), 0)
            self.matters.selectRow(index)
            self._show_matter(index)
        if shown.types:
            part_numbers = [each.part_number for each in shown.types]
            index = part_numbers.index(standing) if standing in part_numbers and moved else 0
            self.types.selectRow(index)
            self._show_basis(index)

    def _selected_type(self) -> str:
        rows = self.types.selected_rows()
        return self._shown.types[rows[0]].part_number if self._shown and rows else ""

    def _turn_to(self, index: int) -> None:
        self._pages.setCurrentWidget(self._tables[index])

    def _show_matter(self, index: int) -> None:
        if self._shown:
            self.matter_panel.show_matter(self._shown.matters[index])

    def _show_basis(self, index: int) -> None:
        if self._shown:
            self.basis.setText(api.basis(self._shown.types[index]))

    def _want_studies(self) -> None:
        self.studies_wanted.emit(self._selected_type())

    def print(self) -> None:
        from oppmaint_gui.printing.preview import preview

        if shown := self._shown:
            preview(self, self._workspace, lambda _: [api.overview_document(shown.overview, date.today())])

    def export(self) -> None:
        name = f"{tr('Overview')} {date.today()}.xlsx"
        if (shown := self._shown) and (path := file_to_save(self, tr("Export"), name, SAVE_FILTER)):
            self._writer.start(
                lambda _: write_sheets(path, api.overview_sheets(shown.overview, date.today())),
                lambda _: self.banner.say(tr("Exported to {file}.", file=path), "good"),
            )


def _matter_row(matter: api.Matter) -> Row:
    if matter.acknowledged:
        return [matter.part_number, Cell(f"✓ {matter.title}", tip=matter.advice)]
    return [Cell(matter.part_number, bold=True), Cell(matter.title, tip=matter.sentence)]


def _type_row(standing: api.TypeStanding, cells: Sequence[str]) -> Row:
    check = standing.figures.check if standing.figures else None
    tone = _STATE_TONES.get(check.state) if check else None
    if check and tone == "good" and not check.returns_are_in_range:
        tone = None
    return [
        cells[0],
        Cell(cells[1], tone),
        Cell(cells[2], "error", bold=True),
        *cells[3:],
    ]


def _stock_row(cells: Sequence[str]) -> Row:
    """Stress what is short, which is the sixth column if there is one."""
    return [*cells[:5], *(Cell(text, "error", bold=True) for text in cells[5:])]
