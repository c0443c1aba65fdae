"""Reading job logs and sales lists."""

import json

import pytest

from oppmaint_core.formats.tables.options import ColumnQuestion, Question
from oppmaint_core.history.importing.api import Unsettled
from oppmaint_core.model.type_file import load_unit_type
from tests.drives import drive
from tests.workshop import JOBS, SALES, STAYS, Workshop, dated, on

SOLD = SALES + "A,@0\nB,@500\n"
BOARD_JOB = "R1,A,@100,@110,BOARD,1\n"
UNTOUCHED = [990] * 2, [990] * 4


@pytest.mark.parametrize("order", [[[0], [1]], [[1], [0]], [[0, 1]], [[1, 0]]])
def test_a_unit_ages_from_each_shipment_until_it_is_received_whichever_file_comes_first(shop, order):
    for together in order:
        shop.take(*((SOLD, JOBS + BOARD_JOB)[index] for index in together))
    assert (shop.ages(), shop.ages("B")[2]) == ((*UNTOUCHED, 890), 500)


@pytest.mark.parametrize(
    "header",
    [
        "Job #,S/N,Date In,Date Out,Spare Part,Qty Used",
        "Work Order,Unit Serial,Received On,Despatched,Item Code,Quantity",
        "ticket_id,serial_number,arrival_date,ship_date,part_number,qty",
        "Repair Order No.,Serial #,Booked In,Date Returned,Material,Pcs",
        "RMA,SN.,Return Date,Shipped Back,P/N,Qty",
        "WO Number,Serial,Date Opened,Date Closed,Parts Used,Count",
        "Auftragsnummer,Seriennummer,Eingang,Versanddatum,Artikelnummer,Menge",
        "N° RMA,N° de série,Date de réception,Date d'expédition,Référence pièce,Qté",
    ],
)
def test_usual_headers_are_recognised(shop, header):
    shop.take(SOLD, f"{header}\nR1,A,@100,@110,CAP,2\n")
    assert (shop.ages()[1], shop.timeline().repairs[0].repair.job) == ([890, 890, 990, 990], "R1")


@pytest.mark.parametrize("header", ["S/N,Delivery Date,Order No", "Serial Number,Date Sold,Customer"])
def test_usual_headers_of_a_sales_list_are_recognised(shop, header):
    assert shop.take(f"{header}\nA,@400,77\n").sales == 1
    assert shop.ages()[2] == 600


def test_a_job_log_is_not_taken_for_a_sales_list_when_its_first_date_has_an_odd_name(shop):
    with pytest.raises(Unsettled, match='no column "received"'):
        shop.take("RMA,Serial,Came to us,Shipped,Part\nR1,A,@100,@110,BOARD\n")
    with pytest.raises(ColumnQuestion, match='"Stuff"'):
        shop.take("Serial,Came to us,Shipped,Stuff\nA,@100,@110,BOARD\n")


def test_other_columns_are_mapped(imported, ages):
    log = dated("Box,Came,Went,Stuff\nA,,@0,\nA,@100,@110,FAN\n")
    roles = ("serial=Box", "received=Came", "shipped=Went", "component=Stuff")
    imported(log, *(f"--column={role}" for role in roles), as_of=on(200))
    assert (ages()["A"]["FAN"], ages()["A"]["RLY"]) == (90, 190)


def test_a_job_without_parts_only_stops_the_clock(shop):
    shop.take(SOLD, JOBS + "R1,A,@100,@110,,\n")
    assert (shop.ages(), shop.timeline().repair_count()) == ((*UNTOUCHED, 990), 1)


@pytest.mark.parametrize("not_yet", ["", "-", "31.12.9999", "0000-00-00"])
def test_a_unit_in_the_workshop_does_not_age(shop, not_yet):
    log = JOBS + f"R1,A,@100,{not_yet},BOARD,1\n"
    assert "Still in the workshop" in shop.notes(log)
    shop.take(SOLD, log)
    assert (shop.ages()[0], shop.timeline().whereabouts) == ([100, 100], "workshop")


