"""Newer and corrected exports, and undoing imports."""

import json
import random
import weakref

import pytest

from oppmaint_core.cli.import_history import tuned_for_many_rows
from oppmaint_core.errors import InputError
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.importing.api import UNCHANGED, list_imports
from oppmaint_core.history.importing.reading.jobs.job_rows import JobRows
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.sync.comparison import compare
from oppmaint_core.history.sync.settling import keep_one
from oppmaint_core.history.units.conflicts import find_conflicts
from tests.benches import ids, share
from tests.workshop import EVENTS, JOBS, OFFICE, SALES, STAYS, Workshop, apply_import, dated, on

SOLD = SALES + "A,@0\nB,@0\nC,@0\n"
FIRST, SECOND, THIRD = "R1,A,@100,@110,FAN,1\n", "R2,B,@200,@210,BOARD,1\n", "R3,A,@300,@310,CAP,2\n"
RIGHT = JOBS + FIRST + SECOND + THIRD
SLIPS = JOBS + FIRST + "R2,B,@170,@210,BOARD,1\nR3,A,@300,@310,BOARD,1\nR4,C,@250,@260,FAN,1\n"


def test_a_corrected_export_shows_what_it_changes_and_drops_by_file_and_row(shop):
    shop.take(SOLD), shop.take(SLIPS)
    changes = shop.preview(RIGHT + "R5,C,@900,@910,,\n", reconcile=True).changes()
    assert [(c.action, c.file[-12:], c.row, c.serial, c.text) for c in changes] == [
        ("changes", "export-3.csv", 4, "A", dated("Job R3 of @300: parts from BOARD to 2 × CAP")),
        ("changes", "export-3.csv", 3, "B", dated("Job R2 of @170: received from @170 to @200")),
        ("drops", "export-2.csv", 5, "C", dated("Job R4 of @250: FAN")),
        ("adds", "export-3.csv", 5, "C", dated("Job R5 of @900: no fault found")),
    ]


def test_a_dropped_row_is_named_by_the_export_that_brought_it(shop):
    shop.take(SOLD, RIGHT + "R4,A,@400,@410,FAN,1\n")
    shop.take(JOBS + "R4,A,@400,@410,FAN,1\nR5,A,@500,@510,,\n" + FIRST + SECOND + THIRD)
    drops = shop.preview(JOBS + FIRST + SECOND, reconcile=True).changes()
    assert sorted((drop.text[:6], drop.file, drop.row) for drop in drops) == [
        ("Job R3", "export-2.csv", 4),
        ("Job R4", "export-2.csv", 5),
        ("Job R5", "export-3.csv", 3),
    ]


def without_numbers(log):
    return "\n".join(line.partition(",")[2] for line in log.splitlines())


STAY_ROWS = "A,@0,@100,FAN,\nA,@110,@300,CAP CAP,BOARD\nA,@310,,,\nB,@50,@200,BOARD,\nB,@210,,,\n"
EVENT_ROWS = "A,@0,installed,\nA,@100,failed,FAN\nA,@200,removed,\nA,@205,failed,BOARD\nB,@9,installed,\n"
CORRECTIONS = [
    (SLIPS, RIGHT),
    (without_numbers(SLIPS), without_numbers(RIGHT)),
    (without_numbers(RIGHT.replace("@200,@210", "@500,@510")), without_numbers(RIGHT)),
    (RIGHT.replace("@100,@110", "@10,@110"), RIGHT),
    (RIGHT.replace("@200,@210", "@500,@510"), RIGHT),
    (RIGHT.replace("R2,B", "R2,TYPO"), RIGHT),
    (RIGHT, RIGHT.replace("@300,@310", "@300,")),
    (SALES + "A,@50\nB,@0\nX,@70\n", SALES + "A,@5\nB,@0\n"),
    *(
        (STAYS + STAY_ROWS.replace(right, slip), STAYS + STAY_ROWS)
        for right, slip in [
            ("@100", "@70"),
            ("@100", "@105"),
            ("@310", "@340"),
            ("@310", "@305"),
            ("FAN,", "BOARD,"),
            ("FAN,", "FAN,BOARD"),
            ("FAN,", ",FAN"),
            ("CAP CAP,BOARD", "CAP CAP BOARD,"),
            ("CAP CAP", "CAP CAP CAP"),
            ("CAP CAP", "CAP"),
            ("B,@50", "X,@50"),
            ("B,@210,,,", "B,@210,@400,FAN,\nB,@410,,,"),
        ]
    ),
    *(
        (EVENTS + EVENT_ROWS.replace(right, slip), EVENTS + EVENT_ROWS)
        for right, slip in [("@100", "@150"), ("@200", "@190"), ("FAN", "CAP"), ("B,@9", "B,@19")]
    ),
]


