"""The speed of the studies, and the simulator beside an independent one. All on the synthetic power supply.

Run with: python -m tests.benchmarks.studies
"""

import time
import tracemalloc

import numpy as np

from oppmaint_core.samples import POWER_SUPPLY
from oppmaint_core.studies import subjects
from oppmaint_core.studies.estimates import mean_of, share_of
from oppmaint_core.studies.fleet import study_fleet
from oppmaint_core.studies.life_cycle import study_life_cycle
from oppmaint_core.studies.rules import age_limits, corrective_rule, opportunistic_rule, threshold_rule
from oppmaint_core.studies.sensitivity import study_sensitivity
from oppmaint_core.studies.simulation import Run, simulate
from tests.core.studies.made_types import random_type

TARGET_SECONDS = 10
REFERENCE_UNITS, OUR_UNITS = 1500, 20_000


def timed(name, work, target=None):
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    verdict = f"  target {target} s: {'met' if wall <= target else 'MISSED'}" if target else ""
    print(f"{name:<58}{wall:6.1f} s ({cpu:.1f} s of CPU){verdict}")
    return result


def speed(psu):
    run = Run(15, 2000)
    timed("2,000 units, 15 years, three policies", lambda: study_life_cycle(psu, run), TARGET_SECONDS)
    timed("The same with the search of 30 settings", lambda: study_life_cycle(psu, run, search=True))
    fleet = subjects.units_in_table(psu, subjects.sample_table(psu.part_number))
    timed("Fleet, 260 units", lambda: study_fleet(fleet))
    timed("Sensitivity, 260 units", lambda: study_sensitivity(fleet))
    tracemalloc.start()
    study_life_cycle(psu, run)
    print(f"Peak allocation for 2,000 units: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
    tracemalloc.stop()


def growth():
    print("\nCPU time per simulated decision, on random types")
    for size, units in ((11, 200), (15, 50), (20, 5), (50, 2), (200, 1)):
        unit_type = random_type(np.random.default_rng(size), size)
        rule, start = opportunistic_rule(unit_type), time.process_time()
        decisions = simulate(unit_type, rule, Run(min(5, 100 / size), units)).returns.sum()
        print(f"{size:4} components {1000 * (time.process_time() - start) / decisions:8.2f} ms")


def agreement(psu):
    longer = psu.with_policy(psu.policy.model_copy(update={"horizon_days": 1095.0, "waste_weight": 0.0}))
    print(f"\nOurs ({OUR_UNITS:,} units) beside a rough independent simulation ({REFERENCE_UNITS:,} units)")
    for name, rule, cost, others in (
        ("corrective", corrective_rule, 5900, "9.5, 26 %"),
        ("default policy", opportunistic_rule(psu), 3780, "4.9, 8 %"),
        ("1,095 days, weight 0", opportunistic_rule(longer), 3690, "not given"),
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
    sample = POWER_SUPPLY.unit_type()
    speed(sample)
    growth()
    agreement(sample)
