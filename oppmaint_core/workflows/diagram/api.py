"""This is what the window may use of this package, for the diagram's geometry."""

from oppmaint_core.workflows.diagram import placing
from oppmaint_core.workflows.diagram.layout import (
    BOX_HEIGHT,
    BOX_WIDTH,
    USUAL_BOX,
    BoxSize,
    Layout,
    Point,
    lay_out,
    straight_line,
)
from oppmaint_core.workflows.diagram.shortlist import is_crowded, refilled

__all__ = [
    "BOX_HEIGHT",
    "BOX_WIDTH",
    "USUAL_BOX",
    "BoxSize",
    "Layout",
    "Point",
    "is_crowded",
    "lay_out",
    "placing",
    "refilled",
    "straight_line",
]
