"""The tests that are made on lives in bands of age, at counts on either side of their limits."""

import numpy as np
import pytest

from oppmaint_core.analysis.fitting.posterior.life_table import LifeTable


@pytest.mark.parametrize(
    ("early", "wear"), [(40, "rising"), (41, "unclear"), (59, "unclear"), (60, "falling")]
)
def test_wear_shows_where_the_likelihood_ratio_passes_its_five_percent_point(early, wear):
    """For 40 failures against 60, G is 4.03, and for 41 against 59 it is 3.26. The limit is 3.84."""
    table = LifeTable(np.array([0.0, 500, 1000]), np.array([early, 100.0 - early]), np.full(2, 1000.0))
    assert table.wear() == wear


@pytest.mark.parametrize(("moved", "is_misfit"), [(26, False), (28, True)])
def test_each_band_expects_its_hazard_times_the_parts_at_risk(moved, is_misfit):
    failures = np.array([100.0 + moved, 100 - moved, 100, 100])
    table = LifeTable(np.arange(5.0), failures, np.array([1000.0, 500, 250, 100]))
    assert table.misfits(np.cumsum([0, 0.1, 0.2, 0.4, 1])) == is_misfit
