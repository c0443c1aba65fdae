"""This is what the window may use of this package, for the diagram's geometry."""

from oppmaint_core.workflows.diagram import placing
from oppmaint_core.workflows.diagram.geometry import (
    BOX_HEIGHT,
    BOX_WIDTH,
    USUAL_BOX,
    BoxSize,
    Frame,
    Layout,
    Point,
    straight_line,
)
from oppmaint_core.workflows.diagram.layout import Node, lay_out, lay_out_nodes
from oppmaint_core.workflows.diagram.shortlist import is_crowded, refilled

__all__ = [
    "BOX_HEIGHT",
    "BOX_WIDTH",
    "USUAL_BOX",
    "BoxSize",
    "Frame",
    "Layout",
    "Node",
    "Point",
    "is_crowded",
    "lay_out",
    "lay_out_nodes",
    "placing",
    "refilled",
    "straight_line",
]
