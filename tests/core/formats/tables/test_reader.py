import csv
import io
import zipfile
from datetime import date, datetime

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables import limits
from oppmaint_core.formats.tables.options import Question, ReadOptions
from oppmaint_core.formats.tables.reader import read_pasted, read_table
from oppmaint_core.formats.tables.writer import write_table

NAMES = ("serial", "day", "age")
CLEAN = "serial,day,age\n007,2024-01-31,4.5\nÉ-2,2023-02-03,1649\n"
EXPECTED = (["007", "É-2"], [date(2024, 1, 31), date(2023, 2, 3)], [4.5, 1649])


def contents(table):
    serial, day, age = map(table.require, NAMES)
    return table.serials(serial), *table.dates(day), *table.ages(age)


def column(*cells, **answers):
    return read_pasted("\n".join(["a\tb", *(f"{cell}\tx" for cell in cells)]), "ab", ReadOptions(**answers))


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 1, row)
    return path


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode(),
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(",", "\t").encode(),
        CLEAN.replace(",", ";").replace(".", ",").encode(),
        ("sep=|\r\n" + CLEAN.replace(",", "|")).encode(),
        CLEAN.replace(",", " , ").replace("serial", " Serial ").replace("age", "AGE (days)").encode(),
        ("Repairs of bench 2\nExported,2024-03-01\n\n" + CLEAN + ",,\nTotal,,1653.5\n").encode(),
        CLEAN.replace("\nÉ", "\n\nserial,day,age\nÉ").encode(),
        CLEAN.replace("007", '="007"').encode(),
        CLEAN.replace("2024-01-31", "31/01/24 14:05").replace("2023-02-03", "3/2/23").encode(),
        CLEAN.replace("2024-01-31", '"Jan 31st, 2024"').replace("2023-02-03", "3 févr. 2023").encode(),
        CLEAN.replace("2024-01-31", "45322").replace("2023-02-03", "20230203").encode(),
    ],
)
def test_a_table_saved_another_way_reads_the_same(tmp_path, data):
    (path := tmp_path / "table.csv").write_bytes(data)
    assert contents(read_table(path, NAMES)) == EXPECTED


def test_a_workbook_is_read_from_the_one_sheet_that_has_the_columns(tmp_path):
    rows = [["Title"], [], NAMES, ["007", date(2024, 1, 31), 4.5], ["É-2", datetime(2023, 2, 3, 23), 1649]]
    table = read_table(workbook(tmp_path / "a.xlsx", Notes=[["Read me"]], Data=rows), NAMES)
    assert contents(table) == EXPECTED
    assert list(table.row_numbers) == [4, 5]
    with pytest.raises(Question, match='--sheet "Old" or --sheet "New"'):
        read_table(both := workbook(tmp_path / "b.xlsx", Old=rows[:4], New=rows), NAMES)
    assert contents(read_table(both, NAMES, ReadOptions(sheet="new"))) == EXPECTED


def test_an_error_cell_is_not_taken_for_an_empty_one(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, NAMES)
        sheet.write_row(1, 0, ["7", "2024-01-31"])
        sheet.write_formula(1, 2, "=1/0", value="#DIV/0!")
    with pytest.raises(InputError, match='row 2, column "age"'):
        contents(read_table(path, NAMES))


def test_a_formula_is_read_only_if_it_has_been_calculated(tmp_path):
    def age_of_formula(**result):
        with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, NAMES)
            sheet.write_row(1, 0, ["7", "2024-01-31"])
            sheet.write_formula(1, 2, "=1000+649", **result)
        return contents(read_table(path, NAMES))[2]

    assert age_of_formula(value=1649) == [1649]
    for uncalculated in ({}, {"value": ""}):
        with pytest.raises(InputError, match='row 2, column "age": Its formula has no result'):
            age_of_formula(**uncalculated)


def test_dates_that_excel_has_half_converted_are_refused(tmp_path):
    rows = [NAMES, ["a", date(2024, 5, 1), 1], ["b", "31/01/2024", 1]]
    with pytest.raises(InputError, match="swapped day and month"):
        contents(read_table(workbook(tmp_path / "a.xlsx", Data=rows), NAMES))


