"""Trying other policy figures on this unit."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QScrollArea

from oppmaint_core.errors import InputError
from oppmaint_core.i18n import tr
from oppmaint_core.model.api import Policy
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.widgets.basics import button, column, label, panel, row
from oppmaint_gui.widgets.policy_form import PolicyForm

_TYPING_PAUSE_MS = 350


class PolicyTab(QScrollArea):
    def __init__(self, bench: BenchController) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._bench = bench
        # What the fields stand for; None while they are being typed into or cannot be read.
        self._shown: Policy | None = None
        self._typing = False
        self.form = PolicyForm()
        self.reset_button = button(tr("Back to the type's policy"), self._reset)
        note = label(tr("Changes here apply to this unit only."), "muted", wrap=True)
        self.setWidget(panel(column(self.form, row((note, 1), self.reset_button), None, margin=6)))
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._apply)
        self.form.edited.connect(self._edited)
        bench.leaving.connect(self._forget_typing)
        bench.changed.connect(self._refresh)

    def _refresh(self) -> None:
        if not (sheet := self._bench.sheet):
            return
        if self._typing and self._bench.planner.decision:
            # Another entry changed meanwhile; the plan must still wait for these fields.
            self._edited()
        elif not self._typing and sheet.unit_type.policy != self._shown:
            self._shown = sheet.unit_type.policy
            self.form.set_policy(self._shown)
        self.reset_button.setEnabled(self._typing or bool(sheet.changed_policy()))

    def _edited(self) -> None:
        self._typing, self._shown = True, None
        self.reset_button.setEnabled(True)
        self._bench.planner.withdraw()
        self._pause.start()

    def _forget_typing(self) -> None:
        self._pause.stop()
        self._typing = False

    def _apply(self) -> None:
        try:
            policy = self.form.policy()
        except InputError as error:
            self._bench.planner.hold(str(error))
            return
        self._typing, self._shown = False, policy
        standard = self._bench.sheet and self._bench.sheet.known_unit.unit_type.policy
        self._bench.edit(lambda visit: visit.changed(policy=None if policy == standard else policy))

    def _reset(self) -> None:
        self._forget_typing()
        self._bench.edit(lambda visit: visit.changed(policy=None))