@pytest.mark.parametrize(("slips", "right"), CORRECTIONS)
def test_slips_then_the_right_export_equal_the_right_one_alone_and_undo_brings_them_back(
    shop, other_shop, slips, right
):
    if "Received" in right:
        shop.take(SOLD), other_shop.take(SOLD)
    shop.take(slips), other_shop.take(right)
    before = shop.everything()
    assert before != other_shop.everything()
    corrected = shop.take(right, reconcile=True)
    assert shop.everything() == other_shop.everything()
    assert shop.take(right, reconcile=True).import_id == UNCHANGED
    shop.undo(corrected)
    assert shop.everything() == before


@pytest.mark.parametrize(("slips", "right"), CORRECTIONS)
def test_without_reconciling_a_correction_is_refused_or_named_or_harmless(shop, other_shop, slips, right):
    shop.take(slips), other_shop.take(right)
    before, review = shop.everything(), shop.review(right)
    if not review.problems and "not in this export" not in " ".join(review.notes):
        apply_import(shop.store, *review.previews)
        assert shop.everything() in (before, other_shop.everything())


def test_the_next_week_finishes_open_jobs_and_lets_every_unit_run_on(shop):
    shop.take(SOLD, JOBS + FIRST + "R3,A,@300,,CAP,1\n", as_of=305)
    counts = shop.take(JOBS + THIRD, as_of=400)
    assert (counts.changed, counts.jobs, counts.brought_up_to_date) == (1, 0, 3)
    assert (shop.ages()[1], shop.ages("C")[2]) == ([90, 90, 380, 380], 400)


@pytest.mark.parametrize("reconcile", [False, True])
def test_an_older_export_changes_nothing(shop, reconcile):
    shop.take(SOLD, RIGHT + "R5,C,@900,@910,,\n")
    older = RIGHT.replace("@300,@310,CAP,2", "@300,,CAP,1")
    before = shop.everything()
    assert not shop.take(older, as_of=305, reconcile=reconcile).has_news
    assert shop.everything() == before


def weekly_jobs(weeks):
    return "".join(f"J{week},U{week},@{7 * week},@{7 * week + 3},BOARD,1\n" for week in weeks)


@pytest.mark.parametrize(
    "later",
    [
        weekly_jobs(range(30, 45)),
        weekly_jobs(range(40, 45)),
        weekly_jobs([2, *range(39, 45)]),
        weekly_jobs([5]),
        "LONG,L,@225,@300,,\n" + weekly_jobs(range(39, 45)),
    ],
)
def test_an_export_of_a_later_period_or_of_a_few_jobs_drops_no_others(shop, later):
    shop.take(JOBS + weekly_jobs(range(40)))
    assert shop.take(JOBS + later, reconcile=True).dropped == 0


def test_a_later_period_of_stays_drops_no_earlier_ones(shop):
    shop.take(STAYS + STAY_ROWS)
    for later in ("A,@110,@300,CAP CAP,BOARD\nA,@310,,,\nB,@210,,,\n", "A,@310,,,\nB,@210,,,\n"):
        assert shop.take(STAYS + later, reconcile=True).dropped == 0


def test_a_routine_export_of_recent_jobs_reads_as_routine(shop):
    shop.take(SOLD, RIGHT + "R4,C,@320,@330,FAN,1\nR5,B,@400,@410,FAN,1\n")
    review = shop.review(JOBS + "R5,B,@400,@410,FAN,1\nR6,A,@500,@510,FAN,1\n", reconcile=True)
    assert review.total("").sentence(done=False) == "This adds 1 job. Already on file: 1 record."
    assert "not in this export" not in " ".join(review.notes)
    new_unit = shop.preview(JOBS + "R6,A,@500,@510,FAN,1\nR7,D,@500,@510,FAN,1\n")
    assert new_unit.counts().sentence(done=False) == "This adds 2 jobs, with 1 new unit."


def test_the_first_job_is_dropped_only_if_the_period_is_said_to_cover_it(shop):
    shop.take(RIGHT)
    assert "earlier than the period" in shop.notes(JOBS + SECOND + THIRD, reconcile=True)
    assert shop.take(JOBS + SECOND + THIRD, reconcile=True, covers_from=on(0)).dropped == 1


def test_reconciling_leaves_other_logs_alone(shop):
    shop.take(SOLD), shop.take(STAYS + "S,@150,@250,FAN,\n"), shop.take(JOBS + "X1,X,@150,@160,FAN,1\n")
    shop.take(SLIPS)
    assert shop.take(RIGHT, reconcile=True).dropped == 1


