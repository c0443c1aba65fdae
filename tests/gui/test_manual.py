import re

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QWidget

from oppmaint_core.paths import resource_path
from oppmaint_gui.main_window import SCREENS
from oppmaint_gui.manual import Manual, show_manual
from oppmaint_gui.manual_page import anchor_of

DOCS = resource_path("docs")


@pytest.fixture
def manual(qtbot, tmp_path):
    folder = tmp_path.resolve() / "mode d'emploi é"
    folder.mkdir()
    picture = QImage(3000, 300, QImage.Format.Format_RGB32)
    picture.fill(0)
    picture.save(str(folder / "wide.png"))
    (folder / "studies.md").write_text("# Studies\n\nA fan for <SERIAL>.\n\n![A chart](wide.png)\n", "utf-8")
    filler = "Words.\n\n" * 200
    (folder / "about.md").write_text(
        f"# About\n\n{filler}## The floor, `R`\n\nA fan.\nA relay.\n\n{filler}", "utf-8"
    )
    window = Manual(None, folder)
    qtbot.addWidget(window)
    window.show()
    window.open_page(folder / "studies.md")
    return window


def test_pages_are_listed_by_title_and_chosen_by_key(manual, qtbot):
    assert [manual.contents.item(row).text() for row in range(2)] == ["Studies", "About"]
    assert "<SERIAL>" in manual.view.toPlainText()
    qtbot.keyClick(manual.contents, Qt.Key.Key_Down)
    assert manual.view.page.name == "about.md"


def test_a_wide_picture_is_fitted_to_the_window(manual):
    for width in (1100, 700):
        manual.resize(width, 600)
        assert manual.view.document().idealWidth() == pytest.approx(manual.view.viewport().width(), abs=40)
        assert manual.view.horizontalScrollBar().maximum() == 0


def test_a_link_leads_to_its_heading_and_back(manual):
    manual.view.anchorClicked.emit(QUrl("about.md#the-floor-r"))
    assert manual.view.textCursor().block().text() == "The floor, R"
    assert 0 <= manual.view.cursorRect().top() < 60
    manual.back_button.click()
    assert manual.view.page.name == "studies.md"
    assert not manual.back_button.isEnabled()


@pytest.mark.parametrize("link", ["https://example.invalid/a.md", "missing.md", "wide.png"])
def test_other_links_are_named_but_not_opened(manual, link):
    manual.view.anchorClicked.emit(QUrl(link))
    assert manual.view.page.name == "studies.md"
    assert link in manual.banner.text()


def test_find_goes_round_all_pages(manual, qtbot):
    qtbot.keyClicks(manual.search, "FAN")
    visited = []
    for _ in range(3):
        visited.append((manual.view.page.name, manual.view.textCursor().selectedText()))
        qtbot.keyClick(manual.search, Qt.Key.Key_Return)
    assert visited == [("studies.md", "fan"), ("about.md", "fan"), ("studies.md", "fan")]


def test_find_lists_only_the_pages_that_match(manual):
    manual.search.setText("fan. a relay")
    assert [manual.contents.isRowHidden(row) for row in range(2)] == [True, False]
    assert manual.view.page.name == "about.md"
    manual.search.setText("gearbox")
    assert manual.banner.text() == 'No page has "gearbox".'


def test_each_screen_has_a_page_in_the_one_manual(qtbot):
    qtbot.addWidget(window := QWidget())
    for screen in SCREENS:
        assert show_manual(window, screen).view.page.is_file(), screen
    assert len(window.findChildren(Manual)) == 1


@pytest.mark.parametrize("page", sorted(DOCS.glob("*.md")), ids=lambda page: page.name)
def test_the_real_pages_have_a_title_and_links_that_work_offline(page):
    text = page.read_text("utf-8")
    assert text.startswith("# ")
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", text):
        target = (DOCS / name).resolve() if name else page.resolve()
        assert target.is_file(), name
        assert target.is_relative_to(DOCS.resolve()), f"{name} is not shipped with the manual"
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in map(anchor_of, headings), f"{name}#{anchor}"
