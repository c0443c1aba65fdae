"""Orders get their parts from goods movements."""

import pytest

from oppmaint_core.formats.tables.options import Question
from oppmaint_core.history.importing.reading.mapping import Unsettled
from tests.workshop import DRIVE

ORDERS = "Order,Order Type,Serial Number,Created on,Actual finish,Description,System status\n"
MOVES = "Material,Movement Type,Posting Date,Quantity,Order\n"
ONE = ORDERS + "41,ZREP,A,@100,@110,Repair,TECO\n"


@pytest.mark.parametrize(
    ("rows", "capacitors"),
    [
        (["261,2-"], 2),
        (["261,2"], 2),
        (['261,"2,000-"'], 2),
        (["261,1-", "261,1-"], 2),
        (["261,3-", "262,1"], 2),
        (["261,3", "262,1"], 2),
        (["261,3", "262,-1"], 2),
        (["261,1-", "262,1"], 0),
        (["262,1"], 0),
        (["261,1-", "101,4", "531,1", "311,2-"], 1),
        (["Z61,2-", "Z61,1-", "Z62,1"], 2),
        ([",-2", ",-1", ",1"], 2),
        ([",2", ",1", ",-1"], 2),
    ],
)
def test_issues_and_reversals_are_netted_whatever_their_signs(jobs, rows, capacitors):
    moves = "".join(f"CAP,{row.replace(',', ',@105,', 1)},000000000041\n" for row in rows)
    assert jobs(ONE, MOVES + moves)["41"].failed == ("CAP",) * capacitors


def test_numbers_that_were_saved_as_decimals_still_join(jobs):
    assert jobs(ONE, MOVES + "CAP,261.0,@105,2.0,41.0\nCAP,262.0,@105,1.0,41.0\n")["41"].failed == ("CAP",)


def test_a_movement_in_two_overlapping_files_counts_once(jobs):
    moves = MOVES + "CAP,261,@105,1-,41\n"
    assert jobs(ONE, moves, moves + "CAP,261,@106,1-,41\n")["41"].failed == ("CAP", "CAP")


def test_the_later_of_two_overlapping_lists_of_orders_counts(jobs):
    earlier, moves = ORDERS + "41,ZREP,A,@100,,Repair,REL\n", MOVES + "FAN,261,@105,1-,41\n"
    assert jobs(ONE, earlier, moves) == jobs(earlier, ONE, moves) == jobs(ONE, moves)


def test_a_faulty_quantity_stops_its_order_only_if_it_is_a_components(read):
    moves = MOVES + 'GREASE,261,@105,"0,25-",41\n'
    assert not read(ONE, moves).logs[DRIVE.part_number].problems()
    (problem,) = read(ONE, moves.replace("GREASE", "FAN")).logs[DRIVE.part_number].problems()
    assert "row 2" in problem.cause and "0,25-" in problem.cause


def test_an_order_for_several_units_gives_its_parts_to_none(jobs, read):
    batch = ONE + "41,ZREP,B,@100,@110,Repair,TECO\n"
    units = read(batch, MOVES + "FAN,261,@105,1-,41\n").logs[DRIVE.part_number].units.values()
    assert [(job.failed, job.finding) for unit in units for job, _ in unit.jobs] == [((), "")] * 2


def test_a_number_that_is_used_again_gives_each_job_the_movements_of_its_time(read):
    orders, moves = ONE + "41,ZREP,A,@500,@510,Repair,TECO\n", "FAN,261,@105,1-,41\nCAP,261,@505,1-,41\n"
    (unit,) = read(orders, MOVES + moves).logs[DRIVE.part_number].units.values()
    assert [job.failed for job, _ in unit.jobs] == [("FAN",), ("CAP",)]


@pytest.mark.parametrize(
    ("end", "status", "takes_place"),
    [
        ("@110", "TECO CNF CANC", True),
        ("@110", "CLSD CNF DLFL", True),
        ("", "CRTD DLFL", False),
        ("@110", "REL DLFL", False),
        ("@110", "CLSD NCMP", False),
        ("", "EROF LÖVM", False),
        ("", "CAN", False),
    ],
)
def test_a_status_says_whether_the_job_took_place(read, end, status, takes_place):
    orders = ORDERS + f"41,ZREP,A,@100,{end},Repair,{status}\n"
    (unit,) = read(orders, MOVES + "FAN,261,@105,1-,41\n").logs[DRIVE.part_number].units.values()
    assert (len(unit.jobs), len(unit.cancelled)) == (takes_place, not takes_place)


