"""A workbook means what it shows, whichever kind it is."""

import re
import struct
import zipfile
from datetime import date

import pytest
import xlsxwriter

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.reader import Question, ReadOptions, read_table
from oppmaint_core.formats.tables.sheets import xlsx, xml_parts
from oppmaint_core.formats.tables.sheets.number_formats import number_format
from oppmaint_core.formats.tables.values.time_units import HOURS
from tests.core.formats.tables.workbooks import KINDS, Error, Shown, rewrite, write_ods, write_workbook

SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture(params=[*KINDS, "large xlsx"])
def book(request, tmp_path, monkeypatch):
    """Writes rows as each kind of workbook, and reads them back."""
    if request.param == "large xlsx":
        monkeypatch.setattr(xlsx, "LARGE_SHEET_BYTES", 0)

    def read(rows, options=ReadOptions(), **how):  # noqa: B008
        return read_table(write_workbook(tmp_path, request.param.split()[-1], rows, **how), "abc", options)

    return read


def test_plain_cells_read_the_same_in_every_kind(book):
    table = book([["Title"], [], ["a", "b", "c"], ["É <&> 维", date(2024, 1, 31), 4.5], ["007", "", 12]])
    assert table.preview(9) == [["É <&> 维", "2024-01-31", "4.5"], ["007", "", "12"]]
    assert (list(table.row_numbers), table.titles, table.notes) == ([4, 5], ["Title"], [])


def test_an_error_cell_is_a_fault_only_in_a_column_that_is_read(book):
    table = book([["a", "b"], ["x", Error()]])
    assert table.texts(0) == ["x"]
    for read in (table.texts, table.numbers, table.dates, table.ages, table.serials):
        with pytest.raises(InputError, match='row 2, column "b": It shows the error #N/A'):
            read(1)


def test_a_merged_cell_counts_for_all_that_it_covers(book):
    rows = [["a title"], ["a", "b", "c"], ["A1", 1, 2], ["", 3, ""], ["A2", 5, 6]]
    table = book(rows, merges=[(0, 0, 0, 2), (2, 0, 3, 0), (3, 1, 3, 2)])
    assert table.preview(9) == [["A1", "1", "2"], ["A1", "3", "3"], ["A2", "5", "6"]]


def test_cells_merged_only_for_their_looks_add_no_rows_or_columns(book):
    merges = [(0, 0, 0, 1), (1, 0, 2, 1), (1, 2, 2, 2)]
    table = book([["a", "", "b"], ["A1", "", 7], [], ["A2", "", 8]], merges=merges)
    assert (table.headers, table.preview(9)) == (["a", "b"], [["A1", "7"], ["A2", "8"]])


def test_a_unit_in_a_header_above_several_columns_is_asked_about(book):
    rows = [["a", "b", "Age (h)", ""], ["", "", "FAN", "PUMP"], ["A1", "x", 240, 480]]
    merges = [(0, 0, 1, 0), (0, 1, 1, 1), (0, 2, 0, 3)]
    assert book(rows, merges=merges).headers == ["a", "b", "FAN", "PUMP"]
    with pytest.raises(Question, match='--time-unit "hours"'):
        book(rows, merges=merges).ages(2, 3)
    assert book(rows, ReadOptions(time_unit="hours"), merges=merges).ages(2, 3) == [[10], [20]]


@pytest.mark.parametrize(("from_1904", "day_number"), [(False, 43845), (True, 42383)])
def test_day_numbers_count_from_the_workbooks_own_first_day(book, from_1904, day_number):
    table = book([["a", "b"], [day_number, date(2020, 1, 15)]], from_1904=from_1904)
    assert table.dates(0, 1) == [[date(2020, 1, 15)]] * 2


def test_a_duration_or_a_unit_in_the_format_is_read(book):
    hours, years = Shown(24000, '#,##0 "h"', "24,000 h"), Shown(1.234, '0.0" years"', "1.2 years")
    table = book([["a", "b", "c"], [Shown(10.5, "[h]:mm", "252:00"), hours, years]])
    assert table.ages(0, 1, 2) == [[10.5], [1000], [pytest.approx(1.234 * 365)]]
    assert table.times(0, 1) == ([[252], [24000]], HOURS)
    with pytest.raises(InputError, match="number format shows"):
        table.numbers(1)


