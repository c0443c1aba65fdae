from datetime import timedelta

import numpy as np
import pytest

from oppmaint_core import UnitState, decide
from oppmaint_core.analysis.studies import subjects
from oppmaint_core.analysis.studies.fleet.study import study_fleet
from oppmaint_core.analysis.studies.worth.figures import YearlyWorth
from oppmaint_core.analysis.studies.worth.study import yearly_worth
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.model.fleet import FleetBehaviour
from oppmaint_core.model.lifetimes.families import Weibull
from tests.centres import TODAY, simulate, timelines_of, type_of
from tests.core.advice.solver.generated import with_policy

WEARING = (Weibull(shape=3, mean=1500), Weibull(shape=3, mean=1800), Weibull(shape=2, mean=2500))
PLAIN = type_of(*WEARING)


def stocked(store, units):
    fleet = simulate(PLAIN, units, 8, np.random.default_rng(1))
    store.add([record for unit in fleet for record in unit.records])
    return fleet


def test_it_is_the_sum_of_the_benchs_savings_over_the_last_year(store):
    timelines = timelines_of(PLAIN, stocked(store, 70))
    recent = [(t, r) for t in timelines for r in t.returns() if (TODAY - r.day).days < 365]
    savings = [decide(PLAIN, timeline.on_arrival(each.clock)).net_benefit for timeline, each in recent]
    worth = yearly_worth(store, PLAIN)
    assert (worth.value, worth.repairs_a_year) == pytest.approx((sum(savings), len(recent)))
    assert 0 < worth.low < worth.value < worth.high
    fleet = study_fleet(subjects.stored_units(store, PLAIN))
    assert sum(unit.net_benefit for unit in fleet.units) == pytest.approx(worth.value)
    assert YearlyWorth.model_validate_json(worth.model_dump_json()) == worth


def test_a_sample_stands_for_a_large_fleet(store, monkeypatch):
    monkeypatch.setattr("oppmaint_core.analysis.studies.worth.study._MOST_DECIDED", 40)
    stocked(store, 150)
    worth, fleet = yearly_worth(store, PLAIN), study_fleet(subjects.stored_units(store, PLAIN))
    assert worth.decided < len(fleet.units)
    assert worth.low < sum(unit.net_benefit for unit in fleet.units) < worth.high < 2 * worth.low


def test_guessed_lifetimes_and_past_errors_each_widen_the_range(store):
    stocked(store, 60)
    erring = PLAIN.model_copy(update={"fleet": FleetBehaviour(check={"margin": 0.7})})
    plain, *doubted = (
        yearly_worth(store, each) for each in (PLAIN, type_of(*WEARING, source="assumed"), erring)
    )
    for worth in doubted:
        assert worth.value == pytest.approx(plain.value)
        assert worth.high - worth.low > 1.5 * (plain.high - plain.low)


def test_a_dear_floor_shows_as_a_loss_with_its_price(store):
    stocked(store, 40)
    worth = yearly_worth(store, with_policy(PLAIN, logistic_cost=0.0, min_reliability=0.95))
    assert worth.value == pytest.approx(-worth.floor_price)
    assert worth.high < 0
    assert "goes on reaching the floor" in worth.basis()[-1]


def test_few_returns_are_spread_over_their_years_and_unknown_ones_count_as_the_rest(store, author):
    assert yearly_worth(store, PLAIN) is None
    for serial, days_ago, from_new in (("A", 729, True), ("B", 0, False)):
        day = TODAY - timedelta(days_ago)
        facts = ((STAY, Stay(day - timedelta(1500), day, from_new=from_new)), (REPAIR, Repair(day, ("C2",))))
        store.add([kind.record(author, PLAIN.part_number, serial, fact) for kind, fact in facts])
    worth = yearly_worth(store, PLAIN)
    saving = decide(PLAIN, UnitState(ages=dict.fromkeys(PLAIN.ids, 1500), failed={"C2"})).net_benefit
    assert (worth.repairs_a_year, worth.decided, worth.value) == pytest.approx((1, 1, saving))
