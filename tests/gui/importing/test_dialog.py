import pytest

from oppmaint_core.history.catalogue import save_revision
from oppmaint_core.history.timeline import unit_timeline
from oppmaint_gui.importing.dialog import ImportDialog

FOREIGN_LOG = "Gerät;Tag;Was;Teil\nA1;01.01.2020;ein;\nA1;21.01.2020;removed;\nA1;21.01.2020;failed;Lüfter\n"
STAYS = "serial,installed,removed,failed,preventive\n"


@pytest.fixture
def opened(qtbot, workspace, settle, psu, author, tmp_path):
    save_revision(workspace.store, psu, author)

    def open_with(text):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        dialog = ImportDialog(None, workspace)
        qtbot.addWidget(dialog)
        dialog.show()
        dialog.add_file(tmp_path / "log.csv")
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


def test_columns_and_words_are_mapped_once_and_remembered(opened, go_on, settle, store, psu):
    dialog = opened(FOREIGN_LOG)
    (tab,) = dialog.mapping.file_tabs()
    assert tab.preview.texts()[2] == ["4", "A1", "21.01.2020", "failed", "Lüfter"]
    assert 'Choose the column for "Serial"' in go_on(dialog)
    for role, header in {"serial": "Gerät", "date": "Tag", "event": "Was", "component": "Teil"}.items():
        tab.boxes[role].choose(header)
    assert "Explain" in go_on(dialog)
    assert not dialog.next_button.isEnabled()
    for row, meaning in enumerate(("FAN", "installed")):
        dialog.check.words.table.selectRow(row)
        dialog.check.words.means.choose(meaning)
        settle()
    go_on(dialog)
    ages = unit_timeline(store, psu, "A1").ages()
    assert (ages["FAN"], ages["RLY"]) == (0, 20)

    again = opened(FOREIGN_LOG.replace("A1", "B2"))
    assert "last imported" in again.banner.text()
    assert go_on(again).startswith("This adds 1 stay and 1 repair")


def test_bad_rows_block_the_import_until_the_user_leaves_them_out(opened, go_on, store):
    dialog = opened(STAYS + "A1,2020-02-01,2020-01-01,,\nB2,2020-01-01,2020-02-01,FAN,\n")
    go_on(dialog)
    assert [row[:2] for row in dialog.check.problems.texts()] == [["2", "A1"]]
    assert not dialog.next_button.isEnabled()
    dialog.check.skips.button(1).click()
    go_on(dialog)
    assert [unit.serial for unit in store.search_units()] == ["B2"]


def test_the_order_of_dates_and_the_day_of_the_export_are_asked_for(opened, go_on, on_dialog, store, psu):
    def day_first(question):
        question.accept()
        assert question.banner.text() == "Choose one of the answers."
        question.choices.button(0).click()
        question.accept()

    dialog = opened(STAYS + "A1,01/02/2020,,,\n")
    on_dialog(day_first)
    assert "still in service" in go_on(dialog)
    dialog.mapping.as_of.setText("2020-02-11")
    go_on(dialog), go_on(dialog)
    assert unit_timeline(store, psu, "A1").running_days() == 10


def test_cancel_stores_nothing(opened, go_on, settle, store):
    dialog = opened(STAYS + "A1,2020-01-01,2020-02-01,FAN,\n")
    go_on(dialog)
    dialog.next_button.click()
    dialog.worker.cancel()
    settle()
    assert (dialog.banner.text(), store.search_units()) == ("Cancelled. Nothing was imported.", [])
