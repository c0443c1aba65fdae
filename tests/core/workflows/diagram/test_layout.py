from itertools import combinations, pairwise

from hypothesis import given
from hypothesis import strategies as st

from oppmaint_core.formats.forms.policy_entry import STARTING_POLICY
from oppmaint_core.model.lifetimes.families import Exponential
from oppmaint_core.model.unit_type import Component, UnitType
from oppmaint_core.workflows.diagram.layout import BOX_HEIGHT, BOX_WIDTH, lay_out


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
