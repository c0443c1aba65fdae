"""A thin type borrows from the same part in another, as far as their lives agree."""

import pytest

from oppmaint_core.analysis.fitting.history.evidence import evidence_of
from oppmaint_core.analysis.fitting.learning import learn, learn_from_history, learn_from_timelines
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.model.fleet import FleetBehaviour, RepairFault
from oppmaint_core.model.lifetimes.wear import age_when_failed
from tests.fleets import Fleet, true_type, unknown_type

pytestmark = pytest.mark.usefixtures("no_backtest")

THIN = unknown_type("PUMP-2")
TENTH = age_when_failed(true_type().components[0].lifetime, 0.1)


@pytest.fixture(scope="module")
def lender():
    return learn_from_timelines(unknown_type(), Fleet().timelines(unknown_type())).learnt_type


def tenth_of_pump(fleet, others):
    pump = learn(evidence_of(THIN, fleet.timelines(THIN)), others).components[0]
    return age_when_failed(pump.after.predictive, 0.1)


def test_a_young_type_knows_the_wear_that_it_has_not_seen_yet(lender):
    young = Fleet(units=15, years=1, seed=1)
    assert tenth_of_pump(young, [lender]) == pytest.approx(TENTH, rel=0.15)
    assert tenth_of_pump(young, []) != pytest.approx(TENTH, rel=0.3)


def test_lives_that_disagree_overrule_the_lender(lender):
    harsh = Fleet(units=12, years=4, life_factor=0.3, seed=1)
    assert tenth_of_pump(harsh, [lender]) == pytest.approx(tenth_of_pump(harsh, []), rel=0.15)


def test_a_type_with_no_history_borrows_from_the_store_but_never_lends_back(store, author, lender):
    save_revision(store, lender, author)
    learning = learn_from_history(store, THIN)
    assert [each.lender for each in learning.components] == ["PUMP-1"] * 4
    assert not learning.learnt_type.components[0].is_guess
    assert learn_from_history(store, learning.learnt_type).learnt_type == learning.learnt_type
    few = evidence_of(lender, Fleet(units=3).timelines(lender))
    assert [each.lender for each in learn(few, [learning.learnt_type]).components] == [""] * 4


def test_a_thin_type_expects_the_repair_faults_of_the_workshops_other_types(lender):
    careless = lender.model_copy(
        update={"fleet": FleetBehaviour(returns=500, repair_fault=RepairFault(chance=0.06))}
    )
    evidence = evidence_of(THIN, Fleet(units=20, piece_fault=0.04, seed=2).timelines(THIN))
    alone, beside = (learn(evidence, others).learnt_type.fleet for others in ([], [careless]))
    assert alone.repair_fault.chance == 0 < beside.piece_fault.chance < beside.repair_fault.chance
