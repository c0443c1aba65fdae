"""However odd a history is, learning gives a type that can be stored, used, and learnt again unchanged."""

import numpy as np
import pytest

from oppmaint_core.analysis.fitting.learning import learn_from_timelines
from oppmaint_core.analysis.fitting.page import lifetimes
from oppmaint_core.analysis.fitting.page.came_true import CameTrue
from oppmaint_core.analysis.fitting.page.findings import fleet_findings
from oppmaint_core.analysis.fitting.unit_risk import unit_risk
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.units.timeline import build_timeline
from oppmaint_core.model.type_file import as_document, unit_type_from
from tests.drives import POLICY
from tests.fleets import ago

LIVES = [
    {"lifetime_source": "unknown"},
    {"lifetime": {"family": "weibull", "shape": 200, "scale": 300}},
    {"lifetime": {"family": "exponential", "mean": 0.01}, "lifetime_source": "assumed"},
    {"lifetime": {"family": "lognormal", "mu": 40, "sigma": 0.1}},
]


def odd_history(author, seed):
    random = np.random.default_rng(seed)

    def one_of(*choices):
        return choices[random.integers(len(choices))]

    components = [
        {"id": name, "cost": 5, "disassembly_hours": 0.1, "quantity": quantity} | one_of(*LIVES[:1], *LIVES)
        for name, quantity in (("A", 3), ("B", 1))[: one_of(1, 2)]
    ]
    spares = one_of([], [], [{"components": ["A"], "needed": 2}])
    policy = POLICY | one_of({}, {"service_life_years": 0.5})
    stated = unit_type_from(
        {"part_number": "T", "policy": policy, "component": components, "redundancy": spares}
    )
    lengths, timelines = one_of((100,), (0, 1, 2), (1, 30, 900)), []
    kinds = one_of(
        [{"failed": ("A",)}],
        [{"finding": "no fault"}, {"finding": "other fault"}],
        [{"failed": stated.ids}, {"preventive": ("A#2",)}, {"mended": ("A#1",)}, {"failed": ("A", "A")}],
    )
    is_dated, is_new, stays_open = (random.random() < 0.75 for _ in range(3))
    for serial in range(one_of(1, 4, 25)):
        left, facts = 6000, []
        for step in range(one_of(0, 1, 5)):
            days = one_of(*lengths)
            undated = {} if is_dated else {"days": days / 3, "start_step": step, "step": step + 1}
            facts.append((STAY, Stay(ago(left), ago(left - days), from_new=is_new, **undated)))
            facts.append(
                (REPAIR, Repair(ago(left := left - days), step=undated.get("step", 0), **one_of(*kinds)))
            )
        facts.append((STAY, Stay(ago(left), ago(one_of(left, 1500)), open=stays_open, from_new=is_new)))
        timelines.append([kind.record(author, "T", str(serial), fact) for kind, fact in facts])
    return stated, timelines


@pytest.mark.parametrize("seed", range(8))
def test_any_history_is_learnt(author, seed):
    stated, units = odd_history(author, seed)
    learning = learn_from_timelines(stated, [build_timeline(stated, each) for each in units])
    learnt = learning.learnt_type
    assert unit_type_from(as_document(learnt, "json")) == learnt
    assert "nan" not in f"{CameTrue.of(learning).summary()} {fleet_findings(learnt)}"
    assert all(lifetimes.row_of(each) and lifetimes.headline(each) for each in learning.components)
    timelines = [build_timeline(learnt, each) for each in units]
    assert (unit_risk(learnt, timelines[0]) is None) == (learnt.fleet is None)
    assert learn_from_timelines(learnt, timelines).learnt_type == learnt
