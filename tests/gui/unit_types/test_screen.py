import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from oppmaint_core.history.storage.pin import set_pin
from oppmaint_core.history.types.catalogue import current_revision, revisions
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_core.model.type_file import load_unit_type
from oppmaint_gui.main_window import MainWindow
from oppmaint_gui.unit_types.editor import TypeEditor
from oppmaint_gui.unit_types.editor_diagram import HANDLE
from oppmaint_gui.unit_types.screen import UnitTypesScreen
from tests import keyboard
from tests.small_display import assert_fits
from tests.visits import add_unit

pytestmark = pytest.mark.usefixtures("rough_preparation")

LEFT = Qt.MouseButton.LeftButton
CELLS = (
    "Id\tName\tPrice\tHours\tComes out first\tMean life\tWear\n"
    "FAN\tFan <b>&\t28,5\t0,15\t\t5 y\tsteady\nCAP\tCapacitors\t64\t0,5\tFAN\t8 y\tsharp\n"
)


def discard_edits(window):
    for editor in window.findChildren(TypeEditor):
        editor.closed.emit()


@pytest.fixture
def window(qtbot, workspace, settle):
    shown = MainWindow(workspace)
    qtbot.addWidget(shown, before_close_func=discard_edits)
    shown.resize(1366, 700)
    shown.show()
    settle()
    return shown


@pytest.fixture
def screen(qtbot, request, workspace, psu, author, settle):
    """The screen stands alone, which is far quicker, unless the test asks for the whole window."""
    add_unit(workspace.store, psu, author, "A1")
    workspace.records_changed.emit()
    if "window" in request.fixturenames:
        opened = request.getfixturevalue("window").open_screen("unit_types")
    else:
        opened = UnitTypesScreen(workspace)
        qtbot.addWidget(opened)
        opened.resize(1200, 700)
        opened.show()
    settle()
    return opened


@pytest.fixture
def editor(screen, settle):
    screen.browser.edit_button.click()
    settle()
    return screen.page


@pytest.fixture
def save(on_dialog, settle):
    def saved(editor):
        on_dialog(lambda dialog: (assert_fits(dialog), dialog.name.setText("Supervisor A"), dialog.accept()))
        editor.save_button.click()
        settle()

    return saved


def drag(qtbot, diagram, start, end):
    qtbot.mousePress(diagram.viewport(), LEFT, pos=diagram.mapFromScene(start))
    qtbot.mouseMove(diagram.viewport(), diagram.mapFromScene(end))
    qtbot.mouseRelease(diagram.viewport(), LEFT, pos=diagram.mapFromScene(end))


def test_a_new_type_is_pasted_in_and_its_assumptions_show_on_the_bench(
    window, on_dialog, save, settle, store
):
    def name_it(dialog):
        dialog.accept()
        assert "Part number" in dialog.banner.text()
        assert_fits(dialog)
        dialog.part_number.setText("PS-900")
        dialog.accept()

    on_dialog(name_it)
    window.workspace.new_type_requested.emit()
    editor = window.open_screen("unit_types").page
    QApplication.clipboard().setText(CELLS)
    on_dialog(lambda dialog: (settle(), assert_fits(dialog), dialog.accept(), settle()))
    editor.canvas.paste()
    save(editor)
    fan, capacitors = current_revision(store, "PS-900").unit_type.components
    assert (fan.name, fan.cost, fan.lifetime.mean, capacitors.remove_first) == (
        "Fan <b>&",
        28.5,
        1825,
        ("FAN",),
    )

    bench = window.open_screen("bench")
    settle()
    bench.bench.edit(lambda visit: visit.with_age(["FAN", "CAP"], "4 y").changed(finding="no_fault"))
    settle()
    assert "is a guess" in bench.unit.notices.text().lower()


def test_links_are_drawn_undone_and_refused_if_they_make_a_circle(editor, qtbot):
    diagram = editor.canvas.diagram

    def link(first, then):
        drag(qtbot, diagram, diagram.boxes[first].pos() + HANDLE, diagram.boxes[then].pos())
        return editor.draft.unit_type.by_id()[then].remove_first

    assert link("FUSE", "FAN") == ("FUSE",)
    assert link("SENS", "FUSE") == ()
    assert "cannot come out before" in editor.banner.text()
    editor.undo_button.click()
    assert not editor.draft.unsaved
    editor.redo_button.click()
    assert ("FUSE", "FAN") in diagram.arrows