def test_a_finished_order_with_no_end_ends_with_its_last_movement(jobs):
    job = jobs(ONE.replace("@110", ""), MOVES + "FAN,261,@105,1-,41\n")["41"]
    assert (job.shipped - job.day).days == 5


@pytest.mark.parametrize(
    ("order_type", "events"),
    [("PM02", {}), ("Wartung", {}), ("Field action", {}), ("ZPRV", {"zprv": "replaced"})],
)
def test_the_parts_of_a_planned_order_were_still_working(jobs, order_type, events):
    job = jobs(ONE.replace("ZREP", order_type), MOVES + "FAN,261,@105,1-,41\n", events=events)["41"]
    assert (job.failed, job.preventive, job.finding) == ((), ("FAN",), "planned")


@pytest.mark.parametrize(
    ("header", "fan", "capacitor", "events"),
    [("Reason Cd", "DEF", "PREV", {}), ("Failed", "x", "", {}), ("Reason", "07", "09", {"09": "replaced"})],
)
def test_movements_may_say_which_parts_had_failed(jobs, header, fan, capacitor, events):
    moves = f"{MOVES.strip()},{header}\nFAN,261,@105,1-,41,{fan}\nCAP,261,@105,1-,41,{capacitor}\n"
    job = jobs(ONE, moves, events=events)["41"]
    assert (job.failed, job.preventive) == (("FAN",), ("CAP",))


@pytest.mark.parametrize(
    ("header", "failed", "preventive"),
    [("Failed part", ("FAN",), ("BOARD", "FAN")), ("Part used", ("BOARD", "FAN", "FAN"), ())],
)
def test_parts_that_were_issued_count_beside_the_one_that_the_order_names(jobs, header, failed, preventive):
    orders = ONE.replace("status", f"status,{header}").replace("TECO", "TECO,FAN")
    job = jobs(orders, MOVES + "FAN,261,@105,2-,41\nBOARD,261,@105,1-,41\n")["41"]
    assert (job.failed, job.preventive) == (failed, preventive)


def test_a_new_serial_that_looks_like_a_known_one_is_named(read):
    orders = ONE.replace(",A,", ",GP1O2,") + "42,ZREP,GP103,@100,@110,Repair,TECO\n"
    (warning,) = read(orders, MOVES + "FAN,261,@105,1-,41\n", "Serial,Ship date\nGP102,@0\n").warnings
    assert "GP1O2 (GP102)." in warning


def test_unknown_order_types_and_reasons_are_asked_about_until_they_are_explained(read):
    orders = ONE.replace("ZREP", "ZX")
    moves = (
        f"{MOVES.strip()},Reason\nFAN,261,@105,1-,41,DEF\nCAP,261,@105,1-,41,WEAR\nBOX,261,@105,1-,41,PACK\n"
    )

    def asked(**settings):
        return [name.text for name in read(orders, moves, **settings).names if name.wants_an_answer]

    assert (asked(), asked(events={"zx": "failed", "wear": "replaced"})) == (["WEAR", "ZX"], [])


def test_a_status_of_no_fault_goes_before_the_complaint(jobs):
    assert (
        jobs(ONE.replace("Repair,TECO", "Dead,NFF"), MOVES + "FAN,261,@105,1-,7\n")["41"].finding
        == "no fault"
    )


def test_a_lot_is_kept_with_its_part(jobs):
    assert jobs(ONE, MOVES.strip() + ",Batch\nFAN,261,@105,1-,41,L7\n")["41"].lots == {"FAN": "L7"}


def test_orders_and_movements_need_each_other(read):
    with pytest.raises(Unsettled, match="need their orders"):
        read(MOVES + "FAN,261,@105,1-,41\n")
    with pytest.raises(Unsettled, match="goods movements"):
        read(ONE)


MANY = ORDERS + "".join(f"{n},ZREP,U{n},@{10 * n},@{10 * n + 5},Repair,TECO\n" for n in range(1, 41))


@pytest.mark.parametrize(
    ("moves", "message"),
    [
        ([f"FAN,261,@{10 * n},1-,{n + 900}" for n in range(1, 41)], "order number of any job"),
        ([f"FAN,261,@{10 * n},1-,{n}" for n in range(30, 41)], "28 jobs have no parts"),
        ([f"GLUE,261,@{10 * n},1-,{n}" for n in range(1, 41)], "No part that the jobs used is a component"),
        ([f"FAN,{kind},@{10 * n},1,{n}" for n in range(1, 41) for kind in (261, 262)], "used any part"),
    ],
)
def test_nonsense_is_noticed(read, moves, message):
    (error,) = read(MANY, MOVES + "\n".join(moves)).nonsense
    assert message in str(error)


