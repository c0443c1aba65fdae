import json
import math
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

from oppmaint_core.analysis.studies.api import forecast_findings, forecast_from_history
from oppmaint_core.analysis.studies.findings import Findings
from oppmaint_core.analysis.studies.forecast import returns as forecast_module
from oppmaint_core.errors import InputError
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.model.fleet import FleetBehaviour, RepairFault, Season
from tests.core.analysis.studies.made_types import clockwork, exponential, made_type, part, weibull
from tests.fleets import Fleet, unknown_type

AS_OF = date(2025, 6, 30)


def ago(days):
    return AS_OF - timedelta(days)


def running(days, **more):
    return Stay(ago(days), AS_OF, open=True, **more)


@pytest.fixture
def add(store, author):
    """add(count, *facts) stores that many units of type T with the same facts."""
    serials = iter(range(10**6))

    def add_units(count, *facts):
        kinds = {Stay: STAY, Repair: REPAIR}
        units = [f"U{next(serials)}" for _ in range(count)]
        store.add([kinds[type(fact)].record(author, "T", serial, fact) for serial in units for fact in facts])

    return add_units


def no_turnaround(add, count):
    add(count, Stay(ago(200), ago(100)), Repair(ago(100), ("A",)), running(100))


@pytest.mark.parametrize("most_cells", [40_000, 60])
def test_random_failures_come_back_as_a_poisson_count_whether_or_not_units_are_sampled(
    store, add, monkeypatch, most_cells
):
    monkeypatch.setattr(forecast_module, "_MOST_CELLS", most_cells)
    no_turnaround(add, 60)
    unit_type = made_type([part("A", exponential(400), quantity=2), part("B", exponential(900))])
    forecast = forecast_from_history(store, unit_type, 180)
    assert (forecast.followed < 60) == (most_cells == 60)
    assert forecast.returns.value == pytest.approx(60 * 180 * (2 / 400 + 1 / 900), rel=0.03)
    for demand, mean in zip(forecast.parts, (54, 12), strict=True):
        assert (demand.failed.value, demand.preventive.value) == (pytest.approx(mean, rel=0.06), 0)
        assert 0.92 < stats.poisson.cdf(demand.stock, mean) < 0.995


def test_routine_work_on_sound_units_goes_on_causing_faults_but_a_campaign_does_not(store, add):
    for month in range(12):
        add(40 if month == 6 else 5, running(400), Repair(ago(30 * month + 25), preventive=("A",)))
    faults = FleetBehaviour(returns=0, repair_fault=RepairFault(chance=0.2, delay_days=1))
    unit_type = made_type([part("A", exponential(2000))]).model_copy(update={"fleet": faults})
    by_wear = 95 * 180 / 2000 / 0.8
    forecast = forecast_from_history(store, unit_type, 180)
    assert forecast.returns.value == pytest.approx(by_wear + 6 * 5 * 0.2, rel=0.06)


def test_the_forecast_has_the_season_of_its_own_days(store, add):
    no_turnaround(add, 60)
    fleet = FleetBehaviour(returns=0, level=1.1, season=Season(swing=0.5, peak=ago(-45), in_level=1.1))
    unit_type = made_type([part("A", exponential(400))]).model_copy(update={"fleet": fleet})
    high, low = (forecast_from_history(store, unit_type, 90, start=ago(-days)) for days in (0, 183))
    assert (high.returns.value, low.returns.value) == pytest.approx((13.5 * 1.45, 13.5 * 0.55), rel=0.05)


def test_a_study_of_a_seasonal_fleet_says_that_it_keeps_one_season():
    plain = made_type([part("A", exponential(400))])
    seasonal = plain.model_copy(update={"fleet": FleetBehaviour(season=Season(swing=0.5, peak=ago(0)))})
    said = [Findings("", each, "", (), (), (), (), ()).all_cautions() for each in (plain, seasonal)]
    assert ["seasons" in " ".join(each) for each in said] == [False, True]


