"""The solver beside pymoo's stock genetic algorithm, how often it finds the optimum, and how it grows.

python -m tests.benchmarks.solver [pymoo] [batch] [optimum] [growth]

Times are processor times.
"""

import json
import os
import statistics
import subprocess
import sys
import time
import tracemalloc
from pathlib import Path

import numpy as np

from oppmaint_core.advice.decision.decide import decide
from oppmaint_core.advice.solver.cost_tables import CostTables
from oppmaint_core.advice.solver.search import most_reliable_plan, solve
from oppmaint_core.formats.tables.units_table import read_units
from oppmaint_core.model.type_file import load_unit_type
from oppmaint_core.model.unit_type import MAX_COMPONENTS
from oppmaint_core.paths import resource_path
from tests.core.advice.solver.generated import random_unit

CASES = Path(__file__).parents[3] / "shared" / "cases"
# The case, how many of its units to run, and how many times faster we mean to be.
RACES = (("power-supply", 20, 20), ("large-50", 10, 3), ("large-200", 10, 3))
SEEDS = range(5)


def processor_seconds():
    """Counts finished subprocesses too."""
    children = os.times()
    return time.process_time() + children.children_user + children.children_system


def timed(work, *arguments):
    start = processor_seconds()
    result = work(*arguments)
    return processor_seconds() - start, result


def total_if_allowed(tables, plan):
    scores = tables.score(np.array([plan, most_reliable_plan(tables)]))
    return (
        scores.total[0]
        if scores.reliability[0] >= tables.floor or scores.reliability[1] < tables.floor
        else np.inf
    )


def ours(unit_type, state, seed):
    """The genetic algorithm and then, up to 20 free components, the proof."""
    tables = CostTables(unit_type, state)
    return total_if_allowed(tables, solve(tables, "auto", seed).plan)


def theirs(unit_type, state, seed):
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.problem import Problem
    from pymoo.core.termination import Termination
    from pymoo.operators.crossover.ux import UniformCrossover
    from pymoo.operators.mutation.bitflip import BitflipMutation
    from pymoo.operators.sampling.rnd import BinaryRandomSampling
    from pymoo.optimize import minimize

    tables = CostTables(unit_type, state)

    def plans(genes):
        whole = np.tile(tables.forced, (len(genes), 1))
        whole[:, tables.free] = genes
        return whole

    class Repair(Problem):
        def _evaluate(self, genes, out):
            scores = tables.score(plans(genes))
            out["F"], out["G"] = scores.total, tables.floor - scores.reliability

    class Stalled(Termination):
        best, since = (np.inf, np.inf), 0

        def _update(self, algorithm):
            now = algorithm.opt[0].CV[0], algorithm.opt[0].F[0]
            self.best, self.since = (now, 0) if now < self.best else (self.best, self.since + 1)
            return self.since / 25

    problem = Repair(n_var=int(tables.free.sum()), n_obj=1, n_ieq_constr=1, xl=0, xu=1, vtype=bool)
    stock = GA(100, BinaryRandomSampling(), crossover=UniformCrossover(), mutation=BitflipMutation())
    found = minimize(problem, stock, Stalled(), seed=seed, return_least_infeasible=True)
    return total_if_allowed(tables, plans(found.X[None])[0])


def race():
    if not CASES.is_dir():
        print(f"The race with pymoo needs the reference cases in {CASES}.")
        return
    print(f"Mean time a unit with its cost tables, and runs at the best known total; {len(SEEDS)} seeds")
    for name, count, target in RACES:
        unit_type = load_unit_type(CASES / name / "type.toml")
        states = read_units(CASES / name / "units.csv", unit_type)[:count]
        lines = (CASES / name / "expected.jsonl").read_text("utf-8").splitlines()[:count]
        known = np.array([json.loads(line)["recommended"]["cost"]["total"] for line in lines])
        means = []
        for solver in (ours, theirs):
            solver(unit_type, states[0], 0)  # so that imports are not timed
            runs = np.array([[timed(solver, unit_type, state, seed) for state in states] for seed in SEEDS])
            seconds, totals = runs[..., 0], runs[..., 1]
            means.append(seconds.mean())
            reached, beaten = (totals <= known * (1 + 1e-8)).sum(), (totals < known * (1 - 1e-6)).sum()
            print(
                f"{name:13} {'ours' if solver is ours else 'pymoo':6} {1000 * seconds.mean():7.1f} ms, "
                f"{reached} of {totals.size} ({beaten} below it)"
            )
        print(f"{'':13} {means[1] / means[0]:.1f} times faster (target {target})", flush=True)


def batch():
    type_file, units = (resource_path("samples", "power-supply", name) for name in ("type.toml", "units.csv"))

    def command(*words):
        line = [sys.executable, "-m", "oppmaint_core.cli", *words, "--json"]
        runs = (timed(lambda: subprocess.run(line, check=True, capture_output=True)) for _ in range(7))
        return statistics.median(seconds for seconds, _ in runs)

    one, every = command("plan", type_file, "--all-ages", "9"), command("batch", type_file, units)
    print(
        f"batch of 260 units: {every:.2f} s, {every - one:.2f} s more than one plan (target 1; medians of 7)"
    )


def optimum(units=1000):
    """On units drawn from the clock, so that none was seen while tuning."""
    first, found, binding, falling, redundant = int(time.time()), 0, 0, 0, 0
    for seed in range(first, first + units):
        unit_type, state = random_unit(seed, 5 + seed % 16)
        tables = CostTables(unit_type, state)
        proven = solve(tables, "exact").plan
        if (solve(tables, "ga").plan == proven).all():
            found += 1
        else:
            print(f"  missed seed {seed}")
        unbound = unit_type.with_policy(unit_type.policy.model_copy(update={"min_reliability": 0.0}))
        binding += (solve(CostTables(unbound, state), "exact").plan != proven).any()
        falling += (tables.free & ~tables.candidates).any()
        redundant += bool(unit_type.redundancy)
    print(
        f"The GA alone found the optimum of {found} of {units} units (target 999; seeds from {first}).\n"
        f"The floor binds in {binding}; {falling} have a part no better new, and {redundant} redundancy."
    )


def growth():
    print("A whole decision, with curves and alternatives, on 5 synthetic units of each size")
    for size in (11, 20, 50, 100, 200, 500, MAX_COMPONENTS):
        units = [random_unit(seed, size) for seed in range(5)]
        seconds = [timed(decide, *unit)[0] for unit in units]
        tracemalloc.start()
        decide(*units[np.argmax(seconds)])
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(
            f"{size:5} components: median {statistics.median(seconds):.3f} s, "
            f"slowest {max(seconds):.3f} s with a peak allocation of {peak:.0f} MB",
            flush=True,
        )


PARTS = {"pymoo": race, "batch": batch, "optimum": optimum, "growth": growth}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
