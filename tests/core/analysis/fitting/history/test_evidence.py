from datetime import date, timedelta

from oppmaint_core.analysis.fitting.history.evidence import RECENT_REPAIRS, gather_evidence
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.model.lineage import tracked_from
from oppmaint_core.paths import resource_path
from oppmaint_core.samples import POWER_SUPPLY
from oppmaint_core.workflows.editor.editing import replace_component
from tests.drives import drive
from tests.power_supply import TYPE_FILE


def day(number):
    return date(2020, 1, 1) + timedelta(number)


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


def counted(store, author, unit_type, name, *facts):
    store.add([author.record(type(f).__name__.lower(), "DRIVE-1", "1", f.content()) for f in facts])
    return sorted(lives(gather_evidence(store, unit_type), name))


def test_a_mended_part_is_watched_on_from_its_age(store, author):
    facts = (
        Stay(day(0), day(100)),
        Repair(day(100), mended=("BOARD",), step=1),
        Stay(day(110), day(160), open=True),
    )
    assert counted(store, author, drive(), "BOARD", *facts) == [(100, True, 0), (150, False, 100)]


def test_a_used_part_is_watched_from_its_age(store, author):
    used = Repair(day(100), ("BOARD",), used_ages={"BOARD": 400}, step=1)
    facts = Stay(day(0), day(100)), used, Stay(day(110), day(160), open=True)
    assert counted(store, author, drive(), "BOARD", *facts) == [(100, True, 0), (450, False, 400)]


def test_a_matched_set_that_is_listed_whole_counts_as_one_failure(store, author):
    facts = Stay(day(0), day(100)), Repair(day(100), ("CAP",) * 4)
    found = counted(store, author, drive(CAP={"replace_together": True}), "CAP", *facts)
    assert [failed for _, failed, _ in found] == [False, False, False, True]


def test_the_sample_whose_units_have_all_come_back_is_not_taken_for_one_sided(store, cli, psu):
    history = resource_path("samples", "power-supply", "history.csv")
    cli("import", TYPE_FILE, history, "--as-of", "2026-06-30", "--json")
    evidence = gather_evidence(store, psu.model_copy(update={"part_number": POWER_SUPPLY.part_number}))
    assert (evidence.units, evidence.never_returned, evidence.only_returned) == (260, 0, False)


def test_young_units_that_have_all_come_back_are_a_sign_even_among_old_ones_that_came_back_often(
    store, psu, add_unit
):
    add_unit(
        "old", Stay(day(0), day(3000), open=True), *(Repair(day(n), ("FAN",)) for n in range(99, 3000, 99))
    )
    assert gather_evidence(store, psu).cautions() == []
    add_unit("young", Stay(day(2950), day(3000), open=True), Repair(day(2980), ("FAN",)))
    assert "too short" in gather_evidence(store, psu).cautions()[0]


def test_units_that_all_come_back_often_are_no_sign_of_a_one_sided_history(store, psu, add_unit):
    repairs = [Repair(day(100 * n), ("FAN",)) for n in range(1, 6)]
    for serial in "123":
        add_unit(serial, Stay(day(0), day(900), open=True), *repairs)
    assert gather_evidence(store, psu).cautions() == []
