from datetime import date, timedelta

import numpy as np
import pytest

from oppmaint_core.advice.decision.decide import choose
from oppmaint_core.analysis.fitting import describing
from oppmaint_core.analysis.fitting.evidence import RECENT_REPAIRS, gather_evidence
from oppmaint_core.analysis.fitting.learning import learn_from_history, learn_from_timelines, lifetime_news
from oppmaint_core.analysis.fitting.reruns import rerun_visits
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.model.lifetimes.families import Weibull
from oppmaint_core.model.lineage import tracked_from
from oppmaint_core.paths import resource_path
from oppmaint_core.samples import POWER_SUPPLY
from oppmaint_core.workflows.editor.editing import replace_component
from tests.centres import simulate, stretched, timelines_of, type_of
from tests.power_supply import TYPE_FILE


def day(number):
    return date(2020, 1, 1) + timedelta(number)


@pytest.fixture
def add_unit(store, author):
    def add(serial, *facts):
        records = [author.record(type(f).__name__.lower(), "PSU-11", serial, f.content()) for f in facts]
        store.add(records)
        return records

    return add


def lives(evidence, name):
    data = evidence.components[name].data
    return list(zip(data.time, data.failed, data.entry, strict=True))


def test_failures_are_events_and_the_rest_is_censored_without_shelf_time(store, psu, add_unit):
    add_unit(
        "1",
        Stay(day(0), day(100)),
        Repair(day(100), ("FAN",), ("BULK",)),
        Stay(day(150), day(180), open=True),
    )
    evidence = gather_evidence(store, psu)
    assert lives(evidence, "FAN") == [(100, True, 0), (30, False, 0)]
    assert lives(evidence, "BULK") == [(100, False, 0), (30, False, 0)]
    assert lives(evidence, "RLY") == [(130, False, 0)]


def test_stated_ages_are_truncated_and_unknown_or_guessed_starts_are_counted(store, psu, add_unit):
    arrival = Repair(day(0), ("AUX",), ages={"FAN": 500, "BULK": 700}, estimated=("BULK",), step=1)
    add_unit("1", arrival, Stay(day(10), day(110)), Repair(day(110), ("FAN", "BULK", "RLY")))
    evidence = gather_evidence(store, psu)
    assert lives(evidence, "FAN") == [(600, True, 500)]
    assert lives(evidence, "BULK") == lives(evidence, "RLY") == []
    assert lives(evidence, "AUX") == [(100, False, 0)]
    assert [evidence.components[name].unknown_start for name in ("FAN", "BULK", "RLY", "AUX")] == [0, 1, 1, 1]
    assert evidence.recent == []


def test_running_before_failures_were_logged_is_no_evidence(store, psu, add_unit):
    add_unit(
        "1", Stay(day(0), day(300), open=True, watched_from=day(200)), Repair(day(50), preventive=("FAN",))
    )
    assert lives(gather_evidence(store, psu), "FAN") == [(250, False, 150)]


def test_history_follows_a_renamed_component_and_skips_one_tracked_later(store, psu, add_unit):
    add_unit("1", Stay(day(0), day(100)), Repair(day(100), ("FAN",)))
    edited = replace_component(psu, "FAN", psu.by_id()["FAN"].model_copy(update={"id": "BLOWER"}), psu)
    evidence = gather_evidence(store, tracked_from(edited, [psu.by_id()["RLY"]], day(50)))
    assert lives(evidence, "BLOWER") == [(100, True, 0)]
    assert (lives(evidence, "RLY"), evidence.components["RLY"].unknown_start) == ([], 1)


def test_a_history_of_only_returned_units_is_warned_of(store, psu, author, add_unit):
    add_unit("1", Stay(day(0), day(100)), Repair(day(100), ("FAN",)), Stay(day(120), day(400), open=True))
    assert "too short" in gather_evidence(store, psu).cautions()[0]
    (running,) = add_unit("2", Stay(day(0), day(400), open=True))
    assert gather_evidence(store, psu).cautions() == []
    withdraw(store, running, author, "Never shipped")
    assert "too short" in gather_evidence(store, psu).cautions()[0]


def test_a_log_that_follows_units_from_their_first_return_is_not_warned_of(store, psu, add_unit):
    add_unit("1", Repair(day(100), ("FAN",)), Stay(day(120), day(400), open=True, from_new=False))
    assert gather_evidence(store, psu).cautions() == []


def test_overlapping_stays_are_warned_of(store, psu, add_unit):
    add_unit("1", Stay(day(0), day(100)), Stay(day(50), day(200)))
    assert "1 unit may be wrong" in gather_evidence(store, psu).cautions()[-1]


