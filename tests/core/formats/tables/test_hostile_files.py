"""Nothing in a file may take the program down: it gives a table or a message."""

import random
import subprocess
import sys
import zipfile
from datetime import date

import pytest

from oppmaint_core.errors import Cancelled, InputError
from oppmaint_core.formats.tables import limits, reader
from oppmaint_core.formats.tables.reader import read_table
from oppmaint_core.formats.tables.sheets import xlsx, xml_parts
from oppmaint_core.formats.tables.sheets.sheet import SheetBuilder
from tests.core.formats.tables.workbooks import KINDS, Error, Shown, rewrite, write_ods, write_workbook

SHEET = "xl/worksheets/sheet1.xml"
ROWS = [
    ["a", "b", "c"],
    ["A1", date(2020, 1, 15), Shown(10.5, "[h]:mm", "252:00")],
    [Shown(7, "000", "007"), Error(), 2],
]
TEXT_CELL = '<table:table-cell office:value-type="string" {}><text:p>a</text:p></table:table-cell>'
# It reads each file with at most 2 GB of memory, and dies if all of them take 10 s of CPU time.
CAPPED_READER = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.reader import read_table
for path in sys.argv[1:]:
    try:
        print(len(read_table(path, "abc")), "rows", flush=True)
    except InputError as error:
        print(error, flush=True)
