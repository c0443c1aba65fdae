"""Any document: pages, charts, the preview and printing."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QPageRanges, QPageSize
from PySide6.QtPrintSupport import QPrinter

from oppmaint_core.errors import Cancelled, InputError, StorageError
from oppmaint_core.formats import document as doc
from oppmaint_gui.printing.charts import axis_for
from oppmaint_gui.printing.ink import BODY
from oppmaint_gui.printing.output import print_documents, save_pages, write_pdf
from oppmaint_gui.printing.pages import Stationery, set_pages
from oppmaint_gui.printing.preview import PreviewDialog
from oppmaint_gui.printing.typesetter import Typesetter
from tests.paperwork import pdf_pages

THREE = [doc.Document("Note", [doc.Text(f"Body {name}")], name) for name in "ABC"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "out.pdf"


@pytest.fixture
def open_preview(qtbot, workspace, settle):
    def show(compose):
        dialog = PreviewDialog(None, workspace, compose)
        qtbot.addWidget(dialog)
        dialog.show()
        settle()
        return dialog

    return show


@given(st.text("ab é\n\t山😀", max_size=80), st.floats(20, 200))
def test_wrapping_loses_nothing_and_stays_within_the_width(text, width):
    setter = Typesetter()
    lines = setter.lines(text, BODY, width)
    assert "".join("".join(lines).split()) == "".join(text.split())
    assert all(setter.width(line, BODY) <= width + 0.5 for line in lines)


@given(st.lists(st.floats(-1e9, 1e9) | st.just(math.nan), max_size=4), st.booleans())
def test_an_axis_spans_its_values_with_distinct_ticks(values, tight):
    axis = axis_for(values, 5, tight=tight)
    assert all(-1e-6 <= axis.share(value) <= 1 + 1e-6 for value in values if not math.isnan(value))
    assert 2 <= len({text for _, text in axis.ticks}) == len(axis.ticks) <= 8


@pytest.mark.parametrize("filler", range(52, 62))
def test_a_heading_stays_with_its_table_and_every_row_is_printed_once(path, filler):
    table = doc.PrintedTable(["Header"], [[f"row{n}."] for n in range(90)])
    write_pdf(
        path, [doc.Document("T", [doc.Text("x\n" * (filler + 6)), doc.Heading("Parts"), table])], Stationery()
    )
    pages = pdf_pages(path)
    assert [word for page in pages for word in page.split() if "row" in word] == [
        row[0] for row in table.rows
    ]
    assert all(("Header" in page) == ("row" in page) for page in pages)
    assert all(("Parts" in page) == ("row0." in page) for page in pages)


def test_charts_are_vectors_with_real_text_even_when_empty(path):
    series = [doc.Series("Ours", [0, 1, 2], [5, math.inf, 7]), doc.Series("Dots", [1], [6], joined=False)]
    charts = [
        doc.LineChart("Horizon", "Cost", series, [doc.Mark(1, "now")], [doc.Mark(6, "floor")]),
        doc.SideBySide(
            [doc.BarChart("", "Returns", ["Corrective", "Policy"], [("Early", [3, -1]), ("Late", [0, 2])])],
            [doc.Histogram("Gain", "Units", [0, 1, 2], [1, 0])],
        ),
        doc.LineChart("", "", []),
        doc.BarChart("", "", [], []),
        doc.Histogram("", "", [], []),
        doc.PrintedTable(["Nothing"], []),
    ]
    write_pdf(path, [doc.Document("Study", charts)], Stationery())
    text = " ".join(pdf_pages(path))
    assert all(
        word in text for word in ("Ours", "Dots", "now", "floor", "Cost", "Corrective", "Late", "Gain")
    )
    assert not any(page.images for page in PdfReader(path).pages)


def test_a_character_that_no_font_has_is_named_on_its_page_and_in_the_preview(open_preview, path):
    if any("Khitan" in family for family in QFontDatabase.families()):
        pytest.skip("a font for the rare script of this test is installed")
    documents = [doc.Document("Odd", [doc.Text("\U00018b00")]), THREE[0]]
    dialog = open_preview(lambda _: documents)
    assert "U+18B00" in dialog.font_banner.text()
    save_pages(path, dialog.view.pages)
    assert ["U+18B00" in page for page in pdf_pages(path)] == [True, False]


def test_a_cancelled_save_keeps_the_old_file(path):
    def cancel(share, status):
        if share:
            raise Cancelled

    path.write_text("old")
    with pytest.raises(Cancelled):
        save_pages(path, set_pages(THREE, Stationery(), Stationery().size()), cancel)
    assert path.read_text() == "old"


def test_printing_follows_the_dialog_s_paper_range_and_order(path):
    printer = QPrinter()
    printer.setOutputFileName(str(path))
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    printer.setPageRanges(QPageRanges.fromString("2-3"))
    printer.setPageOrder(QPrinter.PageOrder.LastPageFirst)
    assert print_documents(printer, THREE, Stationery("A4")) == 2
    assert [page.split("Body ")[1][0] for page in pdf_pages(path)] == ["C", "B"]
    assert PdfReader(path).pages[0].mediabox.height == 792
    printer.setPageRanges(QPageRanges.fromString("7"))
    with pytest.raises(StorageError, match="Nothing was printed"):
        print_documents(printer, THREE, Stationery())


def test_the_preview_pages_by_keyboard_and_saves_on_the_chosen_paper(
    qtbot, open_preview, settle, choose_file, path
):
    dialog = open_preview(lambda _: THREE)
    assert dialog.position.text() == "Page 1 of 3"
    qtbot.keyClick(dialog.view, Qt.Key.Key_End)
    assert dialog.position.text() == "Page 3 of 3"
    qtbot.keyClick(dialog.paper, Qt.Key.Key_Down)
    settle()
    for target, words in ((path.parent / "missing" / "x.pdf", "could not be written"), (path, "Saved as")):
        choose_file(target)
        dialog.save_button.click()
        settle()
        assert words in dialog.banner.text()
    assert [page.mediabox.height for page in PdfReader(path).pages] == [792] * 3


def test_the_preview_says_why_it_has_nothing_to_show(open_preview):
    def compose(progress):
        raise InputError("Sync again.")

    dialog = open_preview(compose)
    assert dialog.banner.text() == "Sync again."
    assert not dialog.print_button.isEnabled()
    assert not dialog.save_button.isEnabled()


def test_a_long_word_stays_whole_while_other_columns_can_wrap(path):
    long_word, sentence = "Überlebenswahrscheinlichkeit" * 2, "a few short words " * 12
    write_pdf(
        path,
        [doc.Document("T", [doc.PrintedTable([long_word, "", ""], [["1", sentence, sentence]])])],
        Stationery(),
    )
    assert long_word in pdf_pages(path)[0].split()
