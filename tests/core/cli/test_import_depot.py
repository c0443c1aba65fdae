"""A whole depot is set up and kept up to date from the command line."""

import json
from datetime import date, timedelta

import pytest

from oppmaint_core.errors import StorageError
from oppmaint_core.formats.tables.options import ReadOptions
from oppmaint_core.history.exports.circulation import circulation_in_force
from oppmaint_core.history.exports.units_on_file import unit_keys
from oppmaint_core.history.importing.api import HistoryFile, Meaning, guess_layout, list_imports
from oppmaint_core.history.importing.reading.columns.remembered import recall_layout, remember_layouts
from oppmaint_core.history.importing.reading.mapping import read_history
from oppmaint_core.history.importing.storing import applying
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revisions
from oppmaint_core.history.types.revising import stored_type
from oppmaint_core.history.units.timeline import all_timelines
from oppmaint_core.paths import data_dir
from oppmaint_core.workflows.overview.stock_on_hand import stock_list
from oppmaint_core.workflows.setup import follow_up
from tests import depots
from tests.depots import AS_OF, Depot
from tests.small_centre import BILL, JOB_HEADER, JOBS, SALES, written

COSTS = ("--logistic-cost", "500", "--labour-rate", "50")
TWO_PRODUCTS = "Level,Part No,Description,Qty,Unit Price\n" + "".join(
    f"0,{model},Unit,1,900\n1,FAN,Fan,2,18\n1,BOARD,Board,1,210\n" for model in ("DRIVE-1", "PUMP-7")
)


@pytest.fixture
def followed_up(monkeypatch):
    """Notes the types that would be learnt, in place of learning them, which takes seconds each."""
    numbers = []

    def note(store, revision, author, progress):
        numbers.append(revision.unit_type.part_number)
        return []

    monkeypatch.setattr(follow_up, "_brought_up_to_date", note)
    monkeypatch.setattr(follow_up, "_awaits_learning", lambda _: False)
    return numbers


@pytest.fixture
def run(cli, followed_up):
    def succeeding(*words):
        code, out, err = cli(*words, "--json")
        assert code == 0, err
        return json.loads(out) | {"warnings": err}

    return succeeding


def timelines(store):
    return {t.serial: t for each in current_revisions(store) for t in all_timelines(store, each.unit_type)}


def wrong_ages(store, depot):
    """Units in the workshop are left out, since the bench has yet to say what becomes of their parts."""
    found = {serial: each for serial, each in timelines(store).items() if each.whereabouts != "workshop"}
    return [s for s, ages in depot.ages.items() if s in found and not ages.items() <= found[s].ages().items()]


@pytest.mark.parametrize("dialect", depots.DIALECTS)
def test_weekly_exports_of_any_dialect_give_the_true_ages(run, store, tmp_path, dialect):
    depot, day = Depot(systems=20), AS_OF - timedelta(6 * 14)
    history = depot.write(tmp_path / "first", dialect, until=day)
    types = run("setup", *history.values(), *COSTS, "--as-of", day, "--confirm-proposals")["types"]
    assert (list(types), types["5100000"]["components"][depots.CAPACITOR]) == (
        depot.models,
        {"quantity": 2, "cost": 60},
    )
    while day < AS_OF:
        since, day = day + timedelta(1), day + timedelta(14)
        folder = depot.write(tmp_path / str(day), dialect, since, day)["bill"].parent
        done = run(
            "import",
            folder,
            "--as-of",
            day,
            "--reconcile",
            "--confirm-proposals",
            "--date-order",
            ("dmy", "mdy")[dialect == "english-sap"],
        )
    assert [each["figures"]["in_service"] for each in done["types"].values()] == [20, 20]
    assert timelines(store).keys() == {serial for _, serial, *_ in depot.base}
    assert wrong_ages(store, depot) == []


