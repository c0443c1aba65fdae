from datetime import date, timedelta
from functools import partial

import pytest
from PySide6.QtGui import QFontMetricsF, QImage, QPainter

from oppmaint_core import i18n
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_gui.diagram.lettering import fitted
from oppmaint_gui.diagram.painting import BoxLook
from oppmaint_gui.diagram.part_box import paint_part
from oppmaint_gui.theme import LIGHT
from oppmaint_gui.widgets.scrolling import SMALL_DISPLAY
from oppmaint_gui.widgets.table import ROW_HEIGHT
from tests.drives import drive
from tests.small_display import assert_fits, misfits
from tests.visits import add_unit


def ago(days):
    return date.today() - timedelta(days)


@pytest.fixture
def driven(start, store, author):
    """A drive of 3,000 days, one of whose fans was replaced 1,000 days ago. No record says which."""
    facts = Stay(ago(3010), ago(1010)), Repair(ago(1010), ("FAN",)), Stay(ago(1005), ago(5))
    add_unit(store, drive(), author, "D-0001", facts)
    technician = start()
    technician.scan("D-0001\r")
    return technician


def test_pieces_share_a_box_where_a_click_marks_one_or_asks_which(driven):
    assert list(driven.diagram.boxes) == ["FAN", "CAP", "BOARD"]
    driven.click_box("CAP#3")
    assert driven.decision.state.failed == {"CAP#3"}
    assert driven.diagram.boxes["CAP"].look.pieces[2].action == "failed"
    driven.click_box("CAP#3")
    assert (driven.state.failed, driven.headline) == (set(), "What failed?")

    assert driven.diagram.boxes["FAN"].look.detail == "2.7–8.2\xa0y"
    driven.click_box("FAN")
    driven.pick("Fan #2\t8.2")
    assert (driven.state.failed, driven.state.exchangeable) == ({"FAN#2"}, (("FAN#1", "FAN#2"),))


def test_a_double_click_marks_a_part_once(driven):
    for piece in ("BOARD", "CAP#3"):
        driven.double_click(driven.diagram.viewport(), driven._place_of(piece))
    assert driven.state.failed == {"BOARD", "CAP#3"}


def test_pieces_are_swapped_in_their_menu_and_each_has_a_row_in_the_list_of_ages(driven):
    driven.choose("FAN#1", "Swap its age with #2")
    ages = driven.bench.sheet.ages
    assert [(ages[p].days, ages[p].position_assumed) for p in ("FAN#1", "FAN#2")] == [
        (3000, False),
        (1000, False),
    ]
    driven.enter_age("CAP#2", "1 y\r")
    assert [driven.state.ages[f"CAP#{n}"] for n in (1, 2, 3)] == [3000, 365, 3000]


def test_checked_positions_leave_no_doubt_and_the_older_piece_has_the_higher_risk(driven):
    driven.choose("FAN#1", "I checked the date codes")
    young, old = (piece.risk for piece in driven.diagram.boxes["FAN"].look.pieces)
    assert old == driven.bench.planner.decision.failing_soon["FAN#2"]
    assert 0 < young < old
    driven.click_box("FAN#1")
    assert (driven.decision.state.exchangeable, driven.bench.sheet.notes(driven.decision)) == ((), [])


def test_no_chance_shows_while_the_time_in_service_is_still_to_come(technician):
    technician.scan("000417\r")
    assert {box.look.pieces[0].risk for box in technician.diagram.boxes.values()} == {None}


def test_only_the_box_that_changed_is_drawn_again(technician, qtbot, monkeypatch):
    technician.window.setUpdatesEnabled(True)
    technician.click_box("FAN")
    qtbot.wait(60)
    drawn = []
    for box in technician.diagram.boxes.values():
        spy = box._style._replace(paint=lambda painter, look, theme, far: drawn.append(look.title))
        monkeypatch.setattr(box, "_style", spy)
    technician.mark("RLY", "failed")
    qtbot.waitUntil(lambda: bool(drawn))
    qtbot.wait(60)
    assert set(drawn) == {"Inrush relay"}


@pytest.mark.parametrize(
    "name", ["Output capacitors", "DC bus capacitor 470 uF", "Gradient amplifier cooling fan, left"]
)
def test_a_name_is_wrapped_rather_than_cut(qapp, name):
    assert " ".join(fitted(name, 142, 30, range(11, 14), qapp.font().family(), True).lines) == name


