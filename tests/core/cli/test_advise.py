import json

import pytest

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.decide import choose, decide, override
from oppmaint_core.advice.decision.wording import plan_without_target
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.model.state import UnitState
from tests.drives import drive
from tests.visits import FIRST_REPAIR, add_unit
from tests.workshop import DRIVE, JOBS, SALES, Workshop, on


@pytest.fixture
def depot(store):
    """A is in the workshop after 900 days, and B is in service."""
    Workshop(store).take(SALES + "A,@0\nB,@400\n", JOBS + "R1,A,@900,,,\n")
    return store


def expected(serial, age, *failed):
    state = UnitState(serial=serial, ages=dict.fromkeys(DRIVE.ids, age), failed=failed)
    return choose(DRIVE, state).summary()["recommended"]


def test_a_unit_is_decided_from_its_record_and_nothing_is_stored(cli, depot):
    before = depot.position()
    code, out, _ = cli("advise", "a", "--failed", "BOARD,CAP#2", "--json")
    assert (code, json.loads(out)["recommended"]) == (0, expected("A", 900, "BOARD", "CAP#2"))
    assert depot.position() == before
    assert "Only what failed" in cli("advise", "A", "--failed", "BOARD")[1]


def test_a_table_gives_a_line_for_each_row_in_order(cli, depot, tmp_path):
    (table := tmp_path / "units.csv").write_text("Serial No;Failed\nB;BOARD FAN#1\nA;\n")
    code, out, err = cli("advise", "--table", table, "--as-of", on(1010), "--json")
    plans = [json.loads(line)["recommended"] for line in out.splitlines()]
    assert (code, plans) == (0, [expected("B", 610, "BOARD", "FAN#1"), expected("A", 900)])
    assert "B:" not in err
    marked, unopened = (json.loads(line).get("suspects") for line in out.splitlines())
    chances = [each["chance"] for each in unopened]
    assert (marked, {each["id"] for each in unopened}) == (None, set(DRIVE.ids))
    assert chances == sorted(chances, reverse=True)


def test_time_that_the_bench_would_ask_about_is_assumed_aloud(cli, depot):
    assert "B: Time in service was taken as" in cli("advise", "B", "--as-of", on(2000), "--json")[2]
    assert "A: The ages are those of its last record" in cli("advise", "A", "--as-of", on(500), "--json")[2]


def test_a_column_of_complaints_steers_each_rows_suspects(cli, store, tmp_path):
    faults = (("FAN", "Rattles"), ("BOARD", "Dead"))
    sales = "".join(f"U{n},@0\n" for n in range(42))
    jobs = "".join(f"U{n},@{500 + n},@{505 + n},{','.join(faults[n % 2])}\n" for n in range(40))
    Workshop(store).take(
        SALES + sales, f"Serial No,Date Received,Date Shipped,Part No,Fault Description\n{jobs}"
    )
    (table := tmp_path / "units.csv").write_text("serial,failed,complaint\nU40,,rattles\nU41,,dead\n")
    lines = cli("advise", "--table", table, "--as-of", on(1001), "--json")[1].splitlines()
    assert [json.loads(line)["suspects"][0]["id"] for line in lines] == ["FAN", "BOARD"]


@pytest.mark.parametrize(("row", "words"), [("Z,BOARD", "not on file"), ("A,BORD", "BOARD")])
def test_a_bad_row_is_named_and_nothing_is_printed(cli, depot, tmp_path, row, words):
    (table := tmp_path / "units.csv").write_text(f"serial,failed\nA,BOARD\n{row}\n")
    code, out, err = cli("advise", "--table", table, "--json")
    assert (code, out, "row 3" in err, words in err) == (2, "", True, True)


def test_a_bare_id_is_one_piece_and_the_chance_lies_between_those_of_the_pieces(cli, store, author):
    past = Stay(on(0), on(2000)), Repair(on(2000), ("FAN#1",)), Stay(on(2000), on(2500))
    add_unit(store, DRIVE, author, "A", past)
    runs = [
        cli("advise", "A", "--failed", name, "--as-of", on(2501), "--json")
        for name in ("FAN#1", "FAN", "FAN#2")
    ]
    newer, either, older = (json.loads(out)["corrective"]["reliability"] for _, out, _ in runs)
    assert (newer < either < older, "which piece failed" in runs[1][2]) == (True, True)


def test_ages_that_are_not_on_file_need_a_guess(cli, store, psu, author):
    add_unit(store, psu, author, "N1", [FIRST_REPAIR])
    assert "--all-ages" in cli("advise", "N1")[2]
    assert "Type 2016d or 2016-07." in cli("advise", "N1", "--all-ages", "2016")[2]
    assert "Type 2016.03d or 2016-03." in cli("advise", "N1", "--all-ages", "2016.03")[2]
    plans = [
        json.loads(cli("advise", "N1", "--all-ages", age, "--as-of", "2020-07-02", "--json")[1])["corrective"]
        for age in ("2016-07-02", "1461", "2016-07", "2016.5")
    ]
    answer = json.loads(cli("advise", "N1", "--all-ages", "5y", "--as-of", "2020-07-02", "--json")[1])
    low, high = answer["reliability_interval"]["corrective"]
    assert (low < answer["corrective"]["reliability"] < high, answer["check"]) == (True, "too_little_history")
    assert answer["net_benefit_interval"] is None
    built, days, year, other = (plan["reliability"] for plan in plans)
    assert built == days == pytest.approx(year, abs=5e-3) != other


def test_either_a_serial_or_a_table_is_needed(cli):
    assert cli("advise")[0] == cli("advise", "A", "--table", "units.csv")[0] == 2


def test_advice_that_costs_much_more_only_to_meet_the_floor_says_so(cli, store, author):
    dear = drive(CAP={"cost": 2000})
    add_unit(store, dear, author, "D1", [Stay(on(0), on(2300))])
    state = UnitState(ages=dict.fromkeys(dear.ids, 2300), failed=["BOARD"])
    decision = decide(dear, state)
    cheapest = decide(drive({"min_reliability": 0}, CAP={"cost": 2000}), state).recommended
    extra = fmt.money(decision.recommended.cost.total - cheapest.cost.total, "EUR", 2)
    assert f"target costs {extra} more" in cli("advise", "D1", "--failed", "BOARD", "--as-of", on(2301))[2]
    assert plan_without_target(decision).replace == cheapest.replace
    assert plan_without_target(override(decision, cheapest.replace)) is None
    assert plan_without_target(decide(DRIVE, state)) is None
