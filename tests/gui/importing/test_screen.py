import os
import time
from datetime import date

import pytest
from PySide6.QtWidgets import QFileDialog

from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.storage.pin import set_pin
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_core.workflows.setup import watched_folder
from oppmaint_gui.importing.watching import FolderWatch
from tests.drives import drive
from tests.small_centre import JOB_HEADER, JOBS, SALES, written
from tests.small_display import assert_fits

pytestmark = pytest.mark.usefixtures("no_learning")
FOREIGN_LOG = "Gerät;Tag;Was;Stück\nA1;01.01.2020;ein;\nA1;21.01.2020;removed;\nA1;21.01.2020;failed;Lüfter\n"
STAYS = "serial,installed,removed,failed,preventive\n"
GUESSED = drive(**{name: {"lifetime_source": "assumed"} for name in ("FAN", "CAP", "BOARD")})
CORRECTED = JOBS.replace("2021-06-11,BOARD", "2021-06-11,FAN").replace(
    "R3,D3,DRIVE-1,2022-01-01,2022-01-11,BOARD,1\n", "R5,D5,DRIVE-1,2022-02-01,2022-02-11,BOARD,1\n"
)


@pytest.fixture
def first_week(opened, go_on):
    screen = opened(GUESSED, jobs=JOBS, sales=SALES)
    go_on(screen), go_on(screen)
    return screen


def board_ages(store):
    return [unit_timeline(store, GUESSED, serial).ages()["BOARD"] for serial in ("D2", "D3", "D5")]


def test_a_corrected_export_shows_what_it_does_by_row_and_can_be_undone(
    first_week, opened, go_on, on_dialog, settle, store
):
    before = board_ages(store)
    assert before == [365, 151, 892]
    screen = opened(GUESSED, newer=CORRECTED)
    go_on(screen)
    assert screen.review.tabs.currentWidget() is screen.review.changes
    assert [row[:4] for row in screen.review.changes.table.texts()] == [
        ["Changes", "newer.csv", "3", "D2"],
        ["Drops", "jobs.csv", "4", "D3"],
        ["Adds", "newer.csv", "4", "D5"],
    ]
    assert_fits(screen)
    bar = screen.review.tabs.tabBar()
    assert bar.tabRect(1).width() >= bar.tabSizeHint(1).width()
    screen.steps.name.setText("Supervisor A")
    go_on(screen)
    assert board_ages(store) == [882, 892, 120]
    assert_fits(screen)
    screen.steps.discard_button.click()
    newest, earlier = screen.past.table.texts()
    assert (newest[2], "Supervisor A" in newest[3], "Supervisor A" in earlier[3]) == (
        "newer.csv",
        True,
        False,
    )
    assert_fits(screen)

    on_dialog(lambda undo: (assert_fits(undo), undo.name.setText("Supervisor B"), undo.accept()))
    screen.past.undo_button.click()
    settle()
    assert board_ages(store) == before
    assert screen.past.table.texts()[0][-1].startswith("Undone")
    assert not screen.past.undo_button.isEnabled()


def test_an_export_that_replaces_nothing_drops_nothing(first_week, opened, go_on, settle, store):
    screen = opened(GUESSED, newer=CORRECTED.replace("2021-06-11,FAN", "2021-06-11,BOARD"))
    go_on(screen)
    screen.review.reconcile.click()
    settle()
    assert [row[0] for row in screen.review.changes.table.texts()] == ["Adds"]
    go_on(screen)
    assert board_ages(store) == [365, 151, 120]


def test_the_pin_guards_dropping_history(first_week, opened, go_on, on_dialog, store, workspace):
    set_pin(workspace.settings, "2468")
    screen = opened(GUESSED, newer=CORRECTED)
    go_on(screen)
    on_dialog(lambda pin: pin.reject())
    go_on(screen)
    assert board_ages(store) == [365, 151, 892]


def test_a_disagreement_with_the_bench_is_listed(opened, go_on, store, author):
    save_revision(store, GUESSED, author)
    at_the_bench = Repair(date(2021, 1, 5), failed=("FAN#1",), job="R1")
    store.add([REPAIR.record(author, "DRIVE-1", "D1", at_the_bench)])
    screen = opened(GUESSED, jobs=JOBS, sales=SALES)
    go_on(screen)
    assert screen.review.tabs.currentWidget() is screen.review.disagreements
    assert [row[:3] for row in screen.review.disagreements.table.texts()] == [["jobs.csv", "2", "D1"]]


def test_another_name_for_the_model_is_proposed_once(opened, go_on, store):
    screen = opened(GUESSED, sales=SALES.replace("DRIVE-1", "Drive Mk I"))
    go_on(screen)
    assert [(row[0], row[-1]) for row in screen.names.table.texts()] == [("Drive Mk I", "DRIVE-1")]
    go_on(screen), go_on(screen)
    assert len(store.search_units()) == 6
    go_on(opened(jobs=JOBS.replace("DRIVE-1", "Drive Mk I")))
    assert screen.steps.page is screen.review


def test_a_file_that_cannot_be_read_is_named_and_the_others_are_kept(opened, go_on):
    screen = opened(GUESSED, empty="", other="Colour,Taste\nred,sweet\n", jobs=JOBS)
    assert "empty.csv" in screen.banner.text()
    assert go_on(screen) == "other.csv: Say what kind of file this is."
    screen.files.cards[0].remove_button.click()
    assert [card.file.kind for card in screen.files.cards] == ["jobs"]


def test_nonsense_stops_the_import_until_the_user_vouches_for_it(opened, go_on, store):
    rows = "".join(f"R{n},D{n},DRIVE-1,2021-01-01,2021-01-11,,\n" for n in range(25))
    screen = opened(GUESSED, jobs=JOB_HEADER + rows)
    assert "None of the 25 jobs of DRIVE-1 used any part" in go_on(screen)
    assert not screen.next_button.isEnabled()
    assert_fits(screen)
    screen.review.anyway.click()
    go_on(screen)
    assert len(store.search_units()) == 25