@pytest.mark.parametrize("faulty", ["R2,B,@200,soon,BOARD,1\n", "R2,,@200,@210,BOARD,1\n"])
def test_a_row_that_is_left_out_does_not_drop_its_job(shop, faulty):
    shop.take(RIGHT)
    assert shop.take(RIGHT.replace(SECOND, faulty), reconcile=True, skip="rows").dropped == 0


def test_what_the_first_release_imported_is_corrected_and_restored_too(shop):
    unit = (OFFICE, "DRIVE-1", "A")
    old = STAY.record(*unit, Stay(on(0), on(70)), id_from_content=True)
    shop.store.add([old, REPAIR.record(*unit, Repair(on(70), ("BOARD",)), id_from_content=True)])
    corrected = shop.take(STAYS + "A,@0,@100,FAN,\n", reconcile=True)
    assert shop.ages()[::2] == ([0, 100], 100)
    shop.undo(corrected)
    assert shop.ages()[::2] == ([70, 70], 0)


def test_undoing_an_import_and_importing_it_again_any_number_of_times(shop):
    shop.take(SOLD, as_of=500)
    before = shop.everything()
    for _ in range(3):
        counts = shop.take(RIGHT)
        assert shop.ages()[1] == [690, 690, 980, 980]
        assert shop.undo(counts).withdrawn == 3
        assert shop.everything() == before
    assert [each.undone for each in list_imports(shop.store)] == [True, True, True, False]
    with pytest.raises(InputError, match="undone already"):
        shop.undo(counts)


@pytest.mark.parametrize("undone", range(4))
def test_undoing_any_one_import_is_like_never_having_made_it(shop, other_shop, undone):
    weeks = [(SOLD, 320), (SLIPS, 330), (RIGHT, 340), (RIGHT + "R5,C,@342,@345,FAN,2\n", 350)]
    made = [shop.take(text, as_of=day, reconcile=True) for text, day in weeks]
    shop.undo(made[undone])
    for text, day in weeks[:undone] + weeks[undone + 1 :]:
        other_shop.take(text, as_of=day, reconcile=True)
    assert shop.everything() == other_shop.everything()


def test_undoing_an_import_that_added_nothing_takes_nothing_away(shop):
    shop.take(RIGHT)
    before = shop.everything()
    assert "nothing to undo" in shop.undo(shop.take(RIGHT)).sentence()
    assert shop.everything() == before


def test_a_withdrawn_job_stays_withdrawn(shop):
    shop.take(SOLD, RIGHT)
    withdraw(shop.store, shop.timeline("B").repairs[0].record, OFFICE, "Another unit")
    shop.take(RIGHT, reconcile=True, as_of=1010)
    assert shop.ages("B")[2] == 1010


def test_two_pcs_that_import_one_file_hold_the_same_records(shop, other_shop):
    assert shop.take(SOLD, RIGHT).import_id == other_shop.take(SOLD, RIGHT).import_id
    assert ids(shop.store) == ids(other_shop.store)


def test_corrections_and_undoing_reach_a_synced_bench(shop, other_shop, tmp_path):
    stick, stores = tmp_path / "benches.oppsync", (shop.store, other_shop.store)
    shop.take(SOLD), shop.take(SLIPS)
    with_slips = shop.everything()
    corrected = shop.take(RIGHT, reconcile=True)
    right = shop.everything()
    other_shop.take(JOBS + FIRST), other_shop.take(SOLD), other_shop.take(SLIPS), share(stick, *stores)
    assert other_shop.everything() == right
    other_shop.undo(corrected), share(stick, *stores)
    assert (shop.everything(), list_imports(shop.store)) == (with_slips, list_imports(other_shop.store))
    other_shop.take(RIGHT, reconcile=True), share(stick, *stores)
    assert (shop.everything(), find_conflicts(shop.store)) == (right, [])


def test_different_exports_on_two_pcs_count_each_job_once_and_are_a_conflict(shop, other_shop, tmp_path):
    shop.take(SOLD, JOBS + SECOND), other_shop.take(SOLD, JOBS + SECOND.replace("@200,@210", "@500,@510"))
    share(tmp_path / "benches.oppsync", shop.store, other_shop.store)
    assert shop.endings("B") == [("BOARD", "failed")]
    (conflict,) = find_conflicts(shop.store)
    received = next(row for row in compare(shop.store, conflict).rows if row[0] == "Received on")
    keep_one(shop.store, conflict, received.index(str(on(200))) - 1, OFFICE)
    assert (shop.ages("B")[2], find_conflicts(shop.store)) == (790, [])
    assert not shop.take(JOBS + SECOND, reconcile=True).has_news


def test_an_import_that_was_previewed_before_another_is_not_applied(shop):
    preview = shop.preview(RIGHT)
    shop.take(SLIPS)
    with pytest.raises(InputError, match="meanwhile"):
        apply_import(shop.store, preview)


