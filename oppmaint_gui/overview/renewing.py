"""Keeps the overview, and what the bench shows of alarms and hints, up to date in the background."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from oppmaint_core.history.api import Revision
from oppmaint_core.progress import Progress
from oppmaint_core.workflows.overview.api import (
    is_in_use,
    outdated_types,
    renew_alarms_and_states,
    renew_figures,
    renew_for_the_bench,
)
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class Renewer(QObject):
    """One renewer serves a workspace. It takes a job for each type, so that results show as they come."""

    # Something has been worked out, or the list of outdated types has changed.
    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._store, self.worker = workspace.store, Worker(self)
        self._waiting: list[Revision] = []
        # The part numbers of the types that are known to be out of date.
        self.outdated: frozenset[str] = frozenset()
        self._has_type_in_hand = self._asked_again = False
        # How far the records went when everything was last found to be up to date.
        self._seen_position: int | None = None
        # One type that cannot be worked out must not hold up the others.
        self.worker.failed.connect(self._take_next)

    @classmethod
    def of(cls, workspace: Workspace) -> "Renewer":
        return workspace.findChild(cls) or cls(workspace)

    def renew(self) -> None:
        """Renew the figures of each type that has changed. A type that is in hand is finished first."""
        self._has_type_in_hand = self._asked_again = self._has_type_in_hand and self.worker.busy
        if not self._asked_again:
            self.worker.start(partial(outdated_types, self._store), self._begin)

    def renew_unasked(self) -> None:
        """Renew as much as this PC shows. Most benches never open the overview."""
        store = self._store

        def work(progress: Progress) -> list[Revision]:
            if (position := store.position()) == self._seen_position:
                return []
            if is_in_use(store):
                outdated = outdated_types(store, progress)
            else:
                outdated = []
                renew_for_the_bench(store, progress)
            self._seen_position = None if outdated else position
            return outdated

        if not self.worker.busy:
            self._has_type_in_hand = False
            self.worker.start(work, self._begin)

    def _begin(self, outdated: list[Revision]) -> None:
        self._waiting, self.outdated = [*outdated], frozenset(each.record.part_number for each in outdated)
        if outdated:
            self.worker.start(
                partial(renew_alarms_and_states, self._store, outdated), lambda _: self._take_next()
            )
        self.changed.emit()

    def _take_next(self) -> None:
        if self._asked_again:
            self.renew()
        elif self._waiting:
            revision, self._has_type_in_hand = self._waiting.pop(0), True
            self.worker.start(partial(renew_figures, self._store, revision), lambda _: self._finish(revision))
        self.changed.emit()

    def _finish(self, revision: Revision) -> None:
        self.outdated -= {revision.record.part_number}
        self._take_next()