def test_a_job_that_was_never_shipped_makes_the_time_after_it_a_guess(shop):
    shop.take(SOLD, JOBS + "R1,A,@100,,,\nR2,A,@300,@310,BOARD,1\n")
    lives = shop.timeline().lives
    assert (lives["FAN#1"][-1].is_estimate, lives["BOARD"][-1].is_estimate) == (True, False)
    assert "no date of shipping" in shop.timeline().doubts()[0]


def test_the_job_number_the_fault_and_the_technician_are_kept(shop):
    shop.take(JOBS.strip() + ",Fault Description,Technician\nR1,A,@100,@110,BOARD,1,=No <b>output,T2\n")
    job = shop.timeline().repairs[0].repair
    assert (job.job, job.fault, job.technician) == ("R1", "=No <b>output", "T2")


def test_other_models_are_left_out_even_if_their_rows_are_faulty(shop):
    log = JOBS.strip() + ",Model\nR1,A,@100,@110,BOARD,1,drive 1\nR2,N/A,soon,,X,1,DRIVE-10\nR3,Z,@1,@2,,,P\n"
    assert "DRIVE-10 (1) and P (1)" in shop.notes(log)
    assert (shop.take(log).rows, list(shop.everything())) == (3, ["A"])


def test_a_log_of_another_product_is_refused_unless_its_model_is_explained(shop):
    log = JOBS.strip() + ",Model\nR1,A,@100,@110,BOARD,1,DRIVE-2\n"
    with pytest.raises(Unsettled, match="DRIVE-2"):
        shop.take(log)
    assert shop.take(log, models={"drive-2": "DRIVE-1"}).jobs == 1


def test_parts_that_are_not_components_are_passed_over_and_named(shop):
    lines = ("Fan guard,1", "Labour,1.5 h", '"Screw, fan tray",8', "BOARD,1")
    log = JOBS + "".join(f"R1,A,@100,@110,{line}\n" for line in lines)
    assert "Fan guard (1), Labour (1) and Screw, fan tray (1)" in shop.notes(log)
    shop.take(SOLD, log)
    assert shop.ages() == (*UNTOUCHED, 890)


def test_a_column_in_which_no_part_is_a_component_is_asked_about(shop):
    with pytest.raises(Unsettled, match="No part that the jobs used is a component"):
        shop.take(JOBS + "".join(f"R{n},U{n},@100,@110,X{n},1\n" for n in range(3)))


@pytest.mark.parametrize("cell", ["731", "000731", "000-731", "000731 Terminal block, green"])
def test_a_stock_number_is_found_as_spreadsheets_and_stores_write_it(store, cell):
    shop = Workshop(store, drive(BOARD={"id": "000731"}))
    shop.take(SOLD, JOBS + f'R1,A,@100,@110,"{cell}",1\n')
    assert shop.timeline().ages()["000731"] == 890


@pytest.mark.parametrize(
    ("lines", "new"),
    [
        (["CAP,"], 1),
        (["Capacitor,3"], 3),
        (['CAP,"2,000"'], 2),
        (["CAP,2 pcs"], 2),
        (["CAP,9"], 4),
        (["CAP,2E+00"], 2),
        (["CAP,0"], 0),
        (["CAP,3", "CAP,-1"], 2),
        (["CAP,1", "CAP,2"], 3),
        (["CAP,1", "CAP,1"], 1),
        (["CAP#2,1", "cap #4,1"], 2),
        (["2x CAP; screws,"], 2),
        (["CAP (3),"], 3),
    ],
)
def test_quantities_say_how_many_pieces_are_new(shop, lines, new):
    shop.take(SOLD, JOBS + "".join(f"R1,A,@100,@110,{line}\n" for line in lines))
    assert shop.ages()[1] == [890] * new + [990] * (4 - new)


