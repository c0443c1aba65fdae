"""Assemblies, repair faults, multipliers and pieces of unknown order, all at once and against brute force."""

from itertools import compress, product

import numpy as np
import pytest

from oppmaint_core import UnitState, decide, override
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.decide import choose, efficient_plans
from oppmaint_core.advice.solver.cost_tables import CostTables
from oppmaint_core.advice.solver.search import most_reliable_plan, solve
from oppmaint_core.errors import InputError
from tests.core.advice.plain_model import PlainPlan, tangled_state, tangled_type
from tests.core.advice.solver.generated import with_policy
from tests.drives import generator

WORN = {"FAN": 300, "IGBT": 4000, "CAP": 4000}
YOUNG = {"FAN": 300, "IGBT": 300, "CAP": 300}


def small_units(count):
    """Yield the tables of units with few enough choices for brute force, and every plan of each."""
    for seed in range(count):
        unit_type = tangled_type(seed)
        tables = CostTables(unit_type, state := tangled_state(unit_type, seed))
        genes = tables.free & tables.structure.leads
        if genes.sum() <= 12:
            plans = np.tile(tables.forced, (2 ** genes.sum(), 1))
            plans[:, genes] = list(product([False, True], repeat=genes.sum()))
            plans = tables.whole(plans)
            floor = np.quantile(tables.score(plans).reliability, (0, 0.7, 0.97, 1)[seed % 4]) - 1e-9
            yield seed, CostTables(with_policy(unit_type, min_reliability=max(floor, 0)), state), plans


@pytest.mark.parametrize("seed", range(40))
def test_a_plans_price_and_chance_are_those_of_the_plain_model(seed):
    unit_type = tangled_type(seed, parts=4)
    tables = CostTables(unit_type, state := tangled_state(unit_type, seed))
    for flags in np.random.default_rng(seed).random((3, len(tables.free))) < 0.3:
        replace = list(compress(unit_type.piece_ids, flags & tables.free))
        plain, scores = PlainPlan(unit_type, state, replace), tables.score(tables.unit.plan(replace)[None])
        assert scores.parts + scores.labour == pytest.approx(plain.cash())
        assert scores.reliability == pytest.approx(plain.reliability(180))


def test_the_proven_plan_and_the_most_reliable_are_those_of_brute_force():
    swaps = units = 0
    for seed, tables, plans in small_units(70):
        scores, solution = tables.score(plans), solve(tables, "exact")
        found, safest = (tables.score(plan[None]) for plan in (solution.plan, most_reliable_plan(tables)))
        assert found.reliability >= tables.floor, seed
        assert found.total == pytest.approx(scores.total[scores.reliability >= tables.floor].min()), seed
        assert safest.reliability == pytest.approx(scores.reliability.max()), seed
        swaps, units = swaps + (solution.plan & tables.free & tables.structure.is_assembly).any(), units + 1
    assert 8 < swaps < units - 8


def test_the_genetic_algorithm_alone_finds_the_same_total():
    for seed, tables, _ in small_units(16):
        found, proven = (tables.score(solve(tables, solver).plan[None]).total for solver in ("ga", "exact"))
        assert found == pytest.approx(proven), seed


@pytest.mark.parametrize("seed", range(8))
def test_no_plan_that_is_offered_orders_both_an_assembly_and_a_part_of_it(seed):
    unit_type = tangled_type(seed, min_reliability=0.75)
    decision, nesting = decide(unit_type, tangled_state(unit_type, seed)), unit_type.nesting()
    others = [each.plan for each in decision.alternatives]
    for plan in (decision.recommended, decision.corrective, *others, *efficient_plans(decision)):
        assert nesting.contents(decision.fitted_by(plan)).isdisjoint(plan.replace)
    steps = wording.work_steps(decision, decision.chosen)
    assert {name for step in steps if step.to_pick for name in step.pieces} == decision.fitted
    assert sum(step.cost for step in steps) == pytest.approx(decision.chosen.cost.parts)
    again = override(decision, decision.recommended.replace)
    assert (again.overridden, again.chosen.cost.total) == (False, pytest.approx(decision.chosen.cost.total))


