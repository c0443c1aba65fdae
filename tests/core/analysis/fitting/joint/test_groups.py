"""Which lives a group has, and how far a site's multiplier is shrunk."""

from dataclasses import replace

import numpy as np
import pytest

from oppmaint_core.analysis.fitting.history.reading import history_of
from oppmaint_core.analysis.fitting.joint.groups import RiskGroupSearch, members
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.units.timeline import build_timeline
from oppmaint_core.model.fleet import Difference
from oppmaint_core.model.lifetimes.families import Exponential
from tests.centres import type_of
from tests.workshop import OFFICE, on

TYPE = type_of(Exponential(mean=900))


def timeline(*repairs):
    stay = STAY.record(OFFICE, "SIM-1", "1", Stay(on(0), on(900), open=True))
    return build_timeline(TYPE, [stay, *(REPAIR.record(OFFICE, "SIM-1", "1", each) for each in repairs)])


@pytest.mark.parametrize(
    ("by", "component", "last", "inside"),
    [
        ("built", None, 100, [True, True]),
        ("built", "C0", 600, [True, False]),
        ("fitted", "C0", 600, [False, True]),
        ("supplied", "C0", 600, [True, True]),
        ("supplied", "C0", 100, [True, False]),
    ],
)
def test_a_period_has_a_units_original_part_or_its_spare_or_both(by, component, last, inside):
    history = history_of(TYPE, [timeline(Repair(on(500), ("C0",)))])
    assert members(history, Difference(by=by, component=component, last=on(last))).tolist() == inside


def test_each_named_site_gets_the_posterior_mean_of_its_multiplier():
    history = history_of(TYPE, [replace(timeline(), traits={"Site": site}) for site in ("A", "B", "")])
    failures = np.array([45.0, 5, 10])
    groups = RiskGroupSearch(history, failures, np.full(3, 20.0), np.ones(3), 0.0).groups()
    shape = groups[0].spread ** -2
    assert [group.difference.value for group in groups] == ["A", "B"]
    assert [group.difference.multiplier for group in groups] == pytest.approx(
        (shape + failures[:2]) / (shape + 20)
    )
