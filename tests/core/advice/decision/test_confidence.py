import numpy as np
import pytest

from oppmaint_core.advice.decision.confidence import Confidence, Margin
from oppmaint_core.advice.decision.confidence_check import assess
from oppmaint_core.advice.decision.decide import decide
from oppmaint_core.analysis.fitting.learning import learn_from_timelines
from oppmaint_core.model.fleet import FleetBehaviour
from oppmaint_core.model.lifetimes.families import Weibull
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.uncertainty import plausible_of
from tests.centres import chance, simulate, timelines_of, type_of

WEARING = Weibull(shape=3, mean=1500)
ONE = type_of(WEARING)


def learnt_from(units):
    """The lifetimes alone, without the fleet's level and past errors."""
    history = timelines_of(ONE, simulate(ONE, units, 8, np.random.default_rng(1)))
    return learn_from_timelines(type_of(WEARING, source="assumed"), history).learnt_type.model_copy(
        update={"fleet": None}
    )


def test_given_lifetimes_and_known_ages_have_no_range():
    confidence = assess(ONE, UnitState(ages={"C0": 900}), ())
    assert (confidence, confidence.range_text(), confidence.sentence()) == (Confidence(), "", "")


def test_an_estimated_age_gives_the_chances_of_ages_a_half_higher_and_a_third_lower():
    state = UnitState(ages={"C0": 900}, estimated={"C0"})
    confidence = assess(ONE, state, ())
    assert (confidence.low, confidence.high) == pytest.approx(
        (chance(ONE, [1350]), chance(ONE, [600])), abs=0.025
    )
    assert "the estimated ages" in confidence.sentence()
    assert assess(ONE, state, ["C0"]).low is None


def test_the_range_allows_for_hidden_wear_only_downwards_and_only_in_worn_parts_that_stay():
    unit_type = ONE.model_copy(update={"fleet": FleetBehaviour(check={"repairs": 200, "margin": 0.2})})
    state, kept, new = UnitState(ages={"C0": 900}), chance(ONE, [900]), chance(ONE, [0])
    hidden = np.log1p(np.expm1(0.4) * (1 - np.log(new) / np.log(kept)))
    worn = assess(unit_type, state, ())
    assert (worn.low, worn.high) == pytest.approx(kept ** np.exp([np.hypot(0.2, hidden), -0.2]))
    assert assess(unit_type, state, ["C0"]).low == pytest.approx(new ** np.exp(0.2))


def test_a_piece_that_may_be_older_is_never_taken_as_younger():
    state = UnitState(ages={"C0": 900}, estimated={"C0"}, maybe_older={"C0": 500})
    confidence = assess(ONE, state, ())
    assert (confidence.low, confidence.high) == pytest.approx((chance(ONE, [1400]), chance(ONE, [900])))


def test_the_range_is_that_of_the_plausible_lifetimes_and_narrows_with_history():
    thin, rich, state = learnt_from(8), learnt_from(300), UnitState(ages={"C0": 600})
    wide, narrow = assess(thin, state, ()), assess(rich, state, ())
    chances = [chance(type_of(lifetime), [600]) for lifetime in plausible_of(rich.components[0])]
    assert (narrow.low, narrow.high) == pytest.approx(np.quantile(chances, (0.05, 0.95)), abs=0.002)
    assert wide.high - wide.low > 3 * (narrow.high - narrow.low)


def test_past_errors_and_other_doubts_add_up_as_independent_errors():
    erring = ONE.model_copy(update={"fleet": FleetBehaviour(check={"margin": 0.5, "repairs": 40})})
    known, guessed = UnitState(ages={"C0": 900}), UnitState(ages={"C0": 900}, estimated={"C0"})
    ranges = assess(erring, known, ()), assess(ONE, guessed, ()), assess(erring, guessed, ())
    record, age, both = np.log(
        np.log([(each.low, each.high) for each in ranges]) / np.log(chance(ONE, [900]))
    )
    assert record[1] == pytest.approx(-0.5)
    assert both == pytest.approx(np.hypot(record, age) * [1, -1])
    assert "the estimated ages and how far" in ranges[2].sentence()


def test_a_type_with_no_repair_on_record_has_no_past_errors():
    untested = ONE.model_copy(update={"fleet": FleetBehaviour(check={"margin": 0.5})})
    sentence = assess(untested, UnitState(ages={"C0": 900}), ()).sentence()
    assert sentence.endswith("allows for doubt about how long parts last.")


def test_the_advice_uses_the_predictive_chance_given_the_age():
    thin = learnt_from(4)
    plan = decide(thin, UnitState(ages={"C0": 1200})).corrective
    assert plan.reliability == pytest.approx(chance(thin, [1200]))
    assert plan.reliability != pytest.approx(chance(type_of(thin.components[0].lifetime), [1200]), abs=0.002)


def test_mended_and_used_parts_have_the_range_of_their_age():
    thin = learnt_from(8)
    kept = assess(thin, UnitState(ages={"C0": 1000}), ())
    assert assess(thin, UnitState(ages={"C0": 1000}, failed={"C0"}, mended={"C0"}), ()) == kept
    used = assess(thin, UnitState(ages={}, failed={"C0"}, used_ages={"C0": 1000}), ())
    assert (used.low, used.high) == pytest.approx((kept.low, kept.high), abs=0.03)


def test_redundancy_is_allowed_for():
    pair = type_of(WEARING, quantities=[2], redundancy=[{"components": ["C0"], "needed": 1}])
    state = UnitState(ages={"C0#1": 900, "C0#2": 900}, estimated={"C0#1"})
    other = 1 - chance(ONE, [900])
    assert assess(pair, state, ()).low == pytest.approx(1 - other * (1 - chance(ONE, [1350])), abs=0.004)


@pytest.mark.parametrize(
    ("source", "age", "saving", "call"),
    [
        ("given", 500, 140, "Clear"),
        ("given", 500, 103, "Close call"),
        ("assumed", 500, 140, "Close call"),
        ("given", 1500, 20, "Clear"),  # the floor needs it
    ],
)
def test_a_replacement_is_clear_when_it_stands_up_to_what_is_not_known(source, age, saving, call):
    unit_type, margin = type_of(WEARING, source=source), Margin(("C0",), outlay=100, saving=saving)
    sure = assess(unit_type, UnitState(ages={"C0": age}), ["C0"], [margin])
    assert (sure.clear, sure.close_calls) == ((("C0",), ()) if call == "Clear" else ((), ("C0",)))


@pytest.mark.parametrize(
    ("low", "high", "text"), [(0.8761, 0.9412, "87 to 95"), (0.9015, 0.9121, "90.1 to 91.3")]
)
def test_a_range_is_rounded_outwards(low, high, text):
    assert Confidence(low=low, high=high).range_text() == f"{text}\u00a0%"
