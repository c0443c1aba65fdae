from datetime import date

import pytest

from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.storage.pin import set_pin
from oppmaint_core.history.types.catalogue import current_revision, save_revision
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_gui.fitting.page import FittingPage
from oppmaint_gui.importing.dialog import ImportDialog
from tests.drives import drive
from tests.small_centre import BILL, JOBS, SALES, drop, written
from tests.small_display import assert_fits

FOREIGN_LOG = "Gerät;Tag;Was;Stück\nA1;01.01.2020;ein;\nA1;21.01.2020;removed;\nA1;21.01.2020;failed;Lüfter\n"
STAYS = "serial,installed,removed,failed,preventive\n"
GUESSED = drive(**{name: {"lifetime_source": "assumed"} for name in ("FAN", "CAP", "BOARD")})
CORRECTED = JOBS.replace("2021-06-11,BOARD", "2021-06-11,FAN").replace(
    "R3,D3,DRIVE-1,2022-01-01,2022-01-11,BOARD,1\n", "R5,D5,DRIVE-1,2022-02-01,2022-02-11,BOARD,1\n"
)


@pytest.fixture
def opened(qtbot, workspace, settle, psu, author, tmp_path):
    def open_with(unit_type=psu, **texts):
        save_revision(workspace.store, unit_type, author)
        dialog = ImportDialog(None, workspace)
        qtbot.addWidget(dialog)
        dialog.show()
        settle()
        if texts:
            drop(dialog.files, written(tmp_path, **texts))
            settle()
        return dialog

    return open_with


@pytest.fixture
def go_on(settle):
    def press_next(dialog):
        assert dialog.next_button.isEnabled()
        dialog.next_button.click()
        settle()
        return dialog.banner.text()

    return press_next


@pytest.fixture
def first_week(opened, go_on):
    dialog = opened(GUESSED, jobs=JOBS, sales=SALES)
    go_on(dialog), go_on(dialog)
    return dialog


def board_ages(store):
    return [unit_timeline(store, GUESSED, serial).ages()["BOARD"] for serial in ("D2", "D3", "D5")]


def test_a_corrected_export_shows_what_it_does_by_row_and_can_be_undone(
    first_week, opened, go_on, on_dialog, settle, store
):
    before = board_ages(store)
    assert before == [365, 151, 892]
    dialog = opened(GUESSED, newer=CORRECTED)
    go_on(dialog)
    assert dialog.review.tabs.currentWidget() is dialog.review.changes
    assert [row[:4] for row in dialog.review.changes.table.texts()] == [
        ["Changes", "newer.csv", "3", "D2"],
        ["Drops", "jobs.csv", "4", "D3"],
        ["Adds", "newer.csv", "4", "D5"],
    ]
    assert_fits(dialog)
    dialog.name.setText("Supervisor A")
    go_on(dialog)
    assert board_ages(store) == [882, 892, 120]
    newest, earlier = dialog.past.table.texts()
    assert (newest[2], "Supervisor A" in newest[3], "Supervisor A" in earlier[3]) == (
        "newer.csv",
        True,
        False,
    )
    assert_fits(dialog)

    on_dialog(lambda undo: (assert_fits(undo), undo.name.setText("Supervisor B"), undo.accept()))
    dialog.past.undo_button.click()
    settle()
    assert board_ages(store) == before
    assert dialog.past.table.texts()[0][-1].startswith("Undone")
    assert not dialog.past.undo_button.isEnabled()


def test_an_export_that_replaces_nothing_drops_nothing(first_week, opened, go_on, settle, store):
    dialog = opened(GUESSED, newer=CORRECTED.replace("2021-06-11,FAN", "2021-06-11,BOARD"))
    go_on(dialog)
    dialog.review.reconcile.click()
    settle()
    assert [row[0] for row in dialog.review.changes.table.texts()] == ["Adds"]
    go_on(dialog)
    assert board_ages(store) == [365, 151, 120]


def test_the_pin_guards_dropping_history(first_week, opened, go_on, on_dialog, store, workspace):
    set_pin(workspace.settings, "2468")
    dialog = opened(GUESSED, newer=CORRECTED)
    go_on(dialog)
    on_dialog(lambda pin: pin.reject())
    go_on(dialog)
    assert board_ages(store) == [365, 151, 892]


def test_a_disagreement_with_the_bench_is_listed(opened, go_on, store, author):
    save_revision(store, GUESSED, author)
    at_the_bench = Repair(date(2021, 1, 5), failed=("FAN#1",), job="R1")
    store.add([REPAIR.record(author, "DRIVE-1", "D1", at_the_bench)])
    dialog = opened(GUESSED, jobs=JOBS, sales=SALES)
    go_on(dialog)
    assert dialog.review.tabs.currentWidget() is dialog.review.disagreements
    assert [row[:3] for row in dialog.review.disagreements.table.texts()] == [["jobs.csv", "2", "D1"]]