def test_what_is_assumed_is_said_and_what_is_confirmed_is_kept(run, store, tmp_path):
    depot = Depot(types=1)
    bill, *history = depot.write(tmp_path, "german-sap").values()
    warnings = run("setup", bill, *history, *COSTS, "--as-of", AS_OF)["warnings"]
    assert f"was taken for another number of {depots.FAN}" in warnings and f"lüfter={depots.FAN}" in warnings
    assert wrong_ages(store, depot)
    assert circulation_in_force(store.of_type("5100000")).transit_days in range(15, 30)
    run("import", *history, "--as-of", AS_OF, "--confirm-proposals")
    again = run("import", *history, "--as-of", AS_OF)
    assert (again["import_id"], again["warnings"], wrong_ages(store, depot)) == ("unchanged", "", [])


def test_orders_alone_leave_the_parts_on_file_as_they_are(run, cli, store, tmp_path):
    depot = Depot(types=1, systems=12)
    files = depot.write(tmp_path, "english-sap")
    run("setup", *files.values(), *COSTS, "--as-of", AS_OF, "--confirm-proposals")
    assert "no goods movements" in cli("import", files["orders"])[2]
    assert (
        run("import", files["orders"], "--as-of", AS_OF, "--column", "component=")["types"]["5100000"][
            "changed"
        ]
        == 0
    )
    assert wrong_ages(store, depot) == []


def test_movements_that_were_filtered_by_part_stop_the_import(run, cli, tmp_path):
    files = Depot(types=1, systems=25).write(tmp_path, "english-sap")
    run("setup", *files.values(), *COSTS, "--as-of", AS_OF)
    rows = files["movements"].read_text("utf-8").splitlines()
    files["movements"].write_text("\n".join(row for row in rows if "AXIAL FAN" not in row), "utf-8")
    code, _, err = cli("import", files["orders"], files["movements"], "--as-of", AS_OF, "--reconcile")
    assert (code, "would lose AXIAL FAN 24V" in err) == (2, True)


@pytest.fixture
def two_types(run, tmp_path, followed_up):
    sales, jobs = (
        SALES + "P1,PUMP-7,2020-01-01\n",
        JOBS.replace("FAN,2", "FAN,1") + "R5,P1,PUMP-7,2021-01-01,2021-01-11,FAN,1\n",
    )
    done = run(
        "setup",
        *written(tmp_path, bill=TWO_PRODUCTS, sales=sales, jobs=jobs + "R6,X1,OVEN-3,2021-01-01,,,\n"),
        *COSTS,
    )
    assert sorted(followed_up) == ["DRIVE-1", "PUMP-7"]
    followed_up.clear()
    return done


def test_the_set_up_counts_by_type_and_lists_models_with_no_bill(two_types):
    assert {name: (each["units"], each["jobs"]) for name, each in two_types["types"].items()} == {
        "DRIVE-1": (6, 4),
        "PUMP-7": (1, 1),
    }
    assert two_types["models_without_type"] == {"OVEN-3": 1}
    assert "2022-06-11, is taken for the day" in two_types["warnings"]


def test_a_note_that_several_types_need_is_given_once(run, tmp_path):
    jobs = JOBS + "R8,D6,DRIVE-1,2022-06-01,,,\nR9,P1,PUMP-7,2022-06-01,,,\n"
    notes = run("setup", *written(tmp_path, bill=TWO_PRODUCTS, jobs=jobs), *COSTS, "--dry-run")["notes"]
    assert [note for note in notes if "workshop" in note] == [
        "Still in the workshop, and so not ageing: 2 units."
    ]


@pytest.mark.parametrize(("other_row", "days"), [("R8,X1,OVEN-3,2022-06-14,,,\n", 7), ("", 0)])
def test_a_type_with_no_row_runs_on_only_if_the_export_is_the_whole_depots(
    two_types, run, store, tmp_path, followed_up, other_row, days
):
    before = timelines(store)["P1"].ages()["BOARD"]
    week = JOB_HEADER + "R7,D5,DRIVE-1,2022-06-13,2022-06-15,FAN,1\n" + other_row
    run("import", *written(tmp_path, week=week), "--as-of", "2022-06-18", "--reconcile")
    assert (timelines(store)["P1"].ages()["BOARD"] - before, followed_up) == (days, ["DRIVE-1"])


