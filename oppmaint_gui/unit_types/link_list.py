"""The list in which to tick what comes out before the current component."""

from PySide6.QtCore import Qt, Signal

from oppmaint_core.i18n import tr
from oppmaint_core.model.api import Component, UnitType
from oppmaint_core.workflows.editor.api import linked_pieces
from oppmaint_gui.unit_types.looks import with_quantity
from oppmaint_gui.widgets.check_table import CheckTable, tick


class LinkList(CheckTable):
    """A ticked component with a quantity opens into its pieces, so that a link can name just one."""

    # Takes the id of the component or piece that comes out first, and then that of the current component.
    link_toggled = Signal(str, str)

    def __init__(self) -> None:
        super().__init__(tr("What comes out first"), ("", ""), ticks=[0], stretch=1)
        self.setFixedWidth(290)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.least_widths[0] = 30
        self._current = ""
        self._names: list[str] = []
        self.toggled.connect(self._tick)

    def show_links(self, unit_type: UnitType, current: Component) -> None:
        same_component, at = current.id == self._current, self.currentIndex().row()
        self._current, self._names, rows = current.id, [], []
        for other in unit_type.components:
            if other.id == current.id:
                continue
            linked = linked_pieces(current.remove_first, other)
            self._names.append(other.id)
            rows.append((tick(bool(linked)), with_quantity(other)))
            for number, piece in enumerate(other.piece_ids, 1) if linked and other.quantity > 1 else ():
                self._names.append(piece)
                rows.append((tick(piece in linked), f"      {other.mark(number)}"))
        self.set_rows(rows, ("", tr("Out before the selected part")))
        if same_component and rows and at >= 0:
            self.selectRow(min(at, len(rows) - 1))

    def _tick(self, row: int) -> None:
        self.link_toggled.emit(self._names[row], self._current)