def test_equal_rows_are_pieces_only_without_quantities_and_without_other_repeats(shop):
    header, capacitor, board = JOBS.replace(",Qty", ""), "R1,A,@100,@110,CAP\n", "R1,A,@100,@110,BOARD\n"
    for rows, pieces, note in ((2 * capacitor, 2, "one more piece"), (2 * (capacitor + board), 1, "once")):
        review = shop.review(header + rows)
        assert review.previews[0].units["a"].facts[0].fact.failed.count("CAP") == pieces
        assert note in review.notes[0]


@pytest.mark.parametrize(
    "rows",
    [
        "R1,A,@100,@110,BOARD,1\n,,,,CAP,2\n",
        "R1,A,@100,@110,BOARD,1\nR1,,,,CAP,2\n",
        "R1,A,@100,@110,BOARD,1\nR1,A,,,CAP,2\n",
        "R1,A,@100,,CAP,2\nR9,B,@600,@601,,\nR1,a,@100,@110,BOARD,1\n",
    ],
)
def test_the_rows_of_one_job_belong_together(shop, rows):
    shop.take(SOLD, JOBS + rows)
    assert shop.ages()[1:] == ([890, 890, 990, 990], 890)


def test_a_unit_that_left_and_came_back_on_one_day_is_in_the_workshop(shop):
    shop.take(SOLD, JOBS + "R1,A,@100,@100,BOARD,1\nR2,A,@100,,FAN,1\n")
    assert (shop.timeline().whereabouts, shop.timeline().open_job.job) == ("workshop", "R1, R2")


def test_numbered_columns_of_parts_go_with_their_quantities(shop):
    shop.take(SOLD, "Serial,Received,Shipped,Part 1,Qty 1,Part 2,Qty 2\nA,@100,@110,FAN,1,CAP,3\n")
    assert shop.ages()[:2] == ([890, 990], [890, 890, 890, 990])


def test_every_part_used_counts_as_failed_and_the_notes_say_so(shop):
    log = JOBS + BOARD_JOB + "R1,A,@100,@110,FAN,1\n"
    assert "each part used counts as failed" in shop.notes(log)
    shop.take(SOLD, log)
    assert shop.endings() == [("BOARD", "failed"), ("FAN", "failed")]


@pytest.mark.parametrize(
    ("header", "board", "fan"),
    [
        ("Failed?", "yes", "no"),
        ("Failed", "x", ""),
        ("Preventive", "0", "1"),
        ("Line type", "Corrective", "PM"),
        ("Action", "failed", "replaced"),
        ("Failed parts", "BOARD", ""),
    ],
)
def test_a_column_settles_which_parts_had_failed(shop, header, board, fan):
    log = f"{JOBS.strip()},{header}\nR1,A,@100,@110,BOARD,1,{board}\nR1,A,@100,@110,FAN,1,{fan}\n"
    assert "counts as failed" not in shop.notes(log)
    shop.take(SOLD, log)
    assert shop.endings() == [("BOARD", "failed"), ("FAN", "preventive")]


def test_a_list_of_failed_parts_on_every_row_of_a_job_counts_once(shop):
    rows = "R1,A,@100,@110,CAP,2,CAP\nR1,A,@100,@110,BOARD,1,CAP\n"
    shop.take(SOLD, f"{JOBS.strip()},Failed part\n{rows}")
    assert shop.endings() == [("BOARD", "preventive"), ("CAP", "failed"), ("CAP", "preventive")]


def test_a_matched_set_that_is_used_whole_is_one_failure(store):
    shop = Workshop(store, drive(CAP={"replace_together": True}))
    shop.take(SOLD, JOBS + "R1,A,@100,@110,CAP,4\n")
    assert shop.endings() == [("CAP", "failed")] + [("CAP", "preventive")] * 3


def test_a_scrapped_unit_stops_and_a_cancelled_job_never_was(shop):
    shop.take(SOLD, JOBS.strip() + ",Status\nR1,A,@100,@110,,,Scrapped\nR2,B,@600,,,,Cancelled\n")
    assert (shop.ages()[2], shop.timeline().whereabouts, shop.ages("B")[2]) == (100, "scrapped", 500)