def test_a_small_import_into_a_large_depot_follows_up_the_types_with_most_news(
    two_types, cli, tmp_path, followed_up, monkeypatch
):
    monkeypatch.setattr(follow_up, "_LEAST_WORK", 1)
    monkeypatch.setattr(follow_up, "_WORK_A_RECORD", 0)
    week = (
        JOB_HEADER + "R7,D5,DRIVE-1,2022-06-13,2022-06-15,FAN,1\nR8,P1,PUMP-7,2022-06-13,2022-06-15,FAN,1\n"
    )
    assert "1 type with little news" in cli("import", *written(tmp_path, week=week))[1]
    assert followed_up == ["PUMP-7"]


def test_a_long_import_that_fails_halfway_counts_for_nothing_and_can_be_made_again(
    run, cli, store, tmp_path, monkeypatch
):
    def add_once(self, records):
        monkeypatch.setattr(Store, "add", disk_full)
        return add(self, records)

    def disk_full(*_):
        raise StorageError("The disk is full.")

    add, depot = Store.add, Depot(systems=4)
    words = ("setup", *depot.write(tmp_path, "maximo").values(), *COSTS, "--as-of", AS_OF)
    monkeypatch.setattr(applying, "_FACTS_A_TRANSACTION", 1)
    monkeypatch.setattr(Store, "add", add_once)
    assert "disk is full" in cli(*words)[2]
    assert store.position() and (current_revisions(store), list_imports(store)) == ([], [])
    monkeypatch.setattr(Store, "add", add)
    run(*words, "--confirm-proposals")
    assert (len(timelines(store)), wrong_ages(store, depot)) == (len(depot.base), [])


def test_an_export_whose_serials_were_sorted_alone_stops_the_import(two_types, run, cli, tmp_path):
    def week(serials):
        rows = (f"W{n},D{unit},DRIVE-1,2022-07-0{n},,,\n" for n, unit in enumerate(serials, 1))
        return *written(tmp_path, week=JOB_HEADER + "".join(rows)), "--reconcile"

    run("import", *week("3456"), "--as-of", "2022-07-05")
    code, _, err = cli("import", *week("4536"), "--as-of", "2022-07-12")
    assert (code, "W1 (D3 → D4)" in err) == (2, True)
    done = run("import", *week("4356"), "--as-of", "2022-07-12")["types"]["DRIVE-1"]
    assert (done["jobs"], done["dropped"]) == (2, 2)


def test_a_unit_that_the_installed_base_has_as_retired_is_not_counted_in_service(run, tmp_path):
    base = "Serial,Installation date,Deinstallation date\nD7,2020-01-01,\n"
    base += "D8,2020-01-01,2021-05-01\nD9,2020-01-01,2099-01-01\n"
    done = run(
        "setup",
        *written(tmp_path, bill=BILL, base=base),
        *COSTS,
        "--part-number",
        "DRIVE-1",
        "--as-of",
        "2022-01-01",
        "--dry-run",
    )
    figures = done["types"]["DRIVE-1"]["figures"]
    assert (figures["units"], figures["in_service"]) == (3, 2)


@pytest.mark.parametrize("cell", ["2024-05-01", "2021", "sold"])
def test_a_day_of_retirement_neither_stops_an_import_nor_dates_it(run, tmp_path, cell):
    base = f"Serial,Ship date,Retirement date\nD7,2020-01-01,\nD8,2020-01-01,{cell}\n"
    files = written(tmp_path, bill=BILL, base=base, jobs=JOBS)
    done = run("setup", *files, *COSTS, "--part-number", "DRIVE-1", "--dry-run")
    assert "2022-06-11, is taken for the day" in done["warnings"]
    assert done["types"]["DRIVE-1"]["figures"]["in_service"] == 6
    assert any(f'no date was read for "{cell}"' in note for note in done["notes"]) == ("-" not in cell)


