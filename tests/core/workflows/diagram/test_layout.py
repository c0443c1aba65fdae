from itertools import combinations, pairwise

from hypothesis import given
from hypothesis import strategies as st

from oppmaint_core.formats.forms.policy_entry import STARTING_POLICY
from oppmaint_core.model.lifetimes.families import Exponential
from oppmaint_core.model.unit_type import Component, UnitType
from oppmaint_core.workflows.diagram.geometry import BOX_HEIGHT, BOX_WIDTH
from oppmaint_core.workflows.diagram.layout import Node, lay_out, lay_out_nodes


def linked_type(links, positions=None):
    components = [
        Component(
            id=f"P{n}",
            cost=1,
            disassembly_hours=1,
            remove_first=[f"P{first}" for first in earlier if first < n],
            lifetime=Exponential(mean=100),
            position=(positions or {}).get(n),
        )
        for n, earlier in enumerate(links)
    ]
    return UnitType(part_number="T", policy=STARTING_POLICY, components=components)


@given(st.lists(st.sets(st.integers(0, 20), max_size=3), min_size=1, max_size=30))
def test_boxes_never_overlap_and_arrows_run_rightward_clear_of_them(links):
    unit_type = linked_type(links)
    layout = lay_out(unit_type)
    for (x, y), (other_x, other_y) in combinations(layout.centres.values(), 2):
        assert abs(x - other_x) >= BOX_WIDTH or abs(y - other_y) >= BOX_HEIGHT
    assert len(layout.arrows) == sum(len(component.remove_first) for component in unit_type.components)
    for arrow in layout.arrows:
        for (x, y), (next_x, next_y) in pairwise(arrow.points):
            assert next_x > x
            middle_x, middle_y = (x + next_x) / 2, (y + next_y) / 2
            for box_x, box_y in layout.centres.values():
                assert abs(middle_x - box_x) >= BOX_WIDTH / 2 or abs(middle_y - box_y) >= BOX_HEIGHT / 2


def test_placed_boxes_stay_put_and_arrows_end_at_their_edges():
    layout = lay_out(linked_type([(), (0,)], {0: (0, 0), 1: (0, 200)}))
    assert layout.centres == {"P0": (0, 0), "P1": (0, 200)}
    assert layout.arrows[0].points == ((0, BOX_HEIGHT / 2), (0, 200 - BOX_HEIGHT / 2))


@given(
    st.lists(st.tuples(st.sets(st.integers(0, 12), max_size=2), st.integers(0, 25)), min_size=1, max_size=16)
)
def test_a_frame_holds_exactly_the_parts_of_its_assembly(parts):
    # Assemblies come later in the list than their parts, so links between them may run either way.
    nodes = tuple(
        Node(
            f"P{n}",
            tuple(f"P{first}" for first in after if first < n),
            f"P{holder}" if n < holder < len(parts) else None,
        )
        for n, (after, holder) in enumerate(parts)
    )
    layout, holders = lay_out_nodes(nodes), {node.id: node.inside for node in nodes}
    assert layout.frames.keys() == set(holders.values()) - {None}
    for (x, y), (other_x, other_y) in combinations(layout.centres.values(), 2):
        assert abs(x - other_x) >= BOX_WIDTH or abs(y - other_y) >= BOX_HEIGHT
    for name, (x, y) in layout.centres.items():
        around, holder = set(), name
        while holder:
            around, holder = around | {holder}, holders[holder]
        for assembly, (left, top, right, bottom) in layout.frames.items():
            touches = (
                left - BOX_WIDTH / 2 < x < right + BOX_WIDTH / 2
                and top - BOX_HEIGHT / 2 < y < bottom + BOX_HEIGHT / 2
            )
            assert touches == (assembly in around)
    assert len(layout.arrows) == sum(len(node.after) for node in nodes)