@pytest.mark.parametrize(
    ("headers", "cells", "whereabouts"),
    [
        ("Status,Resolution", ",,Closed,Scrapped - BER", "scrapped"),
        ("Disposition,Status", ",,Not repaired,Closed", "unrepaired"),
        ("Statut,Résultat", ",,Clos,Rebut (carte brûlée)", "scrapped"),
        ("Status,Action taken", ",,Closed/Scrapped,", "scrapped"),
        ("Status,Action taken", ",,Closed,Scrapped: no spares", "scrapped"),
        ("Status,Action taken", ",,Closed,Fan reseated; scrap", "in service"),
        ("Status,Action taken", "FAN,1,Closed,Scrapped", "in service"),
        ("Status,Resolution", ",,Closed,Not scrapped", "in service"),
    ],
)
def test_the_outcome_is_read_from_every_column_that_states_it(shop, headers, cells, whereabouts):
    cancelled = "R2,B,@600,,,," + (",Cancelled" if headers.endswith("Status") else "Cancelled,")
    shop.take(SOLD, f"{JOBS.strip()},{headers}\nR1,A,@100,@110,{cells}\n{cancelled}\n")
    assert (shop.timeline().whereabouts, shop.ages("B")[2]) == (whereabouts, 500)


@pytest.mark.parametrize(
    ("header", "cells", "whereabouts"),
    [
        ("Resolution", "@110,FAN,1,Closed,Fan replaced (old part: scrap)", "in service"),
        ("Resolution", "@110,FAN,1,Closed,Repaired; warranty: void", "in service"),
        ("Resolution", "@110,FAN,1,Closed,Changed the DLT drive", "in service"),
        ("Result", "@110,FAN,1,Closed,Pass (BER: 0)", "in service"),
        ("Result", "@110,FAN,1,Closed,#N/A", "in service"),
        ("Resolution", "@110,FAN,1,Changed the DLT drive,", "in service"),
        ("Resolution", "@110,FAN,1,Closed,New DLT fan", "in service"),
        ("Resolution", "@110,FAN,1,Closed,NEW DLT FAN", "in service"),
        ("Resolution", "@110,FAN,1,Completed,Warranty - void", "in service"),
        ("Resolution", "@110,FAN,1,Repaired,Fan replaced; scrapped", "in service"),
        ("Resolution", "@110,FAN,1,Closed,CAN: board replaced", "in service"),
        ("Resolution", "@110,,,Shipped (unrepaired),", "unrepaired"),
        ("Resolution", "@110,,,90: Scrapped,", "scrapped"),
        ("Resolution", "@110,,,Closed,Quote declined - scrapped", "scrapped"),
        ("Action taken", "@110,,,Closed,Scrap/replace fan", "in service"),
        ("Action taken", ",,,,Not repaired: no spares yet", "workshop"),
        ("Action taken", "@110,,,,Not repaired: no spares", "unrepaired"),
        ("Resolution", ",,,Open,Not repaired", "workshop"),
        ("Resolution", ",,,Scrap/repair pending,", "workshop"),
    ],
)
def test_a_status_word_counts_only_where_it_is_about_the_whole_job(shop, header, cells, whereabouts):
    shop.take(SOLD, f"{JOBS.strip()},Status,{header}\nR1,A,@100,{cells}\nR2,B,@200,@210,FAN,1,Closed,\n")
    assert (shop.timeline().whereabouts, len(shop.timeline().repairs)) == (whereabouts, 1)


def test_a_status_that_is_paired_with_an_unknown_word_still_counts(shop):
    rows = "R1,A,@100,@110,,,Scrapped/Recycled\nR2,B,@600,@610,BOARD,1,Cancelled / Duplicate\n"
    shop.take(SOLD, f"{JOBS.strip()},Status\n{rows}")
    assert (shop.timeline().whereabouts, shop.ages("B")[2]) == ("scrapped", 500)


