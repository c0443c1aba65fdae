"""When the failures in bands of age count against a lifetime."""

import numpy as np
import pytest

from oppmaint_core.analysis.fitting.life_data.goodness import counts_misfit


@pytest.mark.parametrize(
    ("bands", "expected", "moved", "is_misfit"),
    [
        # G is 13.7 and 15.9. With three degrees of freedom, 1 in 500 lies above 14.8.
        (4, 100, 26, False),
        (4, 100, 28, True),
        # Both are significant, but a twentieth of the failures is 2,000.
        (4, 10_000, 1900, False),
        (4, 10_000, 2100, True),
        (3, 100, 90, False),
    ],
)
def test_a_misfit_is_significant_and_misplaces_a_twentieth_of_the_failures(bands, expected, moved, is_misfit):
    seen = np.array([expected + moved, expected - moved, *[expected] * (bands - 2)], dtype=float)
    assert counts_misfit(seen, np.full(bands, expected)) == is_misfit
