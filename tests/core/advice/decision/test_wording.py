import re
from types import SimpleNamespace

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from oppmaint_core import UnitState, decide, override
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.decide import efficient_plans
from oppmaint_core.advice.decision.result import Cost, PricedPlan
from oppmaint_core.model.fleet import FleetBehaviour
from tests.core.advice.solver.generated import lifetime, make_state, make_type, random_unit, with_policy
from tests.drives import drive, generator


def plain(text):
    return text.replace("\u00a0", " ")


def priced(now, later):
    cost = Cost(parts=now, waste=0, failure=later, labour=0, total=now + later)
    return PricedPlan(replace=(), cost=cost, reliability=1, meets_floor=True)


@pytest.mark.parametrize(
    ("now", "saved", "ending"),
    [
        (290, 1468, "to save about 1 470 on later returns"),
        (293, 294, "to save about 294 on later returns"),
        (293, 293.3, "to save a little more than that on later returns"),
        (298, 297.8, "to save a little less than that on later returns"),
        (290, 121, "to save only about 120 on later returns"),
        (290, -43, "and about 40 more on later returns"),
    ],
)
def test_a_rounded_saving_never_changes_sides(now, saved, ending):
    plan, corrective = priced(100 + now, 5000 - saved), priced(100, 5000)
    sentence = wording.now_and_later(plan, corrective, wording.Rounding.for_plans(corrective, plan), "EUR")
    assert plain(sentence) == f"Spend {now} EUR more now, {ending}."


@given(st.lists(st.floats(0, 1e5), min_size=4, max_size=4))
@example([61.2, 3112.9, 315.5, 2480.0])
def test_rounded_estimates_add_up_and_stay_near_the_truth(amounts):
    corrective, plan = priced(*amounts[:2]), priced(*amounts[2:])
    rounding = wording.Rounding.for_plans(corrective, plan)
    for cost in (corrective.cost, plan.cost):
        assert abs(cost.now + rounding.later(cost) - rounding.total(cost)) <= rounding.step / 2 + 1e-6
        assert rounding.later(cost) >= 0
    saving, exact = rounding.saving(plan, corrective), corrective.cost.total - plan.cost.total
    assert saving * exact >= 0
    assert saving == pytest.approx(exact, rel=0.1, abs=1)


def test_only_the_missing_part_that_the_floor_needs_is_waited_for(psu):
    ages = dict.fromkeys(psu.ids, 1200.0) | {"FAN": 3000.0, "RLY": 2200.0}
    decision = decide(psu, UnitState(ages=ages, failed={"AUX"}, out_of_stock={"FAN", "RLY"}))
    waited = decide(psu, UnitState(ages=ages, failed={"AUX"}, out_of_stock={"RLY"})).recommended
    assert (decision.remedy.wait_for, decision.remedy.plan.replace) == (("FAN",), waited.replace)
    assert plain(wording.out_of_reach(decision)) == (
        "Best to wait for Cooling fan (28 EUR). "
        f"The chance is then {100 * waited.reliability:.0f} %, which is enough."
    )
    assert "optimal" not in wording.solver_status(decision)
    assert decision.summary()["remedy"]["wait_for"] == ["FAN"]


def test_a_delivery_that_is_waited_for_serves_every_identical_piece():
    state = UnitState(ages=dict.fromkeys(drive().ids, 300.0) | {"CAP": 3000.0}, failed={"BOARD"})
    lacking = state.model_copy(update={"out_of_stock": frozenset(f"CAP#{n}" for n in (1, 2, 3, 4))})
    in_stock, without = decide(drive(), state).recommended, decide(drive(), lacking).recommended
    # One new capacitor would be enough for this floor.
    unit_type = drive({"min_reliability": without.reliability + 0.03})
    remedy = decide(unit_type, lacking).remedy
    assert remedy.wait_for == drive().by_id()["CAP"].piece_ids
    assert remedy.plan.replace == in_stock.replace


@pytest.mark.parametrize(
    ("marks", "cure"),
    [
        ({"must_replace": {"P0"}}, 'Keep P0 despite the mark "must replace"'),
        ({"mended": {"P1"}}, "Fit a new part for P1"),
        ({"failed": {"P1"}, "used_ages": {"P1": 2800.0}}, "Fit a new part for P1"),
    ],
)
def test_a_mark_that_puts_the_floor_out_of_reach_is_named(marks, cure):
    parts = [{"lifetime": lifetime("weibull", shape, 2000)} for shape in (0.5, 3)]
    decision = decide(make_type(parts, min_reliability=0.85), make_state([3000, 3000], **marks))
    assert cure in wording.out_of_reach(decision)
    assert decision.remedy.plan.meets_floor