def test_zeros_and_a_prefix_in_the_format_belong_to_a_serial(book):
    table = book([["a", "b"], [Shown(417, "000000", "000417"), Shown(417, '"SN-"0000', "SN-0417")]])
    assert (table.serials(0), table.serials(1), table.numbers(0)) == (["000417"], ["SN-0417"], [[417]])


def test_a_price_keeps_its_value_but_a_distance_is_no_age(book):
    table = book([["a", "b"], [Shown(1.234, '0.00 "€"', "1.23 €"), Shown(900, '0 "km"', "900 km")]])
    assert (table.numbers(0), table.times(1)) == ([[1.234]], ([[900]], None))
    with pytest.raises(InputError, match='"900 km", which is no length of time'):
        table.ages(1)


def test_hidden_rows_and_stray_cells_are_told_of(book):
    table = book([["a", "b"], [1, 2, "", "check"], [3, 4], ["", "", "", "", "", "x"]], hidden_rows=[2])
    assert (table.headers, table.numbers(0)) == (["a", "b", "Column 4"], [[1, 3]])
    assert [note.split(": ")[1] for note in table.notes] == [
        "Text outside the table's columns was not read (row 4).",
        "1 hidden row was read like the others.",
    ]


@pytest.mark.parametrize(
    ("code", "value", "cell"),
    [
        *(
            (code, 1234.5, 1234.5)
            for code in ("General", "0", "#,##0.00", "0.00E+00", "0%", "# ?/?", "@", "# ##0")
        ),
        ('_(* #,##0_);_(* \\(#,##0\\);_(* "-"_);_(@_)', 0, 0),
        ("[Red]0.0;[Blue]-0.0", -2, -2),
        ("000\\-0000", 1002201, "100-2201"),
        ("000-0000", 71, "000-0071"),
        ("\\S\\N00000", 1234567, "SN1234567"),
        ('General" h"', 1.5, "1.5 h"),
        ("0 h", 7, "7 h"),
        ("#,##0.00\\ [$€-407]", 18.5, "18.5 €"),
        ('[<1000]"A"000;"B"0000', 1200, "B1200"),
        ("[$-409]mmmm\\ d\\,\\ yyyy;@", 43845.9, "2020-01-15"),
        ("yyyy-mm-dd hh:mm:ss.000", 43844.9999999999, "2020-01-15"),
        ("d-mmm", 43845, "2020-01-15"),
        ("hh:mm", 43845.5, "2020-01-15"),
        ("h:mm", 0.0625, "1.5 h"),
        ("[mm]:ss", 0.0625, "1.5 h"),
        ('d "days" h:mm', 2.5, "60 h"),
        ("yyyy-mm-dd", -5e11, "########"),
        ("yyyy-mm-dd", 1e300, "########"),
        ("0", float("nan"), "#ERROR"),
    ],
)
def test_a_format_changes_a_number_only_where_it_adds_something(code, value, cell):
    assert number_format(code).number(value) == cell


def test_an_ods_style_counts_even_where_the_text_beside_it_is_stale(tmp_path):
    styles = (
        '<number:number-style style:name="N1"><number:text>SN-</number:text>'
        '<number:number number:min-integer-digits="5"><number:embedded-text number:position="2">/'
        "</number:embedded-text></number:number></number:number-style>"
        '<style:style style:name="ce1" style:data-style-name="N1"/>'
    )
    note = "<office:annotation><text:p>Check this</text:p></office:annotation>"
    table = (
        '<table:table table:name="S"><table:table-column table:default-cell-style-name="ce1"/>'
        f"<table:table-row><table:table-cell>{note}<text:p>a<text:s/>b</text:p></table:table-cell></table:table-row>"
        '<table:table-row table:number-rows-repeated="2"><table:table-cell office:value-type="float" '
        'office:value="417"><text:p>417</text:p></table:table-cell></table:table-row></table:table>'
    )
    read = read_table(write_ods(tmp_path / "a.ods", table, styles))
    assert (read.headers, read.serials(0)) == (["a b"], ["SN-004/17"] * 2)


