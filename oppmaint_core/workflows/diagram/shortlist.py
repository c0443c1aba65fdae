"""Showing only what matters of a unit that is too large to read as a whole."""

from collections.abc import Sequence

from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.workflows.diagram.geometry import BoxSize
from oppmaint_core.workflows.diagram.layout import lay_out

# The room for the diagram on a 1366x768 display, and the zoom under which its names cannot be read.
_USUAL_WIDTH, _USUAL_HEIGHT, _LEAST_ZOOM = 800, 520, 0.5


def is_crowded(unit_type: UnitType, box: BoxSize, aspect: float) -> bool:
    """Tell whether the whole diagram would be too small to read."""
    width, height = _USUAL_WIDTH / _LEAST_ZOOM, _USUAL_HEIGHT / _LEAST_ZOOM
    if len(unit_type.components) * box.column * box.row > width * height:
        return True  # known without the slow layout
    left, top, right, bottom = lay_out(unit_type, aspect, box).bounds
    return right - left > width or bottom - top > height


def refilled(shown: Sequence[str], wanted: Sequence[str]) -> list[str]:
    """List `wanted` so that those already shown keep their places, and no box jumps from under the mouse."""
    staying = [name if name in wanted else "" for name in shown[: len(wanted)]]
    newcomers = iter([name for name in wanted if name not in staying])
    return [name or next(newcomers) for name in staying] + list(newcomers)
