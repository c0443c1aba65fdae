"""Do whole-life savings come true with repair faults, assemblies, retirement and unusual units?

usage: python -m tests.benchmarks.fleet_advice [TYPE.toml ...]

Each row repairs some synthetic returns twice in the independent simulator, as advised and only what failed,
and follows the advice afterwards. The type is prepared once, for a typical unit that never retires.
"""

import sys

import numpy as np

from oppmaint_core.advice.lasting.risks import Multipliers
from oppmaint_core.advice.whole_life.advice import Arrivals, ManyUnits
from oppmaint_core.model.fleet import FleetBehaviour, Retirement, UnitRisk
from oppmaint_core.model.type_file import load_unit_type
from tests.core.advice.independent_simulator import Simulator
from tests.core.advice.whole_life import closed_loop as loop
from tests.drives import drive, generator

RETURNS = 3000
FAULTS = FleetBehaviour(piece_fault={"chance": 0.02}, repair_fault={"chance": 0.03})
CASES = {
    "typical unit": (1.0, None),
    "retires (scale 11 y)": (1.0, Retirement(shape=2.0, scale_days=11 * 365.0)),
    "half the hazard": (0.5, None),
    "twice the hazard": (2.0, None),
}


def with_fleet(unit_type, **changes):
    return unit_type.model_copy(update={"fleet": unit_type.fleet.model_copy(update=changes)})


def check(unit_type, multiplier, retirement):
    many = ManyUnits(with_fleet(unit_type, retirement=retirement))
    truth = Simulator(with_fleet(unit_type, typical=UnitRisk(overall=multiplier)))

    def arrivals(ages, failed, days_left=None):
        known = np.full(ages.T.shape, multiplier)
        return Arrivals(ages.T, failed.T, days_left, multipliers=Multipliers(known, known))

    def rule(ages, failed, days_left):
        # Nobody knows when a unit will retire.
        return many.best_plans(arrivals(ages, failed, None if retirement else days_left)).T

    ages, failed = loop.some_returns(RETURNS, truth.run(loop.corrective, 600, 12))
    years = np.full(RETURNS, unit_type.policy.service_years)
    if retirement:
        luck, age = np.random.default_rng(0).exponential(size=RETURNS), ages.max(axis=1)
        years = np.minimum(years, (retirement.days_at_hazard(retirement.hazard_by(age) + luck) - age) / 365)
    plans = truth.ordered(failed), many.best_plans(arrivals(ages, failed)).T
    stated = [many.totals(arrivals(ages, failed), plan.T).total for plan in plans]
    paid = [truth.cash(p) + truth.run(rule, ages * ~truth.renewed(p), years, 2, p).costs for p in plans]
    saved = paid[0] - paid[1]
    savings = (
        f"{(stated[0] - stated[1]).mean():7.0f}{saved.mean():6.0f} ±{2 * saved.std() / RETURNS**0.5:<4.0f}"
    )
    return f"{savings}{stated[1].mean():7.0f}{paid[1].mean():6.0f}"


if __name__ == "__main__":
    made = [
        loop.whole_life(each({"min_reliability": 0.75})).model_copy(update={"fleet": FAULTS})
        for each in (drive, generator)
    ]
    print(f"{'':<34}{'saving: stated, paid':<22}total: stated, paid")
    for unit_type in [*map(load_unit_type, sys.argv[1:])] or made:
        for name, case in CASES.items():
            print(f"{unit_type.part_number:<10}{name:<22}{check(unit_type, *case)}", flush=True)