@pytest.mark.parametrize("inline", [False, True])
@pytest.mark.parametrize(
    "respell",
    [
        lambda xml: xml,
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: re.sub(rb' r="[A-Z]*\d+"', b"", xml),
        lambda xml: re.sub(rb' r="[A-Z]*\d*[37]"', b"", xml),
        lambda xml: re.sub(rb' r="(B\d+|\d*5)"', b"", xml),
        lambda xml: re.sub(rb'<c (r="\w+") (s="\d+")', rb"<c \2 \1", xml),
        lambda xml: xml.replace(b"><", b">\r\n  <"),
        lambda xml: xml.replace(b"<row", b"<!-- <c r='A1'> --><row"),
        lambda xml: xml.decode().replace("UTF-8", "UTF-16").encode("utf-16"),
    ],
)
def test_the_fast_way_through_a_sheet_agrees_with_the_slow_one(tmp_path, monkeypatch, respell, inline):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx", {"constant_memory": inline}) as workbook:
        sheet, day = workbook.add_worksheet(), workbook.add_format({"num_format": 14})
        sheet.write_row(0, 0, "abcde")
        for row in range(1, 100):
            sheet.write_row(row, 0, [f" S{row % 7} <&>\r\nx", row / 8, row % 2 == 0])
            if row % 5 == 0:
                sheet.write_blank(row, 2, None, day)
            sheet.write(row, 3, 43844 + row, day)
            sheet.write_formula(row, 4, f"=B{row}*2", value=row)
    expected = read_table(path, "abcde")
    assert expected.preview(1) == [["S1 <&>\r\nx", "0.125", "FALSE", "2020-01-15", "1"]]
    monkeypatch.setattr(xlsx, "LARGE_SHEET_BYTES", 0)
    monkeypatch.setattr(xml_parts, "CHUNK", 2000)
    assert read_table(rewrite(path, SHEET, respell), "abcde") == expected


def test_an_empty_row_without_an_address_still_counts_in_a_large_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "LARGE_SHEET_BYTES", 0)
    rows = b"<row/><row><c/><c><v>5</v></c></row><row r='9'/><row><c><v>6</v></c></row></sheetData>"
    for xml in (rows, rows.replace(b"'", b'"')):  # the slow way, and the fast one
        path = write_workbook(tmp_path, "xlsx", [["a", "b"]])
        table = read_table(rewrite(path, SHEET, lambda old, xml=xml: old.replace(b"</sheetData>", xml)), "ab")
        assert (table.preview(9), list(table.row_numbers)) == ([["", "5"], ["6", ""]], [3, 10])


PAGE = """<html><head><meta charset="windows-1252"><style>td {} <table></style></head><body>
<table><tr><td>Menu<td><TABLE border=1><!-- <tr><td>old</td></tr> -->
<tr><th>a<th>b</th><th>c</th>
<tr><td rowspan="2"><b>É</b>&amp;1</td><td>FAN<br/>PUMP</td><td>&nbsp;</td></tr>
<tr><td colspan=2>2 < 3</td></tr></TABLE></table></body></html>"""


@pytest.mark.parametrize("wrapping", [b"", b"MIME-Version: 1.0\r\nContent-Type: text/html\r\n\r\n"])
def test_a_web_page_named_xls_is_read_as_it_shows(tmp_path, wrapping):
    (path := tmp_path / "export.xls").write_bytes(wrapping + PAGE.encode("cp1252"))
    table = read_table(path, "abc")
    assert [table.texts(column) for column in range(3)] == [
        ["É&1"] * 2,
        ["FAN\nPUMP", "2 < 3"],
        ["", "2 < 3"],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [("<html><frameset></frameset></html>", "no table in it.*xlsx"), (PAGE[:250], "is damaged")],
)
def test_a_web_page_without_its_whole_table_is_refused(tmp_path, text, message):
    (path := tmp_path / "export.xls").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        read_table(path, "abc")


def test_a_code_keeps_the_zeros_that_its_cell_shows(book):
    codes = [
        Shown(1904.1, "0.00", "1904.10"),
        Shown(1904.25, "0.00", "1904.25"),
        Shown(1905, "0.00", "1905.00"),
    ]
    table = book([["a", "b"], *([code, Shown(417, "0.00", "417.00")] for code in codes)])
    assert (table.serials(0), table.numbers(0)) == ([code.text for code in codes], [[1904.1, 1904.25, 1905]])
    assert table.serials(1) == ["417"] * 3


