from datetime import date

import pytest
from scipy import stats

from oppmaint_core.history.records.stock_list import StockList
from oppmaint_core.workflows.overview.kept import PartNeed
from oppmaint_core.workflows.overview.stock import stock_lines
from oppmaint_core.workflows.overview.stock_on_hand import save_stock_list, stock_list

DAY = date(2026, 3, 2)


def need(id, mean, name="", price=10.0):
    """A need with a Poisson distribution."""
    return PartNeed(id, name, price, mean, {n: round(1e6 * stats.poisson.pmf(n, mean)) for n in range(60)})


def on_hand(**counts):
    return StockList(day=DAY, source="stock.csv", counts=counts)


def test_a_shared_part_gets_the_range_of_the_sum_and_not_the_sum_of_the_ranges():
    (line,) = stock_lines({f"T{n}": [need("4711-02", 4)] for n in range(9)}, None)
    assert (line.expected, len(line.types), line.on_hand, line.short) == (36, 9, None, 0)
    assert [line.low, line.enough] == stats.poisson.ppf([0.05, 0.95], 36).tolist()
    assert line.enough < 9 * stats.poisson.ppf(0.95, 4) - 20


@pytest.mark.parametrize(
    ("first", "second", "stock", "lines"),
    [
        (need("FAN", 2, price=28), need("FAN", 2, price=90), None, 2),
        (need("FAN", 2), need("fan", 2), None, 1),
        (need("FAN", 2, price=28), need("FAN", 2, price=90), on_hand(FAN=1), 1),
        (need("100245", 2, "Fan", 28), need("000100245", 2, "Lüfter", 31), None, 1),
    ],
)
def test_a_name_that_two_types_use_is_one_part_only_if_something_shows_it(first, second, stock, lines):
    assert len(stock_lines({"A": [first], "B": [second]}, stock)) == lines


def test_what_is_short_comes_first_and_a_part_that_is_not_listed_is_not_taken_for_none():
    needs = [need("PLENTY", 20), need("UNLISTED", 3), need("100245", 4), need("UNUSED", 0)]
    lines = stock_lines({"A": needs}, on_hand(**{"plenty": 90, "000000000000100245": 5}))
    assert [(line.id, line.on_hand, line.short) for line in lines] == [
        ("100245", 5, 3),
        ("UNLISTED", None, 0),
        ("PLENTY", 90, 0),
    ]


def test_stock_under_a_superseded_number_counts_once():
    fan = need("2100201", 4)._replace(aliases=("2100101", "2100999", "ventilo"))
    stock = on_hand(**{"2100101": 2, "2100201": 5, "2100999": 30})
    lines = stock_lines({"A": [fan], "B": [need("2100999", 1)]}, stock)
    assert {line.id: line.on_hand for line in lines} == {"2100201": 7, "2100999": 30}


def test_the_latest_list_counts_as_a_whole(store, author):
    assert stock_list(store) is None
    assert save_stock_list(store, author, {"A": 1, "B": 2}, DAY, "monday.csv")
    position = store.position()
    assert save_stock_list(store, author, {"A": 1, "B": 2}, DAY, "monday.csv")
    assert not save_stock_list(store, author, {"A": 9}, date(2026, 3, 1), "sunday.csv")
    assert store.position() == position
    assert save_stock_list(store, author, {"A": 5}, DAY, "corrected.csv")
    assert stock_list(store).counts == {"A": 5}
