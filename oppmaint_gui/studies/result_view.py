"""A study's findings: the answer first, then a tab for each section."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QTabWidget, QWidget

from oppmaint_core.analysis.studies.api import Findings, Section, sample_note
from oppmaint_core.formats import document as doc
from oppmaint_core.i18n import tr
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import Item, column, label, panel, restyle, row
from oppmaint_gui.widgets.table import TableView

_CHARTS_ACROSS = 3
_MOST_ROWS_UNDER_CHARTS = 9


class ResultView(QWidget):
    """Shows one result. `tables` has each section's table, already formatted off the GUI thread."""

    def __init__(self, findings: Findings, tables: Sequence[doc.PrintedTable], subject: str) -> None:
        super().__init__()
        self.answer, self.details = label(findings.answer, "title", wrap=True), label(wrap=True)
        self.details.setText(" ".join(findings.details))
        if not findings.details:
            self.details.hide()
        for text in (self.answer, self.details):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        figures = [
            (column(label(name, "muted"), label(value, "title"), spacing=0), 1)
            for name, value in findings.figures
        ]
        self.card = panel(column(self.answer, self.details, row(*figures), margin=10, spacing=4))
        self.cautions = Banner()
        self.cautions.say(" ".join(findings.all_cautions()), "warning")

        self.tabs = QTabWidget()
        self._unbuilt = dict(enumerate(zip(findings.sections, tables, strict=True)))
        for section in findings.sections:
            self.tabs.addTab(QWidget(), section.title)
        basis = [subject, sample_note(findings.unit_type), *findings.basis]
        policy = "; ".join(f"{name}: {value}" for name, value in findings.policy_figures())
        texts = [label(text, wrap=True) for text in (*basis, f"{policy}.") if text]
        self.tabs.addTab(panel(column(*texts, None, margin=8)), tr("Basis"))
        self.tabs.currentChanged.connect(self._build)
        self._build(0)
        self.setLayout(column(self.card, self.cautions, (self.tabs, 1), spacing=6))

    def set_current(self, current: bool) -> None:
        """An outdated result is greyed and cannot be browsed."""
        self.setEnabled(current)
        restyle(self.card, "tone", "info" if current else None)
        restyle(self.card, "role", "" if current else "card")

    def _build(self, index: int) -> None:
        """Charts take a while to make, so a tab is filled when first opened."""
        if (content := self._unbuilt.pop(index, None)) and (page := self.tabs.widget(index)):
            page.setLayout(column(*_section_items(*content), margin=0, spacing=6))
            if layout := page.layout():
                layout.setContentsMargins(0, 6, 0, 0)


def _section_items(section: Section, table: doc.PrintedTable) -> list[Item]:
    items: list[Item] = [label(section.note, "muted", wrap=True)] if section.note else []
    if section.charts:
        items.append((_charts(section), 1))
    if not table.headers:
        return items if section.charts else [*items, None]
    texts = [index for index in range(len(table.headers)) if index not in table.numeric]
    widest = max(texts, key=lambda index: sum(len(cells[index]) for cells in table.rows[:50]), default=0)
    view = TableView(section.title, table.headers, numeric=table.numeric, stretch=widest)
    view.setProperty("may_scroll", section.most_printed is not None)  # a list of the user's own units
    view.set_rows(table.rows)
    if not section.charts:
        return [*items, (view, 1)]
    view.fit_height(min(len(table.rows), _MOST_ROWS_UNDER_CHARTS))
    return [*items, view]


def _charts(section: Section) -> QFrame:
    from oppmaint_gui.studies.charts import StudyPlot

    grid = QGridLayout()
    grid.setContentsMargins(0, 0, 0, 0)
    across = _CHARTS_ACROSS if len(section.charts) <= _CHARTS_ACROSS else 2
    for number, chart in enumerate(section.charts):
        line, place = divmod(number, across)
        grid.addWidget(StudyPlot(chart), line, place)
        grid.setColumnStretch(place, 1)
        grid.setRowStretch(line, 1)
    return panel(grid)
