import pytest

from oppmaint_core.decision.decide import choose, decide
from oppmaint_core.errors import Cancelled
from oppmaint_core.model.state import UnitState
from oppmaint_core.studies import robustness
from oppmaint_core.studies.robustness import fragile_inputs


def state_with_fan_at(psu, age, estimated=("FAN",)):
    ages = dict.fromkeys(psu.ids, 100.0) | {"FAN": float(age)}
    return UnitState(ages=ages, failed=frozenset({"FUSE"}), estimated=frozenset(estimated))


@pytest.fixture(scope="module")
def tipping_age(psu):
    """The age from which the fan is replaced."""
    return next(a for a in range(100, 3000, 10) if choose(psu, state_with_fan_at(psu, a)).recommended.replace)


@pytest.mark.parametrize(
    ("share", "expected"),
    [
        (0.5, []),
        (
            0.9,
            ["If Cooling fan is 20\u00a0% older than estimated, the plan changes: also replace Cooling fan."],
        ),
        (1.1, ["If Cooling fan is 20\u00a0% younger than estimated, the plan changes: keep Cooling fan."]),
        (2.0, []),
    ],
)
def test_an_estimate_is_fragile_only_near_the_tipping_age(psu, tipping_age, share, expected):
    assert fragile_inputs(decide(psu, state_with_fan_at(psu, share * tipping_age))) == expected


def test_known_inputs_are_not_questioned(psu, tipping_age):
    assert fragile_inputs(decide(psu, state_with_fan_at(psu, tipping_age, estimated=()))) == []


def test_an_assumed_lifetime_is_tried_longer_and_shorter(psu, tipping_age):
    fan = psu.components[0].model_copy(update={"lifetime_source": "assumed"})
    assumed = psu.model_copy(update={"components": (fan, *psu.components[1:])})
    (kept,) = fragile_inputs(decide(assumed, state_with_fan_at(psu, 0.9 * tipping_age, ())))
    (replaced,) = fragile_inputs(decide(assumed, state_with_fan_at(psu, 1.1 * tipping_age, ())))
    assert "less than assumed" in kept
    assert "longer than assumed" in replaced


def test_estimates_are_also_tried_together(psu, tipping_age):
    sentences = fragile_inputs(decide(psu, state_with_fan_at(psu, 0.9 * tipping_age, psu.ids)))
    assert sentences[0].startswith("If all the estimated ages are really 20\u00a0% higher")


def test_bounded_work_says_what_was_left_unchecked(psu, tipping_age, monkeypatch):
    monkeypatch.setattr(robustness, "_BUDGET", 55)
    sentences = fragile_inputs(decide(psu, state_with_fan_at(psu, 2 * tipping_age, psu.ids)))
    assert sentences[-1].startswith("Only the 5 guesses")


def test_it_can_be_cancelled(psu):
    def cancel(share, status):
        raise Cancelled

    with pytest.raises(Cancelled):
        fragile_inputs(decide(psu, state_with_fan_at(psu, 900)), cancel)
