"""The parts of a bill of materials, to tick and to complete before they become components."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.api import number_text
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.api import UnitType
from oppmaint_core.workflows.setup.api import Bill, BillPart, component_id, with_typed
from oppmaint_gui.widgets.basics import column, label
from oppmaint_gui.widgets.check_table import CheckTable, tick
from oppmaint_gui.widgets.table import Cell, LazyRows, Row

_HEADERS = (N_("Use"), N_("Part number"), N_("Name"), N_("Qty"), N_("Price"), N_("Hours"), N_("Remark"))
# The figure that each column holds, by the column's index.
_TYPED = {3: "quantity", 4: "cost", 5: "hours"}
_REMARK_COLUMN = len(_HEADERS) - 1


class PartsTable(QWidget):
    # Takes what is wrong with a typed figure, or nothing once one is taken.
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.bill = Bill([], "", [])
        self._unit_type: UnitType | None = None
        self._known: set[str] = set()
        self.table = CheckTable(
            tr("Parts of the bill"),
            [tr(each) for each in _HEADERS],
            ticks=[0],
            editable=_TYPED,
            numeric=_TYPED,
            stretch=_REMARK_COLUMN,
        )
        self.table.toggled.connect(self._toggle)
        self.table.typed.connect(self._typed)
        self.table.row_selected.connect(self._show_notes)
        self.notes = label(role="muted", wrap=True)
        self.notes.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setLayout(column((self.table, 1), self.notes, spacing=4))

    def show_bill(self, bill: Bill, unit_type: UnitType | None = None) -> None:
        """Show the parts. Those that `unit_type` has already keep whatever the bill leaves out."""
        self.bill, self._unit_type = bill._replace(parts=list(bill.parts)), unit_type
        self._known = set(unit_type.ids if unit_type else ())
        self._fill()
        self._show_notes(-1)

    def _fill(self) -> None:
        parts = list(self.bill.parts)
        self.table.set_rows(LazyRows(len(parts), lambda at: self._row(parts[at])))

    def _row(self, part: BillPart) -> Row:
        if not part.included:
            blanks = Cell(""), Cell(""), Cell("")
        elif self._unit_type and component_id(part, self._unit_type) in self._known:
            blanks = (same := Cell(tr("as it is"))), same, same
        else:
            blanks = Cell("1"), Cell(tr("missing"), "error"), Cell(tr("assumed"), "warning")
        figures = (
            blank if value is None else Cell(_shown(key, value), typed=number_text(value))
            for key, value, blank in zip(
                _TYPED.values(), (part.quantity, part.cost, part.hours), blanks, strict=True
            )
        )
        names = (Cell(text, struck=not part.included) for text in (part.code, part.name))
        return tick(part.included), *names, *figures, part.remark

    def _show_notes(self, row: int) -> None:
        remark = self.bill.parts[row].remark if row >= 0 else ""
        self.notes.setText(" ".join([remark] if remark else self.bill.notes))

    def _toggle(self, row: int) -> None:
        part = self.bill.parts[row]
        self.bill.parts[row] = replace(part, included=not part.included)
        self._fill()

    def _typed(self, row: int, place: int, text: str) -> None:
        try:
            self.bill.parts[row] = with_typed(self.bill.parts[row], _TYPED[place], text)
        except InputError as error:
            self.refused.emit(str(error))
        else:
            self.refused.emit("")
            self._fill()


def _shown(key: str, value: float) -> str:
    if key == "cost" and round(value, 2) == value:
        return fmt.number(value, 2)
    return fmt.plain_number(fmt.rounded(value, 3 if key == "hours" else 6))
