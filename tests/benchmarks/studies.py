"""The speed of the studies, and the simulator beside an independent one. All on synthetic types.

Run with: python -m tests.benchmarks.studies
"""

import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

from oppmaint_core.analysis.studies.api import (
    STUDIES,
    Request,
    study_life_cycle,
    units_in_table,
)
from oppmaint_core.analysis.studies.simulation.advice import advice_rule, with_figures
from oppmaint_core.analysis.studies.simulation.age_rules import age_limits, corrective_rule, threshold_rule
from oppmaint_core.analysis.studies.simulation.engine import Run, simulate
from oppmaint_core.analysis.studies.simulation.estimates import mean_of, share_of
from oppmaint_core.history.storage.store import Store
from oppmaint_core.model.type_file import load_unit_type
from oppmaint_core.progress import no_progress
from oppmaint_core.samples import POWER_SUPPLY
from tests.core.analysis.studies.made_types import random_type

CENTRE = Path(__file__).parents[3] / "shared" / "centre" / "true.toml"
TARGET_SECONDS = 20
REFERENCE_UNITS, OUR_UNITS = 1500, 20_000


def timed(name, work, target=None):
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    verdict = f"  target {target} s: {'met' if cpu <= target else 'MISSED'}" if target else ""
    print(f"{name:<58}{wall:6.1f} s ({cpu:.1f} s of CPU){verdict}")
    return result


def centre():
    """The two types differ by a cent, so that each study has to prepare its own whole-life advice."""
    for number, objective in enumerate(("next_failure", "whole_life")):
        unit_type = with_figures(load_unit_type(CENTRE), objective=objective, labour_rate=55.0 + number / 100)
        name = f"Life cycle of the centre's drive, {objective}"
        timed(name, lambda each=unit_type: study_life_cycle(each, Run(15, 2000)), TARGET_SECONDS)


def speed(psu):
    print("\nThe power supply under whole life, at the window's sizes. The first includes preparing.")
    unit_type = with_figures(psu, objective="whole_life")
    fleet = units_in_table(unit_type, POWER_SUPPLY.path("units.csv"))
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder)) as store:
        request = Request(unit_type, store, subjects=fleet)
        for study in (study for study in STUDIES if study.asks != "period"):
            timed(study.title, lambda each=study: each.run(request, no_progress))
    tracemalloc.start()
    study_life_cycle(unit_type, Run(15, 2000))
    print(f"Peak allocation for 2,000 units: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
    tracemalloc.stop()


def growth():
    print("\nCPU time per simulated decision, on random types")
    for size, units in ((11, 500), (20, 500), (50, 100), (200, 10)):
        unit_type = random_type(np.random.default_rng(size), size)
        rule, start = advice_rule(unit_type), time.process_time()
        decisions = simulate(unit_type, rule, Run(min(5, 100 / size), units)).returns.sum()
        print(f"{size:4} components {1000 * (time.process_time() - start) / decisions:8.2f} ms")


def agreement(psu):
    longer = with_figures(psu, horizon_days=1095.0, waste_weight=0.0)
    print(f"\nOurs ({OUR_UNITS:,} units) beside a rough independent simulation ({REFERENCE_UNITS:,} units)")
    for name, rule, cost, others in (
        ("corrective", corrective_rule, 5900, "9.5, 26 %"),
        ("default policy", advice_rule(psu), 3780, "4.9, 8 %"),
        ("1,095 days, weight 0", advice_rule(longer), 3690, "not given"),
        ("threshold 0.3, shape > 1.2", threshold_rule(age_limits(psu, 0.3, 1.2)), 3840, "not given"),
    ):
        outcomes = simulate(psu, rule, Run(15, OUR_UNITS))
        ours, early = mean_of(outcomes.cost), share_of(outcomes.early_returns, outcomes.returns)
        allowed = (ours.high - ours.value) * np.sqrt(1 + OUR_UNITS / REFERENCE_UNITS)
        print(
            f"{name:<27} cost {ours.value:5.0f} against {cost}, sampling error ±{allowed:.0f}: "
            f"{'agrees' if abs(ours.value - cost) <= allowed else 'DIFFERS'}; "
            f"{outcomes.returns.mean():.2f} returns, {early.value:.1%} early (theirs: {others})"
        )


if __name__ == "__main__":
    sample = with_figures(POWER_SUPPLY.unit_type(), objective="next_failure", horizon_days=730.0)
    if CENTRE.exists():
        centre()
    speed(sample)
    growth()
    agreement(sample)
