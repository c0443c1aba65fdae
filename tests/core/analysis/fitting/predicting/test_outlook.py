"""What a stored type says of one unit, against closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate

from oppmaint_core.analysis.fitting.history.reading import history_of
from oppmaint_core.analysis.fitting.predicting.hazards import Hazards
from oppmaint_core.analysis.fitting.predicting.outlook import FleetOutlook, with_doubts_drawn
from oppmaint_core.analysis.fitting.predicting.typical import typical_risk
from oppmaint_core.analysis.fitting.unit_risk import unit_risk
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.units.timeline import build_timeline
from oppmaint_core.model.fleet import Difference, FleetBehaviour, LevelPeriod, RepairFault, Retirement
from oppmaint_core.model.lifetimes.families import Exponential, Weibull
from tests.centres import type_of
from tests.fleets import ago


def with_fleet(**figures):
    """Each of its two components fails once in 1,000 days."""
    unit_type = type_of(Exponential(mean=1000), Exponential(mean=1000))
    return unit_type.model_copy(update={"fleet": FleetBehaviour(returns=100, **figures)})


@pytest.fixture
def unit(author):
    def timeline(unit_type, *failed_ago):
        """It was new 1,000 days ago."""
        facts = [(STAY, Stay(ago(1000), ago(0), open=True))]
        facts += [(REPAIR, Repair(ago(days), ("C0",))) for days in failed_ago]
        return build_timeline(unit_type, [kind.record(author, "SIM-1", "1", fact) for kind, fact in facts])

    return timeline


def outlook_of(timeline):
    return FleetOutlook(timeline.unit_type, history_of(timeline.unit_type, [timeline]))


def test_frailty_is_the_gamma_posterior_and_past_levels_excuse_past_failures(unit):
    periods = LevelPeriod(last=ago(500), level=3), LevelPeriod(level=1)
    outlook = outlook_of(unit(with_fleet(unit_variance=0.5, periods=periods), 900, 800, 600))
    shape, rate = 2 + 3, 2 + 3 * 1 + 1 * 1
    assert outlook.frailty == pytest.approx([shape / rate], rel=0.01)
    assert outlook.frailty_doubt == pytest.approx([1 / shape], rel=0.05)
    assert outlook.hazard_ahead(np.array([500.0]), 2.0) == pytest.approx(
        shape * math.log1p(2 / rate), rel=0.01
    )
    assert outlook.lately(700) == pytest.approx((1, 700))
    assert outlook.lately(250, until_ago=700) == pytest.approx((2, 250))


def test_the_return_in_hand_counts_against_a_unit_on_the_bench(unit):
    unit_type = with_fleet(unit_variance=0.5, level=1.5)
    risk = unit_risk(unit_type, unit(unit_type))
    # The multiplier gives the gamma mixture's chance, for the wear that a usual plan leaves.
    left = 0.6 * 180 / 500
    assert math.exp(-risk.overall * left) == pytest.approx((1 + 1.5 * left / 4) ** -3, rel=0.002)
    assert risk.running_days == 1000


def test_a_fault_that_a_repair_caused_is_not_held_against_the_unit(unit):
    faults = {"piece_fault": RepairFault(chance=0.3, delay_days=5)}
    blamed, excused = (outlook_of(unit(with_fleet(unit_variance=0.5, **x), 503, 500)) for x in ({}, faults))
    assert (blamed.frailty[0], excused.frailty[0]) == pytest.approx((4 / 4, 3 / 4), abs=0.015)


def test_a_fault_of_the_whole_repair_is_shared_between_the_piece_that_came_out_and_all(unit):
    faults = {"repair_fault": RepairFault(chance=0.01, delay_days=5)}
    outlook = outlook_of(unit(with_fleet(unit_variance=0.5, **faults), 503, 500))
    # Half strikes that piece. The other half goes by the failures seen, with half a failure added to each.
    fault = -math.log(0.99) * (0.5 + 0.5 * 2.5 / 3) * (math.exp(-2 / 5) - math.exp(-3 / 5))
    wear = 3 / 4 / 1000
    assert outlook.frailty == pytest.approx([(3 + wear / (wear + fault)) / 4], abs=0.01)


def test_frailty_is_judged_as_if_a_unit_that_may_be_retired_were_in_service(unit):
    outlook = outlook_of(
        unit(with_fleet(unit_variance=0.5, retirement=Retirement(shape=1, scale_days=500)), 800)
    )
    assert outlook.in_service < 0.2
    assert (outlook.frailty[0], outlook.frailty_doubt[0]) == pytest.approx((3 / 4, 1 / 3), rel=0.05)


def test_a_recent_repair_may_still_bring_the_unit_back(unit):
    fault = RepairFault(chance=0.1, delay_days=20)
    outlook = outlook_of(unit(with_fleet(piece_fault=fault, repair_fault=fault), 20))
    to_come = -2 * math.log(0.9) * (math.exp(-1) - math.exp(-3))
    assert outlook.hazard_ahead(np.array([40.0]), 1.0) == pytest.approx(0.08 + to_come)


def test_a_long_silence_makes_retirement_likelier(unit):
    outlook = outlook_of(unit(with_fleet(retirement=Retirement(shape=1, scale_days=2000)), 800))
    stayed = math.exp(-800 / 500 - 800 / 2000)
    retired = integrate.quad(lambda day: math.exp(-day / 500 - day / 2000) / 2000, 0, 800)[0]
    assert outlook.in_service == pytest.approx([stayed / (stayed + retired)], rel=0.002)
    back = outlook.in_service * 0.8 * -math.expm1(-100 / 400)
    assert -np.expm1(-outlook.hazard_ahead(np.array([100.0]), 1.0)) == pytest.approx(back, rel=0.005)


def test_the_typical_unit_is_the_average_of_those_that_came_back(unit):
    batch = Difference(by="built", component="C1", last=ago(900), multiplier=5)
    unit_type = with_fleet(level=2, differences=(batch,))
    typical = typical_risk(unit_type, history_of(unit_type, [unit(unit_type, 400), unit(unit_type)]))
    assert (typical.overall, typical.kept, typical.renewed, typical.running_days) == (2, {"C1": 10}, {}, 600)


def test_the_table_of_hazards_is_exact_for_a_weibull():
    hazards, ages = Hazards(type_of(Weibull(shape=3, scale=1000))), np.array([10.0, 500, 2000, 1e6])
    component, wear = np.zeros(4, dtype=np.intp), hazards.as_wear()
    assert hazards.cumulative(component, ages)[:3] == pytest.approx((ages[:3] / 1000) ** 3)
    assert hazards.rate(component, ages)[:3] == pytest.approx(3 * ages[:3] ** 2 / 1e9)
    assert (wear.shapes[0], np.exp(wear.log_scales[0])) == pytest.approx((3, 1000))


def test_every_piece_of_a_component_wears(unit):
    stated = type_of(Exponential(mean=1000), Exponential(mean=1000), quantities=[1, 3])
    unit_type = stated.model_copy(update={"fleet": FleetBehaviour(returns=100, unit_variance=0.5)})
    outlook = FleetOutlook(
        unit_type, with_doubts_drawn(unit_type, history_of(unit_type, [unit(unit_type, 500)]))
    )
    assert outlook.frailty == pytest.approx([(2 + 1) / (2 + 4)], rel=0.01)
    assert outlook.wear_ahead(np.array([100.0]), 1.0) == pytest.approx(outlook.frailty * 0.4)


def test_a_unit_of_a_bad_batch_has_its_own_risk_and_its_new_parts_do_not(unit):
    unit_type = with_fleet(differences=(Difference(by="built", component="C1", multiplier=5),))
    risk = unit_risk(unit_type, unit(unit_type))
    assert (risk.kept, risk.renewed) == ({"C0": 1, "C1": 5}, {"C0": 1, "C1": 1})


def test_a_silence_that_lacks_returns_with_no_fault_too_makes_retirement_likelier_still(unit):
    retirement = Retirement(shape=1, scale_days=2000)
    outlook = outlook_of(unit(with_fleet(retirement=retirement, no_fault_returns_a_year=0.365), 800))
    rate = 1 / 500 + 1 / 1000 + 1 / 2000
    stayed, retired = math.exp(-800 * rate), -math.expm1(-800 * rate) / rate / 2000
    assert outlook.in_service == pytest.approx([stayed / (stayed + retired)], rel=0.002)


def test_a_unit_that_was_never_opened_has_no_fault_of_a_repair_to_come(unit):
    outlook = outlook_of(unit(with_fleet(repair_fault=RepairFault(chance=0.1, delay_days=900))))
    assert outlook.hazard_ahead(np.array([40.0]), 1.0) == pytest.approx(0.08)
