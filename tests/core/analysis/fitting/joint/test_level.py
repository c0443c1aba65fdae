"""The failures that came in each month, against those that ages explain."""

from datetime import date

import numpy as np
import pytest

from oppmaint_core.analysis.fitting.fleet_model import _damped
from oppmaint_core.analysis.fitting.history.reading import history_of
from oppmaint_core.analysis.fitting.joint import level
from oppmaint_core.analysis.fitting.joint.level import Calendar, Drift
from oppmaint_core.analysis.fitting.predicting.outlook import FleetOutlook
from oppmaint_core.model.fleet import FleetBehaviour, Season
from tests.fleets import SCALES, SHAPES, Fleet, true_type


@pytest.mark.parametrize(("most_cells", "within"), [(10_000, 1e-6), (600, 0.06)])
def test_each_month_expects_the_hazard_of_the_parts_in_service_whether_or_not_they_are_sampled(
    monkeypatch, most_cells, within
):
    monkeypatch.setattr(level, "_MOST_CELLS", most_cells)
    fleet = Fleet(units=400)
    calendar = FleetOutlook(true_type(), history_of(true_type(), fleet.timelines(true_type()))).calendar()

    def hazard_until(days_ago):
        total = 0
        for new_ago, jobs in zip(fleet.new_ago, fleet.jobs, strict=True):
            for name, shape, scale in zip(true_type().ids, SHAPES, SCALES, strict=True):
                renewed = np.maximum(
                    [new_ago, *(day for day, failed, _ in jobs if name in failed), 0], days_ago
                )
                total += ((-np.diff(renewed) / scale) ** shape).sum()
        return total

    assert calendar.expected[-3:] == pytest.approx(
        np.diff([hazard_until(d) for d in (90, 60, 30, 0)]), rel=within
    )
    assert calendar.failures[-1] == sum(day < 30 for jobs in fleet.jobs for day, *_ in jobs)


def calendar_of(*failures):
    return Calendar(
        30.0 * np.arange(len(failures)), np.array(failures, dtype=float), np.full(len(failures), 50.0)
    )


def test_noise_leaves_the_level_at_one_and_a_step_moves_it():
    steady = np.random.default_rng(0).poisson(50, 30)
    assert (calendar_of(*steady).drift().level, calendar_of(*steady).period_ends()) == (1, ())
    stepped = calendar_of(*steady, 98, 105, 101, 96)
    assert (stepped.drift().level, stepped.period_ends()) == (pytest.approx(2, rel=0.05), (29 * 30,))


def test_a_longer_step_lets_the_level_wander_further():
    middle, steady_walk = len(level.LEVELS) // 2, 2
    variances = [level._moves(months)[steady_walk, middle] @ np.log(level.LEVELS) ** 2 for months in (1, 3)]
    assert variances == pytest.approx([0.12**2, 3 * 0.12**2])


def test_a_risen_level_is_taken_back_to_the_plain_rate_only_where_the_units_age_together():
    fleet, risen = Fleet(), Drift(level=2, doubt=0.1, step=0.1, burst=0, steady=0)
    depot = history_of(true_type(), fleet.timelines(true_type()))
    one_batch = depot.of_units(np.flatnonzero(fleet.new_ago > 3100))
    outlooks = (FleetOutlook(true_type(), history) for history in (depot, one_batch))
    of_depot, of_batch = (_damped(risen, outlook.calendar(), outlook) for outlook in outlooks)
    assert of_depot == pytest.approx(2, rel=0.05)
    assert of_batch == pytest.approx(1, abs=0.25)


def test_a_yearly_wave_is_found_beside_a_step_and_seldom_in_steps_bursts_or_drift():
    months, random = np.arange(43), np.random.default_rng(0)
    step, wave = np.where(months < 20, 50, 75), 1 + 0.3 * np.cos(2 * np.pi * (months - 44.5) * 30 / 365.25)
    calendar = calendar_of(*random.poisson(step * wave))
    season, drift = calendar.seasonal()
    assert season.swing == pytest.approx(0.3, abs=0.06)
    # Counted from its middle, a month's wave is at its peak two months after the last day.
    assert season.peak.toordinal() - calendar.last_days[-1] == pytest.approx(60, abs=15)
    assert drift.level == pytest.approx(1.5, rel=0.08)
    assert drift.variance_over(180) < calendar.drift().variance_over(180) / 2
    bursts, walks = (
        50 * random.gamma(9, 1 / 9, (5, 43)),
        50 * np.exp(random.normal(0, 0.15, (5, 43)).cumsum(1)),
    )
    found = [calendar_of(*random.poisson(means)).seasonal()[0] for means in (step, *bursts, *walks)]
    # About 1 random walk in 40 does look like a season.
    assert found.count(None) >= len(found) - 1


def test_a_last_month_that_is_not_all_exported_neither_makes_a_season_nor_hides_one():
    months, random = np.arange(43), np.random.default_rng(0)
    stepped, wave = np.where(months < 20, 50, 75), 75 + 22 * np.cos(2 * np.pi * (months - 42) * 30 / 365.25)
    for means, is_seasonal in ((stepped, False), (wave, True)):
        earlier = random.poisson(means[:-1])
        # These lie on both sides of the count below which the month is left out.
        for last in range(39, 55):
            assert (calendar_of(*earlier, last).seasonal()[0] is not None) == is_seasonal


def test_the_level_is_carried_to_the_season_of_other_days():
    peak = date(2027, 7, 1)
    fleet = FleetBehaviour(level=2.4, season=Season(swing=0.3, peak=peak, in_level=1.2))
    assert fleet.level_during(peak, 365.25) == pytest.approx(2)
    assert fleet.level_during(peak, 365.25 / 4) == pytest.approx(2 * (1 + 0.3 * 2 / np.pi))
    assert FleetBehaviour(level=2.4).level_during(peak, 90) == 2.4


def test_bursts_widen_the_range_and_hardly_move_the_level():
    bursty = calendar_of(*[30, 70, 45, 25, 80] * 6).drift()
    assert bursty.level == pytest.approx(1, abs=0.1)
    assert 0.3**2 < bursty.variance_over(30) < 0.6**2
    assert bursty.variance_over(180) < bursty.variance_over(30) / 3


def test_jobs_that_are_not_in_the_export_yet_are_not_taken_for_a_better_fleet():
    late = calendar_of(*[50] * 30, 24, 3)
    assert (late.drift().level, late.days_not_exported, calendar_of(*[50] * 30).days_not_exported) == (
        1,
        60,
        0,
    )
    assert calendar_of(*[20, 70, 45, 25, 80] * 6, 24, 22).days_not_exported == 0
    assert calendar_of(*[50] * 30, 50, 38).days_not_exported == 0
    assert calendar_of(*[50] * 30, 10, 10, 10, 10).drift().level < 0.4


def test_a_late_export_is_noticed_in_a_fleets_first_year():
    young = calendar_of(0, *[50] * 8, 20, 5)
    assert young.days_not_exported == 60
    assert young.drift().level == pytest.approx(1, abs=0.3)