@pytest.mark.parametrize(
    "status", ["Cancelled by customer", "Closed-Cancelled", "90 - Voided", "Closed; void"]
)
def test_a_cancellation_is_known_in_its_usual_wordings(shop, status):
    shop.take(SOLD, f"{JOBS.strip()},Status\nR1,A,@100,@110,FAN,1,\nR2,B,@600,,,,{status}\n")
    assert shop.timeline("B").repairs == []


def test_a_unit_that_counts_as_running_after_its_retirement_is_doubted(shop):
    base = "Serial No,First Ship Date,Deinstallation date\nA,@0,@500\nB,@0,@50\nC,@0,@1000\nD,@0,\n"
    shop.take(base, JOBS + "R1,B,@100,@110,FAN,1\n")
    assert [serial for serial in "ABCD" if "retired on" in " ".join(shop.timeline(serial).doubts())] == ["A"]


def test_without_a_sales_list_only_replaced_parts_have_an_age(shop):
    assert "There is no sales list" in shop.notes(JOBS + BOARD_JOB)
    shop.take(JOBS + BOARD_JOB)
    assert shop.ages() == ([None] * 2, [None] * 4, 890)


def test_only_the_first_shipment_of_a_sales_list_counts(shop):
    sales = SALES + "A,@700\nA,@200\nC,\n"
    assert "No job log" in shop.notes(sales)
    assert (shop.take(sales).units, shop.ages()[2]) == (1, 800)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("R1,A,@100,@90,,\n", "before it was received"),
        ("R1,A,,@90,BOARD,1\n", "no date received"),
        ("R1,A,1970-01-01,@90,,\n", "1970"),
        ("R1,N/A,@1,@90,,\n", "not a serial"),
        ("R1,A,@100,@110,CAP,1.5\n", "not a number of pieces"),
        ("R1,A,@100,@110,CAP,NaN\n", "not a number of pieces"),
        ("R1,A,@100,@110,CAP#5,1\n", "CAP#1 to CAP#4"),
        ("R1,A,@100,@110,#N/A,1\n", "error #N/A"),
        (BOARD_JOB + "R1,A,@100,@120,CAP,1\n", "different dates of shipping"),
        (BOARD_JOB + "R2,A,@105,@120,CAP,1\n", 'overlaps "Job R1'),
        (BOARD_JOB + "R2,,,,CAP,1\n", "no serial"),
    ],
)
def test_a_row_that_cannot_be_right_is_refused(shop, rows, message):
    assert message in shop.refusal(JOBS + rows)


def test_shipped_units_need_the_day_of_the_export(shop):
    with pytest.raises(Unsettled, match="still in service"):
        shop.take(JOBS + BOARD_JOB, as_of=None)


@pytest.mark.parametrize("texts", [("000417", "417"), ("417", "000417")])
@pytest.mark.parametrize("together", [False, True])
def test_a_serial_with_and_without_its_zeros_in_two_files_is_a_question(shop, texts, together):
    sales, jobs = SALES + f"{texts[0]},@0\n", JOBS + f"R1,{texts[1]},@100,@110,BOARD,1\n"
    if not together:
        shop.take(sales)
    with pytest.raises(Question, match="--serial-digits"):
        shop.take(*([sales] if together else []), jobs)


def test_a_job_log_carries_on_a_log_of_stays_without_counting_anything_twice(shop):
    shop.take(STAYS + "A,@5,@95,BOARD,FAN\nA,@120,,,\n", as_of=200)
    shop.take(JOBS + BOARD_JOB + "R1,A,@100,@110,FAN,1\nR2,A,@300,@310,CAP,1\n", SOLD)
    assert shop.ages() == ([870, 960], [690, 960, 960, 960], 870)
    assert (("FAN", "preventive") in shop.endings(), shop.timeline().doubts()) == (True, [])


