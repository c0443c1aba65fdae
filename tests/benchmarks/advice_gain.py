"""Checks whole-life advice with the simulator, which shares no costing code with the solver.

For each type: its cash against the paper's rule; against the best age rule when neither has a floor; and the
savings that it states against those that the simulation pays. Ranges are 95 % confidence intervals.

Run with: python -m tests.benchmarks.advice_gain [TYPE.toml ...], or with a number of random types
"""

import sys
from pathlib import Path

import numpy as np

from oppmaint_core.analysis.studies.life_cycle import study_life_cycle
from oppmaint_core.analysis.studies.simulation.advice import advice_rule, advise_many, with_figures
from oppmaint_core.analysis.studies.simulation.engine import simulate
from oppmaint_core.analysis.studies.simulation.estimates import mean_of
from oppmaint_core.analysis.studies.simulation.populations import UnitsOnBench
from oppmaint_core.analysis.studies.simulation.workload import usual_run
from oppmaint_core.model.type_file import load_unit_type
from oppmaint_core.progress import no_progress
from tests.core.analysis.studies.made_types import random_type

SHARED = Path(__file__).parents[3] / "shared"


def change(estimate, whole):
    return f"{100 * estimate.value / whole:+6.1f} ±{100 * (estimate.high - estimate.value) / whole:4.1f} %"


def stated_and_paid(unit_type, run):
    """Take repairs from a simulation, and follow each twice: as advised, and once skipping the advice."""
    rule, seen = advice_rule(unit_type), []
    simulate(unit_type, rule, run._replace(stream=1), watch=seen.append)
    ages, failed = (np.hstack([getattr(each, name) for each in seen]) for name in ("ages", "failed"))
    run = run._replace(units=min(ages.shape[1], 2 * run.units))
    sample = np.random.default_rng(0).permutation(ages.shape[1])[: run.units]
    ages, failed = ages[:, sample], failed[:, sample]

    def skipping_once(arrivals, report):
        return arrivals.failed if (arrivals.days_left == 365 * run.years).all() else rule(arrivals, report)

    population = UnitsOnBench(unit_type, ages, failed)
    skipped, advised = (
        simulate(unit_type, each, run, population=population).cost for each in (skipping_once, rule)
    )
    return advise_many(unit_type, ages, failed, no_progress)[1].mean(), mean_of(skipped - advised)


def check(name, unit_type):
    unit_type = with_figures(unit_type, objective="whole_life")
    run = usual_run(unit_type, unit_type.policy.service_years, no_progress)
    study = study_life_cycle(unit_type, run)
    floorless = "no_floor" if "no_floor" in study.outcomes else "whole_life"
    paper = change(study.saving("paper", "whole_life"), study.result("paper").cost.value)
    by_age = change(study.saving("threshold", floorless), study.result("threshold").cost.value)
    stated, paid = stated_and_paid(unit_type, run)
    savings = f"{stated:8.0f} {paid.value:8.0f} ±{paid.high - paid.value:.0f}"
    print(f"{name:<26}{run.units:6} {paper} {by_age} {savings}", flush=True)


if __name__ == "__main__":
    print(f"{'':<26}{'units':>6} {'against paper':>14} {'against age':>14} {'stated':>8} {'paid':>8}")
    usual = [*sorted(SHARED.glob("*/*/type.toml")), *SHARED.glob("centre/true.toml")]
    for word in map(str, sys.argv[1:] or usual):
        if word.isdecimal():
            for seed, size in enumerate(np.geomspace(5, 50, int(word)).round().astype(int)):
                check(f"random, {size} components", random_type(np.random.default_rng(seed), size))
        else:
            check(Path(word).parent.name, load_unit_type(word))
