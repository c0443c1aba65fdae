"""The back-test, and the comparison of recorded repairs with earlier ones."""

from dataclasses import replace
from datetime import date, timedelta
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from oppmaint_core.analysis.fitting.checking.backtest import (
    ReturnCount,
    Trial,
    TrialPeriod,
    _excess_variance,
    _periods,
    _Predictor,
    _trial,
    count_range,
    trial_as_stated,
    trial_of_learning,
)
from oppmaint_core.analysis.fitting.checking.bench_repairs import (
    BeforeAndAfter,
    EarlyReturns,
    compare_repairs,
)
from oppmaint_core.analysis.fitting.history.evidence import gather_evidence
from oppmaint_core.analysis.fitting.history.reading import history_of
from oppmaint_core.analysis.fitting.learning import learn_from_timelines
from oppmaint_core.analysis.fitting.page.came_true import BacktestRow, CameTrue, check_predictions
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.units.timeline import build_timeline
from oppmaint_core.model.lifetimes.families import Exponential, Weibull
from oppmaint_core.model.lifetimes.learnt import NO_GUESS
from oppmaint_core.progress import no_progress
from tests.centres import TODAY, simulate, timelines_of, type_of

TRUTH = type_of(Weibull(shape=3, mean=1600), Weibull(shape=1, mean=9000))


@pytest.fixture(scope="module")
def history():
    return timelines_of(TRUTH, simulate(TRUTH, 300, 8, np.random.default_rng(5)))


def backtest(unit_type, timelines):
    return CameTrue.of(learn_from_timelines(unit_type, timelines))


def day(number):
    return date(2020, 1, 1) + timedelta(number)


def records(author, serial, *facts):
    return [(STAY if isinstance(f, Stay) else REPAIR).record(author, "SIM-1", serial, f) for f in facts]


def test_a_true_model_passes_and_every_return_of_the_periods_is_counted(history):
    test = backtest(TRUTH, history)
    returns = sum(
        repair.day > test.in_use.periods[0].known_on for each in history for repair, _ in each.repairs
    )
    assert (test.in_use.verdict, test.if_learnt.verdict, test.in_use.periods[-1].end) == (
        "holds",
        "holds",
        TODAY,
    )
    assert test.in_use.total.actual == sum(group.actual for group in test.in_use.groups) == returns
    rates = [group.actual / group.days_run for group in test.in_use.groups]
    assert len(rates) == 4
    assert rates == sorted(rates)
    allowed = stats.poisson(test.in_use.total.predicted).ppf((0.002, 0.998))
    assert (test.in_use.total.low, test.in_use.total.high) == pytest.approx(allowed, abs=1)


@pytest.mark.parametrize(
    ("stated", "verdict"),
    [
        (type_of(Weibull(shape=3, mean=2400), Weibull(shape=1, mean=9000)), "optimistic"),
        (type_of(Weibull(shape=3, mean=1100), Weibull(shape=1, mean=9000)), "pessimistic"),
        (type_of(Weibull(shape=0.9, mean=2300), Weibull(shape=1, mean=9000)), None),
    ],
)
def test_a_wrong_model_is_flagged(history, stated, verdict):
    found = trial_as_stated(stated, history_of(stated, history)).verdict
    assert found == verdict if verdict else found not in ("holds", "too_few")


def test_learnt_lifetimes_are_tested_without_hindsight():
    """Parts got worse two years ago. A test that learnt from all the history would not notice so clearly."""
    worse = timelines_of(TRUTH, simulate(TRUTH, 300, 8, np.random.default_rng(6), worse_after=(600, 4)))
    test = backtest(learn_from_timelines(TRUTH, worse).learnt_type, worse)
    assert test.if_learnt is None
    assert max(count.actual / count.predicted for count in test.in_use.by_period) > 1.3


def test_right_lifetimes_are_not_blamed_for_what_a_young_fleet_could_not_show():
    lives = [(4, 3.2), (3.5, 6.5), (3, 5.4), (2.5, 8), (0.55, 100), (1, 30), (3, 14), (2, 9)]
    quantities = [1, 1, 2, 1, 1, 2, 4, 1]
    truth = type_of(*(Weibull(shape=k, mean=365 * years) for k, years in lives), quantities=quantities)
    unknown = type_of(*[NO_GUESS] * len(lives), source="assumed", quantities=quantities)
    young = timelines_of(truth, simulate(truth, 150, 8, np.random.default_rng(1)))
    learning = learn_from_timelines(unknown, young)
    assert (learning.trial.verdict, learning.learnt_type.fleet.check.state) == ("holds", "checked")