def test_a_serial_that_became_a_date_is_a_fault_but_one_that_only_looks_like_a_date_is_not(book):
    table = book([["a", "b"], ["2021-04-01", 1], [date(2021, 3, 1), 1], ["21-40", 1]]).collecting()
    assert table.serials(0) == ["2021-04-01", "", "21-40"]
    assert "turned this code into the date 2021-03-01" in table.faults[1]


@pytest.mark.parametrize(
    ("number", "day"), [(1, "1900-01-01"), (59, "1900-02-28"), (60, "########"), (61, "1900-03-01")]
)
def test_days_before_excels_false_leap_day_are_not_early(number, day):
    assert number_format("yyyy-mm-dd").number(number) == day


@pytest.mark.parametrize(
    ("code", "text", "cell"),
    [
        ("[h]:mm", "PT252H30M0S", "252.5 h"),
        ("[h]:mm", "P10DT12H30M", "252.5 h"),
        ("[h]:mm", "1900-01-10T12:30:00", "252.5 h"),
        ("h:mm", "12:30:00", "12.5 h"),
        ("dd/mm/yy", "2024-01-31T12:30:00Z", "2024-01-31"),
    ],
)
def test_the_strict_formats_times_are_read(code, text, cell):
    assert number_format(code).iso_time(text) == cell


def test_ods_keeps_repeated_spaces(tmp_path):
    cell = '<table:table-row><table:table-cell><text:p>a <text:s text:c="2"/>b</text:p></table:table-cell>'
    path = write_ods(
        tmp_path / "b.ods", f'<table:table table:name="S">{cell}</table:table-row></table:table>'
    )
    assert read_table(path).headers == ["a   b"]


def test_a_formulas_zero_counts_where_other_formulas_show_that_the_sheet_was_calculated(tmp_path):
    def flags(*results):
        with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
            (sheet := book.add_worksheet()).write(0, 0, "a")
            for row, result in enumerate(results, 1):
                sheet.write_formula(row, 0, "=B1", value=result)
        return read_table(path).flags(0)

    assert flags(0, 1) == [False, True]
    with pytest.raises(InputError, match="no result yet"):
        flags(0, 0)


def test_a_sheet_of_macros_and_an_unusual_main_part_are_no_damage(tmp_path):
    path = write_workbook(tmp_path, "xlsx", [["a", "b"], [1, 2]])
    module = b'<sheet name="Module1" sheetId="2" state="veryHidden" r:id=""/></sheets>'
    rewrite(path, "xl/workbook.xml", lambda xml: xml.replace(b"</sheets>", module))
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(renamed := tmp_path / "new.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name.replace("workbook.", "book2."), old.read(name).replace(b"workbook.", b"book2."))
    assert read_table(renamed).columns == [[1], [2]]


def test_an_overstated_count_of_texts_is_no_damage(tmp_path):
    path = write_workbook(tmp_path, "xls", [["a", "b"], ["x", "y"]])
    counts = struct.pack("<ii", 4, 4)
    assert path.read_bytes().count(counts + b"\x01\x00\x00a") == 1
    path.write_bytes(path.read_bytes().replace(counts + b"\x01", struct.pack("<ii", 4, 2**30) + b"\x01"))
    assert read_table(path).columns == [["x"], ["y"]]


@pytest.mark.parametrize("cover", [[], ["Sales of 2024"]])
def test_a_hidden_sheet_is_read_if_nothing_else_is_there_and_else_offered(tmp_path, cover):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        book.add_worksheet("Cover").write_row(0, 0, cover)
        (sheet := book.add_worksheet("Sales")).write_row(0, 0, "ab")
        sheet.write_row(1, 0, [1, 2])
        sheet.hide()
    if cover:
        with pytest.raises(Question, match=r"--sheet Sales \(the hidden sheet"):
            read_table(path, "ab")
    else:
        assert read_table(path, "ab").notes == ['book.xlsx: The hidden sheet "Sales" was read.']


def test_text_that_only_overflows_in_a_web_page_is_no_merged_cell(tmp_path):
    row = "<td colspan=2 style='mso-ignore:colspan'>Fan noisy<td>7"
    (path := tmp_path / "export.xls").write_text(f"<html><table><tr><th>a<th>b<th>c<tr>{row}</table></html>")
    assert read_table(path, "abc").preview(1) == [["Fan noisy", "", "7"]]
