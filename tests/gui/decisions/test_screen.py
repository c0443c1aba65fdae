from datetime import date

import pytest
from PySide6.QtCore import Qt

from oppmaint_core.formats.work_order_code import work_order_code
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.records.details import RepairDetails
from oppmaint_core.history.storage.pin import set_pin
from oppmaint_core.workflows.bench.visit import Visit
from oppmaint_gui.decisions import screen as screen_module
from oppmaint_gui.decisions.decision_list import DecisionColumn, DecisionList
from oppmaint_gui.decisions.screen import DecisionsScreen
from oppmaint_gui.printing.output import save_pages
from tests.keyboard import scan, type_text
from tests.paperwork import list_decisions, pdf_pages, record, snapshot_of
from tests.visits import add_unit, repair_only, worksheet
from tests.visits import record as record_visit


@pytest.fixture
def screen(qtbot, workspace, settle):
    widget = DecisionsScreen(workspace)
    qtbot.addWidget(widget)
    widget.show()
    settle()
    return widget


@pytest.fixture
def recorded(screen, store, workspace, psu, settle):
    """Listed as C3, B2, A1."""
    decisions = [
        record(store, snapshot_of(psu, "A1"), date(2025, 1, 1)),
        record(store, snapshot_of(psu, "B2", replace=(), reason="<b>Rush"), date(2025, 2, 1), "Zoë"),
        record(store, snapshot_of(psu, "C3"), date(2025, 3, 1)),
    ]
    workspace.records_changed.emit()
    settle()
    return decisions


@pytest.fixture
def previewed(on_dialog, settle, tmp_path):
    """The text of the pages that pressing a button shows."""

    def press(button):
        def save(dialog):
            settle()
            save_pages(tmp_path / "shown.pdf", dialog.view.pages)

        on_dialog(save)
        button.click() if hasattr(button, "click") else button.trigger()
        return pdf_pages(tmp_path / "shown.pdf")

    return press


def column(screen, header):
    model = screen.table.text_model
    return [model.cell(row, model.headers.index(header)).text for row in range(model.rowCount())]


def test_without_decisions_nothing_can_be_done(screen):
    assert not screen.table.isVisible()
    assert not any(b.isEnabled() for b in (screen.print_button, screen.export_button, screen.summary_button))


def test_filters_narrow_the_list_and_the_selection_follows_its_decision(qtbot, screen, recorded, settle):
    assert column(screen, "Serial") == ["C3", "B2", "A1"]
    screen.table.selectRow(1)
    assert "differs from the advice: <b>Rush" in screen.details.toPlainText()
    screen.filters.only.choose("overridden")
    settle()
    assert (column(screen, "Result"), screen.count.text()) == (["Done, below target"], "1 of 3 decisions")
    screen.filters.clear()
    settle()
    assert [each.record.serial for each in screen.table.selected()] == ["B2"]
    qtbot.keyClicks(screen.filters.search, "250101-")
    qtbot.waitUntil(lambda: column(screen, "Serial") == ["A1"])


def test_a_scanned_work_order_lists_the_decisions_of_its_unit(qtbot, screen, recorded, store, psu):
    record(store, snapshot_of(psu, "ZX9"))
    screen.reload()
    screen.take_scan(work_order_code("PSU-11", "ZX9"))
    qtbot.waitUntil(lambda: column(screen, "Serial") == ["ZX9"])


def test_a_bad_date_lists_nothing_until_it_is_mended(qtbot, screen, recorded, settle):
    screen.filters.period.choose("other")
    field = screen.filters.first_day
    qtbot.keyClicks(field, "2025-02-3\r")
    qtbot.keyClicks(field, "1\r")
    settle()
    assert screen.filter_banner.text().startswith("From: ")
    assert not screen.summary_button.isEnabled()
    field.clear()
    qtbot.keyClicks(field, "2025-02-01\r")
    settle()
    assert (screen.filter_banner.text(), column(screen, "Serial")) == ("", ["C3", "B2"])


