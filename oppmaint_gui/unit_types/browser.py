"""The list of stored types, beside the chosen one and what can be done with it."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHeaderView, QLayout, QMenu, QPushButton, QWidget

from oppmaint_core.history.api import StoredType, current_revisions, stored_type, write_type_file
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.model.api import UnitType
from oppmaint_core.progress import Progress
from oppmaint_core.samples import PAPER, is_sample
from oppmaint_gui.unit_types.lifetime_news import LifetimeNews
from oppmaint_gui.unit_types.transfer import TYPE_FILTER
from oppmaint_gui.unit_types.type_tabs import TypeTabs
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import ElidedLabel, button, column, panel, row
from oppmaint_gui.widgets.dialogs import file_to_save
from oppmaint_gui.widgets.table import TableView
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

_RIVALS = N_(
    "Two benches changed this type independently. The newest revision is in force until that is settled."
)
_OFFER = N_("This type's advice looks only as far as the next failure. Whole-life advice usually costs less.")


class TypeBrowser(QWidget):
    loaded = Signal()
    edit_requested = Signal()
    duplicate_requested = Signal()
    renumber_requested = Signal()
    fit_requested = Signal()
    switch_requested = Signal()

    def __init__(self, workspace: Workspace, banner: Banner, *adders: QPushButton) -> None:
        super().__init__()
        self._workspace, self._banner = workspace, banner
        self.part_numbers: list[str] = []
        self.stored: StoredType | None = None
        # The part number that is shown, or is to be.
        self.chosen = ""
        self._reader, self._writer = Worker(self), Worker(self)
        self._reader.failed.connect(banner.show_error)
        self._writer.failed.connect(banner.show_error)
        self.types = TableView(tr("Unit types"), (tr("Part number and name"),))
        self.types.setWordWrap(True)
        self.types.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.types.row_selected.connect(self._row_selected)
        self.types.row_activated.connect(self._row_activated)
        buttons = panel(column(adders[0], row(*adders[1:])))
        listed = panel(column((self.types, 1), buttons))
        listed.setFixedWidth(max(250, buttons.sizeHint().width()))

        self.title, self.facts = ElidedLabel(role="title"), ElidedLabel(role="muted")
        self.rivals, self.offer = Banner(), Banner()
        self.news = LifetimeNews(workspace, opens_dialog=False)
        self.news.review_requested.connect(self.fit_requested)
        self.tabs = TypeTabs()
        heading = column(self.title, self.facts, spacing=0)
        banners = self.rivals, self.news, self.offer
        self._details = panel(column(heading, self._tools(), *banners, (self.tabs, 1), spacing=6))
        self.setLayout(row(listed, (self._details, 1), spacing=14))
        self.setFocusProxy(self.types)

    def _tools(self) -> QLayout:
        self.edit_button = button(tr("&Edit"), self.edit_requested.emit, primary=True)
        self.fit_button = button(
            tr("&Lifetimes"), self.fit_requested.emit, tip=tr("Learn them from the history.")
        )
        self.guide_button = button(
            tr("Print the &guide…"),
            self._print_guide,
            tip=tr("One page: from what age each part is worth replacing."),
        )
        more = QPushButton(tr("&More"), autoDefault=False)
        more.setMenu(menu := QMenu(more))
        menu.addAction(tr("&Duplicate…"), self.duplicate_requested.emit)
        self._renumber_action = menu.addAction(
            tr("Put the &part number right…"), self.renumber_requested.emit
        )
        menu.addAction(tr("E&xport type…"), self._export)
        self._export_history_action = menu.addAction(tr("Export histor&y…"), self._export_history)
        bench = button(
            tr("Open on the &bench"), lambda: self._workspace.bench_requested.emit(self.chosen, "")
        )
        return row(self.edit_button, self.fit_button, self.guide_button, more, None, bench)

    def load(self) -> None:
        store, chosen = self._workspace.store, self.chosen

        def read(_: Progress) -> tuple[list[UnitType], StoredType | None]:
            types = [revision.unit_type for revision in current_revisions(store)]
            names = [unit_type.part_number for unit_type in types]
            return types, stored_type(store, chosen if chosen in names else names[0]) if names else None

        self._reader.start(read, lambda found: self._show(*found))

    @property
    def shown(self) -> StoredType | None:
        """Give the chosen type, or None while it is being read, so that no action lands on the one before."""
        return None if self._reader.busy else self.stored

    def _show(self, types: list[UnitType], stored: StoredType | None) -> None:
        self.part_numbers = [unit_type.part_number for unit_type in types]
        self.types.set_rows([(f"{unit_type.part_number}\n{unit_type.name}".strip(),) for unit_type in types])
        self.stored = stored
        if stored:
            unit_type = stored.pictured.unit_type
            self.chosen = unit_type.part_number
            self.types.selectRow(self.part_numbers.index(self.chosen))
            self.title.setText(unit_type.title)
            self.facts.setText(_facts(stored))
            self.fit_button.setEnabled(stored.units > 0)
            self._export_history_action.setEnabled(stored.units > 0)
            self._renumber_action.setEnabled(not is_sample(self.chosen))
            self.rivals.say(
                tr(_RIVALS) if stored.has_rivals else "", "warning", button(tr("&Settle…"), self._settle)
            )
            self.tabs.show_type(stored)
            self._advise(stored)
        self.loaded.emit()

    def _advise(self, stored: StoredType) -> None:
        unit_type = stored.pictured.unit_type
        # The paper's sample is there to show the paper's objective.
        may_switch = unit_type.policy.objective == "next_failure" and self.chosen != PAPER.part_number
        self.switch_button = button(tr("&Simulate the gain…"), self.switch_requested.emit)
        self.offer.say(tr(_OFFER) if may_switch else "", "info", self.switch_button)
        if stored.units:
            self.news.check(self.chosen)
        else:
            self.news.stop()

    def _print_guide(self) -> None:
        from oppmaint_core.analysis.studies.api import guide_document
        from oppmaint_gui.printing.preview import preview

        if stored := self.shown:
            revision = stored.revisions[0]
            preview(
                self,
                self._workspace,
                lambda progress: [guide_document(revision.unit_type, revision.label, progress=progress)],
            )

    def _row_selected(self, row: int) -> None:
        if self.part_numbers[row] != self.chosen:
            self.chosen = self.part_numbers[row]
            self._banner.clear()
            self.load()

    def _row_activated(self) -> None:
        self.edit_requested.emit()

    def _export(self) -> None:
        stored = self.shown
        if stored and (
            path := file_to_save(self, tr("Export the unit type"), f"{self.chosen}.toml", TYPE_FILTER)
        ):
            said = (
                N_("Wrote {file}. Keep the picture file beside it.")
                if stored.picture
                else N_("Wrote {file}.")
            )
            self._writer.start(
                lambda _: write_type_file(stored.pictured, path),
                lambda _: self._banner.say(tr(said, file=path), "good"),
            )

    def _export_history(self) -> None:
        from oppmaint_gui.importing.export_dialog import export_history

        export_history(self, self._workspace, self.chosen)

    def _settle(self) -> None:
        from oppmaint_gui.conflicts.dialog import settle_conflicts

        settle_conflicts(self, self._workspace, self.chosen)


def _facts(stored: StoredType) -> str:
    unit_type = stored.pictured.unit_type
    assumed = sum(component.is_guess for component in unit_type.components)
    untimed = sum(component.hours_source == "assumed" for component in unit_type.components)
    pieces = len(unit_type.piece_ids)
    facts = (
        tr("Sample: not field data") if is_sample(unit_type.part_number) else "",
        tr("Revision {number}", number=stored.revisions[0].number),
        tr_count("{count} component", "{count} components", len(unit_type.components)),
        tr_count("{count} piece", "{count} pieces", pieces) if pieces > len(unit_type.components) else "",
        tr_count("{count} assumed lifetime", "{count} assumed lifetimes", assumed) if assumed else "",
        tr_count("{count} assumed time", "{count} assumed times", untimed) if untimed else "",
        tr_count("history of {count} unit", "history of {count} units", stored.units)
        if stored.units
        else tr("no history yet: import it to learn lifetimes"),
    )
    return " · ".join(filter(None, facts))
