"""Serials and signs as people and ERP systems write them."""

import pytest

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.reader import Question, read_pasted, read_table


def column_of(*cells):
    return read_pasted("a\tb\n" + "".join(f'"{cell}"\t{row}\n' for row, cell in enumerate(cells)), "ab")


@pytest.mark.parametrize(
    "cell", ["A1001, A1002", "A1001;A1002", "A1001\nA1002", "A1001 A1002", "A1001/A1002", "A1001 and A1002"]
)
def test_several_serials_in_a_cell_are_a_fault_unless_the_row_is_repeated_for_each(cell):
    table = column_of(cell, "B7")
    with pytest.raises(InputError, match=r"row 2.*several serials: A1001 and A1002"):
        table.serials(0)
    split = table.one_serial_a_row(0)
    assert (split.serials(0), split.texts(1)) == (["A1001", "A1002", "B7"], ["0", "0", "1"])
    assert list(split.row_numbers) == [2, 2, 3]


@pytest.mark.parametrize(
    "serial", ["SN AB1234", "2021/0045", "1234 5678", "1,234,567", "AB12-AB34", "417, rev B", "MAR-21"]
)
def test_one_serial_may_hold_marks(serial):
    assert column_of(serial, "B7").serials(0) == [serial, "B7"]


@pytest.mark.parametrize(
    ("cell", "other", "fault"),
    [
        ("1234 5678", "4711", "several serials"),
        ("A1001-A1005", "A1009", "a range"),
        ("1001 to 1005", "1009", "a range"),
        ("Mar-21", "21-40", "into the date"),
    ],
)
def test_the_other_serials_show_that_a_cell_is_spoilt(cell, other, fault):
    with pytest.raises(InputError, match=fault):
        column_of(cell, other).serials(0)


def test_a_minus_may_follow_its_number():
    assert column_of("1-", "2,50-", "1.250,5 -", "3", "-", "−4").numbers(0) == [
        [-1, -2.5, -1250.5, 3, None, -4]
    ]
    with pytest.raises(Question, match='"1,000-" can be read in two ways'):
        column_of("1,000-").numbers(0)


def test_only_dates_count_as_a_column_of_dates():
    columns = (["TRUE", "FALSE"], ["0", "1"], ["2024-01-31", "31.12.9999", "n/a"])
    assert [column_of(*cells).holds_dates(0) for cells in columns] == [False, False, True]


@pytest.mark.parametrize("encoding", ["cp1252", "mac-roman"])
def test_an_expected_header_with_accents_settles_the_code_page(tmp_path, encoding):
    (path := tmp_path / "list.csv").write_text("Numéro de série;Site\nA1;Besançon\n", encoding)
    assert read_table(path, ["numéro de série"]).texts(1) == ["Besançon"]
