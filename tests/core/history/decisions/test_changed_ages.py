"""A decision is flagged when, and only when, the records no longer give the ages that it used."""

import json
import random
from datetime import date, timedelta

import pytest

from oppmaint_core.history.decisions.decision_list import AgeChecker, read_decisions
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.model.type_file import save_unit_type
from oppmaint_core.workflows.bench.opening import visit_to_correct, visit_to_move
from oppmaint_core.workflows.bench.visit import Visit
from tests.drives import drive
from tests.paperwork import list_decisions, record, snapshot_of
from tests.visits import FIRST_STAY, add_unit, repair_only, worksheet
from tests.visits import record as record_visit

LOG = "serial,installed,removed,failed,preventive\nA1,2015-01-01,2020-06-23,FAN,\n"


def flags(store):
    """Give what each decision that counts says of its ages, oldest first."""
    return [each.recheck.sentence() for each in list_decisions(store)[::-1] if each.counts]


@pytest.fixture
def two_visits(store, psu, author):
    add_unit(store, psu, author, "A1")
    first = repair_only(store, author, "A1", "BULK", date(2022, 1, 1), days=400)
    return first, repair_only(store, author, "A1", "RLY", date(2024, 1, 1), days=600)


@pytest.fixture
def imported(cli, psu, tmp_path):
    def run(text, *flags):
        save_unit_type(psu, tmp_path / "type.toml")
        (tmp_path / "log.csv").write_text(text)
        files = tmp_path / "type.toml", tmp_path / "log.csv"
        code, out, err = cli("import", *files, "--as-of", "2025-01-01", "--json", *flags)
        assert code == 0, err
        return json.loads(out)["import_id"]

    return run


@pytest.mark.parametrize(
    ("received", "earlier_job", "flagged"),
    [
        ("2024-12-06", "", False),
        ("2024-12-05", "", True),
        ("2024-12-15", "A1,2020-01-01,2020-01-04,\n", True),
    ],
    ids=["waited 14 days", "waited 15 days", "another job too"],
)
def test_a_short_wait_that_the_next_export_reveals_flags_nothing(
    store, psu, author, imported, received, earlier_job, flagged
):
    imported("Serial No,First Ship Date\nA1,2015-01-01\n", "--as-of", "2024-12-01")
    day = date(2024, 12, 20)
    sheet = worksheet(store, Visit(part_number="PSU-11", serial="A1", failed={"FAN"}), day)
    record_visit(store, sheet, author, day)
    assert flags(store) == [""]
    imported(f"Serial No,Date Received,Date Shipped,Part No\n{earlier_job}A1,{received},2024-12-22,FAN\n")
    assert bool(flags(store)[0]) == flagged


def test_later_visits_later_stated_ages_and_new_prices_flag_nothing(store, psu, author, two_visits):
    record(
        store,
        snapshot_of(psu, "A1", age=77),
        date(2025, 1, 1),
        stays=[Stay(date(2024, 2, 1), date(2024, 9, 1))],
    )
    renamed = psu.components[0].model_copy(update={"id": "BLOWER", "former_ids": ("FAN",), "cost": 1.0})
    others = [c.model_copy(update={"remove_first": ()}) for c in psu.components[1:]]
    save_revision(store, psu.model_copy(update={"components": (renamed, *others)}), author)
    assert flags(store) == ["", "", ""]


def test_withdrawing_an_earlier_repair_flags_the_later_one(store, author, two_visits):
    withdraw(store, two_visits[0].record, author, "Wrong unit")
    (later,) = [each for each in list_decisions(store) if each.counts]
    changes = {change.label: (change.used, change.now) for change in later.recheck.changes}
    assert (changes["Bulk capacitor bank"], changes["Cooling fan"]) == ((600, 2600), (1000, 600))
    assert "Bulk capacitor bank from 600\xa0d to 2\xa0600\xa0d" in later.recheck.sentence()


@pytest.mark.parametrize(("days", "flagged"), [(400, False), (40, True)])
def test_a_correction_flags_what_followed_only_if_it_changes_an_age(store, psu, two_visits, days, flagged):
    stay = Stay(date(2020, 7, 1), date(2022, 1, 1), days=days)
    snapshot = two_visits[0].snapshot(store)
    record(store, snapshot, stays=[stay], corrects=two_visits[0], correction="Slip", entered_ages={})
    assert bool(flags(store)[1]) == flagged


