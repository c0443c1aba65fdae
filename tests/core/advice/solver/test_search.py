import re
from itertools import product

import numpy as np
import pytest

from oppmaint_core.advice.solver.cost_tables import CostTables
from oppmaint_core.advice.solver.search import most_reliable_plan, solve
from oppmaint_core.errors import Cancelled, InputError
from tests.core.advice.solver.generated import lifetime, make_state, make_type, random_unit, with_policy

WEARING = {"lifetime": lifetime("weibull", 3, 2000)}
SOLVERS = pytest.mark.parametrize("solver", ["auto", "ga", "exact"])


def brute_force(tables):
    plans = np.tile(tables.forced, (2 ** tables.free.sum(), 1))
    plans[:, tables.free] = list(product([False, True], repeat=tables.free.sum()))
    scores = tables.score(plans)
    short = scores.reliability < tables.floor
    return plans[np.lexsort((plans.sum(axis=1), scores.total.round(8), short & ~short.all()))[0]].tolist()


def test_enumeration_finds_what_scoring_every_plan_does():
    for seed in range(80):
        tables = CostTables(*random_unit(seed, 4 + seed % 8))
        assert solve(tables, "exact").plan.tolist() == brute_force(tables), seed


@pytest.mark.parametrize("needed", [1, 4, 9, 10])
def test_enumeration_divides_a_group_that_spans_the_whole_unit(needed):
    group = {"components": [f"P{row}" for row in range(10)], "needed": needed}
    parts = [WEARING | {"cost": 5 + 3 * row} for row in range(10)]
    unit_type = make_type(parts, [group], min_reliability=0.97, logistic_cost=4000)
    tables = CostTables(unit_type, make_state(np.linspace(2000, 6000, 10), out_of_stock={"P1"}))
    assert solve(tables, "exact").plan.tolist() == brute_force(tables)


def test_the_genetic_algorithm_alone_finds_the_optimum_but_claims_no_proof():
    for seed in range(32):
        tables = CostTables(*random_unit(seed, 5 + seed % 16))
        found, proven = solve(tables, "ga"), solve(tables, "exact")
        assert found.plan.tolist() == proven.plan.tolist(), seed
        assert proven.proven_optimal
        assert not found.proven_optimal


def test_auto_proves_up_to_twenty_free_components_and_exact_refuses_more():
    unit_type = make_type([WEARING | {"cost": 10 + row} for row in range(21)], logistic_cost=9000)
    ages = np.linspace(100, 1500, 21)
    twenty = solve(CostTables(unit_type, make_state(ages, failed={"P0"})))
    assert (twenty.proven_optimal, twenty.plans_scored) == (True, 2**20)
    assert twenty.generations >= 25
    assert not solve(CostTables(unit_type, make_state(ages))).proven_optimal
    with pytest.raises(InputError, match=r"up to 20 .* has 21"):
        solve(CostTables(unit_type, make_state(ages)), "exact")


@pytest.mark.parametrize(("options", "message"), [({"solver": "Exact"}, "no solver"), ({"seed": -1}, "seed")])
def test_a_misspelt_solver_or_a_negative_seed_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(CostTables(*random_unit(1, 5)), **options)


def test_no_plan_is_scored_twice_and_a_seed_repeats_the_search():
    def plans_scored(seed):
        tables, seen = CostTables(*random_unit(3, 40)), []
        score = tables.score
        tables.score = lambda plans: (seen.extend(map(bytes, plans)), score(plans))[1]
        solution = solve(tables, "ga", seed)
        assert len(set(seen)) == len(seen) == solution.plans_scored
        return seen

    assert plans_scored(1) == plans_scored(1) != plans_scored(2)


def test_a_large_units_plan_beats_each_neighbour_that_meets_the_floor():
    for seed in range(4):
        tables = CostTables(*random_unit(seed, 80))
        plan = solve(tables).plan
        best, near = tables.score(plan[None]), tables.score(plan ^ np.eye(80, dtype=bool)[tables.free])
        reachable = tables.score(most_reliable_plan(tables)[None]).reliability[0] >= tables.floor
        assert (best.reliability[0] >= tables.floor) == reachable
        assert best.total[0] <= near.total[near.reliability >= tables.floor * reachable].min()


@SOLVERS
def test_equal_totals_go_to_fewer_replacements(solver):
    free_of_charge = WEARING | {"cost": 0, "disassembly_hours": 0}
    unit_type = make_type([free_of_charge] * 12, logistic_cost=0, min_reliability=0.5)
    tables = CostTables(unit_type, make_state([300] * 10 + [9000] * 2))
    assert np.flatnonzero(solve(tables, solver).plan).tolist() == [10, 11]


@SOLVERS
def test_a_floor_equal_to_a_plans_reliability_is_met_by_it(solver):
    unit_type, state = (
        make_type([WEARING] * 6, logistic_cost=0),
        make_state([900, 1000, 1100, 1200, 1300, 3000]),
    )
    tables = CostTables(unit_type, state)
    floor = tables.score(tables.structure.flags(["P5"])[None]).reliability[0]
    tables = CostTables(with_policy(unit_type, min_reliability=floor), state)
    assert np.flatnonzero(solve(tables, solver).plan).tolist() == [5]


@SOLVERS
def test_a_part_with_a_falling_hazard_is_kept_to_reach_the_floor(solver):
    infant = {"lifetime": lifetime("weibull", 0.5, 4000), "cost": 0, "disassembly_hours": 0}
    tables = CostTables(make_type([infant, WEARING], min_reliability=0.9), make_state([3000, 3000]))
    assert solve(tables, solver).plan.tolist() == most_reliable_plan(tables).tolist() == [False, True]


@SOLVERS
def test_marks_are_respected_even_with_nothing_left_to_choose(solver):
    state = make_state([5000, 1, 5000], failed={"P0"}, must_replace={"P1"}, out_of_stock={"P2"})
    tables = CostTables(make_type([WEARING] * 3, min_reliability=0.9), state)
    assert solve(tables, solver).plan.tolist() == [True, True, False]


def test_progress_names_each_generation_and_only_moves_forward():
    reports = []
    solution = solve(CostTables(*random_unit(1, 18)), progress=lambda *report: reports.append(report))
    shares, statuses = zip(*reports, strict=True)
    named = {
        int(m[1]) for status in statuses if (m := re.fullmatch(r"Generation (\d+), best [\d\s]+", status))
    }
    assert named == set(range(solution.generations + 1))
    assert list(shares) == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)


@pytest.mark.parametrize("stage", ["Generation 3", "Checking"])
def test_progress_can_cancel_either_search(stage):
    def cancel(share, status):
        if status.startswith(stage):
            raise Cancelled

    with pytest.raises(Cancelled):
        solve(CostTables(*random_unit(1, 18)), progress=cancel)
