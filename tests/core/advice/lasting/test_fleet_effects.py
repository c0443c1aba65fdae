"""What is learnt of a fleet, in the advice and in the product's simulation, against plain formulas."""

import math
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import integrate

from oppmaint_core import UnitState, decide, override
from oppmaint_core.advice.decision.decide import choose
from oppmaint_core.advice.lasting.risks import Risks, risk_of_a_new_unit
from oppmaint_core.advice.whole_life.advice import ManyUnits
from oppmaint_core.analysis.studies.simulation.age_rules import threshold_rule
from oppmaint_core.analysis.studies.simulation.engine import Run, simulate
from oppmaint_core.analysis.studies.subjects import Subjects
from oppmaint_core.model.fleet import Difference, FleetBehaviour, UnitRisk
from tests.core.advice.independent_simulator import Simulator
from tests.core.advice.solver.generated import lifetime, make_state, make_type, with_policy
from tests.drives import drive, generator

RANDOM = [{"lifetime": lifetime("exponential", 1, 2000)}]
WORN = UnitState(ages={"FAN": 1500, "CAP": 1500, "BOARD": 2100}, failed={"FAN#1"})
TODAY = date(2030, 1, 1)


def learnt(unit_type, **keys):
    return unit_type.model_copy(update={"fleet": FleetBehaviour.model_validate(keys)})


def test_a_check_alone_changes_no_figure_but_widens_the_range():
    plain, checked = (decide(each, WORN) for each in (drive(), learnt(drive(), check={"margin": 0.3})))
    assert checked.summary() == plain.summary()
    sure, chance = checked.recommended.confidence, checked.recommended.reliability
    assert (sure.low, sure.high) == pytest.approx((chance ** math.exp(0.3), chance ** math.exp(-0.3)))


def test_a_units_own_risk_wins_over_the_typical_one():
    unit_type = learnt(make_type(RANDOM * 2), typical={"overall": 2.0})
    own = UnitRisk(overall=0.5, kept={"P1": 10.0})
    assert choose(unit_type, make_state([9, 9])).corrective.reliability == pytest.approx(math.exp(-0.36))
    choice = choose(unit_type, make_state([9, 9], risk=own))
    assert choice.corrective.reliability == pytest.approx(math.exp(-0.09 * 10.5))
    assert (choice.recommended.replace, choice.recommended.reliability) == (
        ("P1",),
        pytest.approx(math.exp(-0.09)),
    )


def test_a_risk_of_faults_leaves_sound_parts_alone():
    unit_type = drive({"min_reliability": 0, "logistic_cost": 2000})
    harmless, risky = (
        choose(each, WORN) for each in (unit_type, learnt(unit_type, piece_fault={"chance": 0.08}))
    )
    assert "CAP#1" in harmless.recommended.replace
    assert risky.recommended.replace == ("FAN#2",)


@pytest.mark.parametrize("objective", ["next_failure", "whole_life"])
def test_the_end_of_service_counts_down(objective):
    unit_type = make_type(RANDOM, objective=objective, service_years=4.0, service_ends=TODAY + timedelta(500))
    rate = math.log(1.15) / 365
    for days_left in (500, 100, 0, -30):
        plan = choose(unit_type, make_state([9], day=TODAY + timedelta(500 - days_left))).recommended
        # Only the first return counts for the paper, and only its logistic cost.
        cost, fading = (1542, rate) if objective == "whole_life" else (1500, rate + 1 / 2000)
        expected = cost / 2000 * -math.expm1(-fading * max(days_left, 0)) / fading
        assert plan.cost.failure == pytest.approx(
            expected, rel=0.03 if objective == "whole_life" else 1e-3, abs=1e-6
        )
        assert plan.reliability == pytest.approx(math.exp(-0.09))


def test_a_decision_keeps_the_day_from_which_it_counted():
    assert decide(make_type(RANDOM, service_ends=TODAY), make_state([9])).state.day == date.today()


@pytest.mark.parametrize("objective", ["next_failure", "whole_life"])
@pytest.mark.parametrize("age", [0, 3000])
def test_returns_count_only_as_far_as_the_unit_is_still_in_service(objective, age):
    unit_type = learnt(
        make_type(RANDOM, objective=objective), retirement={"shape": 2.0, "scale_days": 2500.0}
    )
    cost, fading, end = (1542, 0, 30 * 365) if objective == "whole_life" else (1500, 1 / 2000, 730)

    def spending(day):
        in_service = math.exp((age / 2500) ** 2 - ((age + day) / 2500) ** 2)
        return cost / 2000 * in_service * math.exp(-fading * day) / 1.15 ** (day / 365)

    plan = choose(unit_type, make_state([age])).recommended
    assert plan.cost.failure == pytest.approx(integrate.quad(spending, 0, end)[0], rel=0.03)
    assert plan.reliability == pytest.approx(math.exp(-0.09))


def test_half_of_the_simulated_units_retire_by_the_stated_service_life():
    clockwork = [{"lifetime": lifetime("weibull", 10_000, 365 * 8)}]
    unit_type = learnt(
        make_type(clockwork, service_life_years=8.0), retirement={"shape": 1.0, "scale_days": 9.0}
    )
    outcomes = simulate(unit_type, threshold_rule(np.full(1, np.inf)), Run(9, 4000))
    assert outcomes.returns.mean() == pytest.approx(0.5, abs=0.03)