@pytest.mark.parametrize("seed", range(2))
def test_any_run_of_exports_and_undoing_ends_right_once_the_right_export_is_in(shop, tmp_path, seed):
    chance = random.Random(seed)

    def export(slip_rate):
        rows = [FIRST]
        for job in range(12):
            day, part = 150 + 60 * job, ("FAN", "CAP", "BOARD")[job % 3]
            day += 20 * (chance.random() < slip_rate)
            part = "BOARD" if chance.random() < slip_rate else part
            rows += [f"J{job},{'ABC'[job % 2]},@{day},@{day + 9},{part},1\n"] * (chance.random() >= slip_rate)
            rows += [f"P{job},C,@{day},@{day + 9},FAN,1\n"] * (chance.random() < slip_rate)
        return JOBS + "".join(rows)

    shop.take(SOLD)
    made = []
    for _ in range(8):
        made.append(shop.take(export(0.2), reconcile=True))
        if chance.random() < 0.5:
            shop.undo(made.pop(chance.randrange(len(made))))
    shop.take(export(0), reconcile=True)
    with Store(tmp_path / "fresh") as fresh:
        Workshop(fresh).take(SOLD, export(0))
        assert shop.everything() == Workshop(fresh).everything()


@pytest.mark.parametrize(
    ("skip", "words"),
    [("rows", "failure: 2 of 2"), ("units", "2 of the 2 left out")],
)
def test_leaving_out_failures_is_said_to_bias_the_lifetimes(shop, skip, words):
    preview = shop.preview(STAYS + "A,@0,@9,FANN,\nB,@0,@9,BORD,\nC,@0,,,\nD,@0,,,\n")
    assert (words in preview.bias(skip), "too long" in preview.bias(skip)) == (True, True)


def test_leaving_out_typical_units_is_no_bias_and_leaving_out_survivors_is(shop):
    assert not shop.preview(STAYS + "A,@0,@9,FANN,\nB,@0,@9,FAN,\n").bias("units")
    assert "too short" in shop.preview(STAYS + "A,never,,,\nB,@0,@9,FAN,\n").bias("units")


def test_the_commands_refuse_reconcile_list_and_undo(attempt, imported, cli):
    log = dated(JOBS + "R1,A1,@100,@110,FAN,1\n")
    first = imported(log)
    code, _, message = attempt(corrected := log.replace("FAN", "RLY"))
    assert (code, "row 2 (serial A1)" in message, "--reconcile" in message) == (2, True, True)
    second = imported(corrected, "--reconcile")
    assert [(change["action"], change["row"]) for change in second["changes"]] == [("changes", 2)]
    listed = json.loads(cli("undo", "--list", "--json")[1])["imports"]
    assert [each["id"] for each in listed] == [second["import_id"], first["import_id"]]
    undone = json.loads(cli("undo", second["import_id"], "--json")[1])
    assert (undone["withdrawn"], undone["restored"]) == (1, 1)
    assert json.loads(cli("history", "A1", "--json")[1])["ages"]["RLY"] is None
    assert cli("undo", first["import_id"])[0] == 0
    assert (cli("history", "A1")[0], cli("undo", "nonsense")[0], cli("undo")[0]) == (2, 2, 2)


def test_a_failure_needs_no_installation_if_the_bench_knows_the_unit(shop):
    shop.take(EVENTS + "B,@0,installed,\n"), shop.bench(5, ("BOARD",))
    assert "never installed" in shop.refusal(EVENTS + "B,@0,installed,\nC,@300,failed,FAN\n")
    assert not shop.refusal(EVENTS + "B,@0,installed,\nA,@300,failed,FAN\n")


def test_the_other_rows_of_a_unit_are_stored_without_one_that_contradicts_what_is_on_file(shop):
    shop.take(SOLD, RIGHT)
    again = JOBS + "R1,A,@100,@110,BOARD,1\n" + SECOND + THIRD + "R4,A,@400,@410,FAN,1\n"
    counts = shop.take(again, skip="rows")
    assert (counts.jobs, counts.skipped_rows) == (1, 1)
    assert [repair.failed for repair, _ in shop.timeline().repairs] == [("FAN",), ("CAP", "CAP"), ("FAN",)]


def test_a_preview_keeps_no_table_alive_while_collection_is_off(shop, monkeypatch):
    tables, gather = [], JobRows.gather
    monkeypatch.setattr(
        JobRows, "gather", lambda rows: tables.append(weakref.ref(rows.table)) or gather(rows)
    )
    with tuned_for_many_rows():
        preview = shop.preview(RIGHT)
        assert (preview.counts().jobs, [table() for table in tables]) == (3, [None])