def test_recent_visits_have_the_ages_on_arrival_newest_first(store, psu, add_unit):
    for n in range(RECENT_REPAIRS):
        first = Stay(day(0), day(100)), Repair(day(100), ("FAN",), ("BULK",))
        add_unit(f"U{n}", *first, Stay(day(200), day(250 + n)), Repair(day(250 + n), ("RLY",)))
    recent = gather_evidence(store, psu).recent
    assert [visit.day for visit in recent] == [day(250 + n) for n in reversed(range(RECENT_REPAIRS))]
    state = recent[-1].state
    assert (state.serial, state.failed, state.ages["FAN"], state.ages["AUX"]) == ("U0", {"RLY"}, 50, 150)


def test_returns_after_the_last_import_are_warned_of(store, psu, add_unit):
    add_unit("1", Stay(day(0), day(400), open=True))
    add_unit("2", Stay(day(0), day(900)), Repair(day(900), ("FAN",), step=1))
    assert "Import a newer log" in gather_evidence(store, psu).cautions()[0]


def test_the_first_life_counts_and_only_new_history_is_news(store, psu, add_unit):
    assert lifetime_news(store, psu) == ""
    add_unit("1", Stay(day(0), day(100)), Repair(day(100), ("FAN",)), Stay(day(100), day(400), open=True))
    learning = learn_from_history(store, psu)
    assert [describing.row_of(each)[3] for each in learning.components[:2]] == [
        "Too soon to tell",
        "None has failed",
    ]
    learnt = learning.learnt_type
    assert (learnt.components[0].learning.failures, learnt.components[0].learning.lives) == (1, 2)
    assert (learn_from_history(store, learnt).updates, lifetime_news(store, learnt)) == ([], "")
    for n in range(5):
        add_unit(f"B{n}", Stay(day(0), day(200 + n)), Repair(day(200 + n), ("RLY",)))
    assert psu.by_id()["RLY"].label in lifetime_news(store, learnt)


@pytest.mark.parametrize("seed", range(3))
def test_of_given_lifetimes_only_a_wrong_one_is_news(seed):
    lives = [Weibull(shape=shape, mean=days) for shape, days in ((3, 1500), (1, 4000), (2, 3000), (4, 2500))]
    truth, stated = type_of(*lives), type_of(stretched(lives[0], 1.5), *lives[1:])
    units = simulate(truth, 60, 8, np.random.default_rng(seed))
    assert learn_from_timelines(truth, timelines_of(truth, units)).news == ""
    assert learn_from_timelines(stated, timelines_of(stated, units)).news.endswith("lifetime of C0.")


def test_history_that_is_withdrawn_is_forgotten_with_a_warning(store, psu, author, add_unit):
    (stay,) = add_unit("1", Stay(day(0), day(900), open=True))
    learnt = learn_from_history(store, psu).learnt_type
    withdraw(store, stay, author, "Never shipped")
    again = learn_from_history(store, learnt)
    assert again.learnt_type == psu
    assert "more lives than are on file" in again.cautions[-1]


def test_accepting_changes_only_the_chosen_lifetimes_and_the_reruns_use_them(store, cli, psu):
    cli("import", TYPE_FILE, resource_path("samples", "power-supply", "history.csv"), "--as-of", "2026-06-30")
    old = psu.model_copy(update={"part_number": POWER_SUPPLY.part_number})
    result = learn_from_history(store, old)
    new = result.revised(["FAN"])
    assert new.components[1:] == old.components[1:]
    assert new.components[0].lifetime_source == "fitted"
    assert new.components[0].lifetime.shape == pytest.approx(3.45372, rel=0.02)
    (rerun,) = rerun_visits(old, new, result.evidence.recent[:1])
    assert (rerun.old, rerun.new) == tuple(choose(t, rerun.visit.state).recommended for t in (old, new))
    assert rerun.old != rerun.new


def test_wear_stays_a_guess_until_one_has_failed():
    truth = type_of(Weibull(shape=3, mean=1200), Weibull(shape=1, mean=1e9))
    guessed = type_of(*[Weibull(shape=2, mean=3000)] * 2, source="assumed")
    units = simulate(truth, 100, 8, np.random.default_rng(1))
    learnt = [each.after for each in learn_from_timelines(guessed, timelines_of(guessed, units)).components]
    assert [(bool(c.learning.failures), c.wear_is_guess) for c in learnt] == [(True, False), (False, True)]
