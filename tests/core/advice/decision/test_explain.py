import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oppmaint_core.advice.decision.decide import choose, decide, override
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.schema import MAX_DAYS
from tests.core.advice.solver.generated import lifetime, make_state, make_type, random_unit, with_policy
from tests.core.advice.solver.slow_model import SlowPlan
from tests.core.model.lifetimes.test_distributions import any_lifetime

WEARING = {"lifetime": lifetime("weibull", 3, 2000)}


def offered(decision):
    return {alternative.kind: alternative.plan for alternative in decision.alternatives}


@pytest.mark.parametrize("size", [8, 30])
def test_where_the_floor_binds_the_cheapest_plan_is_offered(size):
    unit_type = make_type([WEARING | {"cost": 20 + row} for row in range(size)], logistic_cost=60 * size)
    state = make_state([4000] + [20 + 300 * row / size for row in range(1, size)])
    unbound = decide(unit_type, state)
    assert "cheapest" not in offered(unbound)
    bound = decide(with_policy(unit_type, min_reliability=unbound.recommended.reliability + 0.005), state)
    cheapest = offered(bound)["cheapest"]
    assert cheapest.replace == unbound.recommended.replace != ()
    assert bound.recommended.meets_floor
    assert not cheapest.meets_floor


def test_with_the_floor_out_of_reach_the_cheapest_is_recommended_and_the_most_reliable_offered():
    unit_type, state = make_type([WEARING] * 3), make_state([3000, 100, 50])
    decision = decide(with_policy(unit_type, min_reliability=0.9999), state)
    assert decision.recommended.replace == choose(unit_type, state).recommended.replace == ("P0",)
    assert not decision.recommended.meets_floor
    assert offered(decision)["most_reliable"].replace == ("P0", "P1", "P2")


def test_alternatives_are_distinct_respect_the_marks_and_never_beat_the_recommendation():
    for seed in range(12):
        unit_type, state = random_unit(seed, 9)
        must, out = sorted(set(unit_type.ids) - state.failed)[:2]
        decision = decide(unit_type, state.model_copy(update={"must_replace": {must}, "out_of_stock": {out}}))
        plans = [decision.recommended, *(alternative.plan for alternative in decision.alternatives)]
        assert len({plan.replace for plan in plans}) == len(plans)
        for plan in plans:
            assert must in plan.replace
            assert out not in plan.replace
            assert plan.cost.total >= plans[0].cost.total or plan.meets_floor < plans[0].meets_floor


def test_each_opposite_is_what_reversing_that_choice_gives(psu):
    decision = decide(psu, make_state([]).model_copy(update={"ages": dict.fromkeys(psu.ids, 1900.0)}))
    assert [opposite.component for opposite in decision.opposites] == list(psu.ids)
    for opposite in decision.opposites:
        plan = override(decision, set(decision.recommended.replace) ^ {opposite.component}).chosen
        assert opposite.extra_cost == pytest.approx(plan.cost.total - decision.recommended.cost.total)
        assert opposite.reliability == pytest.approx(plan.reliability)
        assert opposite.meets_floor == plan.meets_floor


@pytest.mark.parametrize("seed", range(2))
def test_a_plans_details_agree_with_the_slow_model(seed):
    unit_type, state = random_unit(seed, 8)
    decision = decide(unit_type, state)
    for plan in (decision.recommended, decision.corrective):
        slow = SlowPlan(unit_type, state, plan.replace)
        assert plan.curve == pytest.approx([slow.reliability(day) for day in decision.curve_days], abs=1e-8)
        assert plan.six_month_reliability == pytest.approx(slow.reliability(180))
        assert plan.horizon_reliability == pytest.approx(slow.reliability(unit_type.policy.horizon_days))
        assert plan.mean_residual_life == pytest.approx(slow.mean_residual_life())
        assert plan.labour_hours * unit_type.policy.labour_rate == pytest.approx(slow.labour_cost())
        for step, name in enumerate(plan.disassembly_order):
            assert set(unit_type.by_id()[name].remove_first) <= set(plan.disassembly_order[:step])


def test_published_waste_that_overflows_stays_finite_in_json():
    unit_type = make_type([WEARING] * 4, waste_basis="published", min_reliability=0.9)
    decision = decide(unit_type, make_state([60_000] * 4))
    assert decision.recommended.replace == unit_type.ids
    assert json.loads(json.dumps(decision.summary(), allow_nan=False))["net_benefit"] < -1e100


@settings(max_examples=30)
@given(
    st.lists(st.tuples(any_lifetime(), st.floats(0, MAX_DAYS)), min_size=2, max_size=5),
    st.sampled_from(["component", "published"]),
    st.sampled_from([0, 0.9, 1]),
    st.booleans(),
)
def test_any_allowed_unit_is_decided_and_survives_storage(parts, basis, floor, redundant):
    unit_type = make_type(
        [{"lifetime": life.model_dump()} for life, _ in parts],
        [{"components": ["P0", "P1"], "needed": 1}] * redundant,
        waste_basis=basis,
        min_reliability=floor,
    )
    state = make_state([age for _, age in parts])
    decision = decide(unit_type, state)
    plan = decision.recommended
    assert math.isfinite(plan.cost.total)
    assert 0 <= plan.cost.failure <= 1500
    assert 0 <= plan.reliability <= 1
    assert plan.mean_residual_life >= 0
    assert choose(unit_type, state, solver="ga").recommended.cost.total == pytest.approx(plan.cost.total)
    assert Decision.model_validate_json(decision.model_dump_json()) == decision
