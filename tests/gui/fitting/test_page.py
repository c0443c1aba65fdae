import pytest

from oppmaint_core.history.catalogue import current_revision
from oppmaint_core.importing.sample_history import load_sample_history
from oppmaint_core.samples import POWER_SUPPLY
from oppmaint_gui.fitting.page import FittingPage
from tests.visits import add_unit


@pytest.fixture
def fitted(qtbot, workspace, settle):
    def page_of(part_number):
        page = FittingPage(workspace, part_number)
        qtbot.addWidget(page)
        page.resize(1366, 660)
        page.show()
        settle()
        for row in range(len(page.components.texts())):
            page.components.selectRow(row)
            page.grab()  # so that a chart that cannot be drawn fails the test
        return page

    return page_of


def test_only_the_ticked_fits_become_a_revision(fitted, on_dialog, settle, store, author):
    def accept_all_but_the_second(dialog):
        dialog.lifetimes.toggled.emit(1, 0)
        assert not dialog.ok_button.isEnabled()
        settle()
        assert "latest 30 repairs" in dialog.effect.text()
        dialog.ok_button.click()
        settle()

    load_sample_history(store, author)
    page = fitted(POWER_SUPPLY.part_number)
    assert page.components.texts()[0][:3] == ["Cooling fan", "380", "Wears out"]
    assert "Every unit in this history has come back" in page.banner.text()
    on_dialog(accept_all_but_the_second)
    page.review_button.click()
    fan, bulk, *_ = current_revision(store, POWER_SUPPLY.part_number).unit_type.components
    assert (fan.lifetime_source, fan.lifetime.shape) == ("fitted", pytest.approx(3.4537, abs=1e-4))
    assert bulk == POWER_SUPPLY.unit_type().components[1]


def test_with_too_few_failures_there_is_nothing_to_accept(fitted, store, psu, author):
    add_unit(store, psu, author, "A1")
    page = fitted("PSU-11")
    assert [(row[2], row[4]) for row in page.components.texts()[:2]] == [
        ("Too few failures", "kept"),
        ("No failures", "kept"),
    ]
    assert not page.review_button.isEnabled()
