"""How a bench's repair moves the stays around the logged visit that it belongs to."""

from dataclasses import replace

import pytest

from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.units.precedence import _before_visit, merge
from tests.core.history.units.test_same_visit import job, ran, recorded
from tests.workshop import on


def logged(start, end, **more):
    return recorded(Stay(on(start), on(end), **more))


@pytest.mark.parametrize(
    ("day", "shipped", "after", "spans"),
    [
        (95, 110, logged(110, 300), [(0, 95), (110, 300)]),
        (105, 110, logged(110, 300), [(0, 100), (110, 300)]),
        (115, 110, logged(110, 300), [(0, 100), (115, 300)]),
        (115, 100, logged(100, 300), [(0, 100), (115, 300)]),
        (115, 110, logged(110, 112), [(0, 100), (112, 112)]),
        (115, 110, logged(110, 112, open=True), [(0, 100), (115, 115)]),
        (115, 110, logged(112, 300), [(0, 100), (112, 300)]),
        (115, 110, logged(112, 300, estimated=True), [(0, 100), (115, 300)]),
    ],
)
def test_the_time_in_the_workshop_is_widened_to_the_day_on_the_bench(day, shipped, after, spans):
    repair = recorded(Repair(on(day), ("BOARD",), step=1, job="R1"))
    stays = merge([], [repair], [logged(0, 100), after], [job(100, shipped)]).stays
    assert [(stay.start, stay.end) for stay, _ in stays] == [(on(start), on(end)) for start, end in spans]


@pytest.mark.parametrize(
    ("step", "stay", "before", "start"),
    [
        (2, ran(110, 115, days=40), logged(60, 100), 60),
        (2, ran(110, 115, days=40), logged(60, 100, open=True), 110),
        (2, ran(110, 115, days=5), logged(60, 100), 110),
        (2, ran(110, 115, days=0), logged(60, 100), 110),
        (3, ran(110, 115, days=40), logged(60, 100), 110),
        (2, ran(110, 115, end_assumed=True), logged(60, 100), None),
        (2, ran(99, 115, end_assumed=True), logged(60, 100), 99),
        (0, ran(110, 115, end_assumed=True, step=0), logged(60, 100), 110),
    ],
)
def test_a_stay_after_the_unit_was_received_is_dropped_if_assumed_and_moved_if_too_long(
    step, stay, before, start
):
    kept = _before_visit([recorded(stay)], step, job(100, 110), [logged(0, 50), before])
    assert [each for each, _ in kept] == ([replace(stay, start=on(start))] if start else [])
