"""The Unit types screen: the list, with the editor or the lifetimes in its place while they are open."""

from PySide6.QtWidgets import QPushButton, QWidget

from oppmaint_core.history.api import PicturedType, Revision, StoredType, load_picture
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.api import carry_history
from oppmaint_core.samples import is_sample
from oppmaint_core.workflows.editor.api import blank_type, duplicate
from oppmaint_gui.screen import Screen
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.unit_types.browser import TypeBrowser
from oppmaint_gui.unit_types.editor import TypeEditor
from oppmaint_gui.unit_types.renumber_dialog import RenumberDialog
from oppmaint_gui.unit_types.transfer import TypeImporter, with_history_settled
from oppmaint_gui.unit_types.type_dialogs import DetailsDialog
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, empty_state, panel
from oppmaint_gui.widgets.scrolling import Pages
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

_EMPTY = N_("A unit type lists a unit's components, their prices and lifetimes, and what comes out first.")


class UnitTypesScreen(Screen):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.banner, self._worker = Banner(), Worker(self)
        self._worker.failed.connect(self.banner.show_error)
        self.importer = TypeImporter(self, workspace)
        self.importer.failed.connect(self.banner.show_error)
        self.importer.imported.connect(self._imported)
        self._empty = empty_state(tr("No unit types yet"), tr(_EMPTY), *self._adders(primary=True))
        self.browser = TypeBrowser(workspace, self.banner, *self._adders())
        self.browser.loaded.connect(self._show_list)
        self.browser.edit_requested.connect(self.edit)
        self.browser.duplicate_requested.connect(self.duplicate)
        self.browser.renumber_requested.connect(self.renumber)
        self.browser.fit_requested.connect(self.learn_lifetimes)
        self.browser.switch_requested.connect(self.offer_switch)
        self.browser.tabs.restore_requested.connect(self._restore)
        self._home = panel(column((self._empty, 1), (self.browser, 1), self.banner, margin=10))
        self._empty.hide()
        self.browser.hide()
        self._pages = Pages(self._home)
        self.setLayout(column(self._pages))

    def _adders(self, *, primary: bool = False) -> tuple[QPushButton, ...]:
        return (
            button(tr("Set &up from spreadsheets…"), self.set_up, primary=primary),
            button(tr("&New type…"), self.create_type),
            button(tr("&Import type…"), self.importer.choose_file),
        )

    def set_up(self) -> None:
        self.workspace.screen_requested.emit("importing")

    def offer_switch(self) -> None:
        from oppmaint_gui.unit_types.switch_dialog import SwitchDialog  # it loads the simulator

        if stored := self.browser.shown:
            dialog = SwitchDialog(self, self.workspace, stored.revisions[0])
            if dialog.ask():
                self._announce(dialog.saved)

    @property
    def page(self) -> QWidget:
        return self._pages.currentWidget() or self._home

    def reload(self) -> None:
        self.browser.load()

    def _show_list(self) -> None:
        self._empty.setVisible(not self.browser.part_numbers)
        self.browser.setVisible(bool(self.browser.part_numbers))

    def _open(self, page: QWidget) -> None:
        self.banner.clear()
        self._pages.addWidget(page)
        self._pages.setCurrentWidget(page)
        page.setFocus()

    def _close_page(self) -> None:
        page = self.page
        self._pages.setCurrentWidget(self._home)
        for worker in page.findChildren(Worker):
            worker.abandon()
        page.deleteLater()
        self.browser.setFocus()

    def _allowed(self) -> bool:
        return self.page is self._home and supervisor_allows(self, self.workspace.settings)

    def _open_editor(self, start: PicturedType, stored: StoredType | None) -> None:
        based_on, units = (stored.revisions[0], stored.units) if stored else (None, 0)
        editor = TypeEditor(self.workspace, start, based_on, self.browser.part_numbers, units)
        editor.saved.connect(self._saved)
        editor.closed.connect(self._close_page)
        self._open(editor)

    def _start_new(self, title: str, start: PicturedType) -> None:
        if self._allowed():
            dialog = DetailsDialog(self, title, start.unit_type, self.browser.part_numbers)
            if dialog.ask():
                self._open_editor(start._replace(unit_type=dialog.unit_type), None)

    def create_type(self) -> None:
        self._start_new(tr("New unit type"), PicturedType(blank_type()))

    def duplicate(self) -> None:
        if stored := self.browser.shown:
            unit_type, picture = stored.pictured
            copy = duplicate(unit_type, of_sample=is_sample(unit_type.part_number))
            self._start_new(tr("A copy of {type}", type=unit_type.part_number), PicturedType(copy, picture))

    def edit(self) -> None:
        if (stored := self.browser.shown) and self._allowed():
            self._open_editor(stored.pictured, stored)

    def renumber(self) -> None:
        if (stored := self.browser.shown) and self._allowed():
            old = stored.revisions[0].record.part_number
            dialog = RenumberDialog(self, self.workspace, old)
            if dialog.ask() and (new := dialog.saved.record.part_number) != old:
                self.browser.chosen = new
                self.banner.say(tr("{old} is now {new}.", old=old, new=new), "good")
                self.workspace.records_changed.emit()

    def _restore(self, place: int) -> None:
        if not (stored := self.browser.shown) or not self._allowed():
            return
        store, now = self.workspace.store, stored.pictured.unit_type
        earlier = carry_history(now, stored.revisions[place].unit_type)
        if start := with_history_settled(self, now, earlier) if stored.units else earlier:
            self._worker.start(
                lambda _: PicturedType(start, load_picture(store, start)),
                lambda pictured: self._open_editor(pictured, stored),
            )

    def learn_lifetimes(self) -> None:
        from oppmaint_gui.fitting.page import FittingPage  # it loads pyqtgraph

        if stored := self.browser.shown:
            page = FittingPage(self.workspace, stored.revisions[0].record.part_number)
            page.saved.connect(self._saved)
            page.closed.connect(self._close_page)
            self._open(page)

    def _saved(self, revision: Revision) -> None:
        self._close_page()
        self._announce(revision)

    def _announce(self, revision: Revision) -> None:
        self.browser.chosen = revision.record.part_number
        self.banner.say(
            tr("Saved revision {number} of {type}.", number=revision.number, type=revision.unit_type.title),
            "good",
        )
        self.workspace.records_changed.emit()

    def _imported(self, part_number: str) -> None:
        self.browser.chosen = part_number
        self.banner.say(tr("{type} is stored as its file has it.", type=part_number), "good")
        self.reload()

    def may_close(self) -> bool:
        if not isinstance(editor := self.page, TypeEditor) or not editor.draft.unsaved:
            return True
        self.workspace.screen_requested.emit("unit_types")
        return editor.may_leave()
