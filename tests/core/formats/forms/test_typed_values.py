from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.policy_entry import checked_figure
from oppmaint_core.formats.forms.typed_values import number_text, parse_age, parse_date, parse_number


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("1649", 1649),
        ("4.5 y", 1642.5),
        ("4,5 y", 1642.5),
        ("4,125 Years", 1505.625),
        ("18 mo", 547.5),
        ("12000 h", 500),
        ("12 000h", 500),
        ("1\u00a0649\u00a0d", 1649),
        ("1,649.5", 1649.5),
        ("1.649,5", 1649.5),
        ("0", 0),
    ],
)
def test_ages_as_people_type_them(text, days):
    assert parse_age(text) == pytest.approx(days)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,649", "two ways"),
        ("12.000 h", "two ways"),
        ("-3", "negative"),
        ("18 m", "not an age"),
        ("", "not an age"),
        ("nan", "not an age"),
        ("4 5", "not a number"),
        ("4 y 6 mo", "not a number"),
        ("120000", "For hours"),
    ],
)
def test_doubtful_ages_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_age(text)


@given(st.text(alphabet="0123456789., -'eymoh²٣") | st.text())
def test_any_text_is_an_age_in_range_or_a_message(text):
    with suppress(InputError):
        assert 0 <= parse_age(text) <= 73_000


@given(st.decimals(0, 10**6, places=3).map(float))
def test_a_number_put_into_a_field_reads_back(value):
    assert parse_number(number_text(value)) == value


@pytest.mark.parametrize("text", ["2026-03-15", "2026/3/15", "15.03.2026", "15/03/2026", "3/15/2026"])
def test_dates(text):
    assert parse_date(text) == date(2026, 3, 15)


@pytest.mark.parametrize(("text", "cause"), [("01/02/2026", "two ways"), ("2026-02-30", "not a date")])
def test_doubtful_dates_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_date(text)


def test_policy_fields_take_per_cent_and_catch_a_fraction():
    assert checked_figure("min_reliability", 99.99) == 0.9999
    with pytest.raises(InputError, match="type 90"):
        checked_figure("min_reliability", 0.9)
    with pytest.raises(InputError, match="more than 0"):
        checked_figure("horizon_days", 0)
