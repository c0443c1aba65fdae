"""Checks whole-life advice with the simulator, which shares no costing code with the solver.

For each type: its cash against the paper's rule; against the best age rule when neither has a floor; and the
savings that it states against those that the simulation pays. Ranges are 95 % confidence intervals.

Run with: python -m tests.benchmarks.advice_gain [TYPE.toml ...], or with a number of random types
"""

import sys
from pathlib import Path

import numpy as np

from oppmaint_core.analysis.studies.life_cycle.study import study_life_cycle
from oppmaint_core.analysis.studies.simulation.advice import with_figures
from oppmaint_core.analysis.studies.simulation.workload import usual_run
from oppmaint_core.model.type_file import load_unit_type
from oppmaint_core.progress import no_progress
from tests.core.advice.whole_life import closed_loop as loop
from tests.core.analysis.studies.made_types import random_type

SHARED = Path(__file__).parents[3] / "shared"


def change(estimate, whole):
    return f"{100 * estimate.value / whole:+6.1f} ±{100 * (estimate.high - estimate.value) / whole:4.1f} %"


def stated_and_paid(unit_type, run):
    """In the independent simulator, follow some repairs twice: as advised, and once skipping the advice."""
    returns = loop.run(unit_type, loop.advice(unit_type, True), run.units, run.years, seed=1)
    return loop.savings(unit_type, *loop.some_returns(2 * run.units, returns))


def check(name, unit_type):
    unit_type = with_figures(unit_type, objective="whole_life")
    run = usual_run(unit_type, unit_type.policy.service_years, no_progress)
    study = study_life_cycle(unit_type, run)
    floorless = "no_floor" if "no_floor" in study.outcomes else "whole_life"
    paper = change(study.saving("paper", "whole_life"), study.result("paper").cost.value)
    by_age = change(study.saving("threshold", floorless), study.result("threshold").cost.value)
    found = stated_and_paid(unit_type, run)
    savings = f"{found.stated:8.0f} {found.simulated:8.0f} ±{2 * found.error:.0f}"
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
