from hypothesis import given
from hypothesis import strategies as st

from oppmaint_core import formatting as fmt


@given(st.floats(-0.002, 0.002).filter(lambda gap: abs(gap) > 1e-8), st.sampled_from([0.9, 0.88, 0.9925]))
def test_a_chance_never_rounds_across_the_floor(gap, floor):
    shown = float(fmt.chance(floor + gap, floor).split()[0])
    assert (shown >= round(100 * floor, 6)) == (gap > 0)


def test_a_near_certain_chance_is_not_shown_as_certain():
    assert fmt.chance(0.99996).split() == ["99.996", "%"]


def test_words_for_periods_and_lists():
    assert [fmt.period(days) for days in (180, 365, 730, 100)] == [
        "6 months",
        "1 year",
        "2 years",
        "100 days",
    ]
    assert fmt.listing(list("ABCDE"), most=3) == "A, B and 3 more"
    assert fmt.signed_money(-0.2) == "0"