@pytest.mark.parametrize(
    ("status", "age"), [("Replace 3", "248\xa0d–7.6\xa0y"), ("Replace all", "~3.8–6.1\xa0y")]
)
def test_a_count_and_an_age_are_whole_and_never_read_as_one_number(qapp, status, age):
    written = {}

    class Noting(QPainter):
        def drawText(self, place, _, text):
            written[text] = place, QFontMetricsF(self.font()).horizontalAdvance(text)

    image = QImage(200, 100, QImage.Format.Format_RGB32)
    with Noting(image) as painter:
        paint_part(painter, BoxLook("Motor", "replace", status, age), LIGHT)
    (left, status_width), (right, age_width) = written[status], written[age]
    assert (right.right() - age_width) - (left.left() + status_width) >= 8


@pytest.fixture
def large(start, store, psu, author):
    """160 young components, but for a worn P150."""
    parts = [psu.components[0].model_copy(update={"id": f"P{n}", "name": ""}) for n in range(160)]
    policy = psu.policy.model_copy(update={"min_reliability": 0})
    save_revision(store, psu.model_copy(update={"components": tuple(parts), "policy": policy}), author)
    technician = start()
    technician.bench.edit(lambda v: v.with_age([part.id for part in parts], "40 d").with_age(["P150"], "9 y"))
    technician.settle()
    return technician


def test_a_large_unit_opens_on_what_matters_and_finds_the_rest(large):
    assert (len(large.diagram.boxes) < 40, "P150" in large.diagram.boxes) == (True, True)
    assert ("P157" in large.diagram.boxes, large.diagram.zoom_level() >= 0.8) == (False, True)
    large.screen.unit.find_field.setFocus()
    large.type("p157\r")
    place = large.diagram.boxes["P157"].pos()
    large.type(" ")
    assert (large.state.failed, large.diagram.boxes["P157"].pos()) == ({"P157"}, place)
    assert_fits(large.screen)
    large.click(large.screen.unit.whole_button)
    assert len(large.diagram.boxes) == 160


def test_the_bench_fits_a_small_display_at_its_fullest(planned):
    planned.bench.edit(lambda visit: visit.changed(job="RMA-2026-0001234", day=date.today(), notes="Dented"))
    planned.scan("SN-00417\r")
    planned.type("5\r")
    assert_fits(planned.screen)
    planned.scan("000417\r")
    planned.mark("BULK", "out_of_stock")
    planned.show_list()
    assert_fits(planned.screen)
    planned.scan("000418\r")
    assert_fits(planned.screen)


def test_every_page_fits_a_small_display_with_text_a_third_longer(
    start, store, psu, author, on_dialog, monkeypatch
):
    def longer(translated, english, values):
        return (
            fill(f"{translated} {'x' * (len(translated) // 3)}", english, values)
            if "\xa0" not in english
            else fill(translated, english, values)
        )

    fill = i18n._filled
    monkeypatch.setattr(i18n, "_filled", longer)
    add_unit(store, psu, author, "000417")
    technician, faults = start(), []

    def look(widget=technician.screen):
        faults.extend(f"{technician.headline}: {fault}" for fault in misfits(widget))

    steps = (
        partial(technician.scan, "000418\r"),
        partial(technician.scan, "000417\r"),
        partial(technician.type, "5\r"),
        partial(technician.type, "00\r"),
        partial(technician.click_box, "AUX"),
        partial(technician.bench.use_plan, ["FAN"]),
        lambda: technician.bench.edit(lambda visit: visit.changed(advice_taken=frozenset({"FAN"}))),
        partial(technician.bench.set_stock, ["AUX"], out=True),
        partial(technician.bench.set_stock, ["AUX"], out=False),
        technician.supervise,
    )
    for step in steps:
        step()
        technician.settle()
        look()
    on_dialog(look)
    technician.click(technician.panel.record_button)
    assert not faults, "\n".join(faults)


def test_the_dialogs_fit_a_small_display(planned, on_dialog):
    def refused(dialog):
        planned.click(dialog.ok_button)
        assert_fits(dialog)

    planned.bench.use_plan(["CTRL"])
    planned.settle()
    on_dialog(refused)
    planned.click(planned.panel.record_button)
    on_dialog(assert_fits)
    planned.screen.unit.ask_job()
    for entry in ("Fit a used part", "Enter the age"):
        on_dialog(assert_fits)
        planned.choose("AUX", entry)


def test_the_work_order_stays_readable_on_a_small_display_beside_every_message(planned):
    planned.window.resize(SMALL_DISPLAY)
    planned.bench.use_plan(["FAN"])
    planned.bench.edit(lambda visit: visit.changed(advice_taken=frozenset({"FAN", "CTRL"})))
    planned.bench.edit(lambda visit: visit.with_age(["RLY", "SENS"], "~2 y").with_used_spare(["AUX"], "1 y"))
    planned.scan("FAN\r")
    assert (planned.headline, len(planned.screen.unit.notices.notices) >= 2) == (
        "The advice has changed",
        True,
    )
    assert_fits(planned.screen)
    assert planned.open_tab("Work order").table.viewport().height() >= 6 * ROW_HEIGHT