def test_the_supervisor_hears_that_the_lifetimes_would_change(first_week, on_dialog, settle, store):
    def look(dialog):
        settle()
        assert dialog.findChild(FittingPage).isVisible()

    assert "Board" in first_week.news.text()
    on_dialog(look)
    first_week.news.review_button.click()
    assert current_revision(store, "DRIVE-1").unit_type == GUESSED


def test_another_name_for_the_model_is_asked_about(opened, go_on, on_dialog, store):
    dialog = opened(GUESSED, sales=SALES.replace("DRIVE-1", "Drive Mk I"))
    on_dialog(lambda models: (assert_fits(models), models.table.toggled.emit(0, 0), models.accept()))
    go_on(dialog), go_on(dialog)
    assert len(store.search_units()) == 6


def test_a_file_that_is_no_history_is_named_and_the_others_are_kept(opened, go_on):
    dialog = opened(GUESSED, empty="", bill=BILL, jobs=JOBS)
    assert "empty.csv" in dialog.banner.text()
    assert go_on(dialog) == "bill.csv: Say what kind of file this is."
    dialog.files.cards[0].remove_button.click()
    assert [card.file.kind for card in dialog.files.cards] == ["jobs"]


def test_columns_and_words_are_mapped_once_and_remembered(opened, go_on, settle, store, psu):
    dialog = opened(log=FOREIGN_LOG)
    (card,) = dialog.files.cards
    card.kind.choose("events")
    settle()
    assert 'Choose the column for "Serial"' in go_on(dialog)
    for box, role in zip(card.boxes.values(), ("serial", "date", "event", "component"), strict=True):
        box.choose(role)
    settle()
    assert_fits(dialog)
    assert "Explain" in go_on(dialog)
    assert not dialog.next_button.isEnabled()
    for row, meaning in enumerate(("FAN", "installed")):
        dialog.review.words.table.selectRow(row)
        dialog.review.words.means.choose(meaning)
        settle()
    go_on(dialog)
    ages = unit_timeline(store, psu, "A1").ages()
    assert (ages["FAN"], ages["RLY"]) == (0, 20)

    again = opened(log=FOREIGN_LOG.replace("A1", "B2"))
    go_on(again), go_on(again)
    assert unit_timeline(store, psu, "B2").ages() == ages


def test_bad_rows_block_the_import_until_the_user_leaves_them_out(opened, go_on, store):
    bad = "".join(f"A{n},2020-02-01,2020-01-01,FAN,\n" for n in range(12))
    good = "".join(f"B{n},2020-01-01,2020-02-01,,\n" for n in range(12))
    dialog = opened(log=STAYS + bad + good)
    go_on(dialog)
    assert dialog.review.problems.table.texts()[0][:3] == ["log.csv", "2", "A0"]
    assert not dialog.next_button.isEnabled()
    dialog.review.skips.button(1).click()
    assert "lifetimes" in dialog.banner.text()
    assert_fits(dialog)
    go_on(dialog)
    assert {unit.serial[0] for unit in store.search_units()} == {"B"}


def test_the_order_of_dates_is_asked_for_and_the_day_of_the_export_can_be_given(
    opened, go_on, on_dialog, store, psu
):
    def day_first(question):
        question.accept()
        assert question.banner.text() == "Choose one of the answers."
        question.choices.button(0).click()
        question.accept()

    dialog = opened(log=STAYS + "A1,01/02/2020,,,\n")
    on_dialog(day_first)
    assert "still in service" in go_on(dialog)
    dialog.files.as_of.setText("2020-02-11")
    go_on(dialog), go_on(dialog)
    assert unit_timeline(store, psu, "A1").running_days() == 10


def test_cancel_stores_nothing(opened, go_on, settle, store):
    dialog = opened(log=STAYS + "A1,2020-01-01,2020-02-01,FAN,\n")
    go_on(dialog)
    dialog.next_button.click()
    dialog.worker.cancel()
    settle()
    assert (dialog.banner.text(), store.search_units()) == ("Cancelled. Nothing was imported.", [])


def test_a_column_that_was_left_out_is_not_asked_about_next_week(opened, go_on, on_dialog):
    def leave_out(question):
        question.choices.buttons()[-1].click()
        question.accept()

    log = "serial,installed,removed,failed,Looked at\nA1,2020-01-01,2020-03-01,FAN,RLY\n"
    dialog = opened(first=log)
    on_dialog(leave_out)
    go_on(dialog), go_on(dialog)
    dialog = opened(second=log + "A2,2020-01-01,2020-04-01,FAN,AUX\n")
    (card,) = dialog.files.cards
    assert (card.file.table.options.ignore_column, card.status.text()) == (
        ("Looked at",),
        "Not used: Looked at",
    )
    go_on(dialog)
    assert [row[3] for row in dialog.review.changes.table.texts()][:1] == ["A2"]


def test_a_missing_optional_column_is_not_shown_as_an_error(opened):
    (card,) = opened(jobs="Job,Serial,Received,Part\nR1,A1,2020-01-01,FAN\n").files.cards
    assert ("Shipped on" in card.status.text(), card.status.property("role")) == (True, "muted")
