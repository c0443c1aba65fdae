"""The quadrature against adaptive integration, and the failure cost against Monte Carlo, on extreme units.

python -m tests.benchmarks.accuracy
"""

import numpy as np

from oppmaint_core.advice.solver.cost_tables import CostTables
from tests.core.advice.solver.generated import extreme_unit
from tests.core.advice.solver.slow_model import SlowPlan

UNITS, DRAWS = 1000, 200_000


def main():
    errors, deviations = [], []
    for seed in range(UNITS):
        unit_type, state, replace = extreme_unit(seed)
        tables, slow = CostTables(unit_type, state), SlowPlan(unit_type, state, replace)
        (failure,) = tables.score(tables.structure.flags(replace)[None]).failure
        errors.append(abs(failure - slow.failure_cost()) / unit_type.policy.logistic_cost)
        simulated, standard_error = slow.simulated_failure_cost(DRAWS, seed)
        deviations.append(abs(failure - simulated) / standard_error)
    print(f"{UNITS} synthetic units: shapes 0.3 to 20, ages to 10 mean lives, horizons to 20 years")
    print(f"Against QUADPACK, as a share of the logistic cost: worst {max(errors):.1e}")
    print(
        f"Against {DRAWS:,} simulated lives each, in standard errors: worst {max(deviations):.1f}, "
        f"{np.mean(np.array(deviations) > 1.96):.1%} beyond 1.96 (chance alone gives up to 5 %)"
    )


if __name__ == "__main__":
    main()