def test_periods_that_would_be_predicted_from_under_a_fifth_of_the_returns_are_left_out(monkeypatch):
    young = timelines_of(TRUTH, simulate(TRUTH, 150, 5, np.random.default_rng(1)))
    monkeypatch.setattr(
        "oppmaint_core.analysis.fitting.checking.backtest._trial", lambda _, periods, *__: periods
    )
    first, second, *_ = trial_of_learning(SimpleNamespace(history=history_of(TRUTH, young)), TRUTH)
    days = sorted(repair.day for each in young for repair, _ in each.repairs)
    assert first.known_on - (second.known_on - first.known_on) < days[len(days) // 5] <= first.known_on


def trial_of(author, unit_type, *facts):
    return trial_as_stated(
        unit_type, history_of(unit_type, [build_timeline(unit_type, records(author, "1", *facts))])
    )


def test_shelf_time_and_the_end_of_a_period_cut_a_run(author):
    facts = Stay(day(0), day(150)), Repair(day(155), ("C0",)), Stay(day(260), day(400), open=True)
    trial = trial_of(author, type_of(Exponential(mean=1000)), *facts)
    assert [period.end for period in trial.periods] == [day(200), day(300), day(400)]
    assert [count.predicted for count in trial.by_period] == pytest.approx([0.05, 0.04, 0.1])
    assert [count.actual for count in trial.by_period] == [1, 0, 0]


def test_redundant_parts_are_predicted_as_a_group(author):
    unit_type = type_of(
        Exponential(mean=1000), quantities=[2], redundancy=[{"components": ["C0"], "needed": 1}]
    )
    trial = trial_of(author, unit_type, Stay(day(0), day(400), open=True))
    early, late = 1 - np.expm1(-np.array([0.1, 0.4])) ** 2
    assert np.exp(-trial.total.predicted) == pytest.approx(late / early)


def test_only_errors_beyond_luck_widen_the_ranges():
    def excess(*actual):
        return _excess_variance([ReturnCount(99.0, each, 0, 0, 1.0) for each in actual], [0.0] * len(actual))

    assert excess(110, 88, 109, 89) == 0
    assert excess(199) == pytest.approx(np.log(2) ** 2 - (1 + np.sqrt(2)) / 200)


@pytest.mark.parametrize(
    ("actual", "finding"),
    [
        (270, "As predicted"),
        (305, "More, but in range"),
        (190, "Fewer, but in range"),
        (380, "More came back"),
    ],
)
def test_a_count_that_only_a_wide_range_excuses_is_not_called_as_predicted(actual, finding):
    count = ReturnCount(246.0, actual, 147, 372, 1.0)
    assert BacktestRow("", count).cells()[-1] == finding
    headline = CameTrue(None, None, Trial((), count, (), (count,), 0.0), None, None).headline()
    assert ("only roughly" in headline) == ("in range" in finding)


def trial_with(*actual):
    """Each period was predicted to have 250 returns."""
    counts = tuple(ReturnCount(250.0, each, 0, 9999, 1.0) for each in actual)
    periods = (TrialPeriod(day(0), day(180)),) * len(counts)
    return Trial(periods, ReturnCount(250.0 * len(counts), sum(actual), 0, 9999, 1.0), (), counts, 0.0)


def test_only_an_error_that_recurs_beyond_luck_is_a_bias():
    assert 0.9 * np.log(1.2) > trial_with(300, 300, 300, 300).bias > 0.8 * np.log(1.2)
    assert trial_with(200, 200, 200).bias < -0.15
    for actual in ((260, 260, 260, 260), (250, 450, 250, 250), (300, 300)):
        assert trial_with(*actual).bias == 0


def test_a_bias_raises_the_level_and_widens_the_ranges(monkeypatch):
    trial = trial_with(300, 300, 300, 300)
    monkeypatch.setattr("oppmaint_core.analysis.fitting.learning.trial_of_learning", lambda *_: trial)
    few = timelines_of(TRUTH, simulate(TRUTH, 120, 8, np.random.default_rng(5)))
    fleet = learn_from_timelines(TRUTH, few).learnt_type.fleet
    assert (fleet.level, fleet.typical.overall) == pytest.approx([np.exp(trial.bias)] * 2, rel=0.001)
    assert trial.bias < fleet.check.forecast_spread < np.log(1.2)


def test_a_short_history_gives_no_verdict(store, author):
    store.add(records(author, "1", Stay(day(0), day(40), open=True)))
    check = check_predictions(store, TRUTH, day(50))
    assert (check.verdict, check.rows(), check.record.state) == ("too_few", [], "too_little_history")
    assert "nothing to check yet" in check.headline()


def test_recorded_repairs_are_compared_with_the_corrective_ones_before(store, author):
    for n in range(40):  # every other corrective repair came back after 100 days
        back = 500 if n % 2 else 900
        facts = [Stay(day(0), day(400)), Repair(day(400), ("C0",)), Stay(day(400), day(back))]
        facts.append(Repair(day(back), ("C0",), ("C1",)))
        facts += [Stay(day(back), day(1200)), Repair(day(1200 + 300 * (n < 5)), ("C1",), ("C0",), step=1)]
        if n in (8, 9):
            facts += [Stay(day(1210), day(1300)), Repair(day(1300), ("C0",), step=2, outcome="scrapped")]
        store.add(records(author, f"U{n}", *facts))
    check = check_predictions(store, TRUTH, day(1600))
    assert check.repairs == BeforeAndAfter(EarlyReturns(35, 2), EarlyReturns(40, 20), waiting=5, unseen=33)
    assert "2 of 35 (6\u00a0%) came back within 6 months" in check.repairs_finding()
    assert "fewer in 100 now" in check.repairs_finding()
    assert len(check.repairs_caveats()) == 2
    too_recent = [(day(1500), "recent"), (day(1500), "recent_early")]
    assert compare_repairs(replace(check.learning.evidence, bench_repairs=too_recent)).waiting == 2


def test_only_the_corrective_repairs_of_the_three_years_before_the_bench_are_compared(store, author):
    for serial, repaired in enumerate((904, 905, 1999, 2000)):
        store.add(
            records(author, str(serial), Stay(day(0), day(2500), open=True), Repair(day(repaired), ("C0",)))
        )
    store.add(records(author, "B", Stay(day(0), day(2000)), Repair(day(2000), ("C0",), step=1)))
    assert check_predictions(store, TRUTH, day(2500)).repairs.corrective == EarlyReturns(2, 0)


def test_the_interval_of_a_share_is_wilsons():
    reference = stats.binomtest(7, 45).proportion_ci(0.9, "wilson")
    assert EarlyReturns(45, 7).interval() == pytest.approx(tuple(reference), abs=1e-4)
    assert BeforeAndAfter(EarlyReturns(45, 7), EarlyReturns(0, 0), 0, 0).difference() is None


def test_the_interval_of_a_difference_is_newcombes():
    new, old = (stats.binomtest(*counts).proportion_ci(0.9, "wilson") for counts in ((10, 50), (20, 40)))
    expected = -0.3 - np.hypot(0.2 - new.low, old.high - 0.5), -0.3 + np.hypot(new.high - 0.2, 0.5 - old.low)
    found = BeforeAndAfter(EarlyReturns(50, 10), EarlyReturns(40, 20), 0, 0).difference()
    assert found == pytest.approx(expected, abs=1e-4)


def test_the_range_of_a_count_leaves_half_of_the_chance_outside_at_each_end():
    assert count_range(200, 0.04, 0.1) == tuple(stats.nbinom(25, 25 / 225).ppf((0.05, 0.95)))


@pytest.mark.parametrize(
    ("actual", "verdict"), [(8999, "pessimistic"), (9001, "holds"), (10_999, "holds"), (11_001, "optimistic")]
)
def test_an_error_of_under_a_tenth_is_tolerated_however_long_the_history(actual, verdict):
    count = ReturnCount(10_000.0, actual, 9700, 10_300, 1.0)
    assert (count.verdict, count.is_close) == (verdict, verdict == "holds")


def test_a_handful_of_returns_gives_no_verdict_unless_many_were_predicted():
    counts = [ReturnCount(predicted, 7, low, 99, 1.0) for predicted, low in ((7.0, 0), (50.0, 30))]
    assert [Trial((), each, (), (each,), 0.0).verdict for each in counts] == ["too_few", "pessimistic"]


def test_the_time_before_failures_were_watched_is_not_tested(author):
    stay = Stay(day(0), day(900), open=True, watched_from=day(500))
    trial = trial_of(author, type_of(Exponential(mean=1000)), stay)
    assert [period.known_on for period in trial.periods] == [day(600), day(700), day(800)]


def test_a_repair_that_is_too_recent_or_replaced_more_is_not_compared(store, author):
    repairs = Repair(day(900), ("C0",)), Repair(day(1200), ("C0",), ("C1",)), Repair(day(1900), ("C0",))
    store.add(records(author, "A", Stay(day(0), day(2000), open=True), *repairs))
    evidence = gather_evidence(store, TRUTH, today=day(2500))
    found = compare_repairs(replace(evidence, bench_repairs=[(day(1950), "lasted"), (day(2400), "unseen")]))
    assert (found.corrective, found.recorded) == (EarlyReturns(1, 0), EarlyReturns(2, 0))


def test_a_totals_range_has_the_doubt_that_periods_share_but_averages_their_drifts(history):
    whole = history_of(TRUTH, history)
    trial = _trial(whole, _periods(whole), lambda _: _Predictor(TRUTH, doubt=0.02, drift=0.08), no_progress)
    shares = np.array([count.predicted for count in trial.by_period]) / trial.total.predicted
    of_total = 0.02 + 0.08 * shares @ shares
    for count, variance in (
        (trial.total, of_total),
        (trial.groups[0], 2 * of_total),
        (trial.by_period[0], 0.1),
    ):
        allowed = stats.nbinom(1 / variance, 1 / (1 + variance * count.predicted)).ppf((0.002, 0.998))
        assert (count.low, count.high) == tuple(allowed)


def test_a_period_is_predicted_with_the_lifetimes_and_the_doubt_of_the_returns_known_before_it(
    monkeypatch, author
):
    facts = Stay(day(0), day(400), open=True), *(Repair(day(n), ("C0",)) for n in (50, 150, 300, 301))
    history = history_of(TRUTH, [build_timeline(TRUTH, records(author, "1", *facts))])
    learnt, stated = SimpleNamespace(learning=True), SimpleNamespace(learning=None)
    drift = SimpleNamespace(variance_over=lambda days: days / 1000)
    then = SimpleNamespace(weibulls=lambda _: ["refitted"] * 2, with_lifetimes=lambda used: (used, drift))
    monkeypatch.setattr(
        "oppmaint_core.analysis.fitting.checking.backtest._trial",
        lambda _, periods, predictor, __: predictor(periods[-1]),
    )
    model = SimpleNamespace(history=history, known_on=lambda _: then)
    found = trial_of_learning(model, SimpleNamespace(components=[learnt, stated]))
    assert found == (["refitted", stated], 4 / (3 + 1), 0.1)


def test_later_and_less_noisy_periods_count_for_more_in_the_excess_variance():
    """The noise is 0.05 and 0.15, so the weights are as 0.7 / 0.1 to 1 / 0.2."""
    counts = ReturnCount(99.0, 199, 0, 0, 1.0), ReturnCount(4.0, 19, 0, 0, 1.0)
    mean = (7 * (np.log(2) ** 2 - 0.05) + 5 * (np.log(4) ** 2 - 0.15)) / 12
    standard_error = np.sqrt(2) * np.hypot(7 * 0.05, 5 * 0.15) / 12
    assert _excess_variance(counts, [0.045, 0.1]) == pytest.approx(mean - standard_error)


def test_a_small_count_is_close_within_two_and_a_half_deviations():
    assert [ReturnCount(3.0, actual, 0, 99, 1.0).is_close for actual in (8, 9)] == [True, False]


@pytest.mark.parametrize(("returns", "days"), [(39, 365), (40, 180)])
def test_periods_are_half_years_only_if_the_last_one_had_forty_returns(author, returns, days):
    repairs = (Repair(day(n), ("C0",)) for n in range(1820, 1821 + returns))
    trial = trial_of(author, TRUTH, Stay(day(0), day(2000), open=True), *repairs)
    assert trial.periods[-1] == (day(2000 - days), day(2000))
