"""What is kept of a joint fit: on an earlier day, for the part fitted today, and as the present level."""

from types import SimpleNamespace

import numpy as np
import pytest

from oppmaint_core.analysis.fitting.fleet_model import FleetModel, _damped
from oppmaint_core.analysis.fitting.joint import summary
from oppmaint_core.analysis.fitting.joint.faults import FaultPosterior, HazardRange
from oppmaint_core.analysis.fitting.joint.fit import JointFit, refit
from oppmaint_core.analysis.fitting.joint.level import Calendar, Drift
from oppmaint_core.analysis.fitting.predicting.outlook import FleetOutlook
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.model.fleet import Difference, Season
from tests.core.analysis.fitting.joint.by_hand import TYPE, history_with, solution_of
from tests.workshop import on

NO_FAULTS = FaultPosterior(0.0, [0.0] * 3, HazardRange(0, 0), HazardRange(0, 0))


def failing_on(days):
    return history_with(*([Repair(on(day), ("C0",))] for day in days))


def mean_after_peak(swing, days):
    return 1 + swing * np.sinc(2 * days / 365.25)


@pytest.mark.parametrize(("day", "ends", "levels"), [(300, 0, 0), (500, 1, 2), (700, 2, 3)])
def test_a_refit_knows_only_the_periods_that_were_over_before_its_day(day, ends, levels):
    period_ends = on(300).toordinal(), on(600).toordinal()
    fit = JointFit(solution_of(failing_on(range(50, 1000, 100)), period_ends), NO_FAULTS)
    then = refit(fit, on(day).toordinal()).solution
    assert then.problem.structure.period_ends == period_ends[:ends]
    assert len(then.parameters.log_multipliers) == levels


@pytest.mark.parametrize("fitted", ["BBB", "AAAAAAAAAAABBBBBBA"])
def test_the_current_part_is_the_commonest_of_the_components_ten_latest_spares(fitted):
    own = ([Repair(on(100 + n), ("C0",), part_numbers={"C0": part})] for n, part in enumerate(fitted))
    other = [Repair(on(900), ("C1",), part_numbers={"C1": "A"})]
    solution = solution_of(history_with(*own, *[other] * 12))
    parts = (Difference(by="part_number", component="C0", value=part) for part in "AB")
    assert [summary._difference(solution, part, 2.0).current for part in parts] == [False, True]


def test_the_present_level_includes_the_season_that_lies_ahead(monkeypatch):
    found = Season(swing=0.3, peak=on(1000 - 365)), Drift(level=2, doubt=0, step=0, burst=0, steady=1)
    monkeypatch.setattr(Calendar, "seasonal", lambda _: found)
    history = failing_on([200, 700])
    model = FleetModel(history, JointFit(solution_of(history), NO_FAULTS))
    fleet = model.with_lifetimes(TYPE.components).unit_type.fleet
    ahead = mean_after_peak(0.3, TYPE.policy.min_reliability_days)
    assert (fleet.level, fleet.season.in_level) == pytest.approx((2 * ahead, ahead), rel=0.003)


@pytest.mark.parametrize("swing", [0, 0.5])
def test_a_drifting_level_moves_toward_the_last_exported_quarters_rate_without_its_season(swing):
    """That quarter had 10 failures, where 1.8 were due. Its weight is 0.11 / (0.11 + 0.01 + 0.1)."""
    outlook = FleetOutlook(TYPE, failing_on(range(900, 950, 5)))
    drift = Drift(level=2, doubt=0.055, step=0, burst=0, steady=0)
    season = Season(swing=swing, peak=on(880)) if swing else None
    level = _damped(drift, SimpleNamespace(days_not_exported=30), outlook, season)
    assert level == pytest.approx(np.sqrt(2 * 10 / 1.8 / mean_after_peak(swing, 90)))
