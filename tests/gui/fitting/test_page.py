import numpy as np
import pytest

from oppmaint_core.analysis.fitting.page.came_true import check_predictions
from oppmaint_core.analysis.fitting.page.document import lifetimes_document
from oppmaint_core.formats.document import PrintedTable
from oppmaint_core.history.types.catalogue import current_revision, save_revision
from oppmaint_core.model.lifetimes.families import Weibull
from oppmaint_gui.fitting.page import FittingPage
from oppmaint_gui.printing.output import write_pdf
from oppmaint_gui.printing.pages import Stationery
from tests.centres import TODAY, simulate, type_of
from tests.small_display import assert_fits

TRUTH = type_of(Weibull(shape=3, mean=1200), Weibull(shape=1, mean=1e7), quantities=[2, 1])
GUESSED = type_of(*[Weibull(shape=1.5, mean=6000)] * 2, source="assumed", quantities=[2, 1])


@pytest.fixture
def history(store):
    store.add(
        [record for unit in simulate(TRUTH, 50, 8, np.random.default_rng(1)) for record in unit.records]
    )


@pytest.fixture
def open_page(qtbot, workspace, settle, store, author):
    save_revision(store, GUESSED, author)

    def opened():
        page = FittingPage(workspace, "SIM-1")
        qtbot.addWidget(page)
        page.resize(1366, 660)
        page.show()
        settle()
        for row in reversed(range(len(page.components.texts()))):
            page.components.selectRow(row)
            page.grab()  # so that a chart that cannot be drawn fails the test
        return page

    return opened


def test_the_page_speaks_plainly_and_keeps_the_statistics_one_click_away(
    history, open_page, on_dialog, settle
):
    def read_statistics(dialog):
        assert_fits(dialog)
        weibull = next(row for row in dialog.families.texts() if row[0] == "Weibull")
        assert weibull[1].endswith(" days")

    page = open_page()
    wearing, sound = page.components.texts()
    assert (wearing[3], sound[1], sound[3]) == ("Wears out", "0", "None has failed")
    assert sound[2].startswith("over 7.7 years")
    assert page.details.headline.text() == f"1 in 10 fails by {wearing[2]}."
    assert page.banner.text().startswith("Does not match past repairs. Of ")
    assert "has not been learnt" in page.banner.text()
    assert_fits(page)
    on_dialog(read_statistics)
    page.details.statistics_button.click()
    settle()

    page.resize(1093, 560)
    settle()
    plot = page.details.chart
    legend = plot.chart.legend.sceneBoundingRect()
    assert len(plot.chart.legend.items) == 3
    assert not legend.intersects(plot.chart.getViewBox().sceneBoundingRect())
    assert plot.view.sceneRect().contains(legend)

    page.tabs.setCurrentIndex(1)
    settle()
    assert "ran optimistic" in page.came_true.finding.text()
    assert page.came_true.table.texts()[0][::4] == ["All units", "More came back"]
    assert_fits(page)


def test_what_is_accepted_becomes_a_revision_and_is_then_up_to_date(
    history, open_page, on_dialog, settle, store
):
    def accept(dialog):
        settle()
        assert "30 recent repairs" in dialog.effect.text()
        assert_fits(dialog)
        dialog.ok_button.click()
        assert "Give your name" in dialog.banner.text()
        dialog.name.setText("Supervisor A")
        dialog.ok_button.click()
        settle()

    page = open_page()
    on_dialog(accept)
    page.review_button.click()
    first, _ = current_revision(store, "SIM-1").unit_type.components
    assert first.learning.prior == GUESSED.components[0].lifetime
    again = open_page()
    assert [row[5] for row in again.components.texts()] == ["the same"] * 2
    assert again.banner.text().startswith("Too little history to check. Of 70 recent repairs")
    assert not again.review_button.isEnabled()


def test_without_history_there_is_nothing_to_accept_or_to_check(open_page, settle):
    page = open_page()
    assert [row[3] for row in page.components.texts()] == ["No history"] * 2
    assert not page.review_button.isEnabled()
    assert not page.details.chart.isVisible()
    page.tabs.setCurrentIndex(1)
    settle()
    assert "nothing to check yet" in page.came_true.finding.text()


def test_the_printout_has_what_the_page_shows(history, open_page, workspace, store, tmp_path):
    page, revision = open_page(), current_revision(store, "SIM-1")
    document = lifetimes_document(revision, check_predictions(store, GUESSED, TODAY))
    lifetimes, _ = (block for block in document.blocks if isinstance(block, PrintedTable))
    assert [list(row) for row in lifetimes.rows] == page.components.texts()
    write_pdf(tmp_path / "lifetimes.pdf", [document], Stationery.of(workspace))
    assert (tmp_path / "lifetimes.pdf").read_bytes().startswith(b"%PDF")
