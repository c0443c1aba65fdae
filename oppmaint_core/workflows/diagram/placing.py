"""Placing a type's boxes by hand. Once one is placed all are, so that the others never jump."""

from collections.abc import Mapping

from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.workflows.diagram.geometry import BOX_HEIGHT, BOX_WIDTH, Point
from oppmaint_core.workflows.diagram.layout import lay_out

_GAP = 14
_SPARE_COLUMNS = 5


def _placed(unit_type: UnitType, positions: Mapping[str, Point]) -> UnitType:
    def rounded(name: str) -> Point | None:
        return (round(positions[name][0], 0), round(positions[name][1], 0)) if name in positions else None

    components = tuple(c.model_copy(update={"position": rounded(c.id)}) for c in unit_type.components)
    return unit_type.model_copy(update={"components": components})


def move_box(unit_type: UnitType, name: str, centre: Point) -> UnitType:
    return _placed(unit_type, {**lay_out(unit_type).centres, name: centre})


def arranged(unit_type: UnitType) -> UnitType:
    """Forget the positions given by hand, so that the boxes are laid out automatically again."""
    return all_or_none_placed(_placed(unit_type, {}))


def all_or_none_placed(unit_type: UnitType) -> UnitType:
    """Give every box a position if any has one, or if there is a picture. New ones go in rows below."""
    positions = {c.id: c.position for c in unit_type.components if c.position}
    if not (loose := [name for name in unit_type.ids if name not in positions]):
        return unit_type
    if positions:
        left, bottom = min(x for x, _ in positions.values()), max(y for _, y in positions.values())
        for number, name in enumerate(loose):
            down, across = divmod(number, _SPARE_COLUMNS)
            positions[name] = left + across * (BOX_WIDTH + _GAP), bottom + (down + 1) * (BOX_HEIGHT + _GAP)
    elif unit_type.picture:
        # A picture begins at the origin, where the automatic layout centres its first column.
        centres = lay_out(unit_type).centres
        positions = {name: (x + BOX_WIDTH / 2 + _GAP, y + _GAP) for name, (x, y) in centres.items()}
    return _placed(unit_type, positions)