def test_time_in_the_workshop_delays_a_repeat_return(store, add):
    add(1, Stay(ago(300), ago(200)), Repair(ago(200), ("A",)), running(10))
    unit_type = made_type([part("A", clockwork(100))])
    # It fails on day 90, is away for 190 days as before, and fails again on day 380.
    assert [forecast_from_history(store, unit_type, days).returns.value for days in (85, 370, 390)] == [
        0,
        1,
        2,
    ]


def test_preventive_parts_follow_the_advice_and_matched_sets(store, add):
    add(3, running(950))
    parts = [
        part("A", clockwork(1000)),
        part("WORN", clockwork(1100), 5, 0, quantity=2),
        part("SOUND", clockwork(9000)),
    ]
    parts[0] |= {"quantity": 3, "replace_together": True}
    summary = forecast_from_history(store, made_type(parts), 90).summary()
    found = {
        name: (each["failed"], each["preventive"], each["stock"]) for name, each in summary["parts"].items()
    }
    assert (summary["returns"], found) == (3, {"A": (3, 6, 9), "WORN": (0, 6, 6), "SOUND": (0, 0, 0)})


def test_each_unit_counts_by_where_it_is(store, add):
    add(1, running(1))
    add(2, Stay(ago(50), ago(5)))
    add(3, Stay(ago(50), ago(5)), Repair(ago(5), ("A",)))
    add(4, Stay(ago(500), ago(450)), Repair(ago(450), ("A",)))
    add(5, Stay(ago(50), ago(5)), Repair(ago(5), ("A",), step=1, outcome="scrapped"))
    add(6, Stay(ago(500), ago(450)), Repair(ago(450), ("A",), step=1))
    forecast = forecast_from_history(store, made_type([part("A", clockwork(500))]), 90)
    assert forecast.summary()["units"] == {
        "in_service": 1,
        "awaiting_repair": 2,
        "repaired": 3,
        "idle": 4,
        "scrapped": 5,
        "sent_back": 6,
    }
    # Those repaired at a bench have run since, and fail. Those awaiting repair only need a part.
    assert (forecast.returns.value, forecast.parts[0].failed.value) == (6, 8)


def test_a_unit_that_waits_for_a_part_needs_that_part(store, add):
    add(1, Stay(ago(50), ago(5)), Repair(ago(5), ("B",), step=1, outcome="waiting"))
    forecast = forecast_from_history(
        store, made_type([part("A", clockwork(500)), part("B", clockwork(9000))])
    )
    assert [each.stock for each in forecast.parts] == [0, 1]


def test_it_starts_where_history_ends_or_on_a_later_day(store, add):
    add(2, running(900))
    unit_type = made_type([part("A", clockwork(1000))])
    counts = [
        forecast_from_history(store, unit_type, 90, start=day).returns.value
        for day in (None, ago(-50), ago(-150))
    ]
    assert counts == [0, 2, 0]
    findings = forecast_findings(forecast_from_history(store, unit_type, 120), today=ago(-200))
    assert findings.answer == "Expect about 2 returns in the 120 days after 2025-06-30."
    assert any("known only until 2025-06-30, 200 days ago" in caution for caution in findings.cautions)
    with pytest.raises(InputError, match="known until 2025-06-30"):
        forecast_from_history(store, unit_type, start=ago(1))


def test_parts_of_unknown_age_fail_as_in_units_of_any_age_up_to_15_years(store, add):
    add(100, running(1, from_new=False))
    forecast = forecast_from_history(store, made_type([part("A", weibull(3, 2000))]), 180)
    life = stats.weibull_min(3, scale=2000)
    renewals = 15 * 365 / life.mean() + (life.var() / life.mean() ** 2 - 1) / 2
    assert forecast.returns.value == pytest.approx(100 * 180 * renewals / (15 * 365), rel=0.06)
    assert any("unknown" in caution for caution in forecast_findings(forecast, AS_OF).cautions)


def test_a_spare_may_have_failed_unnoticed(store, add):
    add(100, running(1000))
    unit_type = made_type([part("A", exponential(1000), quantity=2)], [{"components": ["A"], "needed": 1}])

    def lasting(days):
        return 1 - math.expm1(-days / 1000) ** 2

    forecast = forecast_from_history(store, unit_type, 90)
    assert forecast.returns.value == pytest.approx(100 * (1 - lasting(1090) / lasting(1000)), rel=0.05)
    assert forecast.parts[0].failed.value == pytest.approx(2 * forecast.returns.value)


