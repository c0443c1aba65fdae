"""The line above the diagram that tells what is special about this visit."""

from functools import partial

from PySide6.QtWidgets import QPushButton

from oppmaint_core.workflows.bench.api import Notice, notice_of
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button


class UnitNotice(Banner):
    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench = bench
        self._shown: Notice | None = None
        bench.sheet_changed.connect(self._refresh)

    def _refresh(self) -> None:
        sheet = self._bench.sheet
        notice = notice_of(sheet, self._bench.unrecorded) if sheet else None
        if notice == self._shown:
            return
        self._shown = notice
        if notice:
            self.say(notice.text, "warning" if notice.warns else "info", *self._buttons_of(notice))
        else:
            self.clear()

    def _buttons_of(self, notice: Notice) -> list[QPushButton]:
        if notice.reopens:
            return [button(notice.offer, partial(self._bench.reopen, notice.reopens))]
        if notice.offer:
            return [button(notice.offer, self._clear_out_of_stock)]
        return []

    def _clear_out_of_stock(self) -> None:
        self._bench.edit(lambda visit: visit.changed(out_of_stock=frozenset()))