def test_reviewing_needs_the_pin_and_a_name(qtbot, screen, recorded, workspace, on_dialog, settle):
    def give_name(dialog):
        for name, refusal in (("", "your name"), ("zoë", "Someone else"), ("Supervisor A", "")):
            assert dialog.isVisible()
            dialog.name.setText(name)
            dialog.accept()
            settle()
            assert refusal in dialog.banner.text()

    def give_pin(dialog):
        type_text("1234\r")
        on_dialog(give_name)

    set_pin(workspace.settings, "1234")
    qtbot.keyClick(screen.table, Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    on_dialog(lambda dialog: type_text("0000\r"))
    screen.review_button.click()
    settle()
    assert workspace.store.of_kind("review") == []
    on_dialog(give_pin)
    screen.review_button.click()
    settle()
    assert column(screen, "Status") == ["Approved", "Approved", "Not reviewed"]


def test_a_repair_is_sent_back_with_a_note(screen, recorded, on_dialog, settle):
    def send_back(dialog):
        assert dialog.name.text() == ""
        dialog.name.setText("Supervisor A")
        dialog.note.setText("Check the fan")
        dialog.send_back_button.click()
        settle()

    on_dialog(send_back)
    screen.review_button.click()
    settle()
    assert (column(screen, "Status")[0], screen.correct_action.text()[:9]) == ("Sent back", "&Continue")
    assert "Sent back by Supervisor A" in screen.details.toPlainText()


def test_changed_ages_are_flagged_in_the_list_and_the_reprint(
    screen, workspace, psu, author, previewed, settle
):
    store = workspace.store
    add_unit(store, psu, author, "A1")
    first = repair_only(store, author, "A1", "BULK", date(2022, 1, 1), days=400)
    visit = Visit(part_number="PSU-11", serial="A1", failed={"RLY"})
    record_visit(store, worksheet(store, visit, days=600), author)
    workspace.records_changed.emit()
    settle()
    assert column(screen, "Result")[0] == "Repaired"
    withdraw(store, first.record, author, "Wrong unit")
    (page,) = previewed(screen.print_button)  # before the list has heard of it
    assert ("AGES CHANGED" in page, "not confirmed" in page) == (True, True)
    workspace.records_changed.emit()
    settle()
    assert column(screen, "Result")[0] == "Ages changed"


def test_moving_asks_for_another_serial_and_queries_an_unknown_one(
    qtbot, screen, recorded, on_dialog, settle
):
    def give_serials(dialog):
        for serial, words in (("c3", "recorded under now"), ("B7", "On file: B2")):
            dialog.serial.setText(serial)
            dialog.accept()
            settle()
            assert (dialog.isVisible(), words in dialog.banner.text()) == (True, True)
        scan("010950600013435221A1\x1d10L7\r")
        settle()
        dialog.accept()
        settle()

    on_dialog(give_serials)
    with qtbot.waitSignal(screen.workspace.move_requested) as asked:
        screen.move_action.trigger()
    assert (asked.args[0].record, asked.args[1]) == (recorded[2].record, "A1")


def test_correct_and_open_unit(qtbot, screen, recorded, workspace, author, settle):
    with qtbot.waitSignal(workspace.correction_requested) as asked:
        screen.correct_action.trigger()
    assert asked.args[0].record == recorded[2].record
    withdraw(workspace.store, recorded[2].record, author, "Wrong unit")
    workspace.records_changed.emit()
    settle()
    assert column(screen, "Status")[0] == "Withdrawn"
    assert not screen.correct_action.isEnabled()
    with qtbot.waitSignal(workspace.unit_requested) as asked:
        screen.unit_action.trigger()
    assert asked.args == ["PSU-11", "C3"]


def test_several_print_together_up_to_a_limit(screen, recorded, previewed, monkeypatch):
    screen.table.selectAll()
    pages = previewed(screen.print_button)
    assert all(each.number in page for each, page in zip(recorded[::-1], pages, strict=True))
    assert ["Parts to pick" in page for page in previewed(screen.work_order_action)] == [True] * 3
    assert ["Service report" in page for page in previewed(screen.customer_button)] == [True] * 3
    monkeypatch.setattr(screen_module, "MOST_PRINTED", 2)
    screen.print_button.click()
    assert "at most 2" in screen.banner.text()


def test_summary_and_export_cover_what_is_listed(screen, recorded, previewed, settle, choose_file, tmp_path):
    screen.filters.technician.choose("Technician A")
    settle()
    (page,) = previewed(screen.summary_button)
    assert "match: Technician A." in page
    assert "2 of 2" in page
    for target, words in (
        (tmp_path / "no" / "d.csv", "could not be written"),
        (tmp_path / "d.csv", "Exported 2"),
    ):
        choose_file(target)
        screen.export_button.click()
        settle()
        assert words in screen.banner.text()
    assert len(target.read_text("utf-8").splitlines()) == 3


def test_rework_is_named_and_the_date_gives_way_to_the_work(qtbot, store, psu):
    record(store, snapshot_of(psu))
    record(store, snapshot_of(psu, details=RepairDetails(final_test=True)))
    qtbot.addWidget(table := DecisionList())
    table.show_decisions(list_decisions(store))
    assert [row[DecisionColumn.RESULT] for row in table.texts()] == ["Reworked", "Repaired"]
    table.resize(2000, 200)
    table.show()
    table.resize(2000 - table.columnWidth(DecisionColumn.WORK) + 150, 200)
    assert (table.isColumnHidden(DecisionColumn.DATE), table.columnWidth(DecisionColumn.WORK) > 170) == (
        True,
        True,
    )