def test_a_redundancy_group_is_made_by_keyboard(editor, qtbot, on_dialog):
    diagram = editor.canvas.diagram
    diagram.setFocus()
    for name in ("OUTC", "BULK"):
        diagram.set_current(name)
        keyboard.type_text(" ")
    on_dialog(lambda dialog: (assert_fits(dialog), qtbot.keyClick(dialog.members, Qt.Key.Key_Return)))
    keyboard.type_text("g")
    (group,) = editor.draft.unit_type.redundancy
    assert (group.components, group.needed) == (("BULK", "OUTC"), 1)


def test_a_box_dragged_over_a_picture_is_there_on_the_bench(window, editor, qtbot, save, settle, tmp_path):
    picture = QImage(900, 400, QImage.Format.Format_RGB32)
    picture.fill(Qt.GlobalColor.darkGreen)
    picture.save(str(tmp_path / "board.png"))
    editor.load_picture(tmp_path / "board.png")
    settle()
    diagram = editor.canvas.diagram
    drag(qtbot, diagram, diagram.boxes["RLY"].pos(), QPoint(700, 330))
    save(editor)
    bench = window.open_screen("bench")
    settle()
    assert bench.bench.sheet.known_unit.picture
    assert bench.bench.sheet.unit_type.by_id()["RLY"].position == pytest.approx((700, 330), abs=4)


def test_history_follows_a_renamed_component_and_is_unknown_for_a_new_one(editor, on_dialog, save, store):
    def rename(dialog):
        dialog.id.setText("BLOWER")
        dialog.accept()

    def add(dialog):
        for field, text in ((dialog.name, "Filter"), (dialog.cost, "3,5"), (dialog.hours, "0.1")):
            field.setText(text)
        dialog.lifetime.fields["mean"].setText("2 y")
        dialog.lifetime.pattern.choose(2.5)
        dialog.accept()
        assert dialog.banner.text().startswith("History")
        dialog.tracking.choose(True)
        dialog.accept()

    editor.canvas.diagram.set_current("FAN")
    on_dialog(rename)
    editor.canvas.edit_component()
    on_dialog(add)
    editor.canvas.add_component()
    save(editor)
    newest, _ = revisions(store, "PSU-11")
    ages = unit_timeline(store, newest.unit_type, "A1").ages()
    assert (ages["BLOWER"], ages["RLY"], ages[newest.unit_type.ids[-1]]) == (0, 2000, None)


def test_unsaved_changes_keep_the_window_open(window, editor, on_dialog):
    editor.canvas.remove()
    on_dialog(lambda dialog: dialog.reject())
    assert not window.close()


def test_the_pin_guards_editing(screen, on_dialog, workspace):
    def give(pin):
        on_dialog(lambda dialog: (dialog.pin.setText(pin), dialog.accept()))
        screen.edit()
        return isinstance(screen.page, TypeEditor)

    set_pin(workspace.settings, "2468")
    assert (give("1111"), give("2468")) == (False, True)


def test_an_exported_file_is_the_type_and_a_bad_one_is_named(
    window, screen, choose_file, settle, psu, tmp_path
):
    path = choose_file(tmp_path / "psu.toml")
    screen.browser._export()
    settle()
    assert load_unit_type(path) == psu
    text = path.read_text("utf-8").replace("PSU-11", "PSU-12")
    bench = window.open_screen("bench")
    for rate, shown in (("15", "PSU-11"), ("0.15", "PSU-12")):
        path.write_text(text.replace("interest_rate = 0.15", f"interest_rate = {rate}"), "utf-8")
        bench.sources.open_type_file()
        settle()
        assert bench.bench.visit.part_number == shown
        assert ("write 0.15" in bench.banner.text()) == (rate == "15")


def test_the_list_of_types_has_room_for_a_long_name(screen, store, psu, author, settle):
    name = "Gradient amplifier power module, water cooled, second generation"
    add_unit(store, psu.model_copy(update={"part_number": "GA-2", "name": name}), author, "G1")
    screen.workspace.records_changed.emit()
    settle()
    types = screen.browser.types
    text, room = f"GA-2\n{name}", types.visualRect(types.model().index(0, 0))
    assert types.texts()[0] == [text]
    assert types.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, text).height() <= room.height()