@pytest.mark.parametrize("flags", [(), ("--ignore-column", "Lot")])
def test_a_command_keeps_the_answers_that_were_given_in_the_window(two_types, run, tmp_path, flags):
    text = JOB_HEADER.replace("Qty", "Qty,Lot,Technician") + "R9,D5,DRIVE-1,2022-06-13,2022-06-15,FAN,1,7,A\n"
    (path,) = written(tmp_path, week=text)
    table = read_history(path, ReadOptions(ignore_column=("Lot",)))
    file = HistoryFile(table, guess_layout(table, {"technician": ""}))
    remember_layouts(Settings(data_dir()), [file], Meaning(failures_from=date(2020, 6, 1)))
    run("import", path, *flags, "--as-of", "2022-06-18")
    recalled = recall_layout(Settings(data_dir()), table)
    assert recalled.columns["technician"] == ""
    assert flags or recalled.failures_from == date(2020, 6, 1)


def test_a_list_of_stock_is_one_more_file(two_types, run, store, tmp_path):
    run("import", *written(tmp_path, stock="Material,Unrestricted\nFAN,4\n"), "--as-of", "2022-06-18")
    assert stock_list(store).counts == {"FAN": 4}


def test_the_flags_say_how_long_units_wait_on_the_shelf(run, store, tmp_path):
    run("setup", *written(tmp_path, bill=BILL, sales=SALES, jobs=JOBS), *COSTS, "--shelf-days", "100")
    board = timelines(store)["D2"].lives["BOARD"][-1]
    assert (board.age, board.is_estimate) == (265, True)


def test_a_dry_run_stores_nothing(run, store, tmp_path):
    done = run("setup", *written(tmp_path, bill=BILL, sales=SALES, jobs=JOBS), *COSTS, "--dry-run")
    assert (done["import_id"], done["types"]["DRIVE-1"]["jobs"], store.position()) == (None, 4, 0)


def test_a_bill_that_names_no_product_needs_its_number(run, cli, tmp_path):
    (bill,) = written(tmp_path, bill="Part No,Qty,Unit Price\nF-1,2,18\n")
    assert "--part-number" in cli("setup", bill, *COSTS)[2]
    for _ in range(2):
        types = run("setup", bill, "--part-number", "B-1", *COSTS)["types"]
        assert types["B-1"]["components"] == {"F-1": {"quantity": 2, "cost": 18}}


def test_nonsense_stops_the_command_unless_it_is_forced(run, cli, tmp_path):
    rows = "".join(f"R{n},D{n},DRIVE-1,2021-01-01,2021-01-11,,\n" for n in range(25))
    files = written(tmp_path, bill=BILL, jobs=JOB_HEADER + rows)
    code, _, err = cli("setup", *files, *COSTS)
    assert (code, "used any part" in err, "--force" in err) == (2, True, True)
    assert run("setup", *files, *COSTS, "--force")["types"]["DRIVE-1"]["figures"]["without_part"] == 1


def test_the_reference_depot_has_every_age_that_its_files_determine(run, shared, store):
    folder = shared / "depot"
    truth = json.loads((folder / "truth.json").read_text("utf-8"))["types"]
    types = run("setup", folder, *COSTS)["types"]
    found, unit_types = (
        timelines(store),
        {each.record.part_number: each.unit_type for each in current_revisions(store)},
    )
    assert types.keys() == truth.keys()
    for number, expected in truth.items():
        assert types[number]["units"] == sum(expected["whereabouts"].values())
        running = (expected["whereabouts"][place] for place in ("in service", "retired"))
        assert types[number]["figures"]["in_service"] == sum(running)
        for serial, unit in expected["units"].items():
            assert found[serial].whereabouts == unit["where"].removeprefix("in the ")
            for name, ages in unit["ages"].items():
                lives = [
                    found[serial].lives[piece][-1] for piece in unit_types[number].by_id()[name].piece_ids
                ]
                least, most = sorted(x.age for x in lives), sorted(x.age + x.maybe_older for x in lives)
                assert all(a <= b <= c for a, b, c in zip(least, sorted(ages), most, strict=True)), (
                    serial,
                    name,
                )
                assert least == sorted(ages) or any(life.is_estimate for life in lives)


