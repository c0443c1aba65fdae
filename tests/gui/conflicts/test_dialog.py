import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from oppmaint_core.history.storage.pin import set_pin
from oppmaint_core.history.sync.settling import keep_one
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.history.units.conflicts import find_conflicts
from oppmaint_gui.conflicts.dialog import ConflictsDialog, settle_conflicts
from tests.benches import FIRST, IMPORTER, PSU, SECOND, THIRD, ages, stays, visit
from tests.small_display import assert_fits


@pytest.fixture
def parent(qtbot, store):
    save_revision(store, PSU, IMPORTER)
    store.add(stays(2))
    for serial in ("U000000", "U000001"):
        visit(store, serial, 500, 300, FIRST)
        visit(store, serial, 800, 200, SECOND, station="Bench <b>2")
    qtbot.addWidget(widget := QWidget())
    return widget


@pytest.fixture
def dialog(parent, workspace, settle):
    opened = ConflictsDialog(parent, workspace)
    opened.name.setText("Supervisor A")
    opened.show()
    settle()
    return opened


def test_conflicts_are_settled_one_after_another(dialog, store, qtbot, settle, workspace):
    assert ["Bench", "Bench 1", "Bench <b>2"] in dialog.sides.table.texts()
    assert not dialog.settle_button.isEnabled()
    qtbot.keyClick(dialog.sides.choice, Qt.Key.Key_Down)
    dialog.sides.strike.click()
    with qtbot.waitSignal(workspace.records_changed):
        dialog.settle_button.click()
    settle()
    assert ages(store, "U000000")[SECOND] == 400
    assert dialog.list.texts() == [["PSU-11 U000001", "Time recorded twice"]]
    assert not dialog.settle_button.isEnabled()
    qtbot.keyClick(dialog.sides.choice, Qt.Key.Key_End)
    dialog.settle_button.click()
    settle()
    assert ages(store, "U000001")[THIRD] == 600
    assert not dialog.list.isVisible()


def test_it_fits_a_small_display_and_asks_for_a_name(dialog, store):
    dialog.sides.choice.choose(0)
    dialog.name.clear()
    dialog.settle_button.click()
    assert ("Give your name" in dialog.banner.text(), len(find_conflicts(store))) == (True, 2)
    assert_fits(dialog)


def test_nothing_is_settled_without_the_pin(dialog, store, workspace, on_dialog, settle):
    set_pin(workspace.settings, "1234")
    dialog.sides.choice.choose(0)
    on_dialog(lambda pin_dialog: pin_dialog.accept())
    dialog.settle_button.click()
    settle()
    assert len(find_conflicts(store)) == 2


def test_one_settled_elsewhere_meanwhile_is_not_settled_again(dialog, store, settle):
    keep_one(store, find_conflicts(store)[0], 1, IMPORTER)
    dialog.sides.choice.choose(0)
    dialog.settle_button.click()
    settle()
    assert "meanwhile" in dialog.banner.text()
    assert (ages(store, "U000000")[THIRD], len(dialog.list.texts())) == (300, 1)


def test_it_can_be_opened_for_one_unit(parent, workspace, on_dialog, settle):
    listed = []
    on_dialog(lambda opened: (settle(), listed.extend(opened.list.texts())))
    settle_conflicts(parent, workspace, "PSU-11", "u000001")
    assert [unit for unit, _ in listed] == ["PSU-11 U000001"]
