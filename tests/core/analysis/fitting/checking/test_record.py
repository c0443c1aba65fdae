"""Each type has one state, from how many of its recent repairs came back."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from oppmaint_core.analysis.fitting.checking import record
from oppmaint_core.analysis.fitting.checking.backtest import ReturnCount, Trial
from oppmaint_core.analysis.fitting.checking.record import check_as_stated
from oppmaint_core.analysis.fitting.history.evidence import evidence_of
from oppmaint_core.analysis.fitting.learning import learn_from_timelines
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.units.timeline import build_timeline
from oppmaint_core.model import fleet_words
from oppmaint_core.model.fleet import (
    Difference,
    FleetBehaviour,
    LevelPeriod,
    RecordCheck,
    RepairFault,
    Retirement,
)
from oppmaint_core.model.lifetimes.families import Exponential, Weibull
from tests.centres import type_of
from tests.fleets import Fleet, ago, true_type, unknown_type


@pytest.fixture(scope="module")
def fleet():
    return Fleet(units=400)


def state_of(unit_type, timelines):
    return check_as_stated(evidence_of(unit_type, timelines))[0]


def test_true_lifetimes_are_checked_by_the_plain_count_of_repairs_that_came_back(fleet):
    check = state_of(true_type(), fleet.timelines(true_type()))
    due = sorted((ago, unit) for unit, jobs in enumerate(fleet.jobs) for ago, *_ in jobs if ago > 180)[:200]
    back = sum(any(0 < ago - later <= 180 for later, *_ in fleet.jobs[unit]) for ago, unit in due)
    assert (check.state, check.repairs, check.came_back) == ("checked", len(due), back)
    assert check.said == pytest.approx(back, rel=0.35)
    assert fleet_words.record_sentence(check).endswith("Counted up to 2026-06-30.")
    assert check.returns_low < check.returns < check.returns_high


@pytest.mark.parametrize("life_factor", [0.5, 3])
def test_lifetimes_that_the_history_contradicts_are_sent_to_be_learnt(fleet, life_factor):
    wrong = true_type(life_factor)
    check = state_of(wrong, fleet.timelines(wrong))
    assert (check.state, check.cause) == ("does_not_match", "not_learnt")
    assert check.margin > 3 * state_of(true_type(), fleet.timelines(true_type())).margin
    assert "has not been learnt" in fleet_words.for_supervisor(check, 0.9)


def test_repairs_that_come_back_are_noticed_although_the_total_is_about_right():
    fleet = Fleet(piece_fault=0.15, life_factor=1.1, units=400)
    check = state_of(true_type(), fleet.timelines(true_type()))
    assert check.state == "does_not_match"
    assert check.came_back > 1.5 * check.said


def test_a_log_whose_parts_were_not_recognised_is_flagged_and_not_believed(fleet, author):
    def misread(repair):
        blank = replace(REPAIR.body(repair), failed=(), finding="no fault")
        return REPAIR.record(author, repair.part_number, repair.serial, blank)

    stated = unknown_type()
    timelines = [build_timeline(stated, [stay, *map(misread, repairs)]) for stay, *repairs in fleet.records()]
    learning = learn_from_timelines(stated, timelines)
    check = learning.learnt_type.fleet.check
    assert (check.state, check.cause, learning.is_trustworthy) == ("does_not_match", "no_parts", False)
    assert check.said < 1 < 10 < check.came_back


def test_a_history_of_only_the_units_that_came_back_does_not_pass(fleet):
    stated = unknown_type()
    returned = [timeline for timeline in fleet.timelines(stated) if timeline.repairs]
    assert learn_from_timelines(stated, returned).learnt_type.fleet.check.cause == "only_returned"
    assert state_of(stated, returned).state == "too_little_history"


def test_lifetimes_that_only_stand_in_get_no_tick_however_well_they_happen_to_fit(fleet):
    blank = [each.model_copy(update={"lifetime_source": "unknown"}) for each in true_type().components]
    stated = true_type().model_copy(update={"components": tuple(blank)})
    assert state_of(stated, fleet.timelines(stated)).cause == "not_learnt"


def test_a_few_repairs_prove_nothing():
    check = state_of(true_type(), Fleet(units=10).timelines(true_type()))
    assert (check.state, check.cause) == ("too_little_history", None)
    assert check.margin > 0.4


def test_the_proposed_floor_is_the_chance_of_the_most_reliable_repair(author):
    """C0 failed. Renewing the worn C2 gains more than its fault costs, and renewing C1 gains nothing."""
    fleet = FleetBehaviour(level=2, piece_fault=RepairFault(chance=0.06, delay_days=5))
    stated = type_of(Exponential(mean=18_000), Exponential(mean=36_000), Weibull(shape=2, scale=1800))
    policy = stated.policy.model_copy(update={"min_reliability": 0.9, "min_reliability_days": 180})
    unit_type = stated.model_copy(update={"fleet": fleet, "policy": policy})
    facts = (STAY, Stay(ago(2000), ago(0), open=True)), (REPAIR, Repair(ago(200), ("C0",)))
    timeline = build_timeline(unit_type, [kind.record(author, "SIM-1", "1", fact) for kind, fact in facts])
    best = 0.94**2 * math.exp(-2 * (0.01 + 0.005 + 0.01))
    assert state_of(unit_type, [timeline]).reachable_floor == math.floor(100 * best) / 100


def test_the_range_of_a_chance_grows_with_the_pieces_whose_faults_are_in_doubt():
    fault = RepairFault(chance=0.01, low=0.0, high=0.03, delay_days=10)
    behaviour = FleetBehaviour(piece_fault=fault, check=RecordCheck(margin=0.1))
    assert behaviour.chance_range(0.8, 0, 180) == pytest.approx((0.8**1.10517, 0.8**0.90484), rel=1e-4)
    assert behaviour.chance_range(0.8, 10, 180) == pytest.approx((0.654, 0.886), abs=0.002)
    of_repair = FleetBehaviour(repair_fault=fault).chance_range(0.8, 10, 180)
    assert of_repair == pytest.approx((0.8 * math.exp(-0.02), 0.8 * math.exp(0.01)))


def test_ranges_allow_for_a_units_own_multiplier_in_its_wear_but_not_in_its_repairs_fault():
    """A variance of 1 is halved by one return, and a lognormal with that one has 5 % above 2.85."""
    fault = RepairFault(chance=0.1, low=0.1, high=0.1, delay_days=1)
    behaviour = FleetBehaviour(unit_variance=1, repair_fault=fault, check=RecordCheck(repairs=200))
    limits = 0.9 * 0.8**2.85, 0.9 * 0.8 ** (1 / 2.85)
    assert behaviour.chance_range(0.9 * 0.8, 1, 180) == pytest.approx(limits, rel=1e-3)
    assert behaviour.saving_range(-100) == pytest.approx((-297.3, -33.6), abs=0.1)


@pytest.fixture(scope="module")
def check_with(fleet):
    evidence = evidence_of(true_type(), fleet.timelines(true_type()))

    def check(spread=0.0, **figures):
        behaviour = FleetBehaviour(returns=round(evidence.history.returns.sum()), **figures)
        learnt = true_type().model_copy(update={"fleet": behaviour})
        return record.check_against_record(learnt, evidence, evidence.history, None, spread)

    return check


def test_the_record_tries_the_level_that_the_bench_uses(check_with):
    usual, raised = check_with(), check_with(level=2)
    assert raised.said > 1.7 * usual.said
    # The level may have moved since those repairs, so it is doubted but not refuted.
    assert (raised.state, raised.miss) == ("too_little_history", "too_low")
    assert raised.margin > 1.5 * usual.margin
    surge = LevelPeriod(last=ago(60), level=1), LevelPeriod(level=2)
    assert check_with(level=2, periods=surge).said == usual.said


@pytest.mark.parametrize(
    ("repairs", "came_back", "state", "words"),
    [
        (400, 17, "does_not_match", "Does not match"),
        (400, 28, "checked", "Checked"),
        (400, 50, "too_little_history", "too high"),
        (200, 44, "too_little_history", "Too little"),
        (199, 37, "too_little_history", "Too little"),
    ],
)
def test_only_enough_repairs_that_agree_are_checked_however_unsteady_the_level(
    monkeypatch, check_with, repairs, came_back, state, words
):
    monkeypatch.setattr(record, "_recent", lambda *_: record._Recent(repairs, came_back, 37.0, 37.0))
    check = check_with(spread=0.4)
    assert (check.state, words in fleet_words.state_label(check)) == (state, True)
    assert ("needs 200 that agree" in fleet_words.for_supervisor(check, 0.9)) == (
        state == "too_little_history"
    )
    # A miss that luck explains adds nothing to what so few returns could hide.
    assert check.margin > 1.645 * 0.41
    assert (check.margin < 1.645 * 0.44) == (state != "does_not_match")


def trial_with(earlier, latest, groups=()):
    """Each period, and each group, was predicted to have 80 to 120 returns."""
    first, second, *others = (ReturnCount(100.0, n, 80, 120, 1.0) for n in (earlier, latest, *groups))
    return Trial((), ReturnCount(200.0, earlier + latest, 170, 230, 1.0), tuple(others), (first, second), 0.0)


@pytest.mark.parametrize(
    ("repairs", "came_back", "trial", "spread", "if_learnt", "if_stated"),
    [
        (1000, 300, trial_with(100, 100), 0.45, "checked", "checked"),
        (1000, 300, trial_with(100, 100), 0.46, "unsteady", "not_learnt"),
        (1000, 300, trial_with(150, 100), 0, "checked", "not_learnt"),
        (1000, 300, trial_with(100, 150), 0, "more_returns", "not_learnt"),
        (1000, 300, trial_with(100, 50), 0, "fewer_returns", "not_learnt"),
        (1000, 300, trial_with(100, 100, (50, 150)), 0, "checked", "not_learnt"),
        (1000, 200, None, 0, "fewer_returns", "not_learnt"),
        # Chance allows about 350. A learnt type's drift makes that 370 and 410.
        (1000, 380, None, 0.1, "more_returns", "not_learnt"),
        (1000, 380, None, 0.2, "too_little_history", "not_learnt"),
        (19, 6, None, 0.5, "too_little_history", "too_little_history"),
        (20, 6, None, 0.5, "unsteady", "not_learnt"),
        (19, 6, trial_with(100, 100), 0.5, "unsteady", "not_learnt"),
    ],
)
def test_the_state_where_three_repairs_in_ten_were_said_to_come_back(
    repairs, came_back, trial, spread, if_learnt, if_stated
):
    evidence = SimpleNamespace(only_returned=False, history=SimpleNamespace(returns=np.ones(500)))
    recent = record._Recent(repairs, came_back, 0.3 * repairs, 0.3 * repairs)
    learnt = true_type().model_copy(update={"fleet": FleetBehaviour(returns=500)})
    states = (record._state(each, evidence, recent, trial, spread) for each in (learnt, true_type()))
    assert [cause or state for state, cause in states] == [if_learnt, if_stated]


def test_one_lifetime_that_only_stands_in_is_enough_to_withhold_the_tick():
    evidence = SimpleNamespace(only_returned=False, history=None)
    first, *others = true_type().components
    blank = first.model_copy(update={"lifetime_source": "unknown"})
    stated = true_type().model_copy(update={"components": (blank, *others)})
    assert record._state(stated, evidence, record._Recent(400, 40, 40, 40), None, 0)[1] == "not_learnt"


def test_a_fleet_is_plain_only_with_every_lifetime_learnt_and_no_effect_at_all():
    learnt, lasting, stated = (
        SimpleNamespace(learning=learning, never_fails=never_fails)
        for learning, never_fails in ((True, False), (None, True), (None, False))
    )

    def is_plain(*components, **effect):
        return record._is_plain(SimpleNamespace(components=components, fleet=FleetBehaviour(**effect)))

    assert (is_plain(learnt, lasting), is_plain(learnt, stated)) == (True, False)
    effects = {
        "repair_fault": RepairFault(chance=0.01),
        "piece_fault": RepairFault(chance=0.01),
        "unit_variance": 0.5,
        "retirement": Retirement(shape=2, scale_days=3000),
        "differences": (Difference(by="built"),),
        "periods": (LevelPeriod(level=2),),
    }
    assert [name for name, effect in effects.items() if is_plain(learnt, **{name: effect})] == []


@pytest.mark.parametrize("is_plain", [False, True])
def test_the_margin_rests_on_the_recent_repairs_or_in_a_plain_fleet_on_all(
    monkeypatch, fleet, check_with, is_plain
):
    """One repair in ten comes back, so each adds 1/9 to the precision, which starts at 1/0.3²."""
    monkeypatch.setattr(record, "_recent", lambda *_: record._Recent(200, 20, 20.0, 20.0))
    monkeypatch.setattr(record, "_is_plain", lambda _: is_plain)
    repairs = sum(map(len, fleet.jobs)) if is_plain else 200
    assert check_with().margin == pytest.approx(1.645 / math.sqrt(100 / 9 + repairs / 9), abs=0.001)
