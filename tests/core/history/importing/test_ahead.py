import pytest

from oppmaint_core.history.importing.ahead import map_ahead


@pytest.mark.parametrize("items", [[], [3], [3, 1, 2]])
def test_every_result_comes_in_order(items):
    assert list(map_ahead(str, items)) == [str(item) for item in items]


def test_an_error_reaches_the_caller_after_the_results_before_it():
    results = map_ahead(lambda item: 6 // item, [3, 0, 1])
    assert next(results) == 2
    with pytest.raises(ZeroDivisionError):
        next(results)