def test_a_worn_assembly_is_swapped_and_a_young_one_is_repaired():
    unit_type = generator({"min_reliability": 0}, INV={"cost": 200})
    young = decide(unit_type, UnitState(ages=YOUNG, failed={"IGBT#2"}))
    assert young.fitted == young.renewed == {"IGBT#2"}

    worn = decide(unit_type, UnitState(ages=WORN | {"IGBT#1": 9, "CAP#1": 9, "CAP#2": 9}, failed={"IGBT#2"}))
    assert (worn.recommended.replace, worn.fitted) == (("INV#2",), {"INV#2"})
    assert worn.renewed == {"INV#2", "IGBT#2", "BANK#2", "CAP#3", "CAP#4"}
    assert (worn.chosen.disassembly_order, worn.chosen.cost.parts) == (("FAN", "INV#2"), 200)
    assert worn.actions(worn.chosen)["CAP#3"] == "with_assembly"


def test_a_swap_is_weighed_against_the_best_repair_of_the_assembly():
    unit_type, state = generator(INV={"cost": 200}), UnitState(ages=WORN, failed={"IGBT#2"})
    decision = decide(unit_type, state)
    repaired = choose(unit_type, state.model_copy(update={"out_of_stock": frozenset({"INV#2"})})).recommended
    (opposite,) = (each for each in decision.opposites if each.component == "INV#2")
    assert "INV#2" in decision.recommended.replace
    assert opposite.extra_cost == pytest.approx(repaired.cost.total - decision.recommended.cost.total)


def test_a_failed_assembly_is_swapped_and_its_parts_need_no_ages():
    state = UnitState(ages={"FAN": 9, "IGBT#2": 9, "CAP#3": 9, "CAP#4": 9}, failed={"INV#1"})
    decision = decide(generator(), state)
    assert (decision.recommended.replace, decision.recommended.cost.parts) == ((), 260)
    assert set(decision.failing_soon) == {"FAN", "INV#2", "IGBT#2", "BANK#2", "CAP#3", "CAP#4"}


def test_a_failed_part_that_is_out_of_stock_goes_with_the_smallest_assembly_in_stock():
    def decided(*out_of_stock):
        return decide(generator(), UnitState(ages=YOUNG, failed={"CAP#1"}, out_of_stock=out_of_stock))

    assert (decided("CAP").fitted, decided("CAP").awaited) == ({"BANK#1"}, set())
    assert override(decided("CAP"), ()).awaited == {"CAP#1"}
    assert decided("CAP", "BANK").fitted == {"INV#1"}
    assert decided("CAP", "BANK", "INV").awaited == {"CAP#1"}


def test_a_swap_satisfies_must_replace_and_drops_the_parts_that_it_brings():
    decision = decide(generator(), UnitState(ages=YOUNG, must_replace={"CAP#1"}, out_of_stock={"IGBT"}))
    assert override(decision, ["INV#1", "CAP#2", "IGBT#1"]).chosen.replace == ("INV#1",)
    with pytest.raises(InputError, match="must replace"):
        override(decision, ["INV#2"])


def test_the_least_work_is_never_a_swap_that_could_be_avoided():
    state = UnitState(ages=WORN, failed={"IGBT#2"}, must_replace={"CAP#3", "CAP#4"}, out_of_stock={"INV#1"})
    decision = decide(generator({"min_reliability": 0, "logistic_cost": 0}, INV={"cost": 100}), state)
    assert (decision.recommended.replace, decision.least_work.replace) == (("INV#2",), ("CAP#3", "CAP#4"))


def test_a_new_assembly_wastes_its_price_once_however_deep_its_parts_lie():
    random = {"lifetime": {"family": "exponential", "mean": 90_000}}
    decision = decide(generator(INV=random, BANK=random), UnitState(ages=dict.fromkeys(generator().ids, 0)))
    wasted = [override(decision, [name]).chosen.cost.waste for name in ("BANK#1", "INV#1")]
    assert wasted == pytest.approx([70, 260])


def test_a_bare_id_does_not_say_which_assemblys_matched_set_failed():
    with pytest.raises(InputError, match="Which of them failed"):
        decide(generator(CAP={"replace_together": True}), UnitState(ages=YOUNG, failed={"CAP"}))