def test_the_orders_settle_the_order_of_day_and_month_for_movements_that_are_written_alike(jobs):
    orders, moves = ONE.replace("@100,@110", "25.01.2020,"), MOVES + "FAN,261,03.02.2020,1-,41\n"
    assert str(jobs(orders, moves)["41"].shipped) == "2020-02-03"
    with pytest.raises(Question, match="which date"):
        jobs(orders, moves.replace("03.02.", "03/02/"))


@pytest.mark.parametrize("header", ["Item,Material", "Material,Item"])
def test_a_column_that_numbers_the_lines_is_not_taken_for_the_part(jobs, header):
    moves = MOVES.replace("Material", header) + "1,FAN,261,@105,1-,41\n"
    assert jobs(ONE, moves)["41"].failed == ("FAN",)


def test_the_description_of_an_orders_material_is_no_part(read):
    orders = ONE.replace("status", "status,Material,Material Description").replace("TECO", "TECO,DRIVE-1,Fan")
    (unit,) = read(orders, MOVES + "CAP,261,@105,1-,41\n").logs[DRIVE.part_number].units.values()
    assert unit.jobs[0].fact.failed == ("CAP",)


BUSY = MOVES + "".join(f"FAN,261,@{day},1-,{900 + day}\n" for day in range(100, 108) for _ in range(3))


@pytest.mark.parametrize(
    ("period", "finding"), [("@99,@108", "no fault"), ("@90,@105", ""), ("@105,@115", "")]
)
def test_a_job_with_no_movement_had_no_fault_only_if_all_its_time_was_exported(shop, period, finding):
    shop.take(ONE.replace("@100,@110", period), BUSY)
    assert shop.timeline().repairs[0].repair.finding == finding


@pytest.mark.parametrize(
    ("part", "settings", "finding"),
    [
        ("CABLE,", {}, ""),
        ("900,", {}, ""),
        ("900,", {"components": {"900": ""}}, "no fault"),
        ("900,BATTERY PACK", {}, ""),
        ("900,Câble ruban", {}, ""),
        *((f"900,{spare}", {}, "") for spare in ("Control box", "VME crate", "Tie rod", "Label printer")),
        ("ZPK-900,Shipping box 600x400", {}, "no fault"),
        ("BOX-4410,Control box", {}, ""),
        ("BOX,Control box", {}, ""),
        ("LABOUR,Technician 2 h", {}, "no fault"),
        ("900,Screws M4x10", {}, "no fault"),
        ("BOX,", {}, "no fault"),
        ("900,VERSANDKARTON", {}, "no fault"),
        ("900,Étiquettes CE", {}, "no fault"),
    ],
)
def test_a_job_with_no_component_means_the_same_in_a_short_export(jobs, part, settings, finding):
    header = MOVES.replace("Material", "Material,Material Description")
    moves = [f"{part},261,@{10 * n},1-,{n}\n" for n in range(1, 41)]
    fans = [f"FAN,,261,@{10 * n},1-,{n}\n" for n in range(1, 40)]
    short = jobs(ORDERS + MANY.splitlines()[-1], header + "".join(moves[-2:]), **settings)
    long = jobs(MANY, header + "".join(moves + fans), **settings)
    assert short["40"].finding == long["40"].finding == finding


def test_components_that_were_booked_on_an_order_that_the_files_lack_are_warned_of(read):
    moves = MOVES + "FAN,261,@105,1-,41\nCAP,261,@105,1-,007\nGLUE,261,@105,1-,8\n"
    (warning,) = read(ONE, moves).warnings
    assert "do not count: 7." in warning


def test_serials_that_are_written_otherwise_in_the_sales_list_are_noticed(read):
    moves = MOVES + "".join(f"FAN,261,@{10 * n},1-,{n}\n" for n in range(1, 41))
    sales = "Serial,Ship date\n" + "".join(f"U{n},@0\n" for n in range(1, 41))
    assert not read(MANY, moves, sales).nonsense
    (error,) = read(MANY, moves, sales.replace("U", "SN-U")).nonsense
    assert "SN-U1" in str(error)


