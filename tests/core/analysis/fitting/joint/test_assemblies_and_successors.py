"""What a depot's log adds: assemblies that are swapped whole, and parts that supersede others."""

from dataclasses import replace

import numpy as np
import pytest

from oppmaint_core.analysis.fitting.learning import learn_from_timelines
from oppmaint_core.analysis.fitting.unit_risk import unit_risk
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.units.timeline import build_timeline
from oppmaint_core.model.lifetimes.wear import age_when_failed
from oppmaint_core.model.type_file import unit_type_from
from tests.drives import POLICY
from tests.fleets import ago

pytestmark = pytest.mark.usefixtures("no_backtest")


def type_with(*components):
    usual = {"cost": 10, "disassembly_hours": 0.1, "lifetime_source": "unknown"}
    return unit_type_from(
        {"part_number": "T", "policy": POLICY, "component": [usual | c for c in components]}
    )


def timeline_of(author, unit_type, days, repairs):
    facts = [(STAY, Stay(ago(days), ago(0), open=True)), *((REPAIR, each) for each in repairs)]
    return build_timeline(unit_type, [kind.record(author, "T", "1", fact) for kind, fact in facts])


def test_a_swapped_assembly_is_one_failure_shared_among_its_parts(author):
    stated = type_with({"id": "INV"}, {"id": "CAP", "inside": "INV"}, {"id": "GATE", "inside": "INV"})
    random, timelines = np.random.default_rng(0), []
    for days in random.integers(100, 3500, 400).tolist():

        def lives():
            return np.ceil([1500 * random.weibull(4), random.exponential(4000)])

        repairs, ends = [], lives()
        while (now := int(ends.min())) < days:
            is_swapped, part = random.random() < 0.5, int(ends.argmin())
            repairs.append(Repair(ago(days - now), ("INV" if is_swapped else ("CAP", "GATE")[part],)))
            ends = np.where(is_swapped | (np.arange(2) == part), now + lives(), np.maximum(ends, now + 1))
        timelines.append(timeline_of(author, stated, days, repairs))
    inverter, capacitor, gate = learn_from_timelines(stated, timelines).learnt_type.components
    assert inverter.never_fails
    assert age_when_failed(capacitor.predictive, 0.632) == pytest.approx(1500, rel=0.05)
    assert age_when_failed(gate.predictive, 0.2) == pytest.approx(-4000 * np.log(0.8), rel=0.2)


def test_a_better_successor_is_found_and_is_what_a_renewal_gets(author):
    stated, random, timelines = type_with({"id": "FAN"}), np.random.default_rng(0), []
    for days in random.integers(100, 3500, 500).tolist():
        repairs, now, is_new_kind = [], 0, False
        while (now := now + 1 + int((1400 if is_new_kind else 700) * random.weibull(2))) < days:
            # The old stock was used up over some years, so no date parts the two kinds.
            is_new_kind = random.random() > (days - now - 300) / 2500
            repair = Repair(ago(days - now), ("FAN",))
            repairs.append(replace(repair, part_numbers={"FAN": "FAN-B"}) if is_new_kind else repair)
        timelines.append(timeline_of(author, stated, days, repairs))
    learnt = learn_from_timelines(stated, timelines).learnt_type
    (found,) = learnt.fleet.differences
    assert (found.by, found.value, found.multiplier) == ("part_number", "FAN-B", pytest.approx(0.25, rel=0.2))
    risk = unit_risk(learnt, timeline_of(author, stated, 500, []))
    assert (risk.of_kept("FAN", "FAN"), risk.of_renewed("FAN", "FAN")) == pytest.approx((1, 0.25), rel=0.2)
    assert learnt.fleet.typical.of_renewed("FAN", "FAN") == pytest.approx(0.25, rel=0.2)


def test_a_worse_supply_of_originals_and_spares_alike_is_one_finding_and_goes_on(author):
    stated, random, timelines = type_with({"id": "FAN"}), np.random.default_rng(0), []
    for days in random.integers(30, 3000, 400).tolist():
        repairs, left = [], days
        while (left := left - 1 - int((700 if left < 900 else 1400) * random.weibull(2))) > 0:
            repairs.append(Repair(ago(left), ("FAN",)))
        timelines.append(timeline_of(author, stated, days, repairs))
    learnt = learn_from_timelines(stated, timelines).learnt_type
    (found,) = learnt.fleet.differences
    assert (found.by, found.last, found.multiplier) == ("supplied", None, pytest.approx(4, rel=0.25))
    assert abs(found.first - ago(900)).days < 60
    risk = unit_risk(learnt, timeline_of(author, stated, 1000, []))
    assert risk.of_renewed("FAN", "FAN") / risk.of_kept("FAN", "FAN") == pytest.approx(4, rel=0.25)
