import os
import time

import pytest

from oppmaint_core.errors import StorageError
from oppmaint_core.history.storage.settings import WATCHED_FOLDER, Settings
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_core.progress import no_progress
from oppmaint_core.workflows.setup.watched_folder import import_unattended, waiting_files
from tests.small_centre import BILL, JOB_HEADER, JOBS, SALES, written
from tests.workshop import DRIVE

ORDERS = "Order,Material,Serial Number,Created on,Actual finish\n41,DRIVE-1,D5,2022-06-13,2022-06-15\n"
MOVES = "Material,Movement Type,Posting Date,Quantity,Order\nBOARD,261,2022-06-14,1-,41\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "exports").mkdir()
    return tmp_path / "exports"


@pytest.fixture
def settings(data_folder, folder, store, author):
    save_revision(store, DRIVE, author)
    settings = Settings(data_folder)
    settings.set(WATCHED_FOLDER, str(folder))
    return settings


@pytest.fixture
def arrive(settings, folder, store):
    """Saves files as if two minutes ago, and imports whatever is then waiting."""

    def run(**texts):
        for path in written(folder, **texts):
            os.utime(path, (time.time() - 120,) * 2)
        return import_unattended(store, settings, waiting_files(settings), no_progress)

    return run


def board_age(store, serial):
    return unit_timeline(store, DRIVE, serial).ages()["BOARD"]


def test_each_version_of_a_file_is_imported_once(arrive, settings, store):
    assert "4 jobs" in arrive(jobs=JOBS, sales=SALES).summary
    assert (waiting_files(settings), board_age(store, "D3")) == ({}, 151)
    outcome = arrive(jobs=JOBS + "R5,D5,DRIVE-1,2022-06-13,2022-06-15,BOARD,1\n")
    assert ("1 job." in outcome.summary, outcome.figures[0].in_service, board_age(store, "D3")) == (
        True,
        6,
        155,
    )


def test_files_wait_until_the_last_is_written_and_lock_files_are_no_tables(settings, folder):
    old, _ = written(folder, jobs=JOBS, sales=SALES)
    os.utime(old, (time.time() - 120,) * 2)
    assert waiting_files(settings) == {}
    (folder / "sales.csv").rename(folder / "~$sales.xlsx")
    assert list(waiting_files(settings)) == [old]


def test_movements_are_held_back_until_their_orders_come(arrive, store):
    arrive(jobs=JOBS, sales=SALES)
    assert "need their orders" in arrive(moves=MOVES).attention[0]
    assert not arrive(orders=ORDERS).held_files
    assert board_age(store, "D5") == 0


def test_orders_are_held_back_until_their_movements_come(arrive, store):
    arrive(jobs=JOBS, sales=SALES)
    assert "no goods movements" in arrive(orders=ORDERS).attention[0]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("Colour,Taste\nred,sweet\n", "what kind of file"),
        (
            BILL.replace("Part No", "Level,Part No")
            .replace("FAN,", "0,PUMP-7,Pump,1,9,\n1,FAN,")
            .split("CAP")[0],
            "PUMP-7",
        ),
        (SALES.replace("DRIVE-1", "Drive Mk I"), "Drive Mk I"),
        (
            JOB_HEADER + "".join(f"R{n},D{n},DRIVE-1,2021-01-01,2021-01-11,,\n" for n in range(25)),
            "used any part",
        ),
        (
            JOB_HEADER + "".join(f"R{n},D{n},DRIVE-1,2021-02-01,2021-01-11,FAN,1\n" for n in range(9)),
            "cannot be used",
        ),
    ],
    ids=range(5),
)
def test_whatever_needs_an_answer_holds_the_files_back(arrive, settings, store, text, reason):
    outcome = arrive(export=text)
    assert reason in outcome.attention[0]
    assert (outcome.held_files, store.search_units()) == (list(waiting_files(settings)), [])


def test_a_single_faulty_row_is_left_out_and_named(arrive):
    outcome = arrive(jobs=JOBS + "R9,D6,DRIVE-1,2021-02-01,2021-01-11,FAN,1\n", sales=SALES)
    assert not outcome.held_files and "jobs.csv, row 6" in outcome.attention[0]


def test_a_folder_that_is_gone_is_reported(settings, folder):
    folder.rmdir()
    with pytest.raises(StorageError, match="cannot be reached"):
        waiting_files(settings)


def test_a_proposed_word_does_not_hold_the_files_back(arrive, folder):
    orders = ORDERS.replace("finish", "finish,Description").replace("15\n", "15,\n")
    outcome = arrive(orders=orders + "42,DRIVE-1,D6,2022-06-13,2022-06-15,Fan replaced\n", moves=MOVES)
    assert ("fan=FAN" in outcome.attention[0], len(outcome.files_to_confirm), outcome.held_files) == (
        True,
        2,
        (),
    )
