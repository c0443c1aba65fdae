from datetime import date, timedelta

import numpy as np
import pytest

from oppmaint_core.advice.decision.decide import choose
from oppmaint_core.analysis.fitting.learning import learn_from_history, learn_from_timelines, lifetime_news
from oppmaint_core.analysis.fitting.page import lifetimes
from oppmaint_core.analysis.fitting.page.reruns import rerun_visits
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.model.lifetimes.families import Weibull
from tests.centres import simulate, stretched, timelines_of, type_of

pytestmark = pytest.mark.usefixtures("no_backtest")


def day(number):
    return date(2020, 1, 1) + timedelta(number)


def test_the_first_life_counts_and_only_new_history_is_news(store, psu, add_unit):
    assert lifetime_news(store, psu) == ""
    add_unit("1", Stay(day(0), day(100)), Repair(day(100), ("FAN",)), Stay(day(100), day(400), open=True))
    learning = learn_from_history(store, psu)
    assert [lifetimes.row_of(each)[3] for each in learning.components[:2]] == [
        "Too soon to tell",
        "None has failed",
    ]
    learnt = learning.learnt_type
    assert (learnt.components[0].learning.failures, learnt.components[0].learning.lives) == (1, 2)
    assert (learn_from_history(store, learnt).learnt_type, lifetime_news(store, learnt)) == (learnt, "")
    for n in range(5):
        add_unit(f"B{n}", Stay(day(0), day(200 + n)), Repair(day(200 + n), ("RLY",)))
    assert psu.by_id()["RLY"].label in lifetime_news(store, learnt)


def test_of_given_lifetimes_only_a_wrong_one_is_news():
    lives = [Weibull(shape=shape, mean=days) for shape, days in ((3, 1500), (1, 4000), (2, 3000), (4, 2500))]
    truth, stated = type_of(*lives), type_of(stretched(lives[0], 1.5), *lives[1:])
    units = simulate(truth, 60, 8, np.random.default_rng(0))
    assert learn_from_timelines(truth, timelines_of(truth, units)).news == ""
    assert learn_from_timelines(stated, timelines_of(stated, units)).news.endswith("lifetime of C0.")


def test_history_that_is_withdrawn_is_forgotten_with_a_warning(store, psu, author, add_unit):
    (stay,) = add_unit("1", Stay(day(0), day(900), open=True))
    learnt = learn_from_history(store, psu).learnt_type
    withdraw(store, stay, author, "Never shipped")
    again = learn_from_history(store, learnt)
    assert again.learnt_type == psu
    assert "more lives than are on file" in again.cautions[-1]


def test_the_reruns_decide_recent_repairs_under_the_old_and_the_new_lifetimes():
    truth = type_of(Weibull(shape=3, mean=1200), Weibull(shape=3, mean=1500))
    old = type_of(*[Weibull(shape=2, mean=9000)] * 2, source="assumed")
    result = learn_from_timelines(old, timelines_of(old, simulate(truth, 30, 8, np.random.default_rng(1))))
    new = result.learnt_type
    (rerun,) = rerun_visits(old, new, result.evidence.recent[:1])
    assert (rerun.old, rerun.new) == tuple(choose(t, rerun.visit.state).recommended for t in (old, new))
    assert rerun.old != rerun.new


def test_wear_stays_a_guess_until_one_has_failed():
    truth = type_of(Weibull(shape=3, mean=1200), Weibull(shape=1, mean=1e9))
    guessed = type_of(*[Weibull(shape=2, mean=3000)] * 2, source="assumed")
    units = simulate(truth, 100, 8, np.random.default_rng(1))
    learnt = [each.after for each in learn_from_timelines(guessed, timelines_of(guessed, units)).components]
    assert [(bool(c.learning.failures), c.wear_is_guess) for c in learnt] == [(True, False), (False, True)]
