"""The tables of a few units that can be followed by hand, and their cuts in time."""

import numpy as np
import pytest

from oppmaint_core.analysis.fitting.history.reading import history_of
from oppmaint_core.analysis.fitting.history.tables import AgeBasis
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.units.timeline import build_timeline
from oppmaint_core.model.lifetimes.families import Exponential
from tests.centres import type_of
from tests.drives import generator
from tests.workshop import DRIVE, OFFICE, on

RUNNING = Stay(on(0), on(1000), open=True)


def history(*units, unit_type=DRIVE):
    def records(facts):
        return [(STAY if isinstance(f, Stay) else REPAIR).record(OFFICE, "X", "A", f) for f in facts]

    return history_of(unit_type, [build_timeline(unit_type, records(facts)) for facts in units])


def test_a_cut_in_time_keeps_nothing_of_what_followed():
    facts = Stay(on(0), on(100)), Repair(on(100), ("BOARD",)), Stay(on(200), on(600), days=200)
    cut = history([*facts, Repair(on(600), ("BOARD",))]).known_on(on(300).toordinal())
    stays, boards = cut.stays, cut.lives.rows(cut.lives.component == 2)
    assert (stays.length.tolist(), stays.open.tolist()) == ([100, 50], [False, True])
    assert stays.last_day.tolist() == [on(100).toordinal(), on(300).toordinal()]
    assert (boards.ended_at.tolist(), boards.failed.tolist()) == ([100, 150], [True, False])
    assert (cut.visits.clock.tolist(), cut.last_seen.tolist()) == ([100], [100])
    assert len(cut.until(np.array([100.0])).visits) == 1


def test_a_unit_that_is_not_opened_yet_has_a_fault_as_often_as_the_others():
    repairs = [Repair(on(n), ("BOARD",)) for n in (100, 200, 300)] + [Repair(on(400), finding="no fault")]
    found = history([RUNNING, *repairs], [Stay(on(0), on(880))], [Stay(on(0), on(879))])
    assert (found.visits.faulty.tolist(), found.visits.unit[-1]) == ([1, 1, 1, 0, 0.75], 1)
    assert found.last_seen.tolist() == [400, 880, 879]


def test_the_history_is_known_as_far_as_the_units_in_service_are():
    closed = [[Stay(on(0), on(day))] for day in (100, 200)]
    assert history([RUNNING], *closed).known_until == on(1000).toordinal()
    assert history(*closed).known_until == on(200).toordinal()


def test_a_return_before_failures_were_watched_does_not_count():
    late = Stay(on(0), on(1000), open=True, watched_from=on(200))
    assert history([late, *(Repair(on(n), ("BOARD",)) for n in (200, 201))]).returns.tolist() == [0, 1]


@pytest.mark.parametrize(("days", "came_back"), [(179, 0), (180, 1)])
def test_a_return_on_the_last_day_of_the_period_is_within_it(days, came_back):
    found = history([RUNNING, Repair(on(100), ("BOARD",)), Repair(on(280), ("BOARD",))])
    assert found.came_back(np.array([0]), days, found.visits.faulty) == [came_back]


def test_a_visit_is_corrective_if_it_replaced_what_had_failed_and_no_more():
    repairs = Repair(on(100), ("INV#1",)), Repair(on(200), ("FAN",), ("CAP#1",)), Repair(on(300), step=1)
    assert history([RUNNING, *repairs], unit_type=generator()).visits.corrective.tolist() == [
        True,
        False,
        False,
    ]


def test_all_the_pieces_that_failed_count_unless_they_are_a_matched_set():
    assert history([RUNNING, Repair(on(100), ("CAP",) * 4)]).lives.failed.sum() == 4


def test_a_life_has_its_lot_and_says_how_well_its_age_is_known():
    guessed = Stay(on(0), on(100), days=90, step=1, estimated=True)
    found = history([guessed, Repair(on(100), ("BOARD",), step=1, lots={"BOARD": "L7"})])
    boards = found.lives.rows(found.lives.component == 2)
    assert boards.age.tolist() == [AgeBasis.ESTIMATED, AgeBasis.KNOWN]
    assert [found.labels[lot] for lot in boards.lot] == ["", "L7"]


def test_the_failure_of_a_spare_is_no_return_by_wear():
    life, spare = Exponential(mean=900), [{"components": ["C0"], "needed": 1}]
    repairs = Repair(on(100), ("C0#1",)), Repair(on(200), ("C1",)), Repair(on(300), finding="other fault")
    found = history([RUNNING, *repairs], unit_type=type_of(life, life, quantities=[2, 1], redundancy=spare))
    visits = found.in_series().visits
    assert (visits.faulty.tolist(), visits.failed.sum(), visits.suspected.sum()) == ([0, 1, 1], 1, 1)
