import math

import numpy as np
import pytest

from oppmaint_core import UnitState, decide, override
from oppmaint_core.advice.lasting.opened_unit import OpenedUnit
from tests.core.advice.solver.generated import lifetime, make_type

SHAPE, SCALE = 3, 2000
FANS = {"lifetime": {"family": "weibull", "shape": SHAPE, "scale": SCALE}, "quantity": 2}
BOTH = [("P0#1", "P0#2")]


def chance_of_lasting(unit_type, state, days):
    unit = OpenedUnit(unit_type, state)
    return unit.table(np.array(days, dtype=float)).reliability(unit.corrective[None])[0]


def lasting(age, days=180):
    return math.exp((age / SCALE) ** SHAPE - ((age + days) / SCALE) ** SHAPE)


def test_replacing_one_of_two_is_as_likely_to_take_the_newer():
    state = UnitState(ages={"P0#1": 3000, "P0#2": 100}, exchangeable=BOTH)
    decision = decide(make_type([FANS]), state)
    old, young, new = lasting(3000), lasting(100), lasting(0)
    assert decision.corrective.reliability == pytest.approx(old * young)
    for piece in BOTH[0]:
        assert override(decision, [piece]).chosen.reliability == pytest.approx(new * (old + young) / 2)
    assert decision.recommended.replace == BOTH[0]
    assert decision.failing_soon == pytest.approx(dict.fromkeys(BOTH[0], 1 - (old + young) / 2))


@pytest.mark.parametrize("clicked", BOTH[0])
def test_the_piece_that_failed_was_probably_the_older_whichever_is_clicked(clicked):
    state = UnitState(ages={"P0#1": 3000, "P0#2": 1500}, exchangeable=BOTH, failed={clicked})
    # A Weibull of shape 3 at twice the age has four times the hazard.
    expected = lasting(0) * (4 * lasting(1500) + lasting(3000)) / 5
    assert chance_of_lasting(make_type([FANS]), state, [180]) == pytest.approx([expected], rel=1e-3)


def test_a_piece_that_may_be_older_is_so_as_far_as_the_younger_could_have_failed():
    # One fan was replaced at 1,000 days and one at 2,000. It is now day 2,500.
    state = UnitState(ages={"P0#1": 1500, "P0#2": 500}, maybe_older={"P0#1": 1000})
    younger_stayed, older_stayed = 2000**2 * lasting(1000, 500), 1000**2 * lasting(2000, 500)
    survivor = (younger_stayed * lasting(1500) + older_stayed * lasting(2500)) / (
        younger_stayed + older_stayed
    )
    assert chance_of_lasting(make_type([FANS]), state, [180]) == pytest.approx(
        [lasting(500) * survivor], rel=1e-3
    )


@pytest.mark.parametrize("quantity", [48, 300])
def test_a_large_set_with_many_failures_stays_between_its_extremes(quantity):
    unit_type = make_type([{"lifetime": lifetime("weibull", 4, 9000), "quantity": quantity}])
    pieces = unit_type.piece_ids
    ages = {name: 4000 * (number % 2) + 1 for number, name in enumerate(pieces)}
    (averaged,) = chance_of_lasting(
        unit_type, UnitState(ages=ages, exchangeable=[["P0"]], failed=pieces[:20]), [180]
    )
    # Pieces of one day's age all but never fail, so the failed ones were old.
    (known,) = chance_of_lasting(unit_type, UnitState(ages=ages, failed=pieces[1:40:2]), [180])
    assert averaged == pytest.approx(known, rel=0.01)