@pytest.mark.usefixtures("rough_preparation")
def test_a_new_unit_is_weighed_against_waiting_for_the_part():
    state = UnitState(ages={"FAN": 5000, "CAP": 90, "BOARD": 90}, out_of_stock={"FAN"})
    decision = decide(drive({"objective": "whole_life", "new_unit_cost": 300}), state)
    assert decision.remedy.plan.cost.total < decision.new_unit.total < decision.recommended.cost.total
    assert wording.new_unit_advice(decision) == ""


def test_a_floor_that_no_parts_reach_has_no_remedy(psu):
    state = UnitState(ages=dict.fromkeys(psu.ids, 900.0), out_of_stock={"FAN"})
    decision = decide(with_policy(psu, min_reliability=0.9999), state)
    assert decision.remedy is None
    assert "The most reliable repair gives" in wording.out_of_reach(decision)


def test_a_best_chance_that_would_round_up_to_the_floor_is_just_under_it():
    # A new part lasts 180 days with a chance of 89.9 %.
    unit_type = make_type([{"lifetime": {"family": "weibull", "shape": 2, "scale": 551.6}}], logistic_cost=0)
    decision = decide(with_policy(unit_type, min_reliability=0.9), make_state([900]))
    assert plain(wording.out_of_reach(decision)).endswith("gives just under 90 %.")


def test_the_work_orders_steps_add_up_to_its_totals():
    unit_type = drive(FAN={"disassembly_hours": 0.037, "access_cost": 2}, CAP={"disassembly_hours": 0.113})
    state = UnitState(ages={"FAN": 9, "CAP": 9, "BOARD": 9}, failed={"CAP#2"}, mended={"BOARD"})
    decision = override(decide(unit_type, state), ["CAP#1", "CAP#3"])
    steps = wording.work_steps(decision, decision.chosen)
    assert [(step.label, step.instruction) for step in steps] == [
        ("2 × Fan", "Take out, put back"),
        ("Board", "Mend, put back"),
        ("Capacitor #1, #3", "Replace (preventive)"),
        ("Capacitor #2", "Replace (failed)"),
    ]
    assert sum(step.minutes for step in steps) == round(60 * decision.chosen.labour_hours)
    assert sum(step.cost for step in steps) == decision.chosen.cost.parts
    assert [step.to_pick for step in steps] == [0, 0, 2, 1]


def test_an_estimated_age_gives_the_chance_a_range(psu):
    ages = dict.fromkeys(psu.ids, 1500.0)
    known, guessed = (decide(psu, UnitState(ages=ages, estimated=ids)) for ids in ((), psu.ids))
    assert "likely" not in wording.reliability_change(known, known.chosen)
    assert re.search(r"\(likely [\d.]+ to [\d.]+", wording.reliability_change(guessed, guessed.chosen))
    assert "All ages are estimates." in wording.cautions(guessed)
    sure = guessed.recommended.confidence
    close = {
        each.component for each in guessed.opposites if "close call" in wording.if_reversed(guessed, each)
    }
    assert close == set(guessed.recommended.replace) - set(sure.clear) != set()


@pytest.mark.parametrize(("seed", "size"), [(0, 9), (1, 12), (5, 23)])
def test_each_efficient_plan_is_the_advice_under_its_own_floor(seed, size):
    unit_type, state = random_unit(seed, size)
    decision = decide(unit_type, state)
    plans = efficient_plans(decision)
    assert decision.recommended.replace in [plan.replace for plan in plans]
    assert len(plans) > 1
    assert [plan.reliability for plan in plans] == sorted(plan.reliability for plan in plans)
    for plan in plans[::4]:
        best = decide(with_policy(unit_type, min_reliability=plan.reliability), state).recommended
        assert plan.cost.total == pytest.approx(best.cost.total)


def checked(unit_type, state="checked", margin=0.02, **record):
    check = {"state": state, "margin": margin} | record
    return unit_type.model_copy(update={"fleet": FleetBehaviour(check=check)})


