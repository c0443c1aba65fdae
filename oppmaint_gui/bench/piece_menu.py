"""All that can be done to a piece, or to all of a component's pieces."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from oppmaint_core.workflows.bench.api import MARK_LABELS, Mark, Worksheet
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.entry_dialogs import UsedSpareDialog
from oppmaint_gui.widgets.basics import literal

_MOST_SWAPS = 8


class PieceMenu(QMenu):
    def __init__(
        self,
        parent: QWidget,
        bench: BenchController,
        sheet: Worksheet,
        pieces: Sequence[str],
        edit_age: Callable[[], object],
    ) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._owner, self._bench, self._sheet, self._pieces = parent, bench, sheet, pieces
        piece = sheet.known_unit.pieces[pieces[0]]
        single = len(pieces) == 1
        self._title = piece.label if single else f"{piece.component.label}, all {len(pieces)}"
        self.addAction(literal(self._title)).setEnabled(False)
        self._add_mark("failed", pieces)
        if single:
            self._add_mark("mended", pieces)
        self.addAction("Fit a used spare…", self._ask_used_spare)
        self.addSeparator()
        self.addAction("Enter the age…", edit_age)
        self._add_mark("estimated", pieces)
        if single:
            self._add_swaps(piece.id, piece.component.piece_ids)
        if assumed := {name: name for name in piece.component.piece_ids if sheet.ages[name].position_assumed}:
            self.addAction("The positions are right", partial(self._place, assumed))
        self.addSeparator()
        self._add_mark("must_replace", pieces)
        self._add_mark("out_of_stock", piece.component.piece_ids)
        if single and (decision := bench.planner.decision) and piece.id not in sheet.visit.failed:
            change = "keep it" if piece.id in decision.chosen.replace else "replace it"
            self.addAction(f"Change the plan: {change}", partial(bench.reverse_choice, piece.id))
        # The menu speaks of this unit, so it must not outlast it.
        bench.leaving.connect(self.close)

    def _add_mark(self, mark: Mark, pieces: Sequence[str]) -> None:
        marked = self._sheet.visit.marked(mark).issuperset(pieces)
        action = self.addAction(
            MARK_LABELS[mark],
            lambda: self._bench.edit(lambda visit: visit.with_mark(mark, pieces, on=not marked)),
        )
        action.setCheckable(True)
        action.setChecked(marked)

    def _add_swaps(self, piece: str, siblings: Sequence[str]) -> None:
        """Let the technician put right a position that the records only assume."""
        sheet, age = self._sheet, self._sheet.ages[piece]
        others = [name for name in siblings if sheet.ages[name].days not in (None, age.days)]
        for other in others[:_MOST_SWAPS] if age.days is not None else ():
            text = f"Swap its age with #{sheet.known_unit.pieces[other].number}"
            self.addAction(text, partial(self._place, {piece: other, other: piece}))

    def _place(self, holders: Mapping[str, str]) -> None:
        self._bench.edit(lambda _: self._sheet.with_positions(holders))

    def _ask_used_spare(self) -> None:
        # This menu is deleted while the dialog is open.
        bench, pieces = self._bench, self._pieces
        dialog = UsedSpareDialog(self._owner, self._title, self._sheet.visit.used_ages.get(pieces[0], ""))
        if dialog.ask():
            bench.edit(lambda visit: visit.with_used_spare(pieces, dialog.age.text()))