def test_the_centre_has_every_age_that_its_log_determines(cli, shared, store):
    centre = shared / "centre"
    for name in ("jobs-small", "sales-small"):
        words = ("import", centre / "guessed.toml", centre / f"{name}.xlsx", "--as-of", "2026-11-30")
        assert cli(*words, "--reconcile")[0] == 0
    truth = json.loads((centre / "truth-small.json").read_text("utf-8"))
    unit_type = load_unit_type(centre / "guessed.toml")
    found = Workshop(store, unit_type).everything()
    assert found.keys() == truth["units"].keys()
    assert sorted(s for s, unit in found.items() if unit[1] == "workshop") == sorted(truth["in_the_workshop"])
    estimates = 0
    for serial, (lives, _, _) in found.items():
        for component in unit_type.components:
            fitted = [lives[name][-1] for name in component.piece_ids]
            least, most = sorted(x.age for x in fitted), sorted(x.age + x.maybe_older for x in fitted)
            true = sorted(truth["units"][serial]["ages"][component.id])
            assert all(a <= b <= c for a, b, c in zip(least, true, most, strict=True)), (serial, component.id)
            estimates += sum(life.is_estimate for life in fitted)
    assert estimates < 0.03 * len(found) * len(unit_type.piece_ids)


def test_an_unknown_reason_matters_only_beside_a_component(shop):
    log = (
        JOBS.strip() + ",Reason\nR1,A,@100,@110,BOARD,1,Preventive\nR2,A,@200,@210,LABOUR,1,No fault found\n"
    )
    (problem,) = shop.preview(SOLD, log + "R3,B,@600,@610,BOARD,1,Noisy\n").problems
    assert problem.row == 4 and '"Noisy" does not say whether the part had failed' in problem.cause
    shop.take(SOLD, log)
    assert (shop.ages()[2], shop.timeline().repair_count()) == (880, 2)


@pytest.mark.parametrize("header", ["Order Status", "Service Order Status", "Auftragsstatus"])
def test_the_parts_of_a_cancelled_order_were_never_fitted(shop, header):
    shop.take(SOLD, JOBS.strip() + f",{header}\nR1,A,@100,@110,BOARD,1,Cancelled\n")
    assert shop.ages()[2] == 1000


def test_without_dates_of_shipping_the_status_tells_that_a_job_is_open(shop):
    log = "RMA No,Serial No,Date Received,Part No,Status\nR1,A,@100,BOARD,Closed\nR2,A,@990,,{}\n"
    shop.take(SOLD), shop.take(log.format("In progress"), columns={"shipped": ""})
    assert (shop.timeline().whereabouts, shop.ages()[2]) == ("workshop", 890)
    shop.take(log.format("Closed"), columns={"shipped": ""})
    assert (shop.timeline().whereabouts, shop.ages()[2]) == ("in service", 900)


@pytest.mark.parametrize(
    ("rows", "new"),
    [
        (["CAP,-1"], 1),
        (["CAP,2-", "FAN,1-", "CAP,1"], 1),
        (["CAP,1", "CAP,1", "CAP,-1"], 1),
        (["BOARD,1", "CAP,1", "CAP,-1", "CAP,1"], 1),
    ],
)
def test_issues_may_be_negative_and_may_repeat_around_a_reversal(shop, rows, new):
    shop.take(SOLD, JOBS + "".join(f"R1,A,@100,@110,{row}\n" for row in rows))
    assert shop.ages()[1] == [890] * new + [990] * (4 - new)


@pytest.mark.parametrize(
    ("action", "age"),
    [
        ("REPLACE", 890),
        ("Getauscht", 890),
        ("Repaired", 890),
        ("Tested", 890),
        ("RESEAT", 990),
        ("Nettoyé", 990),
        ("Not replaced", 990),
        ("Resoldered", 990),
    ],
)
def test_a_part_is_new_only_if_the_action_is_a_replacement(shop, action, age):
    shop.take(SOLD, f"{JOBS.strip()},Action Taken\nR1,A,@100,@110,BOARD,1,{action}\n")
    assert shop.ages()[2] == age


