"""The quick part of what tests/benchmarks/whole_life.py checks in full."""

import json
import math
import threading

import numpy as np
import pytest

from oppmaint_core import Decision, UnitState, decide, override
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.decide import choose, efficient_plans, prepare
from oppmaint_core.advice.whole_life.advice import Arrivals, ManyUnits
from oppmaint_core.errors import Cancelled
from oppmaint_core.model.fleet import FleetBehaviour
from tests.core.advice.solver.generated import lifetime, make_state, make_type, with_policy
from tests.core.advice.whole_life import closed_loop as loop
from tests.core.advice.whole_life.exact import ExactPolicy
from tests.drives import drive, generator

WORN = UnitState(ages={"FAN": 1500, "CAP": 2100, "CAP#2": 200, "BOARD": 2100}, failed={"FAN#1"})
ONE_PART = [{"lifetime": lifetime("exponential", 1, 2000)}]


@pytest.fixture(scope="module")
def lifelong():
    return loop.whole_life(drive())


def test_the_advice_is_within_one_percent_of_the_exact_optimum():
    unit_type = loop.three_parts(0)
    best = ExactPolicy(unit_type)
    theirs, ours, plain = (
        loop.run(unit_type, rule, 1200).costs for rule in (best.rule, loop.advice(unit_type), loop.corrective)
    )
    assert theirs.mean() == pytest.approx(best.faces[0, 0, 0], rel=0.04)
    assert ours.mean() < 1.01 * theirs.mean() < 0.98 * plain.mean()


@pytest.mark.parametrize("kind", ["plain", "matched, redundant, no interest", "short service"])
def test_stated_costs_and_savings_come_true(kind, lifelong, request):
    unit_type = lifelong
    if kind != "plain":
        request.getfixturevalue("rough_preparation")
    if kind == "short service":
        unit_type = loop.whole_life(drive(), service_years=2.0)
    elif kind != "plain":
        unit_type = drive({"interest_rate": 0}, CAP={"replace_together": True}, FAN={"access_cost": 9})
        unit_type = type(unit_type).model_validate(
            unit_type.model_dump() | {"redundancy": [{"components": ["FAN"], "needed": 1}]}
        )
        unit_type = loop.whole_life(unit_type, service_years=12.0)
    found = loop.savings(unit_type, *loop.some_returns(1200, loop.run(unit_type, loop.corrective, 300, 20)))
    assert found.stated == pytest.approx(found.simulated, rel=0.2)
    assert found.stated_later == pytest.approx(found.simulated_later, rel=0.1)


def test_it_costs_less_than_the_papers_rule(lifelong):
    ours, theirs = (loop.run(lifelong, loop.advice(each), 800).costs for each in (lifelong, drive()))
    assert ours.mean() < theirs.mean()


@pytest.mark.parametrize(("interest", "years"), [(0.15, 30), (0, 30), (0.15, 0.25)])
def test_one_part_that_fails_at_random_costs_what_the_formula_says(interest, years):
    unit_type = loop.whole_life(make_type(ONE_PART, interest_rate=interest), service_years=years)
    rate, days = math.log1p(interest) / 365, 365 * years
    expected = (1500 + 20 + 22) / 2000 * (-math.expm1(-rate * days) / rate if rate else days)
    plan = decide(unit_type, make_state([700])).recommended
    assert (plan.replace, plan.cost.waste) == ((), 0)
    assert plan.cost.failure == pytest.approx(expected, rel=0.03)


@pytest.mark.usefixtures("rough_preparation")
def test_near_the_end_of_service_it_stops_investing():
    unbound = [loop.whole_life(drive(), min_reliability=0.0, service_years=years) for years in (30.0, 0.05)]
    long, short = (choose(unit_type, WORN).recommended.replace for unit_type in unbound)
    assert long != short == ()


def test_where_nothing_costs_anything_the_tie_goes_to_replacing_nothing():
    free = [{"lifetime": lifetime("weibull", 3, 2000), "cost": 0, "disassembly_hours": 0}] * 2
    unit_type = loop.whole_life(make_type(free, logistic_cost=0), min_reliability=0.0)
    plan = choose(unit_type, make_state([1500, 1500])).recommended
    assert (plan.replace, plan.cost.total) == ((), 0)


def test_one_value_serves_the_choice_the_reasons_and_every_override(lifelong):
    decision = decide(lifelong, WORN)
    best = decision.recommended
    assert decision.proven_optimal
    assert decision.generations >= 1
    for opposite in decision.opposites:
        other = override(decision, set(best.replace) ^ {opposite.component}).chosen
        assert other.cost.total - best.cost.total == pytest.approx(opposite.extra_cost)
    pieces = [opposite.component for opposite in decision.opposites]
    for flags in np.random.default_rng(0).random((20, len(pieces))) < 0.6:
        other = override(decision, np.array(pieces)[flags].tolist()).chosen
        assert other.cost.total >= best.cost.total or not other.meets_floor
    assert all(p.cost.total >= best.cost.total or not p.meets_floor for p in efficient_plans(decision))
    assert wording.benefit(decision, best).startswith("Spend ")
    assert Decision.model_validate_json(decision.model_dump_json()) == decision


