"""A unit type while it is being edited, with undo and redo."""

from typing import NamedTuple

from oppmaint_core.model.lineage import without_stale_check
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.workflows.diagram.placing import all_or_none_placed


class _Step(NamedTuple):
    # What was done to reach it, such as "Remove Fan".
    action: str
    unit_type: UnitType


class Draft:
    """Keeps every state that the type has had. Types are immutable, so undoing only steps back."""

    def __init__(self, start: UnitType, saved: UnitType | None) -> None:
        """`saved` is the stored revision, or None for a type that was never saved."""
        self.saved = saved
        self._done, self._undone = [_Step("", start)], list[_Step]()

    @property
    def unit_type(self) -> UnitType:
        return self._done[-1].unit_type

    @property
    def to_save(self) -> UnitType:
        return without_stale_check(self.saved, self.unit_type) if self.saved else self.unit_type

    @property
    def unsaved(self) -> bool:
        return self.unit_type != self.saved

    @property
    def undo_action(self) -> str:
        """Name the edit that would be undone. The text is empty when there is none."""
        return self._done[-1].action

    @property
    def redo_action(self) -> str:
        return self._undone[-1].action if self._undone else ""

    def apply(self, action: str, unit_type: UnitType) -> None:
        if unit_type != self.unit_type:
            self._done.append(_Step(action, all_or_none_placed(unit_type)))
            self._undone.clear()

    def undo(self) -> None:
        if self.undo_action:
            self._undone.append(self._done.pop())

    def redo(self) -> None:
        if self._undone:
            self._done.append(self._undone.pop())
