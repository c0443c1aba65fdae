"""The tabs under the answer."""

from collections.abc import Callable
from typing import Protocol

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QStackedLayout, QTabWidget, QWidget

from oppmaint_core.decision.result import Decision
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.plan_tables import OptionsTab, WhyTab, WorkOrderTab
from oppmaint_gui.bench.policy_tab import PolicyTab
from oppmaint_gui.theme import colours


class _DecisionView(Protocol):
    def show_decision(self, decision: Decision) -> None: ...


class _Cover(QWidget):
    """Hides figures that are out of date, without taking the keyboard focus from under them."""

    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)  # so that what it hides is not drawn

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), QColor(colours().window))
        painter.setPen(QColor(colours().muted))
        painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "Shown when there is a plan")


class _Page(QWidget):
    """Builds its content when first needed, and fills it only while it shows."""

    def __init__(self, build: Callable[[], _DecisionView]) -> None:
        super().__init__()
        self._build, self.cover = build, _Cover()
        self.content: _DecisionView | None = None
        self._shown: Decision | None = None
        self._stack = QStackedLayout(self)
        self._stack.setStackingMode(QStackedLayout.StackingMode.StackAll)
        self._stack.addWidget(self.cover)

    def show_decision(self, decision: Decision | None) -> None:
        if decision and decision is not self._shown:
            if self.content is None:
                self.content = self._build()
                assert isinstance(self.content, QWidget)
                self._stack.addWidget(self.content)
            self.content.show_decision(decision)
            self._shown = decision
        self.cover.setVisible(decision is None)
        self.cover.raise_()


def _costs_tab() -> _DecisionView:
    from oppmaint_gui.bench.charts import CostsTab

    return CostsTab()


def _reliability_tab() -> _DecisionView:
    from oppmaint_gui.bench.charts import ReliabilityTab

    return ReliabilityTab()


class ResultTabs(QTabWidget):
    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench = bench
        self.setUsesScrollButtons(False)
        self.pages = {
            "&Work order": _Page(WorkOrderTab),
            "&Costs": _Page(_costs_tab),
            "Re&liability": _Page(_reliability_tab),
            "W&hy": _Page(lambda: WhyTab(bench)),
            "&Options": _Page(lambda: OptionsTab(bench)),
        }
        for title, page in self.pages.items():
            self.addTab(page, title)
        self.policy = PolicyTab(bench)
        self.addTab(self.policy, "Polic&y")
        self.currentChanged.connect(self._refresh)
        bench.planner.changed.connect(self._refresh)

    def _refresh(self) -> None:
        if isinstance(page := self.currentWidget(), _Page):
            page.show_decision(self._bench.planner.decision)
