import math

import numpy as np
import pytest

from oppmaint_core.advice.decision.decide import choose
from oppmaint_core.analysis.studies.guide.findings import guide_findings
from oppmaint_core.analysis.studies.guide.study import age_from_which, study_guide
from oppmaint_core.model.state import UnitState
from tests.core.analysis.studies.made_types import exponential, made_type, part, weibull

pytestmark = pytest.mark.usefixtures("rough_preparation")


@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_the_age_is_where_the_share_replaced_is_crossed(share):
    random = np.random.default_rng(0)
    ages = random.uniform(0, 1000, 50_000)
    assert age_from_which(ages, random.uniform(0, 1000, len(ages)) < ages, share) == pytest.approx(
        1000 * share, abs=30
    )


def test_a_few_odd_choices_give_no_age():
    ages = np.arange(100.0)
    assert age_from_which(ages, ages > 96, 0.5) == age_from_which(ages, ages < 0, 0.5) == math.inf


def test_the_bench_keeps_a_part_below_its_age_and_replaces_it_above():
    parts = [part("FUSE", exponential(900), 5, 0), part("FAN", weibull(3, 2000), 150, 0.2, name="Fan")]
    unit_type = made_type(parts, objective="whole_life")
    guide = study_guide(unit_type)
    fuse, fan = guide.lines
    assert fuse.sometimes == math.inf
    for factor, plan in ((0.97, ()), (1.03, ("FAN",))):
        state = UnitState(ages={"FAN": factor * fan.usually}, failed=frozenset(["FUSE"]))
        assert choose(unit_type, state).recommended.replace == plan
    assert guide.guide_saving.value == pytest.approx(guide.advice_saving.value, rel=0.02)
    findings = guide_findings(guide)
    assert [row[0] for row in findings.sections[0].table().rows] == ["Fan"]
    assert findings.details[0] == "Replace these only when they fail: FUSE."


def test_a_set_that_must_go_because_one_piece_failed_says_nothing_of_its_age():
    unit_type = made_type([part("A", exponential(3000), quantity=3, replace_together=True)])
    assert guide_findings(study_guide(unit_type)).answer == "Usually, replace only what has failed."


def test_an_age_that_rests_on_a_guessed_lifetime_says_so():
    fan = part("FAN", weibull(3, 2000), 150, 0.2)
    guessed = fan | {"id": "PUMP", "lifetime_source": "assumed"}
    table = guide_findings(study_guide(made_type([fan, guessed]))).sections[0].table()
    assert {row[0]: row[1].endswith("(guess)") for row in table.rows} == {"FAN": False, "PUMP": True}