def test_an_unmarked_code_page_is_asked_for_only_where_it_matters(tmp_path):
    (path := tmp_path / "a.csv").write_bytes(CLEAN.encode("cp1252"))
    assert read_table(path, NAMES).ages(2) == [EXPECTED[2]]
    with pytest.raises(Question, match="Western European: É-2"):
        contents(read_table(path, NAMES))
    assert contents(read_table(path, NAMES, ReadOptions(encoding="cp1252"))) == EXPECTED


def test_the_whole_column_decides_the_order_of_day_and_month():
    assert column("01/02/2024", "13/02/2024").dates(0)[0][0] == date(2024, 2, 1)
    assert column("01/02/2024", "02/13/2024").dates(0)[0][0] == date(2024, 1, 2)
    with pytest.raises(Question, match='which date is "01/02/2024"'):
        column("01/02/2024", "03/03/2024").dates(0)
    with pytest.raises(Question, match="The dates disagree"):
        column("13/02/2024", "02/13/2024").dates(0)
    assert column("01/02/2024", date_order="mdy").dates(0) == [[date(2024, 1, 2)]]


def test_its_neighbours_decide_whether_a_mark_is_decimal():
    assert column("1.234", "0.5").numbers(0) == [[1.234, 0.5]]
    assert column("1.234", "0,5").numbers(0) == [[1234, 0.5]]
    with pytest.raises(Question, match=r"--decimal point \(it is 1.234\)"):
        column("1.234", "5").numbers(0)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7", "is not a table"),
        (b"PK\x03\x04 cut short", "is damaged"),
        (CLEAN.replace("007", '"007').encode(), "line 2: a quotation mark"),
        (CLEAN.replace("4.5", "4,5").encode(), "row 2: It has more cells"),
        (CLEAN.replace("007", "1.23E+11").encode(), "rounded the serial"),
        (CLEAN.replace("01-31", "02-30").encode(), 'row 2, column "day"'),
        (CLEAN.replace("1649", "-1").encode(), 'row 3, column "age"'),
        (CLEAN.replace("age", "age,Age").encode(), 'two columns are named "age"'),
        (CLEAN.replace("day", "when").encode(), 'has no column "day"'),
    ],
)
def test_a_bad_table_is_refused_with_the_place(tmp_path, data, message):
    (path := tmp_path / "table.csv").write_bytes(data)
    with pytest.raises(InputError, match=message):
        contents(read_table(path, NAMES))


def test_a_table_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    with pytest.raises(InputError, match="limit of 100 rows"):
        column(*range(200))


@given(st.lists(st.dates(date(1950, 1, 1), date(2100, 1, 1)), min_size=1), st.sampled_from(["d.m", "m/d"]))
def test_dates_are_read_rightly_or_asked_about(days, order):
    cells = [day.strftime(f"%{order[:2]}%{order[2]}{order[1]}%Y") for day in days]
    try:
        assert column(*cells).dates(0) == [days]
    except Question:
        assert max(day.day for day in days) <= 12


@given(st.text(alphabet='ab1,;"\t\n\r .-'))
def test_any_text_gives_a_table_or_a_message(text):
    try:
        table = read_pasted(text, "ab")
    except InputError as error:
        assert str(error).startswith("Pasted text")
    else:
        assert {len(cells) for cells in table.columns} == {len(table)}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_written_text_reads_back_and_is_never_a_formula(tmp_path, suffix):
    texts = ["=1+1", "+49", "-x", "@SUM(A1)", "'=x", "a;=b", "007", "维修 <b>&"]
    write_table(path := tmp_path / f"a{suffix}", ["a", "b"], [[text, 1.234] for text in texts])
    table = read_table(path, "ab")
    assert (table.texts(0), table.numbers(1)) == (texts, [[1.234] * len(texts)])
    if suffix == ".xlsx":
        with zipfile.ZipFile(path) as archive:
            assert b"<f>" not in archive.read("xl/worksheets/sheet1.xml")
    else:
        assert not [
            row for row in csv.reader(io.StringIO(path.read_text("utf-8-sig"))) if row[0][0] in "=+-@"
        ]