@pytest.mark.parametrize(("order_type", "failed"), [("PM02", ()), ("ZREP", ("FAN",))])
def test_confirming_an_unknown_reason_leaves_the_cause_to_the_order(read, jobs, order_type, failed):
    moves = f"{MOVES.strip()},Reason for Movement\nFAN,261,@105,1-,41,0000\nBOX,261,@105,1-,41,0001\n"
    files = ONE.replace("ZREP", order_type), moves
    confirmed = {n.text.lower(): n.proposed[DRIVE.part_number] for n in read(*files).names if n.proposed}
    assert "0000" in confirmed
    assert jobs(*files, events=confirmed)["41"].failed == failed


def test_the_reason_for_a_reversal_is_not_asked_about(read, jobs):
    rows = "FAN,261,@105,2-,41,Defective\nFAN,262,@106,1,41,Picked twice\n"
    files = ONE, f"{MOVES.strip()},Reason for Movement\n{rows}"
    assert (read(*files).names, jobs(*files)["41"].failed) == ([], ("FAN",))


@pytest.mark.parametrize(
    ("moves", "failed", "preventive"),
    [
        (MOVES.strip() + ",Material Document\n" + 2 * "CAP,261,@105,1-,41,7\n", ("CAP",), ()),
        (MOVES.replace("Quantity,", "") + "CAP,261,@105,41\nFAN,261,@105,41\n", ("CAP", "FAN"), ()),
        (MOVES.strip() + ",Failed\nFAN,261,@105,1,41,yes\nCAP,261,@105,1,41,no\n", ("FAN",), ("CAP",)),
        (MOVES.strip() + ",Failed\nFAN,261,@105,1,41,\nCAP,261,@105,1,41,no\n", ("FAN",), ("CAP",)),
        (MOVES.strip() + ",Failed\nFAN,261,@105,1,41,\n", ("FAN",), ()),
        (MOVES + "FAN,Z61,@105,1-,41\n" + 2 * "BOX,262,@105,1,7\n", ("FAN",), ()),
    ],
    ids=["a document twice", "no quantities", "yes and no", "only no", "no word", "many reversals"],
)
def test_the_parts_that_movements_give_an_order(jobs, moves, failed, preventive):
    job = jobs(ONE, moves)["41"]
    assert (job.failed, job.preventive) == (failed, preventive)


def test_an_earlier_file_keeps_its_movements_beside_a_later_one(jobs):
    assert jobs(ONE, MOVES + "FAN,261,@105,1-,41\n", MOVES + "CAP,261,@106,1-,41\n")["41"].failed == (
        "CAP",
        "FAN",
    )


def test_the_first_and_the_last_day_belong_to_a_job_whose_number_is_used_again(read):
    orders, moves = ONE + "41,ZREP,A,@500,,Repair,REL\n", "FAN,261,@100,1-,41\nCAP,261,@110,1-,41\n"
    (unit,) = read(orders, MOVES + moves + "BOARD,261,@600,1-,41\n").logs[DRIVE.part_number].units.values()
    assert [job.failed for job, _ in unit.jobs] == [("CAP", "FAN"), ("BOARD",)]


def test_an_order_for_several_units_is_never_taken_for_no_fault(read):
    batch = ONE.replace("Repair", "") + "41,ZREP,B,@100,@110,,TECO\n"
    moves = MOVES + "BOX,261,@90,1-,7\nFAN,261,@105,1-,41\nBOX,261,@120,1-,7\n"
    units = read(batch, moves).logs[DRIVE.part_number].units.values()
    assert [job.finding for unit in units for job, _ in unit.jobs] == ["", ""]


@pytest.mark.parametrize(("order_type", "reason", "part"), [("PM02", "", "BOX"), ("ZREP", "PREV", "FAN")])
def test_a_job_is_planned_by_its_type_or_by_its_parts(jobs, order_type, reason, part):
    moves = f"{MOVES.strip()},Reason Cd\n{part},261,@105,1-,41,{reason}\n"
    assert jobs(ONE.replace("ZREP", order_type), moves)["41"].finding == "planned"


def test_what_the_user_says_to_pass_over_does_not_count(read, jobs):
    moves = f"{MOVES.strip()},Reason\nFAN,261,@105,1-,41,DEF\nCAP,261,@105,1-,41,LOAN\n"
    assert jobs(ONE, moves, events={"loan": ""})["41"].failed == ("FAN",)
    assert jobs(ONE, moves, events={"zrep": ""}) == {}


def test_an_order_that_is_flagged_for_deletion_took_place_only_if_it_has_an_end(jobs):
    assert jobs(ONE.replace("@110", "").replace("TECO", "TECO DLFL"), MOVES + "FAN,261,@105,1-,41\n") == {}
