"""The tabs under the answer."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QStackedLayout, QTabBar, QTabWidget, QWidget

from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.i18n import tr
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.plan_tables import WhyTab, WorkOrderTab
from oppmaint_gui.bench.policy_tab import PolicyTab
from oppmaint_gui.theme import colours
from oppmaint_gui.widgets.basics import set_tab_order
from oppmaint_gui.widgets.scrolling import Scrolled

# The last tabs show only in the supervisor's view.
_SUPERVISORS_TABS = 2
_CLOSE_SET = "QTabBar::tab { padding: 7px 4px; }"


class _DecisionView(Protocol):
    def show_decision(self, decision: Decision) -> None: ...


class _Cover(QWidget):
    """Hides figures that are out of date, without taking the keyboard focus from under them."""

    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)  # so that what it hides is not drawn

    def paintEvent(self, event: QPaintEvent) -> None:
        QPainter(self).fillRect(self.rect(), QColor(colours().window))


class _Page(QWidget):
    """Builds its content when first needed, and fills it only while it shows."""

    def __init__(self, build: Callable[[], _DecisionView], tab_bar: QTabBar) -> None:
        super().__init__()
        self._build, self._tab_bar, self.cover = build, tab_bar, _Cover()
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
                self._stack.addWidget(Scrolled(self.content))
                self._join_tab_order(self.content)
            self.content.show_decision(decision)
            self._shown = decision
        self.cover.setVisible(decision is None)
        self.cover.raise_()

    def _join_tab_order(self, content: QWidget) -> None:
        """Put a tab's widgets after the tab bar. Being built late, they would come after Record."""
        stops = [w for w in content.findChildren(QWidget) if w.focusPolicy() & Qt.FocusPolicy.TabFocus]
        set_tab_order(self._tab_bar, *stops)


def _costs_tab(bench: BenchController) -> _DecisionView:
    from oppmaint_gui.bench.charts import CostsTab

    return CostsTab(bench)


def _reliability_tab(bench: BenchController) -> _DecisionView:
    from oppmaint_gui.bench.charts import ReliabilityTab

    return ReliabilityTab(bench)


def _options_tab(bench: BenchController) -> _DecisionView:
    from oppmaint_gui.bench.options_tab import OptionsTab

    return OptionsTab(bench)


class ResultTabs(QTabWidget):
    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench = bench
        builders: dict[str, Callable[[BenchController], _DecisionView]] = {
            tr("Work order"): WorkOrderTab,
            tr("Why"): WhyTab,
            tr("Costs"): _costs_tab,
            tr("Reliability"): _reliability_tab,
            tr("Analysis"): _options_tab,
        }
        self.pages = {title: _Page(partial(build, bench), self.tabBar()) for title, build in builders.items()}
        for title, page in self.pages.items():
            self.addTab(page, title)
        self.policy = PolicyTab(bench)
        self.addTab(self.policy, tr("Policy"))
        # A new plan fills its tab in the next turn of the event loop, which halves the longest stall.
        self._fill_soon = QTimer(self, singleShot=True, interval=0)
        self._fill_soon.timeout.connect(self._fill)
        self.currentChanged.connect(self._fill)
        bench.changed.connect(self._refresh)
        bench.leaving.connect(self._back_to_work_order)

    def hasHeightForWidth(self) -> bool:
        # Qt would ask for the height that the tables prefer, and make the whole bench scroll.
        return False

    def _back_to_work_order(self) -> None:
        if not self._bench.is_supervised:
            self.setCurrentIndex(0)

    def _refresh(self) -> None:
        for index in range(self.count() - _SUPERVISORS_TABS, self.count()):
            if self.isTabVisible(index) != self._bench.is_supervised:
                self.setTabVisible(index, self._bench.is_supervised)
                self.tabBar().setStyleSheet(_CLOSE_SET if self._bench.is_supervised else "")
        if self._bench.decision:
            self._fill_soon.start()
        else:
            self._fill()

    def _fill(self) -> None:
        if isinstance(page := self.currentWidget(), _Page):
            page.show_decision(self._bench.decision)
