"""Dates, placeholders, serials and lines that are no data."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.reader import Question, ReadOptions, read_pasted
from oppmaint_core.formats.tables.values.component_names import ComponentNames
from oppmaint_core.formats.tables.values.time_units import HOURS, YEARS, split_unit
from tests.core.formats.tables.test_reader import column
from tests.drives import drive

DAY = date(2020, 1, 15)


@pytest.mark.parametrize(
    "text",
    [
        "15-JAN-20 10.00.00.000000 AM",
        "15-JAN-20 10.00.00.000000000 PM EUROPE/PARIS",
        "15.01.2020 10.30",
        "15.01.2020, 10.30 Uhr",
        "15/01/2020 à 10h30",
        "2020-01-15-10.00.00.000000",
        "2020-01-15T23:30:00.123-05:00",
        "2020-01-15 23:30:00 +0100 CET",
        "2020-01-15T23:30:00+01:00[Europe/Paris]",
        "2020-01-15 10:00:00 America/New_York",
        "2020-01-15+01:00",
        "2020-01-15Z",
        "20200115T103000Z",
        "20200115103000",
        "15JAN2020:10:00:00",
        "Wed Jan 15 10:00:00 CET 2020",
        "Wed Jan 15 2020 10:00:00 GMT+0100 (Central European Time)",
        "Wed, 15 Jan 2020 10:00:00 GMT",
        "January 15, 2020 at 9 am",
        "1/15/2020 9:05 PM EST",
        "Mittwoch, 15. Januar 2020",
        "2020年1月15日 10:00",
        "43845.75",
    ],
)
def test_a_time_of_day_and_its_zone_are_dropped(text):
    assert column(text).dates(0) == [[DAY]]


def test_the_order_given_holds_beside_a_months_name():
    assert column("20-Jan-15", date_order="ymd").dates(0) == [[DAY]]
    assert column("20-Jan-15", "99-Feb-01").dates(0)[0][0] == DAY
    assert column("15-Jan-2020", date_order="ymd").dates(0) == [[DAY]]
    by_custom = column("15-Jan-20")
    assert by_custom.dates(0) == [[DAY]]
    assert "were read with the day first" in by_custom.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        *("1970-01-01", "1970-01-01T00:00:00Z", "01/01/70", "12/31/1969 19:00", "25569"),
        *("31.12.9999", "9999-12-31 23:59:59", "12/31/2099", "31-DEC-4712", "99991231", "2958465"),
        *("0000-00-00", "00.00.0000", "00000000", "0", "00:00:00", "1900-01-00", "1/0/1900", "1899-12-30"),
        *("0001-01-01T00:00:00", "1753-01-01", "Jan 1 1900 12:00AM", "__/__/____"),
    ],
)
def test_a_placeholder_is_no_date_and_has_no_say_in_the_order(text):
    table = column(text, "15/01/2020")
    assert table.dates(0, open_ended=[0]) == [[None, DAY]]
    assert text in table.notes[0]
    with pytest.raises(InputError, match=r"row 2.*placeholder"):
        table.dates(0)


@pytest.mark.parametrize(
    "text", ["3020-01-15", "15.01.1020", "2020-13-01", "31 Foo 2020", "2020-01-15 to 2020-02-01"]
)
def test_a_slip_is_not_taken_for_a_placeholder(text):
    with pytest.raises(InputError, match="is not a date"):
        column(text).dates(0, open_ended=[0])


@given(st.text("0123456789-/.:, TZ+janmrh", max_size=30) | st.text(max_size=12) | st.floats().map(str))
def test_any_text_gives_a_likely_date_or_a_message(text):
    try:
        (days,) = column(text).dates(0, open_ended=[0])
    except InputError as error:
        assert "Pasted text" in str(error)
    else:
        assert all(day is None or 1950 <= day.year < 2200 for day in days)


@given(
    st.datetimes().filter(lambda moment: moment.day > 12),
    st.integers(1971, 2026),
    st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d-%b-%Y", "%B %d, %Y", "%Y%m%d"]),
    st.sampled_from(["", " %H:%M", " %H.%M.%S", " %I.%M.%S.%f %p", " %H:%M:%S +02:00", " %H:%M CEST"]),
)
def test_no_time_of_day_changes_the_date(moment, year, day_format, time_format):
    moment = moment.replace(year=year, day=min(moment.day, 28))
    assert column(moment.strftime(day_format + time_format)).dates(0) == [[moment.date()]]


@pytest.mark.parametrize(
    "text", ["N/A", "n.a.", "-", "?", "unknown", "NULL", "TBD", "xxxx", "000000", "999999"]
)
def test_a_placeholder_is_no_serial(text):
    with pytest.raises(InputError, match=r"row 3.*is not a serial"):
        column("000417", text).serials(0)


def test_a_run_of_serials_may_start_at_zero():
    assert column("000", "001").serials(0) == ["000", "001"]


def test_a_serial_with_and_without_its_zeros_is_a_question():
    with pytest.raises(Question, match=r"both 000417 and 417.*--serial-digits 6"):
        column("000417", "417").serials(0)
    assert column("000417", "417", serial_digits="6").serials(0) == ["000417"] * 2
    assert column("000417", "417", serial_digits="1").serials(0) == ["417"] * 2
    assert column("000417", "417", serial_digits="0").serials(0) == ["000417", "417"]


@pytest.mark.parametrize("text", ["#N/A", "#REF!", "#DIV/0!", "#NAME?", "#WERT!", "#NV", "Err:502", "######"])
def test_an_error_saved_into_a_text_file_is_still_an_error(text):
    with pytest.raises(InputError, match="shows the error"):
        column(text).texts(0)


@pytest.mark.parametrize(
    "text",
    [
        "+----+---+\n| a  | b |\n+====+===+\n| A1 | 5 |\n+----+---+\n| A2 |   |\n+----+---+\n2 rows in set\n",
        "| a | b |\n|:--|--:|\n| A1 | 5 |\n| A2 | |\n",
        " a  | b\n----+---\n A1 | 5\n A2 |\n(2 rows)\n",
        "┌────┬───┐\n│ a  │ b │\n├────┼───┤\n│ A1 │ 5 │\n│ A2 │   │\n└────┴───┘\n",
        "Repairs of the year\na     b\n----- ---\nA1      5\nA2\n\n(2 rows affected)\n",
        "Page 1\n------\n|a |b|\n------\n|A1|5|\nPage 2\n------\n|a |b|\n------\n|A2| |\n",
        "a,b\n---,---\nA1,5\n=====\nA2,N/A\n",
    ],
)
def test_ruled_lines_are_no_rows(text):
    table = read_pasted(text, "ab")
    assert (table.headers, table.serials(0), table.numbers(1)) == (["a", "b"], ["A1", "A2"], [[5, None]])


def test_only_a_row_without_any_key_continues_the_one_above():
    table = read_pasted("a,b,c,d\nA1,mon,J1,x\n,,,y\n,tue,,z\n", "abcd").filled_down([0, 1], also=[2])
    assert table.preview(3) == [["A1", "mon", "J1", "x"], ["A1", "mon", "J1", "y"], ["", "tue", "", "z"]]
    assert "1 row, from row 3" in table.notes[0]


@pytest.mark.parametrize(
    ("header", "name", "unit"),
    [
        *(
            (header, "FAN", HOURS)
            for header in ("FAN (h)", "FAN [Hrs.]", "FAN （h）", "FAN/h", "FAN_h", "FAN in hours")
        ),
        ("Hours at entry", "at entry", HOURS),
        ("ageYears", "age", YEARS),
        ("Alter (Jahre)", "Alter", YEARS),
        *((header, header, None) for header in ("Relay D", "Day tank", "Age (1000 h)", "FAN (m)", "C1d")),
    ],
)
def test_a_header_is_split_into_its_name_and_unit(header, name, unit):
    assert split_unit(header) == (name, unit)


def test_times_come_in_the_first_unit_named_and_a_mixture_is_a_question():
    assert read_pasted("a (y),b (h)\n2,8760\n", "ab").times(0, 1) == ([[2], [1]], YEARS)
    assert read_pasted("a (h),b\n2,1\n", "ab").times(0, 1) == ([[2], [1]], HOURS)
    assert read_pasted("a (km),b\n2e6,1\n", "ab").times(0, 1) == ([[2e6], [1]], None)
    with pytest.raises(Question, match="some times have a unit"):
        column("48 h", "3").times(0)
    assert read_pasted("a\n48 h\n3\n", "a", ReadOptions(time_unit="days")).times(0).columns == [[2, 3]]


def test_working_time_is_converted_into_hours():
    assert read_pasted("a (min),b\n90,1:30\n,2\n", "ab").durations(0, 1, unit=HOURS) == [
        [1.5, None],
        [1.5, 2],
    ]


def test_a_counted_component_is_mentioned_that_often():
    assert ComponentNames(drive()).mentions("2x CAP, fan x2; board#1") == (
        "CAP",
        "CAP",
        "FAN",
        "FAN",
        "BOARD",
    )
