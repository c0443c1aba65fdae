from itertools import product

import numpy as np
import pytest

from oppmaint_core import InputError, UnitState, decide, load_unit_type, override
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.decide import choose
from oppmaint_core.advice.solver.cost_tables import CostTables
from oppmaint_core.advice.solver.search import solve
from oppmaint_core.model.lifetimes.families import FAMILIES
from tests.core.advice.independent_simulator import as_pieces
from tests.core.advice.solver.generated import lifetime, make_type
from tests.core.advice.solver.slow_model import SlowPlan
from tests.drives import drive

AGES = {"FAN": 300, "CAP": 300, "BOARD": 300}


def unit_with_quantities(seed):
    """Ten pieces or fewer, with hazards that rise and fall, links to single pieces and every kind of mark."""
    random, components, names = np.random.default_rng(seed), [], []
    for row, quantity in enumerate(random.permutation([1, 2, 3, random.integers(1, 5)]).tolist()):
        components.append(
            {
                "quantity": quantity,
                "replace_together": bool(random.random() < 0.25),
                "cost": float(random.uniform(2, 40)),
                "access_cost": float(random.choice([0, 12])),
                "disassembly_hours": float(random.uniform(0, 0.3)),
                "remove_first": random.permutation(names)[: random.integers(3)].tolist(),
                "lifetime": lifetime(FAMILIES[random.integers(5)], random.uniform(0.6, 4), 3500),
            }
        )
        names += [f"P{row}", f"P{row}#2"] if quantity > 1 else [f"P{row}"]
    groups = [{"components": ["P1", "P2"], "needed": 2}] * (seed % 3 == 0)
    unit_type = make_type(components, groups, min_reliability=float(random.uniform(0.4, 0.9)))
    pieces = unit_type.piece_ids
    ages = dict(zip(pieces, random.choice([20, 700, 2500, 6000, 30_000], len(pieces)).tolist(), strict=True))
    failed, short, used = random.permutation(pieces)[:3].tolist()
    marks = ({}, {"out_of_stock": {short}}, {"mended": {failed}}, {"used_ages": {used: 900.0}})[seed % 4]
    return unit_type, UnitState(ages=ages, failed={failed}, **marks)


def cheapest_of_all(tables):
    plans = np.tile(tables.forced, (2 ** tables.free.sum(), 1))
    plans[:, tables.free] = list(product([False, True], repeat=tables.free.sum()))
    for component in tables.unit_type.components:
        if component.replace_together:
            chosen = plans[:, tables.structure.flags(component.piece_ids) & tables.free]
            plans = plans[chosen.all(axis=1) | ~chosen.any(axis=1)]
    scores = tables.score(plans)
    meets = scores.reliability >= tables.floor
    return scores.total[meets | ~meets.any()].min(), meets.any()


@pytest.mark.parametrize(("solver", "units"), [("exact", 100), ("ga", 20)])
def test_using_symmetry_finds_what_scoring_every_plan_of_pieces_does(solver, units):
    for seed in range(units):
        tables = CostTables(*unit_with_quantities(seed))
        found = tables.score(solve(tables, solver).plan[None])
        total, reachable = cheapest_of_all(tables)
        assert found.total[0] == pytest.approx(total, rel=1e-9), seed
        assert (found.reliability[0] >= tables.floor) == reachable, seed


def test_the_oldest_piece_is_kept_where_the_hazard_falls_again():
    hump = {"quantity": 2, "cost": 1, "disassembly_hours": 0, "lifetime": lifetime("lognormal", 1, 1500)}
    state = UnitState(ages={"P0#1": 60_000, "P0#2": 600})
    assert decide(make_type([hump], horizon_days=180), state).recommended.replace == ("P0#2",)


def test_replacing_one_piece_leaves_the_others_their_ages():
    unit_type, state = drive(), UnitState(ages=AGES | {"CAP": 4000}, failed={"CAP#2"})
    decision = decide(unit_type, state)
    slow = SlowPlan(as_pieces(unit_type), decision.state, ())
    corrective = decision.corrective
    assert corrective.reliability == pytest.approx(slow.reliability(180))
    assert (corrective.cost.parts, corrective.cost.labour) == pytest.approx((12, slow.labour_cost()))
    assert corrective.disassembly_order == ("FAN#1", "FAN#2", "CAP#2")


