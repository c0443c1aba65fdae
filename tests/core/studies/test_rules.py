from itertools import compress

import numpy as np
import pytest

from oppmaint_core.decision.decide import choose
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.type_file import load_unit_type
from oppmaint_core.studies.many_units import solvable_together
from oppmaint_core.studies.rules import age_limits, opportunistic_rule, threshold_rule
from tests.core.studies.made_types import exponential, made_type, part, random_type


def assert_decides_as_the_bench(unit_type, random, units):
    ids = unit_type.ids
    failed = random.random((len(ids), units)) < 0.15
    ages = np.where(failed, 0, random.uniform(0, 1, failed.shape) * random.uniform(0, 9000, units))
    renewed = opportunistic_rule(unit_type)(ages, failed, lambda done: None)
    assert renewed[failed].all()
    for unit in range(units):
        state = UnitState(
            ages=dict(zip(ids, ages[:, unit].tolist(), strict=True)),
            failed=frozenset(compress(ids, failed[:, unit])),
        )
        replaced = tuple(compress(ids, renewed[:, unit] & ~failed[:, unit]))
        assert replaced == choose(unit_type, state).recommended.replace


@pytest.mark.parametrize("seed", range(36))
def test_units_solved_together_get_the_benchs_plans(seed):
    random = np.random.default_rng(seed)
    unit_type = random_type(random, 1 + seed % 12)
    assert solvable_together(unit_type)
    assert_decides_as_the_bench(unit_type, random, 20)


@pytest.mark.parametrize("size", [17, 24])
def test_large_types_get_the_benchs_plans(size):
    random = np.random.default_rng(size)
    unit_type = random_type(random, size)
    assert not solvable_together(unit_type)
    assert_decides_as_the_bench(unit_type, random, 3)


def test_the_reference_types_get_the_benchs_plans(shared):
    types = [load_unit_type(path) for path in sorted(shared.glob("cases/*/type.toml"))]
    small = list(filter(solvable_together, types))
    assert small
    for unit_type in small:
        assert_decides_as_the_bench(unit_type, np.random.default_rng(1), 30)


def test_an_age_rule_covers_only_wearing_parts():
    weibulls = [
        part(f"W{n}", {"family": "weibull", "shape": s, "scale": 1000}) for n, s in enumerate((1.2, 1.3))
    ]
    gamma = part("G", {"family": "gamma", "shape": 5, "scale": 200})
    limits = age_limits(made_type([part("E", exponential(900)), *weibulls, gamma]), 0.3, 1.2)
    # 63.2 % of a gamma with shape 5 lies below 5.44 scales.
    assert limits == pytest.approx([np.inf, np.inf, 300, 0.3 * 200 * 5.44], rel=1e-2)
    ages, failed = np.array([[9e3], [0], [301], [300]]), np.array([[False], [True], [False], [False]])
    assert threshold_rule(limits)(ages, failed, print).ravel().tolist() == [False, True, True, False]
