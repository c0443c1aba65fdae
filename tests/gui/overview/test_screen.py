import pytest
from pypdf import PdfReader
from PySide6.QtWidgets import QPushButton
from python_calamine import CalamineWorkbook

from oppmaint_core.analysis.watch.notices import warnings_about
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_core.workflows.overview.api import overview_document, read_overview
from oppmaint_core.workflows.overview.stock_on_hand import save_stock_list
from oppmaint_gui.overview.renewing import Renewer
from oppmaint_gui.overview.screen import OverviewScreen
from oppmaint_gui.printing.output import write_pdf
from oppmaint_gui.printing.pages import Stationery
from tests.chillers import QUICK_CHILLER as CHILLER
from tests.chillers import Trouble, World, simulate
from tests.overviews import UNTIL, keep_depot
from tests.small_display import assert_fits


@pytest.fixture
def open_screen(qtbot, workspace, settle):
    def opened():
        screen = OverviewScreen(workspace)
        qtbot.addWidget(screen)
        screen.resize(1366, 660)
        screen.show()
        settle()
        return screen

    return opened


@pytest.fixture
def kept(store, monkeypatch):
    """Gives a depot of made-up figures. None of its types is stored, so renewing would empty it."""
    monkeypatch.setattr(Renewer, "renew", lambda _: None)
    return lambda types, **more: keep_depot(store, types, **more)


def test_an_empty_depot_offers_only_to_import(open_screen):
    screen = open_screen()
    buttons = screen.findChildren(QPushButton)
    assert [each.text() for each in buttons if each.isVisible()] == ["&Import…"]


def test_a_bench_works_out_only_its_warnings_and_the_overview_the_rest(
    open_screen, workspace, author, settle
):
    store, fleet = (
        workspace.store,
        simulate(World(units=70, years=4, batch=Trouble("BOARD", 40, 900, 400)), seed=1),
    )
    fleet.import_into(store, unit_type=CHILLER)
    Renewer.of(workspace).renew_unasked()
    settle()
    assert any(warnings_about(store, unit_timeline(store, CHILLER, serial)) for serial in fleet.batch)
    assert read_overview(store) is None

    save_revision(store, CHILLER.model_copy(update={"part_number": "AA-1"}), author)
    screen = open_screen()
    page = screen.page
    assert page.matters.texts()[0] == ["CH-40", "Build period · Board"]
    assert [row[:3] for row in page.types.texts()] == [
        ["CH-40 Chiller", "Do not match", "1"],
        ["AA-1 Chiller", "No history", ""],
    ]
    assert "not up to date" not in page.freshness.text() and page.stock.texts()
    page.types.row_activated.emit(0)
    settle()
    assert screen.studies.studies["Life cycle"].type_box.currentData() == "CH-40"
    screen.studies.back_button.click()
    assert page.isVisible()


def test_an_alarm_is_acknowledged_by_name_and_can_be_reopened(kept, open_screen, on_dialog, settle):
    kept(3)
    screen = open_screen()
    page = screen.page
    panel, before = page.matter_panel, page.headline.text()
    assert panel.sentence.text().startswith("<b>Control</b> board failed 2 times") and panel.plot.isVisible()

    def acknowledge(dialog):
        dialog.ok_button.click()
        assert "Give your name" in dialog.banner.text()
        dialog.name.setText("Kim")
        dialog.note.setText("Supplier told")
        dialog.ok_button.click()
        settle()

    on_dialog(acknowledge)
    panel.acknowledge_button.click()
    settle()
    assert page.headline.text() != before
    page.matters.selectRow(len(page.matters.texts()) - 1)
    assert panel.advice.text().startswith("Acknowledged by Kim") and not panel.acknowledge_button.isVisible()
    panel.reopen_button.click()
    settle()
    assert page.headline.text() == before


def test_the_units_of_an_alarm_are_listed_and_lead_to_their_history(
    kept, open_screen, on_dialog, workspace, qtbot
):
    kept(1)
    screen = open_screen()
    page = screen.page

    def look(dialog):
        assert dialog.table.texts() == [["A2", "yes"], ["A3", "yes"], ["A1", ""]]
        assert_fits(dialog)
        dialog.open_button.click()

    on_dialog(look)
    with qtbot.waitSignal(workspace.unit_requested) as asked:
        page.matter_panel.serials_button.click()
    assert asked.args == ["GA-000", "A2"]


@pytest.mark.parametrize(("types", "alarms", "pages"), [(1, 0, 1), (8, 8, 2), (45, 30, 2)])
def test_any_depot_fits_two_pages(kept, workspace, author, tmp_path, types, alarms, pages):
    kept(types, alarms=alarms, parts=30)
    save_stock_list(workspace.store, author, {"100001": 1}, UNTIL, "stock.csv")
    document = overview_document(read_overview(workspace.store), UNTIL)
    write_pdf(tmp_path / "overview.pdf", [document], Stationery.of(workspace))
    printed = [page.extract_text() for page in PdfReader(tmp_path / "overview.pdf").pages]
    assert len(printed) <= pages and f"GA-{types - alarms if alarms else 0:03}" in printed[0]


def test_a_depot_fits_a_small_display_and_is_exported(
    kept, open_screen, store, author, choose_file, settle, tmp_path
):
    kept(12, alarms=8, parts=30)
    save_stock_list(store, author, {"100001": 1}, UNTIL, "stock.csv")
    screen = open_screen()
    for tab in (0, 1):
        screen.page.tabs.setCurrentIndex(tab)
        assert_fits(screen)
    path = choose_file(tmp_path / "overview.xlsx")
    screen.page.export_button.click()
    settle()
    assert len(CalamineWorkbook.from_path(path).get_sheet_by_name("Unit types").to_python()) == 13