def test_a_pieces_own_age_wins_and_the_advice_names_the_pieces():
    decision = decide(drive(), UnitState(ages={"CAP#3": 4000, "CAP#1": 4100} | AGES, failed={"BOARD"}))
    assert wording.verdict(decision, decision.chosen) == "Also replace 2 × Capacitor (#1, #3)."


def test_a_bare_id_marks_every_piece_but_cannot_say_which_one_failed():
    state = UnitState(ages=AGES | {"FAN": 5000}, must_replace={"CAP"}, out_of_stock={"FAN"})
    assert choose(drive(), state).recommended.replace == ("CAP#1", "CAP#2", "CAP#3", "CAP#4")
    with pytest.raises(InputError, match=r"Which of them failed\? .* CAP#1 to CAP#4"):
        decide(drive(), UnitState(ages=AGES, failed={"CAP"}))


def test_a_matched_set_is_replaced_whole():
    unit_type = drive(CAP={"replace_together": True})
    assert choose(unit_type, UnitState(ages=AGES, failed={"CAP"})).corrective.cost.parts == 48
    decision = decide(unit_type, UnitState(ages=AGES, failed={"CAP#2"}, out_of_stock={"CAP#4"}))
    assert decision.corrective.replace == decision.recommended.replace == ("CAP#1", "CAP#3", "CAP#4")
    assert (decision.net_benefit, decision.awaited) == (0, {"CAP#4"})
    assert not override(decision, []).overridden
    working = decide(unit_type, UnitState(ages=AGES))
    assert len(override(working, ["cap#3"]).chosen.replace) == 4
    with pytest.raises(InputError, match="matched set"):
        decide(unit_type, UnitState(ages=AGES, failed={"CAP#1"}, mended={"CAP#2"}))


def test_access_cost_is_paid_once_for_each_piece_that_comes_out():
    unit_type = drive(FAN={"access_cost": 5}, CAP={"access_cost": 1, "remove_first": ["FAN#2"]})
    decision = decide(unit_type, UnitState(ages=AGES, failed={"CAP#1", "CAP#2"}))
    assert decision.corrective.disassembly_order == ("FAN#2", "CAP#1", "CAP#2")
    assert decision.corrective.cost.parts == 2 * 12 + 2 * 1 + 5


def test_a_mended_part_costs_labour_alone_and_a_used_one_brings_its_age():
    ages = AGES | {"BOARD": 5000}
    untouched = decide(drive(), UnitState(ages=ages)).corrective
    mended = decide(drive(), UnitState(ages=ages, mended={"BOARD"})).corrective
    used = decide(drive(), UnitState(ages=AGES, failed={"BOARD"}, used_ages={"BOARD": 5000})).corrective
    assert mended.curve == used.curve == untouched.curve
    assert (mended.cost.parts, mended.cost.labour, used.cost.parts) == pytest.approx((0, 22, 210))
    with pytest.raises(InputError, match="No age is given for BOARD"):
        decide(drive(), UnitState(ages={"FAN": 1, "CAP": 1}, mended={"BOARD"}))


def test_the_proof_covers_far_more_than_twenty_identical_pieces():
    unit_type = drive(FAN={"quantity": 30}, CAP={"quantity": 60})
    ages = dict(zip(unit_type.piece_ids, np.linspace(10, 3500, 91).tolist(), strict=True))
    choice = choose(unit_type, UnitState(ages=ages))
    assert choice.proven_optimal
    assert choice.recommended == choose(unit_type, UnitState(ages=ages), solver="ga").recommended


def test_the_centres_unit_is_proven(shared):
    unit_type = load_unit_type(shared / "centre" / "true.toml")
    ages = dict(zip(unit_type.piece_ids, np.linspace(900, 4000, 20).tolist(), strict=True))
    decision = decide(unit_type, UnitState(ages=ages))
    assert decision.proven_optimal
    assert decision.plans_scored <= 3 * 5 * 4 * 2**11