def test_a_log_with_no_row_about_a_type_drops_none_of_its_jobs(two_types, run, tmp_path):
    swaps = "Date,Model,Serial removed,Serial installed\n2022-06-14,DRIVE-1,D5,D9\n2022-06-14,PUMP-7,P1,P2\n"
    files = written(tmp_path, jobs=JOBS.replace("FAN,2", "FAN,1"), swaps=swaps)
    done = run("import", *files, "--as-of", "2022-06-18", "--reconcile", "--covers-from", "2020-01-01")
    assert (done["types"]["PUMP-7"]["dropped"], done["types"]["PUMP-7"]["swaps"]) == (0, 2)


@pytest.mark.parametrize("answer", [("--column", "date="), ("--column", "date=Stamp")])
def test_the_dates_of_movements_under_an_unknown_header_are_asked_about(
    two_types, run, cli, tmp_path, answer
):
    files = written(
        tmp_path,
        orders="Order,Serial,Created on,Actual finish\n41,D5,2022-06-13,2022-06-15\n",
        moves="Order,Part No,Qty,Stamp\n41,FAN,1,2022-06-14\n",
    )
    code, _, err = cli("import", *files)
    assert (code, '"Stamp" was not read' in err) == (2, True)
    assert run("import", *files, *answer, "--as-of", "2022-06-18")["types"]["DRIVE-1"]["jobs"] == 1
    remembered = () if answer[1] == "date=Stamp" else answer
    assert run("import", *files, *remembered, "--as-of", "2022-06-25")["types"]["DRIVE-1"]["changed"] == 0


def test_a_column_of_root_causes_is_warned_of_and_stops_nothing(run, tmp_path):
    rows = (
        f"D{n},DRIVE-1,2021-01-01,2021-01-11,FAN,{w}\n" for n, w in enumerate(["Wear", "Recall", "Surge"])
    )
    files = written(
        tmp_path, bill=BILL, jobs="Serial,Model,Received,Shipped,Part,Root cause\n" + "".join(rows)
    )
    done = run("setup", *files, *COSTS)
    assert (done["types"]["DRIVE-1"]["jobs"], '"Root cause" was not read' in done["warnings"]) == (3, True)


def test_units_that_a_failed_or_undone_import_left_behind_are_not_on_file(
    run, cli, store, tmp_path, monkeypatch
):
    def add_once(self, records):
        if self.position():
            raise StorageError("The disk is full.")
        return add(self, records)

    add, sales = Store.add, "Serial,Model,Ship date\nP1,PUMP-7,2020-01-01\nD1,DRIVE-1,2020-01-01\n"
    with monkeypatch.context() as patch:
        patch.setattr(applying, "_FACTS_A_TRANSACTION", 1)
        patch.setattr(Store, "add", add_once)
        assert "disk is full" in cli("setup", *written(tmp_path, bill=TWO_PRODUCTS, sales=sales), *COSTS)[2]
    assert (store.serial_keys("DRIVE-1"), store.units_with_serials(["D1"]), store.search_units("D")) == (
        ["d1"],
        [],
        [],
    )
    done = run("setup", *written(tmp_path, bill=TWO_PRODUCTS, sales=sales.replace("D1", "D2")), *COSTS)
    assert (done["types"]["DRIVE-1"]["figures"]["units"], stored_type(store, "DRIVE-1").units) == (1, 1)
    run("import", *written(tmp_path, sales=sales.replace("D1", "D2") + "D3,DRIVE-1,2020-02-01\n"))
    run("undo", done["import_id"])
    assert unit_keys(store, "DRIVE-1") == {"d2", "d3"}
    run("undo", list_imports(store)[0].id)
    assert stored_type(store, "DRIVE-1").units == 0


def test_an_answer_that_a_stored_one_overrules_is_not_dropped_in_silence(run, tmp_path):
    bill, jobs = written(tmp_path, bill=BILL, jobs=JOBS)
    run("setup", bill, jobs, *COSTS, "--part-number", "DRIVE-1", "--goes-to", "customer")
    again = (str(run("import", jobs, "--goes-to", place)) for place in ("customer", "shelf"))
    assert ["stays as it is on file for DRIVE-1" in each for each in again] == [False, True]
