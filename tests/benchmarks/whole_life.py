"""The whole-life objective in closed-loop simulation, and how long it takes. Times are processor times.

python -m tests.benchmarks.whole_life [exact] [cases] [random] [tables] [short] [search] [speed]
"""

import statistics
import sys
import time
from pathlib import Path

import numpy as np

from oppmaint_core.advice.decision.decide import choose, decide, prepare
from oppmaint_core.advice.whole_life.advice import Arrivals, ManyUnits
from oppmaint_core.formats.tables.units_table import read_units
from oppmaint_core.model.type_file import load_unit_type
from tests.core.advice.solver.generated import random_unit, with_policy
from tests.core.advice.whole_life import closed_loop as loop
from tests.core.advice.whole_life.exact import ExactPolicy

SHARED = Path(__file__).parents[3] / "shared"
# The pieces simulated in one run, which keeps the runs about equally long.
PIECES = 16_000


def shared_types(*patterns):
    paths = [path for pattern in patterns for path in sorted(SHARED.glob(pattern))]
    if not paths:
        print(f"The reference types in {SHARED} are absent.")
    return {path.parent.name: load_unit_type(path) for path in paths}


def timed(work, *arguments):
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def share(estimate):
    return f"{100 * estimate[0]:+6.2f} ± {100 * estimate[1]:.2f} %"


def stated(found):
    return (
        f"saving stated {found.stated:5.0f}, simulated {found.simulated:5.0f} ± {found.error:3.0f}; "
        f"later returns {found.stated_later:6.0f}, {found.simulated_later:6.0f}"
    )


def exact():
    print("Cost above that of value iteration's policy, on 20,000 new units over 40 years (target 1 %)")
    drawn = {f"drawn {seed}": loop.three_parts(seed) for seed in range(100, 110)}
    for name, plain in (shared_types("whole-life/*/type.toml") | drawn).items():
        unit_type = loop.whole_life(plain)
        best = ExactPolicy(unit_type)
        theirs, ours = (loop.run(unit_type, rule, 20_000) for rule in (best.rule, loop.advice(unit_type)))
        found = loop.savings(unit_type, *loop.some_returns(8000, ours))
        print(
            f"{name:15} {share(loop.excess(ours.costs, theirs.costs))}; optimum {best.faces[0, 0, 0]:5.0f}, "
            f"simulated {theirs.costs.mean():5.0f}; {stated(found)}",
            flush=True,
        )


def compare(types):
    print("Cost against the paper's rule, and with no floor against the best age rule, over 40 years")
    for name, paper in types.items():
        units = max(PIECES // len(paper.piece_ids), 150)
        unit_type, unbound = loop.whole_life(paper), loop.whole_life(paper, min_reliability=0.0)
        ours, theirs = (loop.run(paper, loop.advice(each), units) for each in (unit_type, paper))
        free = loop.run(paper, loop.advice(unbound), units)
        by_age = loop.run(paper, loop.best_age_rule(paper, units // 2), units)
        found = loop.savings(
            unit_type, *loop.some_returns(units, ours, loop.run(paper, loop.corrective, units))
        )
        print(
            f"{name:24} {share(loop.excess(ours.costs, theirs.costs))} "
            f"{share(loop.excess(free.costs, by_age.costs))}; {stated(found)}",
            flush=True,
        )


def cases():
    compare(shared_types("cases/*/type.toml", "centre/true.toml"))


def random():
    sizes = np.geomspace(5, 50, 20).round().astype(int).tolist()
    compare(
        {
            f"{size} components, seed {seed}": loop.random_type(seed, size)
            for seed, size in enumerate(sizes, 100)
        }
    )


def tables():
    print("The units of each case's own table, some of them far older than any that a simulation brings back")
    for name, paper in shared_types("cases/*/type.toml").items():
        states, ids = read_units(SHARED / "cases" / name / "units.csv", paper), paper.piece_ids
        ages = np.array([[0 if n in state.failed else state.ages[n] for n in ids] for state in states])
        failed = np.array([[n in state.failed for n in ids] for state in states])
        rows = np.arange(max(PIECES // len(ids), 300)) % len(states)
        print(
            f"{name:24} {stated(loop.savings(loop.whole_life(paper), ages[rows], failed[rows]))}", flush=True
        )


def short():
    print("Units that were only ever repaired correctively, with little service left")
    for name, paper in shared_types("cases/power-supply/type.toml", "cases/redundant/type.toml").items():
        returns = loop.some_returns(6000, loop.run(paper, loop.corrective, 500, years=20))
        for years in (0.5, 2.0, 5.0):
            unit_type = loop.whole_life(paper, service_years=years, min_reliability=0.0)
            extra = (loop.advice(unit_type)(*returns, None) & ~returns[1]).sum(axis=1).mean()
            print(
                f"{name:13} {years} y: {extra:.1f} extra parts; {stated(loop.savings(unit_type, *returns))}"
            )


def search():
    print("The simulations' search against the bench's, on 60 simulated returns of each type")
    for seed, size in enumerate((6, 11, 16, 20, 30, 50), 200):
        paper = loop.random_type(seed, size)
        ages, failed = loop.some_returns(60, loop.run(paper, loop.corrective, 50, years=20))
        for unit_type in (paper, loop.whole_life(paper)):
            many, ids = ManyUnits(unit_type), unit_type.piece_ids
            quick = many.best_plans(Arrivals(ages.T, failed.T))
            best = failed.copy()
            for unit, state in enumerate(loop.states(unit_type, ages, failed)):
                best[unit] |= np.isin(ids, choose(unit_type, state).recommended.replace)
            ours, theirs = (many.totals(Arrivals(ages.T, failed.T), plans).total for plans in (quick, best.T))
            print(
                f"{size:3} components, {unit_type.policy.objective:12}: "
                f"{(ours <= theirs + 1e-6).sum()} as cheap, "
                f"{100 * (ours.sum() / theirs.sum() - 1):.3f} % dearer in all"
            )


def speed():
    print("Preparing (target 5 s at 20 pieces, 30 s at 200), then the median decision under each objective")
    for size in (11, 20, 50, 200):
        units = [random_unit(seed, size) for seed in range(5 if size < 200 else 3)]
        types = [with_policy(unit_type, objective="whole_life") for unit_type, _ in units]
        preparing = [timed(prepare, unit_type) for unit_type in types]
        ours = [timed(decide, unit_type, state) for unit_type, (_, state) in zip(types, units, strict=True)]
        papers = [timed(decide, *unit) for unit in units]
        print(
            f"{size:4} pieces: preparing {statistics.median(preparing):.1f} s, "
            f"at most {max(preparing):.1f} s; "
            f"whole life {statistics.median(ours):.3f} s, next failure {statistics.median(papers):.3f} s",
            flush=True,
        )


PARTS = {part.__name__: part for part in (speed, exact, cases, random, tables, short, search)}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
