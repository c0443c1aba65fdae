"""The left of the bench: the diagram with its tools, what there is to say of the unit, and its job."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QGraphicsOpacityEffect, QLineEdit, QPushButton, QSplitter, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.history.api import RecordedDecision
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.workflows.bench.api import BenchNotice, Worksheet, notices_of
from oppmaint_gui.bench.age_table import AgeTable
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.controls import link
from oppmaint_gui.bench.diagram import BenchDiagram
from oppmaint_gui.bench.entry_dialogs import JobDialog
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import ElidedLabel, column, label, literal, restyle, row
from oppmaint_gui.widgets.dialogs import show_problem

_LONGEST_JOB = 18
# The height that each notice may count on, so that a small display keeps its diagram.
_PANEL_HEIGHT_A_NOTICE = 200
_MOST_NOTICES = 3


class NoticeList(QWidget):
    """Shows the most pressing notices, and offers the rest."""

    wait_wanted = Signal()

    def __init__(self, bench: BenchController) -> None:
        super().__init__(visible=False)
        self._bench = bench
        self.notices: list[BenchNotice] = []
        self._banners, self._room = [Banner() for _ in range(_MOST_NOTICES)], 0
        self.setLayout(column(*self._banners, spacing=4))

    def text(self) -> str:
        return "\n".join(notice.text for notice in self.notices)

    def show_notices(self, notices: list[BenchNotice], room: int) -> None:
        if (notices, room) == (self.notices, self._room):
            return
        self.notices, self._room = notices, room
        for banner in self._banners[min(len(notices), room) :]:
            banner.clear()
        for place, notice in enumerate(notices[:room]):
            buttons = self._buttons_of(notice)
            if place == room - 1 and (hidden := len(notices) - room):
                buttons.append(link(tr_count("{count} more", "{count} more", hidden), self._show_all))
            self._banners[place].say(notice.text, notice.tone, *buttons)
        self.setVisible(bool(notices))

    def _buttons_of(self, notice: BenchNotice) -> list[QPushButton]:
        buttons = []
        if notice.for_customer:
            buttons.append(link(tr("Customer's copy…"), partial(self._print_copy, notice.for_customer)))
        if notice.reopens:
            waits = notice.reopens.summary.details.outcome == "waiting"
            text = tr("Go on with it") if waits else tr("Correct that record")
            buttons.append(link(text, partial(self._bench.reopen, notice.reopens)))
        if notice.offers_waiting:
            buttons.append(link(tr("Wait for parts…"), self.wait_wanted.emit))
        if notice.offers_plan is not None:
            buttons.append(link(tr("Choose that one"), partial(self._bench.use_plan, notice.offers_plan)))
        if notice.disputed:
            buttons.append(link(tr("Settle…"), self._settle))
        return buttons

    def _print_copy(self, recorded: RecordedDecision) -> None:
        from oppmaint_gui.printing.actions import show_reprints

        show_reprints(self, self._bench.workspace, [recorded], "customer_copy")

    def _show_all(self) -> None:
        show_problem(self, tr("About this unit"), "\n\n".join(notice.text for notice in self.notices))

    def _settle(self) -> None:
        from oppmaint_gui.conflicts.dialog import settle_conflicts

        if visit := self._bench.visit:
            settle_conflicts(self, self._bench.workspace, visit.part_number, visit.serial)


class UnitPanel(QWidget):
    # The technician wants to change the time in service, or the age given for the unit.
    time_doubted = Signal()

    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench = bench
        self.diagram, self.table, self.notices = BenchDiagram(bench), AgeTable(bench), NoticeList(bench)
        self.table.hide()
        views = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        views.addWidget(self.diagram)
        views.addWidget(self.table)
        views.setSizes([340, 220])
        self.legend = label(role="muted", wrap=True)
        self.whole_button = link(tr("Whole unit"), self._choose_scope)
        self.list_button = link(tr("Ages"), self._choose_list, tr("List each age and where it comes from"))
        for toggle in (self.whole_button, self.list_button):
            toggle.setCheckable(True)
        self.find_field = QLineEdit(placeholderText=tr("Find a part"))
        self.find_field.setFixedWidth(120)
        self.find_field.setAccessibleName(tr("Find a part"))
        self.find_field.textEdited.connect(self._find_first)
        self.find_field.returnPressed.connect(self._find_next)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self._focus_find)
        self._zooms = (
            link("−", lambda: self.diagram.zoom(0.8), tr("Zoom out")),
            link("+", lambda: self.diagram.zoom(1.25), tr("Zoom in")),
        )
        self.job_button, self.time_text = link("", self.ask_job), ElidedLabel(role="muted")
        self.change_button = link(tr("Change"), self.time_doubted.emit)
        tools = row(
            (self.legend, 1), self.find_field, self.whole_button, self.list_button, *self._zooms, spacing=2
        )
        facts = row(self.job_button, None, self.time_text, self.change_button, spacing=2)
        self.setLayout(column(tools, (views, 1), self.notices, facts, spacing=4))
        self._veil = QGraphicsOpacityEffect(self, opacity=0.3)
        self.setGraphicsEffect(self._veil)
        self.diagram.scope_changed.connect(self._refresh)
        bench.leaving.connect(self.find_field.clear)
        bench.changed.connect(self._refresh)

    def _refresh(self) -> None:
        if not (readout := self._bench.readout):
            return
        sheet, is_paused = readout.sheet, self._bench.state.is_paused
        self._veil.setEnabled(is_paused)
        self.setEnabled(not is_paused)
        self._show_tools()
        self._show_facts(sheet)
        # While a plan is being worked out the last one's words stay, so that the diagram does not jump.
        if readout.decision or not (sheet.visit.is_diagnosed and self._bench.planner.is_working):
            diagram = self.diagram
            self.legend.setText(readout.beyond(diagram.boxes) if diagram.shortlisted else readout.legend())
            room = min(max(self.window().height() // _PANEL_HEIGHT_A_NOTICE, 1), _MOST_NOTICES)
            self.notices.show_notices(notices_of(sheet, readout.decision, self._bench.unrecorded), room)

    def _show_tools(self) -> None:
        """Show only the tools that this unit needs."""
        diagram = self.diagram
        self.whole_button.setChecked(not diagram.shortlisted)
        for tool in (self.whole_button, self.find_field):
            tool.setVisible(diagram.crowded)
        for zoom in self._zooms:
            zoom.setVisible(not diagram.shortlisted)

    def _show_facts(self, sheet: Worksheet) -> None:
        job = sheet.job if len(sheet.job) <= _LONGEST_JOB else f"…{sheet.job[-_LONGEST_JOB:]}"
        caption = tr("Job {number}", number=literal(job)) if job else tr("Job and notes…")
        self.job_button.setText(f"{caption} · {fmt.day(sheet.visit.day)}" if sheet.visit.day else caption)
        self.time_text.setText(text := sheet.time_text())
        self.change_button.setVisible(bool(text))

    def ask_job(self) -> None:
        if (sheet := self._bench.sheet) and (dialog := JobDialog(self, self._bench.workspace, sheet)).ask():
            self._bench.edit(dialog.fields.applied_to)

    def _choose_scope(self) -> None:
        self.diagram.show_whole_unit(self.whole_button.isChecked())

    def _choose_list(self) -> None:
        shown = self.list_button.isChecked()
        self.table.setVisible(shown)
        (self.table if shown else self.diagram).setFocus()

    def point_at(self, *components: str) -> None:
        """Bring these components into view, and make the first the current one."""
        self.diagram.seek(components)
        if components and components[0] in self.diagram.boxes:
            self.diagram.reveal(components[0])

    def _focus_find(self) -> None:
        self.find_field.setFocus()
        self.find_field.selectAll()

    def _matches(self) -> list[str]:
        wanted = self.find_field.text().strip().casefold()
        components = self._bench.sheet.unit_type.components if self._bench.sheet and wanted else ()
        found = [c.id for c in components if wanted in " ".join((c.id, c.name, *c.positions)).casefold()]
        restyle(self.find_field, "invalid", bool(wanted) and not found)
        return sorted(found, key=lambda name: name.casefold() != wanted)

    def _find_first(self) -> None:
        self.point_at(*self._matches())

    def _find_next(self) -> None:
        """Step through several matches. With only one, go to the diagram, ready for Space."""
        found, current = self._matches(), self.diagram.current
        if len(found) == 1 or current.casefold() == self.find_field.text().strip().casefold():
            self.diagram.setFocus()
        elif found:
            place = (found.index(current) + 1) % len(found) if current in found else 0
            self.point_at(*found[place:], *found[:place])