"""


def text(content):
    def write(folder):
        (path := folder / "table.csv").write_text(content())
        return path

    return write


def xlsx_with(xml, before=b"</sheetData>"):
    return lambda folder: rewrite(
        write_workbook(folder, "xlsx", ROWS), SHEET, lambda sheet: sheet.replace(before, xml() + before)
    )


def ods_with(row="", cell=""):
    rows = f"<table:table-row {row}>{TEXT_CELL.format(cell)}</table:table-row>"
    return lambda folder: write_ods(folder / "a.ods", f'<table:table table:name="S">{rows}</table:table>')


def far_cells():
    return b"".join(b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>' % (row, row) for row in range(9, 3000))


def circular_xls(folder):
    """Point the first entry of the table of small sectors at itself."""
    data = bytearray(write_workbook(folder, "xls", ROWS).read_bytes())
    sector = (len(data) - 512) // 512
    data[60:68] = sector.to_bytes(4, "little") + (1).to_bytes(4, "little")
    table = 512 + 512 * int.from_bytes(data[76:80], "little")
    data[table + 4 * sector : table + 4 * sector + 4] = (-2).to_bytes(4, "little", signed=True)
    root = 512 + 512 * int.from_bytes(data[48:52], "little")
    data[root + 116 : root + 124] = bytes(4) + (512).to_bytes(4, "little")
    data[root + 248 : root + 252] = (500).to_bytes(4, "little")
    (path := folder / "book.xls").write_bytes(data + bytes(512))
    return path


LAUGHS = b'<!DOCTYPE w [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;&a;&a;&a;&a;&a;">]>'
HOSTILE = {
    "a line of commas": (text(lambda: "," * 50_000_000), "limit of 20,000,000 cells"),
    "a long line": (text(lambda: "a,b\n" + "x" * 5_000_000), "characters in a line"),
    "a wide header": (text(lambda: "a,b," * 9000), "limit of 16,384 columns"),
    "empty lines": (text(lambda: "\n" * 5_000_000), "limit of 2,000,000 rows"),
    "short rows under a wide header": (text(lambda: "a,b" + "," * 16_000 + "\n" + "1\n" * 99_000), "cells"),
    "unclosed tags": (text(lambda: "<html><table><tr>" + "<td " * 500_000), "is damaged"),
    "endless tags": (text(lambda: "<html>" + "<p>" * 6_000_000), "tags"),
    "wide spans": (text(lambda: "<table>" + "<tr><td colspan=16000>a" * 9000), "cells"),
    "a far cell": (xlsx_with(lambda: b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'), "2 rows"),
    "many far cells": (xlsx_with(far_cells), "cells"),
    "a cell beyond the sheet": (xlsx_with(lambda: b'<row><c r="ZZZ9"><v>1</v></c></row>'), "columns"),
    "a merge of everything": (
        xlsx_with(lambda: b'<mergeCell ref="A2:XFD1048576"/>', b"</worksheet>"),
        "2 rows",
    ),
    "a zip bomb": (xlsx_with(lambda: b"<row/>" * 4_000_000), "times its own size"),
    "deep nesting": (xlsx_with(lambda: b"<a>" * 100_000), "is damaged"),
    "entities": (xlsx_with(lambda: LAUGHS, b"<worksheet"), "is damaged"),
    "repeated rows": (ods_with(row='table:number-rows-repeated="1000000000"'), "rows"),
    "repeated cells": (ods_with(cell='table:number-columns-repeated="1000000000000"'), "columns"),
    "both repeated": (
        ods_with('table:number-rows-repeated="1000000"', 'table:number-columns-repeated="999"'),
        "cells",
    ),
    "circular sectors": (circular_xls, "is damaged"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are set as Linux sets them")
def test_limits_hold_before_memory_is_taken(tmp_path):
    paths = []
    for index, (write, _) in enumerate(HOSTILE.values()):
        (folder := tmp_path / str(index)).mkdir()
        paths.append(write(folder))
    run = subprocess.run(
        [sys.executable, "-c", CAPPED_READER, *paths], capture_output=True, text=True, check=False
    )
    assert run.returncode == 0, (run.stdout, run.stderr)
    for (name, (_, expected)), line in zip(HOSTILE.items(), run.stdout.splitlines(), strict=True):
        assert expected in line.replace("\u00a0", ","), name


@pytest.fixture
def no_cell_is_read(monkeypatch):
    """Fails the test if the slow work on single cells begins."""

    def fail(*arguments):
        pytest.fail("the file should have been refused by now")

    monkeypatch.setattr(SheetBuilder, "put", fail)
    monkeypatch.setattr(reader, "TableBody", fail)


@pytest.mark.parametrize("kind", ["csv", "xlsx", "ods", "xml"])
def test_too_many_different_values_are_refused_before_any_is_read(
    tmp_path, monkeypatch, no_cell_is_read, kind
):
    rows = [["a", "b"], *([number, number + 0.5] for number in range(200))]
    if kind == "csv":
        (path := tmp_path / "a.csv").write_text("\n".join(f"{a},{b}" for a, b in rows))
    else:
        path = write_workbook(tmp_path, kind, rows)
    monkeypatch.setattr(limits, "MAX_VALUES", 300)
    monkeypatch.setattr(xlsx, "LARGE_SHEET_BYTES", 0)
    monkeypatch.setattr(xml_parts, "MAX_ROWS", 0)
    with pytest.raises(InputError, match="limit of 300 different values"):
        read_table(path, "ab")


@pytest.mark.parametrize("kind", ["ods", "xml"])
def test_too_many_rows_are_refused_before_any_is_parsed(tmp_path, monkeypatch, no_cell_is_read, kind):
    path = write_workbook(tmp_path, kind, [["a", "b"], *([number, 1] for number in range(200))])
    for module in (limits, xml_parts):
        monkeypatch.setattr(module, "MAX_ROWS", 100)
    with pytest.raises(InputError, match="limit of 100 rows"):
        read_table(path, "ab")


def test_the_limit_of_different_values_is_exact_however_far_apart_the_repeats_are(monkeypatch):
    monkeypatch.setattr(limits, "MAX_VALUES", 300)
    monkeypatch.setattr(limits, "_VALUES_A_STEP", 70)
    values = [str(number) for number in range(300)] * 5
    limits.Allowance("a.csv").check_values(values, 1500)
    with pytest.raises(InputError, match="300 different values"):
        limits.Allowance("a.csv").check_values([*values, "one more"], 1501)


def damaged(data, chance):
    """Overwrite, drop or repeat a few short stretches."""
    data = bytearray(data)
    for _ in range(chance.randint(1, 3)):
        at, size = chance.randrange(len(data)), chance.randint(1, 4)
        nasty = [
            chance.randbytes(size),
            b"\xff" * size,
            b"9" * size,
            b"-1",
            b"1e999",
            b"",
            b'"',
            data[at : at + 40],
        ]
        data[at : at + size] = chance.choice(nasty)
    return bytes(data)


@pytest.mark.parametrize("kind", [*KINDS, "large xlsx", "csv", "html"])
def test_a_damaged_file_gives_a_table_or_a_message(tmp_path, monkeypatch, kind):
    chance, outcomes = random.Random(kind), set()
    monkeypatch.setattr(xlsx, "LARGE_SHEET_BYTES", 0 if kind == "large xlsx" else 10**9)
    if kind in ("csv", "html"):
        page = "<table><tr><td>a<td>b<td>c<tr><td rowspan=2>A1<td>15.01.2020<td>4 y<tr><td>1</table>"
        (path := tmp_path / "a.txt").write_text(page if kind == "html" else 'a;b;c\n"A1";15.01.2020;4,5 y\n')
    else:
        path = write_workbook(tmp_path, kind.split()[-1], ROWS, merges=[(2, 2, 3, 2)])
    sound = path.read_bytes()
    parts = {".xlsx": [SHEET, SHEET, "xl/styles.xml", "xl/workbook.xml"], ".ods": ["content.xml"]}.get(
        path.suffix
    )
    for _ in range(50):
        path.write_bytes(sound if parts else damaged(sound, chance))
        if parts:
            rewrite(path, chance.choice(parts), lambda xml: damaged(xml, chance))
        try:
            table = read_table(path, "abc").collecting()
            for column in range(len(table.headers)):
                for read in (table.serials, table.dates, table.ages, table.numbers):
                    read(column)
            assert {len(cells) for cells in table.columns} == {len(table)}
            outcomes.add("table")
        except InputError as error:
            assert path.name in str(error)
            outcomes.add("message")
    assert outcomes == {"table", "message"}


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ("xl/workbook.bin", r"binary workbook \(.xlsb\).*Save As"),
        ("word/document.xml", "zip file or a document"),
    ],
)
def test_another_kind_of_zip_file_is_named(tmp_path, part, message):
    with zipfile.ZipFile(path := tmp_path / "a.xlsx", "w") as archive:
        archive.writestr(part, "")
    with pytest.raises(InputError, match=message):
        read_table(path)


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xml"])
def test_cancelling_while_a_workbook_opens_is_not_taken_for_damage(tmp_path, kind):
    def cancel(share, status):
        if "workbook" in status:
            raise Cancelled

    with pytest.raises(Cancelled):
        read_table(write_workbook(tmp_path, kind, ROWS), progress=cancel)
