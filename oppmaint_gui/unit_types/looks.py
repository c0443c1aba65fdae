"""How a type's components read in the table and on the diagram."""

from PySide6.QtGui import QImage

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.wording import redundancy_tags
from oppmaint_core.analysis.fitting.api import tenth_text
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.api import Component, UnitType, pieces_of
from oppmaint_core.model.lifetimes.api import kind_of, source_of
from oppmaint_core.workflows.editor.api import FIELD_LABELS
from oppmaint_gui.diagram.painting import BoxLook
from oppmaint_gui.diagram.view import DiagramView
from oppmaint_gui.widgets.table import Cell, LazyRows, Row, TableView

_COMES_OUT_FIRST = N_("Comes out first")
_HEADERS = (
    N_("Component"),
    FIELD_LABELS["id"],
    FIELD_LABELS["quantity"],
    N_("Price of one"),
    FIELD_LABELS["access_cost"],
    N_("Time to take out"),
    N_("1 in 10 fails by"),
    FIELD_LABELS["lifetime"],
    _COMES_OUT_FIRST,
)

_ACCESS_COLUMN = _HEADERS.index(FIELD_LABELS["access_cost"])


class ComponentsTable(TableView):
    """Lists a type's components. Its selected row and the diagram's current box follow each other."""

    def __init__(self, diagram: DiagramView) -> None:
        super().__init__(tr("Components"), [tr(header) for header in _HEADERS], numeric=(2, 3, 4, 5, 6))
        self.whole_columns = [0]
        # The diagram shows what comes out first, too.
        self.spare_columns = [_HEADERS.index(title) for title in (_COMES_OUT_FIRST, FIELD_LABELS["id"])]
        self._diagram = diagram
        self._ids: tuple[str, ...] = ()
        self.row_selected.connect(self._point_diagram)
        diagram.current_changed.connect(self._follow_diagram)

    def show_type(self, unit_type: UnitType) -> None:
        self._ids, components = unit_type.ids, unit_type.components
        labels = {piece.id: piece.label for piece in pieces_of(unit_type)}
        labels |= {component.id: component.label for component in components}
        self.setColumnHidden(_ACCESS_COLUMN, not any(component.access_cost for component in components))
        self.set_rows(LazyRows(len(components), lambda at: _row(components[at], unit_type.currency, labels)))
        self._follow_diagram(self._diagram.current)

    def _point_diagram(self, row: int) -> None:
        if self._ids[row] in self._diagram.boxes:
            self._diagram.set_current(self._ids[row])

    def _follow_diagram(self, name: str) -> None:
        if name in self._ids:
            self.setCurrentIndex(self.text_model.index(self._ids.index(name), 0))
        else:
            self.selectionModel().clear()


def _row(component: Component, currency: str, labels: dict[str, str]) -> Row:
    former, source = component.former_ids, component.lifetime_source
    hours = fmt.hours(component.disassembly_hours)
    lifetime = source_of(source, component.learning)
    if component.never_fails:
        lifetime = tr("Through its parts")
    elif source in ("given", "assumed"):
        lifetime += f": {kind_of(component.lifetime)}"
    matched = component.replace_together and component.quantity > 1
    return (
        component.label,
        Cell(component.id, tip=tr("Formerly {ids}", ids=fmt.listing(former)) if former else ""),
        Cell(
            tr("set of {count}", count=component.quantity) if matched else str(component.quantity),
            tip=", ".join(component.positions),
        ),
        fmt.money(component.cost, currency, 2),
        fmt.money(component.access_cost, currency, 2) if component.access_cost else "",
        Cell(tr("{time}, assumed", time=hours), "warning") if component.hours_source == "assumed" else hours,
        "–" if component.never_fails else tenth_text(component, with_range=False),
        Cell(lifetime, "warning" if component.is_guess else None),
        ", ".join(labels[first] for first in component.remove_first),
    )


def with_quantity(component: Component) -> str:
    return f"{component.label} ×\u00a0{component.quantity}" if component.quantity > 1 else component.label


def draw_type(diagram: DiagramView, unit_type: UnitType, picture: QImage | None, *, refit: bool) -> None:
    diagram.show_type(unit_type, picture, refit=refit)
    diagram.set_looks(_box_looks(unit_type))
    if picture:
        diagram.light_paths(set(unit_type.ids))  # faint arrows are lost on a photo


def _box_looks(unit_type: UnitType) -> dict[str, BoxLook]:
    tags = redundancy_tags(unit_type)
    return {
        c.id: BoxLook(
            with_quantity(c),
            status=fmt.money(c.cost, unit_type.currency, 2 if c.cost % 1 else 0),
            detail=fmt.hours(c.disassembly_hours)
            if c.disassembly_hours < 1
            else tr("{hours} h", hours=fmt.plain_number(fmt.rounded(c.disassembly_hours, 3))),
            tag=tags.get(c.id, ""),
        )
        for c in unit_type.components
    }


def image_of(picture: bytes | None) -> QImage | None:
    return QImage.fromData(picture) if picture else None