@pytest.mark.parametrize(
    ("unit_type", "chance", "text"),
    [
        (drive(), 0.9432, "94 %"),
        (drive(), 0.8497, "84 %"),
        (drive({"min_reliability": 0.922}), 0.923, "93 %"),
        (drive(), 0.9995, "over 99 %"),
        (drive(), 0.001, "under 1 %"),
        (checked(drive()), 0.9432, "94.3 %"),
        (checked(drive()), 0.84997, "84.9 %"),
        (checked(drive()), 0.99995, "over 99 %"),
        (checked(drive(), margin=0.3), 0.9432, "94 %"),
        (checked(drive(), "does_not_match"), 0.9432, "94 %"),
    ],
)
def test_a_chance_has_no_digit_that_the_record_does_not_support(unit_type, chance, text):
    assert plain(wording.chance_text(unit_type, chance)) == text


@pytest.mark.parametrize(
    ("unit_type", "tone", "words"),
    [
        (checked(drive()), "good", "Should meet the 85 % target"),
        (checked(drive(), margin=3), "unsure", "Probably"),
        (checked(drive(), margin=5), "unsure", "may fall short"),
        (drive(), "unsure", "too little history"),
        (checked(drive(), "does_not_match"), "warning", "Do not rely"),
        (checked(drive(), "does_not_match", repairs=99, came_back=2, said=20), "warning", "fewer came back"),
        (checked(drive(), "too_little_history", repairs=400, came_back=106, said=89), "unsure", "too high"),
        (checked(drive(), "too_little_history", repairs=400, came_back=102, said=89), "unsure", "too little"),
        (checked(drive({"min_reliability": 1})), "warning", "No repair meets"),
    ],
)
def test_only_a_checked_type_earns_a_tick(unit_type, tone, words):
    decision = decide(unit_type, UnitState(ages=dict.fromkeys(unit_type.ids, 1500), failed={"BOARD"}))
    status = wording.chance_status(decision, decision.recommended)
    assert (status.tone, words in plain(status.text)) == (tone, True)


def test_a_saving_gets_a_range_from_the_record():
    """The margin of 0.4 and the method's own 0.3 make a factor of exp(0.5) on 1,000, less 100 spent now."""
    plans = {"corrective": priced(0, 3000), "chosen": priced(100, 2000), "whole_life": True}
    for repairs, words in ((200, "probably 510 to 1 500"), (0, "Later costs")):
        unit_type = checked(drive(), margin=0.4, repairs=repairs)
        text = " ".join(wording.how_rough(SimpleNamespace(unit_type=unit_type, **plans)).split())
        assert (words in text, "probably" in text) == (True, repairs > 0)


def test_a_swap_is_explained_as_instead_of_the_repair():
    ages = {"FAN": 300, "IGBT": 9, "CAP": 9, "IGBT#2": 4000, "CAP#3": 4000, "CAP#4": 4000}
    decision = decide(generator(INV={"cost": 200}), UnitState(ages=ages, failed={"IGBT#2"}))
    reasons = {each.component: wording.reason(decision, each) for each in decision.opposites}
    assert wording.verdict(decision, decision.chosen) == "Swap Inverter #2 whole, instead of repairing it."
    assert (reasons["INV#2"], reasons["CAP#3"]) == ("Better to swap it whole", "Comes with its assembly")
    steps = [(step.label, step.instruction) for step in wording.work_steps(decision, decision.chosen)]
    assert steps == [("Fan M1", "Take out, put back"), ("Inverter #2", "Replace (IGBT Q2 failed inside)")]


def test_a_used_part_has_its_own_price():
    marks = {"failed": {"BOARD"}, "used_ages": {"BOARD": 500}, "used_prices": {"BOARD": 40}}
    decision = decide(drive(), UnitState(ages={"FAN": 9, "CAP": 9}, **marks))
    assert decision.chosen.cost.parts == wording.work_steps(decision, decision.chosen)[0].cost == 40


@pytest.mark.parametrize(("now", "text"), [(500, "340 to 950 EUR"), (1000, "−160 to 450 EUR")])
def test_the_range_of_a_saving_is_that_of_the_net_figure_beside_it(now, text):
    """Later returns cost 1,000 less, within a factor of exp(0.3) either way."""
    unit_type = checked(drive(), margin=0, repairs=200)
    decision = SimpleNamespace(unit_type=unit_type, chosen=priced(now, 2000), corrective=priced(100, 3000))
    assert plain(wording.likely_saving(decision)) == f"The saving in all is probably {text}."
    decision.chosen = decision.corrective
    assert wording.likely_saving(decision) == ""
