"""How a type's components read in the table and on the diagram."""

from PySide6.QtGui import QImage

from oppmaint_core import formatting as fmt
from oppmaint_core.decision.wording import redundancy_tags
from oppmaint_core.editor.editing import FIELD_LABELS
from oppmaint_core.lifetimes.wear import SOURCE_LABELS, kind_of, life_text, mean_lives
from oppmaint_core.model.unit_type import UnitType
from oppmaint_gui.diagram.painting import BoxLook
from oppmaint_gui.diagram.view import DiagramView
from oppmaint_gui.widgets.table import Cell, TableView

_HEADERS = (
    "Component",
    FIELD_LABELS["id"],
    FIELD_LABELS["cost"],
    "Time to take out",
    "Mean life",
    FIELD_LABELS["lifetime"],
    "Source",
    "Comes out first",
)


class ComponentsTable(TableView):
    """Its selected row and the diagram's current box follow each other."""

    def __init__(self, diagram: DiagramView) -> None:
        super().__init__("Components", _HEADERS, numeric=(2, 3, 4), stretch=len(_HEADERS) - 1)
        self._diagram = diagram
        self._ids: tuple[str, ...] = ()
        self.row_selected.connect(self._point_diagram)
        diagram.current_changed.connect(self._follow_diagram)

    def show_type(self, unit_type: UnitType) -> None:
        self._ids, components = unit_type.ids, unit_type.by_id()
        means = mean_lives([component.lifetime for component in unit_type.components])
        self.set_rows(
            [
                (
                    c.label,
                    Cell(c.id, tip=f"Formerly {fmt.listing(c.former_ids)}" if c.former_ids else ""),
                    fmt.money(c.cost, unit_type.currency, 2),
                    fmt.hours(c.disassembly_hours),
                    life_text(mean),
                    kind_of(c.lifetime),
                    Cell(
                        SOURCE_LABELS[c.lifetime_source],
                        "warning" if c.lifetime_source == "assumed" else None,
                    ),
                    ", ".join(components[first].label for first in c.remove_first),
                )
                for c, mean in zip(unit_type.components, means, strict=True)
            ]
        )
        self._follow_diagram(self._diagram.current)

    def _point_diagram(self, row: int) -> None:
        if self._ids[row] in self._diagram.boxes:
            self._diagram.set_current(self._ids[row])

    def _follow_diagram(self, name: str) -> None:
        if name in self._ids:
            self.setCurrentIndex(self.text_model.index(self._ids.index(name), 0))
        else:
            self.selectionModel().clear()


def draw_type(diagram: DiagramView, unit_type: UnitType, picture: QImage | None, *, refit: bool) -> None:
    diagram.show_type(unit_type, picture, refit=refit)
    diagram.set_looks(_box_looks(unit_type))
    if picture:
        diagram.light_paths(set(unit_type.ids))  # faint arrows are lost on a photo


def _box_looks(unit_type: UnitType) -> dict[str, BoxLook]:
    tags = redundancy_tags(unit_type)
    return {
        c.id: BoxLook(
            c.label,
            status=fmt.money(c.cost, unit_type.currency, 2 if c.cost % 1 else 0),
            detail=fmt.hours(c.disassembly_hours)
            if c.disassembly_hours < 1
            else f"{c.disassembly_hours:.3g} h",
            tag=tags.get(c.id, ""),
        )
        for c in unit_type.components
    }


def image_of(picture: bytes | None) -> QImage | None:
    return QImage.fromData(picture) if picture else None
