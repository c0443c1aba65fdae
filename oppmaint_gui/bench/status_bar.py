"""The row under the diagram: the job, the last time in service, and the search while it runs."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.entry_dialogs import JobDialog
from oppmaint_gui.widgets.basics import ElidedLabel, button, literal, panel, row

_LONGEST_CAPTION = 22


class StatusBar(QWidget):
    def __init__(self, bench: BenchController, change_time: Callable[[], None], progress: QWidget) -> None:
        super().__init__()
        self._bench = bench
        self.job_button = button("", self.ask_job, tip="Job or RMA number, the repair's date, and notes")
        self.time_text = ElidedLabel(role="muted")
        self.change_button = button("Change", change_time, tip="Change the last time in service")
        self._time = panel(row(self.time_text, self.change_button))
        self.setLayout(row(self.job_button, self._time, None, progress))
        bench.sheet_changed.connect(self._refresh)

    def _refresh(self) -> None:
        if not (sheet := self._bench.sheet):
            return
        visit = sheet.visit
        job = visit.job if len(visit.job) <= _LONGEST_CAPTION else f"…{visit.job[-_LONGEST_CAPTION:]}"
        dated = f"dated {visit.day}" if visit.day else ""
        facts = f"&Job {literal(job)}".strip(), dated, "notes" if visit.notes else ""
        self.job_button.setText(", ".join(filter(None, facts)) + "…")
        self.time_text.setText(f"Time in service: {sheet.last_stay_text()}")
        self._time.setVisible(bool(sheet.last_stay_text()))

    def ask_job(self) -> None:
        if self._bench.sheet and (dialog := JobDialog(self, self._bench.workspace, self._bench.sheet)).ask():
            self._bench.edit(dialog.fields.applied_to)