def test_a_sentence_about_the_whole_job_erases_no_part(shop):
    shop.take(SOLD, f"{JOBS.strip()},Work done\nR1,A,@100,@110,BOARD,1,Cleaned the unit and tested it\n")
    assert shop.ages()[2] == 890


def test_the_time_of_day_tells_two_jobs_without_numbers_apart(shop):
    rows = "A,@100 08:00,@100 09:00,FAN\nA,@100 22:00,@110 02:00,BOARD\n"
    shop.take(SOLD, f"Serial,Received,Shipped,Part\n{rows}")
    assert shop.ages()[::2] == ([890, 990], 890)


@pytest.mark.parametrize(
    ("headers", "rows", "failed", "preventive", "mended"),
    [
        ("Part,Qty", ["CAP,2-", "CAP,3", "FAN,1"], "CAP FAN", "", ""),
        ("Part,Qty", ["CAP,-2", "FAN,", "BOARD,-1"], "BOARD CAP CAP FAN", "", ""),
        ("Part,Qty,Preventive parts", ["CAP,3,CAP"], "CAP CAP", "CAP", ""),
        ("Failed parts,Preventive parts", ["CAP,CAP"], "CAP", "CAP", ""),
        ("Failed parts", ["CAP CAP"], "CAP CAP", "", ""),
        ("Part,Failed", ["FAN,no", "CAP,", "BOARD,yes"], "BOARD CAP", "FAN", ""),
        ("Part,Action Taken", ["FAN,Replaced", "BOARD,Checked"], "FAN", "", ""),
        ("Part,Action Taken", ["BOARD,Resoldered"], "", "", "BOARD"),
        ("Part,Reason", ["BOARD,mended", "BOARD,failed"], "BOARD", "", ""),
        ("Part,Order Type", ["FAN,PM02", "CAP,PM01"], "CAP FAN", "", ""),
    ],
)
def test_the_rows_of_a_job_add_up_to_its_parts(jobs, headers, rows, failed, preventive, mended):
    (job,) = jobs(
        f"RMA,Serial,Received,Shipped,{headers}\n" + "".join(f"1,A,@1,@2,{r}\n" for r in rows)
    ).values()
    found = [" ".join(parts) for parts in (job.failed, job.preventive, job.mended)]
    assert (found, job.finding) == ([failed, preventive, mended], "")


@pytest.mark.parametrize(
    ("statuses", "shipped", "outcome", "finding"),
    [
        (["Closed", "Scrapped"], "@2", "scrapped", ""),
        (["Returned unrepaired"], "@2", "returned", ""),
        (["TECO", "Open"], "", "", ""),
    ],
)
def test_a_job_ends_as_the_least_finished_of_its_rows(jobs, statuses, shipped, outcome, finding):
    rows = "".join(f"1,A,@1,{shipped},,{status}\n" for status in statuses)
    job = jobs("RMA,Serial,Received,Shipped,Part,Status\n" + rows)["1"]
    assert (bool(job.shipped), job.outcome, job.finding) == (bool(shipped), outcome, finding)


@pytest.mark.parametrize("row", [",A,,,BOARD,1\n", "R2,A,,@90,,\n"])
def test_a_job_with_no_date_received_is_not_passed_over_or_taken_for_a_sale(shop, row):
    assert "no date received" in shop.refusal(JOBS + row + "R1,B,@1,@2,FAN,1\n")


def test_a_faulty_job_is_named_by_its_own_rows_in_the_second_file(shop):
    log = JOBS + "R0,B,@600,@610,FAN,1\n" + BOARD_JOB + "R1,A,@100,@120,CAP,1\nR3,C,@9,@1,,\n"
    assert [(each.row, each.serial) for each in shop.preview(SOLD, log).problems] == [
        (3, "A"),
        (4, "A"),
        (5, "C"),
    ]
