"""One matter that needs attention: its sentence, what to do and, for an alarm, its chart and its units."""

from PySide6.QtWidgets import QFrame, QWidget

from oppmaint_core.i18n import tr
from oppmaint_core.workflows.overview.api import Acknowledgements, Matter, chart, units_concerned
from oppmaint_gui.overview.dialogs import AcknowledgeDialog, SerialsDialog
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.basics import ElidedLabel, button, column, label, row
from oppmaint_gui.widgets.scrolling import Scrolled
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

_LEAST_CHART_WIDTH = 360


class MatterPanel(QFrame):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._workspace, self.writer = workspace, Worker(self)
        self.matter: Matter | None = None
        self.plot: QWidget | None = None
        self.sentence, self.advice = label(role="heading", wrap=True), label(wrap=True)
        self.units = ElidedLabel(role="muted")
        self.serials_button = button(tr("&Units…"), self._list_units)
        self.acknowledge_button = button(tr("&Acknowledge…"), self._acknowledge, primary=True)
        self.reopen_button = button(tr("&Reopen"), self._reopen)
        texts = Scrolled(column(self.sentence, self.advice, None, spacing=4))
        actions = row(self.acknowledge_button, self.reopen_button, self.serials_button, (self.units, 1))
        self._beside = row((texts, 2))
        self.setLayout(column((self._beside, 1), actions, margin=10, spacing=4))

    def show_matter(self, matter: Matter) -> None:
        if matter == self.matter:
            return
        self.matter, alarm = matter, matter.alarm
        self.sentence.setText(matter.sentence)
        self.advice.setText(matter.advice)
        self.units.setText(units_concerned(alarm) if alarm else "")
        self.serials_button.setVisible(bool(alarm))
        self.acknowledge_button.setVisible(bool(alarm and not matter.acknowledged))
        self.reopen_button.setVisible(bool(matter.acknowledged))
        if self.plot:
            self.plot.hide()
            self.plot.deleteLater()
            self.plot = None
        if alarm:
            from oppmaint_gui.studies.charts import StudyPlot

            self.plot = StudyPlot(chart(alarm))
            self.plot.setMinimumWidth(_LEAST_CHART_WIDTH)
            self._beside.addWidget(self.plot, 3)
            self.plot.show()

    def _list_units(self) -> None:
        if self.matter:
            dialog = SerialsDialog(self, self._workspace, self.matter)
            dialog.exec()
            dialog.deleteLater()

    def _acknowledge(self) -> None:
        matter, workspace = self.matter, self._workspace
        allowed = matter and supervisor_allows(self, workspace.settings)
        if matter and allowed and AcknowledgeDialog(self, workspace, matter).ask():
            workspace.records_changed.emit()

    def _reopen(self) -> None:
        matter, workspace = self.matter, self._workspace
        if matter and (alarm := matter.alarm) and supervisor_allows(self, workspace.settings):
            store, author = workspace.store, workspace.author()
            self.writer.start(
                lambda _: Acknowledgements(store, matter.part_number).add(
                    author, alarm.subject, reopened=True
                ),
                lambda _: workspace.records_changed.emit(),
            )