@pytest.mark.parametrize("objective", ["next_failure", "whole_life"])
@pytest.mark.usefixtures("rough_preparation")
def test_many_units_at_once_get_the_benchs_plans_and_totals(objective):
    unit_type = with_policy(loop.random_type(4, 9), objective=objective, service_years=10.0)
    ages, failed = loop.some_returns(40, loop.run(unit_type, loop.corrective, 30, 20))
    many = ManyUnits(unit_type)
    found = many.totals(arrivals := Arrivals(ages.T, failed.T), many.best_plans(arrivals))
    plans = [choose(unit_type, state).recommended for state in loop.states(unit_type, ages, failed)]
    assert found.total == pytest.approx([plan.cost.total for plan in plans], rel=0.005)
    assert (found.reliability >= unit_type.policy.min_reliability).tolist() == [p.meets_floor for p in plans]


def test_a_new_unit_is_advised_only_where_it_is_cheaper(lifelong):
    state = UnitState(ages=dict.fromkeys(lifelong.ids, 5000), failed={"BOARD"})
    new = decide(lifelong, UnitState(ages=dict.fromkeys(lifelong.ids, 0))).corrective.cost.total
    break_even = decide(lifelong, state).recommended.cost.total - new
    cheap, dear = (decide(with_policy(lifelong, new_unit_cost=break_even + gap), state) for gap in (-50, 1))
    assert "it saves about 50" in wording.new_unit_advice(cheap)
    assert (wording.new_unit_advice(dear), dear.summary()["new_unit"]["cheaper"]) == ("", False)


@pytest.mark.parametrize(
    ("lives", "policy"),
    [
        ([("weibull", 10_000, 900), ("loglogistic", 0.3, 500)], {"min_reliability": 1}),
        ([("gamma", 3, 0.01), ("lognormal", 0.2, 900)], {"interest_rate": 0, "service_years": 200}),
        ([("weibull", 4, 1e30), ("weibull", 0.1, 1e9)], {"service_years": 1e-4}),
        ([("weibull", 3, 900), ("gamma", 400, 900)], {"logistic_cost": 0, "labour_rate": 0}),
    ],
)
@pytest.mark.usefixtures("rough_preparation")
def test_extreme_types_give_finite_costs(lives, policy):
    parts = [{"lifetime": lifetime(*life), "cost": 20 * row} for row, life in enumerate(lives)]
    decision = decide(make_type(parts, objective="whole_life", **policy), make_state([73_000, 0]))
    assert json.dumps(decision.summary(), allow_nan=False)
    assert decision.recommended.cost.failure >= 0


def test_preparing_can_be_cancelled_and_is_shared_between_threads():
    unit_type = make_type(ONE_PART, objective="whole_life", service_years=1.5)

    def cancel(share, status):
        if share > 0.2:
            raise Cancelled

    with pytest.raises(Cancelled):
        prepare(unit_type, cancel)
    results = []
    threads = [threading.Thread(target=lambda: results.append(prepare(unit_type))) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    renamed = unit_type.model_copy(update={"name": "Another name"})
    assert results == [prepare(renamed)] * 3
    assert prepare(with_policy(unit_type, logistic_cost=9.0)) is not results[0]


@pytest.mark.usefixtures("rough_preparation")
def test_with_assemblies_and_a_learnt_fleet_the_quick_search_and_the_savings_hold():
    fleet = {
        "piece_fault": {"chance": 0.02},
        "typical": {"overall": 1.3},
        "pairs": [{"cause": "CAP", "victim": "IGBT", "chance": 0.6}],
    }
    unit_type = loop.whole_life(generator({"min_reliability": 0.8}), service_years=10.0)
    unit_type = unit_type.model_copy(update={"fleet": FleetBehaviour.model_validate(fleet)})
    ages, failed = loop.some_returns(800, loop.run(unit_type, loop.corrective, 300, 15))
    found = loop.savings(unit_type, ages, failed)
    assert found.stated == pytest.approx(found.simulated, rel=0.2)
    assert found.stated_later == pytest.approx(found.simulated_later, rel=0.1)

    many, arrivals = ManyUnits(unit_type), Arrivals(ages[:20].T, failed[:20].T)
    plans = [choose(unit_type, state).recommended for state in loop.states(unit_type, ages[:20], failed[:20])]
    totals = many.totals(arrivals, many.best_plans(arrivals)).total
    assert totals == pytest.approx([plan.cost.total for plan in plans], rel=0.03)
    assert totals.sum() == pytest.approx(sum(plan.cost.total for plan in plans), rel=0.005)
    assert any(name.startswith(("INV", "BANK")) for plan in plans for name in plan.replace)
