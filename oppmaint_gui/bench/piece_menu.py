"""All that can be done to a piece, or to all of a component's pieces."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from oppmaint_core.i18n import tr
from oppmaint_core.model.api import describe_pieces
from oppmaint_core.workflows.bench.api import Mark, Worksheet
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.controls import add_heading
from oppmaint_gui.bench.entry_dialogs import AgeDialog, UsedPartDialog
from oppmaint_gui.widgets.basics import literal

_MOST_SWAPS = 8


class PieceMenu(QMenu):
    def __init__(
        self, parent: QWidget, bench: BenchController, sheet: Worksheet, pieces: Sequence[str]
    ) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._bench, self._sheet, self._pieces = bench, sheet, pieces
        piece, is_single = sheet.known_unit.pieces[pieces[0]], len(pieces) == 1
        (title,) = describe_pieces(sheet.unit_type, pieces)
        add_heading(self, title)
        self._add_mark("failed", tr("Failed"))
        if is_single:
            self._add_mark("mended", tr("Failed, and mended in place"))
        self.addSeparator()
        if is_single and (decision := bench.decision) and piece.id not in sheet.visit.failed:
            change = tr("Keep it") if piece.id in decision.chosen.replace else tr("Replace it too")
            self.addAction(change, partial(bench.reverse_choice, piece.id))
        if not sheet.visit.failed.issuperset(pieces):
            self._add_mark("must_replace", tr("Works, but must be replaced"))
        # This menu is deleted while a dialog is open, so the dialogs do not depend on it.
        self.addAction(tr("Fit a used part…"), partial(_ask_used_part, parent, bench, sheet, pieces, title))
        is_out = sheet.known_unit.stock.get(piece.component.id, piece.id in sheet.out_of_stock)
        self._add_switch(
            tr("Out of stock"), is_out, partial(bench.set_stock, [piece.component.id], out=not is_out)
        )
        self.addSeparator()
        self.addAction(tr("Enter the age…"), partial(_ask_age, parent, bench, sheet, pieces, title))
        if is_single:
            self._add_swaps(piece.id, piece.component.piece_ids)
        if assumed := {name: name for name in piece.component.piece_ids if sheet.ages[name].position_assumed}:
            self.addAction(
                tr("I checked the date codes: these ages are right"), partial(self._place, assumed)
            )
        bench.leaving.connect(self.close)

    def _add_switch(self, text: str, is_on: bool, switch: Callable[[], None]) -> None:
        action = self.addAction(text, switch)
        action.setCheckable(True)
        action.setChecked(is_on)

    def _add_mark(self, mark: Mark, text: str) -> None:
        bench, pieces = self._bench, self._pieces
        is_on = self._sheet.visit.marked(mark).issuperset(pieces)
        self._add_switch(
            text, is_on, lambda: bench.edit(lambda visit: visit.with_mark(mark, pieces, on=not is_on))
        )

    def _add_swaps(self, piece: str, siblings: Sequence[str]) -> None:
        """Let the technician put right a position that the records only assume."""
        sheet, age = self._sheet, self._sheet.ages[piece]
        others = [name for name in siblings if sheet.ages[name].days not in (None, age.days)]
        for other in others[:_MOST_SWAPS] if age.days is not None else ():
            text = tr("Swap its age with {piece}", piece=literal(sheet.known_unit.pieces[other].mark))
            self.addAction(text, partial(self._place, {piece: other, other: piece}))

    def _place(self, holders: Mapping[str, str]) -> None:
        self._bench.edit(lambda _: self._sheet.with_positions(holders))


def _ask_age(
    parent: QWidget, bench: BenchController, sheet: Worksheet, pieces: Sequence[str], title: str
) -> None:
    if (dialog := AgeDialog(parent, title, sheet.typed_age(pieces))).ask():
        bench.type_age(pieces, dialog.age.text())


def _ask_used_part(
    parent: QWidget, bench: BenchController, sheet: Worksheet, pieces: Sequence[str], title: str
) -> None:
    if (dialog := UsedPartDialog(parent, title, sheet, pieces[0])).ask():
        bench.edit(lambda visit: visit.with_used_spare(pieces, *dialog.age_and_price()))