def test_no_simulated_return_comes_after_the_end_of_service():
    unit_type = with_policy(make_type(RANDOM), service_ends=date.today() + timedelta(1000))
    outcomes = simulate(unit_type, threshold_rule(np.full(1, np.inf)), Run(15, 4000))
    assert outcomes.returns.mean() == pytest.approx(0.5, abs=0.04)


def test_the_products_simulation_agrees_with_the_independent_one():
    unit_type = learnt(
        generator(INV={"lifetime": lifetime("weibull", 2, 30_000)}),
        level=1.4,
        typical={"overall": 1.4},
        piece_fault={"chance": 0.04},
        repair_fault={"chance": 0.1, "delay_shape": 0.7},
        pairs=[
            {"cause": "CAP", "victim": "IGBT", "chance": 0.7},
            {"cause": "GONE", "victim": "FAN", "chance": 1},
        ],
    )
    limits = np.array(
        [{"INV": 3000, "FAN": 1000}.get(name.split("#")[0], np.inf) for name in unit_type.piece_ids]
    )
    ours = simulate(unit_type, threshold_rule(limits), Run(15, 6000))
    known_pairs = unit_type.fleet.model_copy(update={"pairs": unit_type.fleet.pairs[:1]})
    simulator = Simulator(unit_type.model_copy(update={"fleet": known_pairs}))
    theirs = simulator.run(lambda ages, failed, days_left: ages >= limits, 6000, 15)
    assert ours.returns.mean() == pytest.approx(theirs.returns.mean(), rel=0.02)
    assert ours.cost.mean() == pytest.approx(theirs.costs.mean(), rel=0.02)


def test_many_units_hazards_are_those_of_the_bench():
    unit_type = learnt(
        drive(), piece_fault={"chance": 0.02}, repair_fault={"chance": 0.05}, typical={"overall": 1.5}
    )
    plan, risks = decide(unit_type, WORN).corrective, Risks(unit_type)
    ages = np.array([[0, 1500, 1500, 1500, 1500, 1500, 2100.0]] * 2)
    repaired, untouched = risks.unit_hazards(ages, risks.typical.kept, np.array([1, -1]), np.full(2, 180.0))
    assert math.exp(-repaired) == pytest.approx(plan.reliability)
    assert math.exp(untouched - repaired) == pytest.approx(0.98 * 0.95, rel=1e-3)


@pytest.mark.parametrize("multiplier", [0.4, 3.0])
def test_an_unusual_units_later_returns_grow_with_its_hazard(multiplier):
    unit_type, state = (
        make_type(RANDOM, objective="whole_life"),
        make_state([9], risk=UnitRisk(overall=multiplier)),
    )
    rate = math.log(1.15) / 365
    expected = multiplier * 1542 / 2000 * -math.expm1(-rate * 30 * 365) / rate
    assert choose(unit_type, state).recommended.cost.failure == pytest.approx(expected, rel=0.06)


def test_new_units_are_simulated_and_priced_with_the_part_that_is_fitted_today():
    successor = {"by": "part_number", "component": "P0", "value": "B", "multiplier": 0.25, "current": True}
    old_lot = {"by": "lot", "component": "P0", "value": "7", "multiplier": 9.0}
    unit_type = learnt(
        make_type(RANDOM, objective="whole_life", new_unit_cost=900),
        level=2.0,
        differences=[successor, old_lot],
        typical={"overall": 0.5},
    )
    outcomes = simulate(unit_type, threshold_rule(np.full(1, np.inf)), Run(15, 4000))
    assert outcomes.returns.mean() == pytest.approx(0.5 * 15 * 365 / 2000, rel=0.05)
    assert choose(unit_type, make_state([9])).new_unit.reliability == pytest.approx(math.exp(-0.045))


@pytest.mark.parametrize(("multiplier", "price"), [(3, 900), (20, 900), (1.5, 100), (3, 100)])
def test_a_part_of_a_bad_batch_is_charged_for_as_long_as_it_would_stay(multiplier, price):
    board = {"lifetime": lifetime("exponential", 1, 20_000), "cost": price}
    unit_type = make_type([{"lifetime": lifetime("exponential", 1, 900)}, board], objective="whole_life")
    state = make_state([9, 9], failed={"P0"}, risk=UnitRisk(kept={"P1": multiplier}))
    # Kept until it fails, it brings this much more in discounted returns than a sound one.
    burden = (multiplier - 1) * (1500 + price + 22) / (multiplier + 20_000 * math.log(1.15) / 365)
    decision = decide(unit_type, state)
    assert bool(decision.recommended.replace) == (burden > price + 22)
    replaced = override(decision, ["P1"]).chosen
    if not decision.recommended.replace:
        assert decision.corrective.cost.failure - replaced.cost.failure == pytest.approx(burden, rel=0.2)
    arrivals = Subjects(unit_type, (state,), "").arrivals()
    assert ManyUnits(unit_type).totals(arrivals, arrivals.failed).total == pytest.approx(
        decision.corrective.cost.total, rel=1e-3
    )


@pytest.mark.parametrize("by", ["fitted", "supplied"])
def test_a_new_unit_has_the_parts_of_a_bad_supply_only_while_that_goes_on(by):
    def kept(last):
        bad = Difference(by=by, component="FAN", first=date(2024, 1, 1), last=last, multiplier=4)
        return risk_of_a_new_unit(FleetBehaviour(differences=(bad,))).kept

    assert (kept(None), kept(date(2025, 1, 1))) == ({"FAN": 4}, {})