def test_a_guess_gives_way_to_history_and_widens_the_range(store, add):
    no_turnaround(add, 12)
    add(88, running(200))
    guessed, given = (
        forecast_from_history(store, made_type([part("A", exponential(300), lifetime_source=source)]), 200)
        for source in ("assumed", "given")
    )
    assert given.returns.value == pytest.approx(100 * 200 / 300, rel=0.03)
    assert 9 < guessed.returns.value < 25
    assert guessed.returns.high > stats.poisson.ppf(0.95, guessed.returns.value) + 1
    assert "learns them afresh" in forecast_findings(guessed, AS_OF).cautions[0]
    assert "contradicts lifetimes that were given" in forecast_findings(given, AS_OF).cautions[0]


def test_the_command_gives_the_agreed_json_and_names_bad_input(cli, store, add, author):
    save_revision(store, made_type([part("A", exponential(400))]), author)
    assert "Import its history" in cli("forecast", "T")[2]
    no_turnaround(add, 10)
    code, out, _ = cli("forecast", "t", "--days", 90, "--json")
    result = json.loads(out)
    low, high = result["returns_interval"]
    assert (code, result["parts"]["A"]["failed"], result["parts"]["A"]["preventive"]) == (
        0,
        result["returns"],
        0,
    )
    assert low < result["returns"] < high == result["parts"]["A"]["stock"]
    assert cli("forecast", "T", "--json")[1] == out
    assert cli("forecast", "T")[1].startswith("Expect about 2 returns in the 90 days after 2025-06-30.")
    for flag, value in (("days", 0), ("days", "nan"), ("days", 4000), ("from", "soon"), ("seed", -1)):
        code, out, err = cli("forecast", "T", f"--{flag}={value}")
        assert (code, out, flag in err.lower()) == (2, "", True)


def test_the_count_for_comparison_leaves_out_returns_with_no_fault_as_the_forecast_does(store, add):
    no_turnaround(add, 2)
    add(3, Stay(ago(200), ago(50)), Repair(ago(50), ("A",)), running(50))
    add(
        4,
        Stay(ago(200), ago(50)),
        Repair(ago(50), (), from_job_log=True, shipped=ago(50), finding="no fault"),
        running(50),
    )
    forecast = forecast_from_history(store, made_type([part("A", exponential(400))]), 90)
    assert "had 3 returns with a fault" in str(forecast_findings(forecast, AS_OF))


def test_retired_units_and_returns_with_no_fault_are_left_out_of_the_returns(store):
    """The fleet's last year is kept back, and is set against the forecast."""
    fleet = Fleet(units=700, retired_between=(2, 10), piece_fault=0.05, no_fault_a_year=0.1, spread=0.5)
    coming = [
        failed
        for unit in np.flatnonzero(fleet.new_ago > 365)
        for days, failed, _ in fleet.jobs[unit]
        if days < 365
    ]
    store.add([record for records in fleet.records(until=365) for record in records])
    # If a return costs nothing, no working part is replaced, as in the simulated workshop.
    forecast = forecast_from_history(store, unknown_type(logistic_cost=0, min_reliability=0), 365, effort=0.2)
    assert forecast.returns.low < sum(map(bool, coming)) < forecast.returns.high < 1.6 * forecast.returns.low
    assert forecast.no_fault_returns.value == pytest.approx(coming.count(()), rel=0.35)
    assert forecast.pieces.mean(axis=0) == pytest.approx(
        [each.total.value for each in forecast.parts], rel=0.05
    )


def test_the_range_is_wider_where_the_level_has_moved(store, author):
    widths = []
    for number, surge in (("STEADY", (0, 1)), ("MOVED", (400, 2.5))):
        store.add([record for records in Fleet(units=300, surge=surge).records(number) for record in records])
        returns = forecast_from_history(store, unknown_type(number), 180, effort=0.1).returns
        widths.append((returns.high - returns.low) / math.sqrt(returns.value))
    assert widths[0] < 4.5 < 6 < widths[1]