def test_where_repaired_units_go_is_asked_once(opened, go_on, store):
    screen = opened(GUESSED, jobs=JOBS, sales=SALES)
    options = screen.files.options
    options.way.setCurrentIndex(-1)
    assert "Say where a repaired unit goes" in go_on(screen)
    options.way.choose(True)
    options.transit.setText("10"), options.shelf.setText("100")
    assert_fits(screen)
    go_on(screen), go_on(screen)
    board = unit_timeline(store, GUESSED, "D2").lives["BOARD"][-1]
    assert (board.age, board.is_estimate) == (265, True)
    assert not opened(newer=CORRECTED).files.options.way.isVisible()


def test_columns_and_words_are_mapped_once_and_remembered(opened, go_on, settle, store, psu):
    screen = opened(psu, log=FOREIGN_LOG)
    (card,) = screen.files.cards
    card.kind.choose("events")
    settle()
    assert 'Choose the column for "Serial"' in go_on(screen)
    for box, role in zip(card.boxes.values(), ("serial", "date", "event", "component"), strict=True):
        box.choose(role)
    settle()
    assert_fits(screen)
    go_on(screen)
    for row, meaning in enumerate(("FAN", "installed")):
        screen.names.table.selectRow(row)
        screen.names.means.choose(meaning)
    assert_fits(screen)
    go_on(screen), go_on(screen)
    ages = unit_timeline(store, psu, "A1").ages()
    assert (ages["FAN"], ages["RLY"]) == (0, 20)

    again = opened(psu, log=FOREIGN_LOG.replace("A1", "B2"))
    go_on(again), go_on(again)
    assert unit_timeline(store, psu, "B2").ages() == ages


def test_bad_rows_block_the_import_until_the_user_leaves_them_out(opened, go_on, store, psu):
    bad = "".join(f"A{n},2020-02-01,2020-01-01,FAN,\n" for n in range(12))
    good = "".join(f"B{n},2020-01-01,2020-02-01,,\n" for n in range(12))
    screen = opened(psu, log=STAYS + bad + good)
    go_on(screen)
    assert screen.review.problems.table.texts()[0][:3] == ["log.csv", "2", "A0"]
    assert not screen.next_button.isEnabled()
    screen.review.skips.button(1).click()
    assert "lifetimes" in screen.banner.text()
    assert_fits(screen)
    go_on(screen)
    assert {unit.serial[0] for unit in store.search_units()} == {"B"}


def test_the_order_of_dates_is_asked_for_and_the_day_of_the_export_can_be_given(
    opened, go_on, on_dialog, store, psu
):
    def day_first(question):
        question.accept()
        assert question.banner.text() == "Choose one of the answers."
        question.choices.button(0).click()
        question.accept()

    screen = opened(psu, log=STAYS + "A1,01/02/2020,,,\n")
    on_dialog(day_first)
    assert "still in service" in go_on(screen)
    screen.files.options.as_of.setText("2020-02-11")
    go_on(screen), go_on(screen)
    assert unit_timeline(store, psu, "A1").running_days() == 10


def test_cancel_stores_nothing(opened, go_on, settle, store, psu):
    screen = opened(psu, log=STAYS + "A1,2020-01-01,2020-02-01,FAN,\n")
    go_on(screen)
    screen.next_button.click()
    screen.worker.cancel()
    settle()
    assert (screen.banner.text(), store.search_units()) == ("Cancelled. Nothing was imported.", [])


def test_a_column_that_was_left_out_is_not_asked_about_next_week(opened, go_on, on_dialog, psu):
    def leave_out(question):
        question.choices.buttons()[-1].click()
        question.accept()

    log = "serial,installed,removed,failed,Looked at\nA1,2020-01-01,2020-03-01,FAN,RLY\n"
    screen = opened(psu, first=log)
    on_dialog(leave_out)
    go_on(screen), go_on(screen)
    screen = opened(psu, second=log + "A2,2020-01-01,2020-04-01,FAN,AUX\n")
    (card,) = screen.files.cards
    assert (card.file.table.options.ignore_column, card.status.text()) == (
        ("Looked at",),
        "Other columns: Looked at",
    )
    go_on(screen)
    assert [row[3] for row in screen.review.changes.table.texts()][:1] == ["A2"]


def test_a_missing_optional_column_is_not_shown_as_an_error(opened, psu):
    (card,) = opened(psu, jobs="Job,Serial,Received,Part\nR1,A1,2020-01-01,FAN\n").files.cards
    assert ("Shipped on" in card.status.text(), card.status.property("role")) == (True, "muted")


def test_a_watched_folder_is_imported_and_files_that_it_holds_back_are_opened(
    opened, go_on, settle, store, tmp_path, monkeypatch
):
    def arrive(**texts):
        for path in written(folder, **texts):
            os.utime(path, (time.time() - 120,) * 2)

    (folder := tmp_path / "exports").mkdir()
    screen = opened(drive())
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
    arrive(jobs=JOBS, sales=SALES)
    screen.folder.choose_button.click()
    settle()
    assert ("4 jobs" in screen.outcome.summary.text(), len(store.search_units())) == (True, 6)
    arrive(more="Serial No,Model,First Ship Date\nD7,Drive Mk I,2020-01-01\n")
    FolderWatch.of(screen.workspace).look()
    settle()
    assert "were not imported" in screen.banner.text()
    go_on(screen), go_on(screen), go_on(screen)
    assert (len(store.search_units()), watched_folder.waiting_files(screen.workspace.settings)) == (7, {})
