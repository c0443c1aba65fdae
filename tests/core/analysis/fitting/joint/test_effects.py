"""Each departure from the paper is found where it is there, and left out where it is not."""

from datetime import timedelta

import numpy as np
import pytest

from oppmaint_core.analysis.fitting.history.reading import history_of
from oppmaint_core.analysis.fitting.learning import learn_from_timelines
from oppmaint_core.analysis.fitting.page.findings import fleet_findings
from oppmaint_core.analysis.fitting.predicting.outlook import FleetOutlook, with_doubts_drawn
from oppmaint_core.analysis.fitting.unit_risk import unit_risk
from oppmaint_core.history.units.timeline import build_timeline
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.type_file import as_document, unit_type_from
from tests.fleets import SCALES, SHAPES, TODAY, Fleet, unknown_type


def learnt_from(fleet, **policy):
    stated = unknown_type(**policy)
    return learn_from_timelines(stated, fleet.timelines(stated)).learnt_type


def hazard_ratios(learnt, age=1800.0):
    """Of each learnt lifetime to the true one."""
    hazards = LifetimeSet([each.predictive for each in learnt.components]).cumulative_hazard(np.full(4, age))
    return hazards / (age / SCALES) ** SHAPES


def points_off(fleet, learnt):
    outlook = FleetOutlook(learnt, with_doubts_drawn(learnt, history_of(learnt, fleet.timelines(learnt))))
    said = np.exp(-outlook.wear_ahead(np.full(fleet.units, 180.0), learnt.fleet.level))
    return 100 * np.abs(said - fleet.chances()).mean()


def test_a_fleet_that_obeys_the_paper_shows_no_effect_and_is_checked():
    fleet = Fleet(sites={"North": 1, "South": 1})
    learnt = learnt_from(fleet)
    assert fleet_findings(learnt) == []
    assert points_off(fleet, learnt) < 1.5
    assert (learnt.fleet.check.state, learnt.fleet.check.reachable_floor) == ("checked", None)
    # The range of a chance gains only the error that a record of this size could hide.
    assert learnt.fleet.check.forecast_spread == 0 < learnt.fleet.check.margin < 0.2


def test_a_fault_is_put_down_to_the_pieces_that_came_out_and_not_to_their_wear(no_backtest):
    learnt = learnt_from(Fleet(piece_fault=0.08, units=800), min_reliability=0.9)
    fault = learnt.fleet.piece_fault
    # These repairs take out one piece or two, so only a range can be given for a single piece.
    assert fault.high > 0.07
    assert 1.4 * fault.chance + learnt.fleet.repair_fault.chance == pytest.approx(1.4 * 0.08, abs=0.025)
    assert 10 < fault.delay_days < 40
    assert learnt.components[0].lifetime.steepness() == pytest.approx(3, rel=0.2)
    assert "Each piece that comes out" in fleet_findings(learnt)[0]
    assert 0.6 < learnt.fleet.check.reachable_floor < 0.9


def test_silent_old_units_are_taken_for_retired_and_not_for_sound(no_backtest):
    learnt = learnt_from(Fleet(retired_between=(2, 10), units=800))
    assert learnt.fleet.retirement.days_at_hazard(np.log(2)) == pytest.approx(6 * 365, rel=0.2)
    assert hazard_ratios(learnt)[:2] == pytest.approx([1, 1], abs=0.2)


def test_a_unit_that_keeps_coming_back_is_given_a_higher_risk(no_backtest):
    fleet = Fleet(spread=0.8, life_factor=0.6)
    learnt = learnt_from(fleet)
    assert 0.35 < learnt.fleet.unit_variance < 1.2
    timelines = [build_timeline(learnt, records) for records in fleet.records()[:60]]
    risks = np.array([unit_risk(learnt, timeline).overall for timeline in timelines])
    assert np.corrcoef(np.log(risks), np.log(fleet.own[:60]))[0, 1] > 0.5
    # Those that come back are the worse ones.
    assert learnt.fleet.typical.overall > 1.2


def test_sites_and_a_bad_batch_are_found_and_reach_the_units_that_they_concern(no_backtest):
    fleet = Fleet(sites={"Coast": 2, "Hills": 0.5}, bad_boards=(1500, 900), units=700)
    learnt = learnt_from(fleet)
    by_value = {each.value: each for each in learnt.fleet.differences}
    batch = by_value.pop("")
    assert {site: each.multiplier for site, each in by_value.items()} == pytest.approx(
        {"Coast": 1.6, "Hills": 0.4}, rel=0.15
    )
    assert (batch.by, batch.component, batch.multiplier) == ("built", "BOARD", pytest.approx(10, rel=0.35))
    for found, ago in ((batch.first, 1500), (batch.last, 900)):
        assert abs(found - (TODAY - timedelta(ago))).days < 70
    assert points_off(fleet, learnt) < 2
    unit = next(n for n in range(fleet.units) if fleet.worse[n, 2] > 1 and 1000 < fleet.new_ago[n] < 1400)
    risk = unit_risk(learnt, fleet.timelines(learnt)[unit])
    assert risk.of_kept("BOARD", "BOARD") / risk.of_renewed("BOARD", "BOARD") == pytest.approx(
        batch.multiplier, rel=0.01
    )
    assert risk.of_kept("PUMP", "PUMP") == pytest.approx(by_value[fleet.site[unit]].multiplier, rel=0.1)
    assert unit_type_from(as_document(learnt, "json")) == learnt


def test_a_victim_is_not_taken_for_worn(no_backtest):
    learnt = learnt_from(Fleet(lamp_dies_with_board=0.7, units=900))
    (pair,) = learnt.fleet.pairs
    assert (pair.cause, pair.victim, pair.chance) == ("BOARD", "LAMP", pytest.approx(0.7, abs=0.1))
    assert hazard_ratios(learnt)[2:] == pytest.approx([1, 1], abs=0.25)


def test_returns_with_no_fault_are_counted_apart_and_those_of_unknown_cause_are_not(no_backtest):
    fleet = Fleet(no_fault_a_year=0.1, unnamed=0.1)
    learnt = learnt_from(fleet)
    assert learnt.fleet.no_fault_returns_a_year == pytest.approx(0.1, rel=0.2)
    faults = sum(bool(failed) for jobs in fleet.jobs for _, failed, _ in jobs)
    assert learnt.fleet.returns == faults


def test_the_present_level_follows_a_surge_and_the_lifetimes_do_not_bend_to_it():
    fleet = Fleet(surge=(300, 2.5))
    learnt = learnt_from(fleet)
    assert hazard_ratios(learnt)[0] * learnt.fleet.level == pytest.approx(2.5, rel=0.2)
    assert learnt.components[0].lifetime.steepness() == pytest.approx(3, rel=0.15)
    assert learnt.fleet.check.forecast_spread > 0.2
    assert points_off(fleet, learnt) < 4