def test_an_import_that_confirms_flags_nothing_and_one_that_changes_does_until_undone(
    store, author, imported, cli
):
    imported(LOG)
    repair_only(store, author, "A1", "BULK", date(2022, 1, 1), days=400)
    confirming = LOG + "A1,2020-11-20,2021-12-25,BULK,\n"
    imported(confirming, "--reconcile")
    assert flags(store) == [""]
    changing = imported(confirming.replace("2015-01-01", "2014-01-01"), "--reconcile")
    assert "from 2\xa0400\xa0d to 2\xa0765\xa0d" in flags(store)[0]
    assert cli("undo", changing)[0] == 0
    assert flags(store) == [""]


def test_undoing_the_import_that_gave_the_ages_flags_the_decision(store, author, imported, cli):
    first = imported(LOG)
    repair_only(store, author, "A1", "BULK", date(2022, 1, 1), days=400)
    assert cli("undo", first)[0] == 0
    assert "to unknown" in flags(store)[0]


def test_a_record_that_another_bench_had_all_along_flags_it_on_both(store, psu, author, two_visits, tmp_path):
    with Store(tmp_path / "other") as other:
        earlier = REPAIR.record(author, "PSU-11", "A1", Repair(date(2018, 1, 1), ("AUX",)))
        other.add([earlier])
        other.add(store.get_many(arrival.id for arrival in store.arrivals(0, store.position())))
        checker = AgeChecker(store)
        assert not any(each.ages_changed for each in checker.check(read_decisions(store)))
        store.add([earlier])
        assert all(each.ages_changed for each in checker.check(read_decisions(store)))
        assert flags(other) == flags(store)


def test_a_component_that_turns_out_to_be_several_pieces_flags_it(store, psu, author, two_visits):
    components = [c.model_copy(update={"quantity": 4}) if c.id == "BULK" else c for c in psu.components]
    save_revision(store, psu.model_copy(update={"components": tuple(components)}), author)
    first, second = flags(store)
    assert (first, "Bulk capacitor bank #2 from 600\xa0d to 3\xa0000\xa0d" in second) == ("", True)


def test_moving_a_repair_away_flags_the_next_until_that_is_recorded_again(store, psu, author, two_visits):
    add_unit(store, psu, author, "B2")
    sheet = worksheet(store, visit_to_move(store, two_visits[0], "B2"), days=400)
    record_visit(store, sheet, author, reason="No time")
    (flagged,) = [each for each in list_decisions(store) if each.ages_changed]
    assert flagged.record == two_visits[1].record
    assert "moved" in [each.status for each in list_decisions(store)]
    sheet = worksheet(store, visit_to_correct(store, flagged), days=600)
    record_visit(store, sheet, author, reason="No time", correction="The ages changed")
    assert flags(store) == ["", ""]


def test_the_export_that_lists_a_job_from_the_bench_flags_nothing_and_lends_its_number(
    store, author, imported
):
    jobs = "serial,job,received,shipped,component\nA1,J1,2015-01-01,2015-01-10,FAN\n"
    imported(LOG)
    repair_only(store, author, "A1", "BULK", date(2022, 1, 1), days=400)
    imported(
        jobs.replace("2015-01-01", "2020-06-23").replace("2015-01-10", "2020-11-23")
        + "A1,J2,2021-12-28,2022-01-03,BULK\n"
    )
    (listed,) = list_decisions(store)
    assert (listed.recheck.sentence(), listed.job) == ("", "J2")


@pytest.mark.parametrize("seed", range(2))
def test_no_run_of_ordinary_bench_work_flags_itself(store, author, seed):
    draw, unit_type, day = random.Random(seed), drive(), date(2021, 1, 1)
    add_unit(store, unit_type, author, "D1", (FIRST_STAY, Repair(date(2020, 7, 1), ("CAP", "CAP"))))
    for _ in range(8):
        failed, other, guessed = draw.sample(unit_type.piece_ids, 3)
        visit = Visit(part_number="DRIVE-1", serial="D1", failed={failed}, own_plan={other})
        extras = ({}, {"mended": {failed}}, {"used_ages": {other: "2 y"}}, {"typed_ages": {guessed: "700"}})
        visit = visit.changed(estimated=draw.choice([(), (guessed,)]), **draw.choice(extras))
        days = draw.choice([0, 100, 300])
        day += timedelta(days + draw.choice([0, 20]))
        sheet = worksheet(store, visit, day, days=days, estimated=bool(days) and draw.random() < 0.3)
        record_visit(
            store, sheet, author, day, reason="Trial", outcome=draw.choice(["repaired"] * 4 + ["returned"])
        )
    assert set(flags(store)) == {""}
