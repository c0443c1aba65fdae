import random
from datetime import date, timedelta

from hypothesis import given
from hypothesis import strategies as st

from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.units.timeline import build_timeline


def day(number):
    return date(2020, 1, 1) + timedelta(days=number)


def timeline(unit_type, *facts):
    author = Author("Bench", "Person")
    kinds = {Stay: "stay", Repair: "repair"}
    return build_timeline(
        unit_type, [author.record(kinds[type(f)], "PSU-11", "A", f.content()) for f in facts]
    )


def changed(unit_type, **fan):
    first, *others = unit_type.components
    return unit_type.model_copy(update={"components": (first.model_copy(update=fan), *others)})


@given(
    st.lists(st.tuples(st.integers(0, 400), st.integers(0, 900), st.booleans()), min_size=1), st.integers()
)
def test_age_is_time_in_service_since_renewal_in_any_order_and_with_repeats(psu, stays, seed):
    facts, now, fan, total = [], 0, 0, 0
    for shelf, run, fails in stays:
        facts.append(Stay(day(now + shelf), day(now := now + shelf + run)))
        fan, total = 0 if fails else fan + run, total + run
        if fails:
            facts.append(Repair(day(now), ("FAN",)))
    facts += facts[::2]
    random.Random(seed).shuffle(facts)
    result = timeline(psu, *facts)
    assert (result.ages()["FAN"], result.ages()["BULK"], result.doubts()) == (fan, total, [])


def test_a_closed_stay_replaces_its_open_report(psu):
    for known_until in (0, 50, 300):
        result = timeline(psu, Stay(day(0), day(known_until), open=True), Stay(day(0), day(100)))
        assert (result.ages()["FAN"], result.open_stay(), result.doubts()) == (100, None, [])


def test_contradicting_stays_count_once_and_are_doubted(psu):
    result = timeline(psu, Stay(day(0), day(100)), Stay(day(50), day(170)))
    assert result.ages()["FAN"] == 120
    assert "same time" in result.doubts()[0]


def test_a_missing_removal_is_doubted(psu):
    result = timeline(psu, Stay(day(0), day(40), open=True), Stay(day(500), day(600)))
    assert result.ages()["FAN"] == 140
    assert "no removal" in result.doubts()[0]


def test_parts_of_a_unit_first_seen_in_mid_life_have_no_age_until_renewed(psu):
    ages = timeline(psu, Stay(day(0), day(100), open=True, from_new=False), Repair(day(30), ("FAN",))).ages()
    assert (ages["FAN"], ages["BULK"]) == (70, None)


def test_a_stated_age_starts_a_left_truncated_life(psu):
    result = timeline(
        psu, Repair(day(0), ages={"FAN": 500}), Stay(day(5), day(105)), Repair(day(105), ("FAN",))
    )
    life = result.lives["FAN"][0]
    assert (life.watched_at - life.new_at, life.age, life.ending) == (500, 600, "failed")
    assert result.ages()["BULK"] is None


def test_running_before_failures_were_logged_is_not_observed(psu):
    stay = Stay(day(0), day(300), open=True, from_new=False, watched_from=day(100))
    life = timeline(psu, stay, Repair(day(20), preventive=("FAN",)), Repair(day(250), ("FAN",))).lives["FAN"][
        1
    ]
    assert (life.watched_at - life.new_at, life.age) == (80, 230)


def test_a_failure_also_logged_as_a_replacement_is_one_failure(psu):
    facts = Stay(day(0), day(300)), Repair(day(90), preventive=("FAN",)), Repair(day(90), ("FAN",))
    for _ in range(8):  # the order of same-day records follows their random ids
        assert [life.ending for life in timeline(psu, *facts).lives["FAN"]] == ["failed", "running"]


def test_history_follows_a_renamed_component_and_passes_over_a_retired_one(psu):
    renamed = changed(psu, id="BLOWER", former_ids=("FAN",))
    result = timeline(renamed, Stay(day(0), day(100)), Repair(day(60), ("FAN", "GONE")))
    assert result.ages()["BLOWER"] == 40


def test_a_component_tracked_only_since_later_has_no_age(psu):
    tracked = changed(psu, tracked_since=day(50))
    assert timeline(tracked, Stay(day(0), day(100))).ages()["FAN"] is None
    assert timeline(tracked, Stay(day(60), day(100))).ages()["FAN"] == 40


def test_days_run_are_spread_evenly_when_history_is_cut_inside_them(psu):
    whole = timeline(psu, Stay(day(100), day(500), days=200, step=1), Repair(day(500), ("FAN",), step=1))
    assert [whole.known_on(day(n)).ages()["FAN"] for n in (99, 100, 200, 500)] == [None, 0, 50, 0]
    assert whole.known_on(day(500)).open_stay() is None


def test_a_unit_arrives_with_the_ages_and_the_failures_of_that_visit(psu):
    stated = Repair(day(0), ages={"FAN": 500, "BULK": 700, "RLY": 9}, estimated=("BULK",))
    repairs = Repair(day(100), ("FAN",), ("RLY",)), Repair(day(250), ("RLY",))
    whole = timeline(psu, stated, Stay(day(0), day(300), open=True), *repairs)
    first, second = whole.on_arrival(100), whole.on_arrival(250)
    assert (first.ages, first.failed, first.estimated) == ({"BULK": 800, "RLY": 109}, {"FAN"}, {"BULK"})
    assert (second.ages, second.failed) == ({"FAN": 150, "BULK": 950}, {"RLY"})
    # Stating ages is no visit to the workshop.
    assert (whole.repair_count(), len(whole.returns())) == (2, 2)


def test_a_unit_that_a_bench_saw_before_its_first_stay_was_not_new_then(psu):
    seen = timeline(psu, Repair(day(0), ("FAN",), step=1), Stay(day(10), day(100)))
    assert (seen.ages()["FAN"], seen.ages()["BULK"], seen.new_on) == (90, None, None)


def test_failures_count_as_watched_from_the_latest_day_that_any_stay_gives(psu):
    stays = Stay(day(0), day(100), watched_from=day(50)), Stay(day(100), day(300), watched_from=day(200))
    assert timeline(psu, *stays).lives["FAN"][0].watched_at == 200
