import math
import random
from collections import Counter
from datetime import timedelta
from types import SimpleNamespace

import pytest

from oppmaint_core.history.decisions.repair_fates import fate_of_decision
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.units.timeline import build_timeline
from tests.paperwork import DAY


def day(number):
    return DAY + timedelta(days=number)


def failure(number, step=0):
    return Repair(day(number), ("FAN",), step=step)


@pytest.fixture
def outcome(psu, author):
    """Of a repair on day 0 with a floor period of 180 days, as it looks on day `today`."""

    def judge(facts, today):
        before = [Stay(day(-900), day(0)), failure(0, step=1)]
        records = [
            author.record("stay" if isinstance(fact, Stay) else "repair", "PSU-11", "1", fact.content())
            for fact in (*before, *facts)
        ]
        summary = SimpleNamespace(day=DAY, step=1, floor_days=180, fact_ids=[records[1].id])
        return fate_of_decision(summary, build_timeline(psu, records), day(today))

    return judge


@pytest.mark.parametrize(
    ("facts", "today", "expected"),
    [
        pytest.param([], 179, "recent", id="silent and too soon"),
        pytest.param([], 180, "unseen", id="silent"),
        pytest.param([Stay(day(10), day(189)), failure(200)], 400, "early", id="a day short"),
        pytest.param([Stay(day(10), day(190)), failure(200)], 400, "lasted", id="exactly the period"),
        pytest.param([Stay(day(300), day(350)), failure(360)], 900, "early", id="shelf time does not count"),
        pytest.param([Stay(day(300), day(350), open=True)], 400, "recent", id="installed late"),
        pytest.param([Stay(day(300), day(350)), failure(360)], 400, "recent_early", id="and back already"),
        pytest.param([Stay(day(10), day(250), open=True)], 400, "lasted", id="still running"),
        pytest.param([Stay(day(10), day(50), open=True)], 400, "unseen", id="last seen running early on"),
        pytest.param(
            [Stay(DAY, day(700), days=90, start_step=1, step=2), failure(700, 2)],
            800,
            "early",
            id="hours run",
        ),
        pytest.param([Stay(day(1), day(50)), Repair(day(55), step=2)], 400, "unseen", id="no fault found"),
        pytest.param(
            [Stay(day(1), day(50)), Repair(day(55), step=2, finding="other fault")],
            400,
            "early",
            id="a fault in a part that is not listed",
        ),
        pytest.param(
            [Stay(day(1), day(100)), Repair(day(105), step=2), Stay(day(110), day(210)), failure(215, 3)],
            400,
            "lasted",
            id="stays add up",
        ),
        pytest.param([failure(1)], 400, "unseen", id="the same repair imported from a log"),
        pytest.param([failure(1, step=2)], 400, "redone", id="recorded again before it ran"),
    ],
)
def test_outcome(outcome, facts, today, expected):
    assert outcome(facts, today) == expected


def test_the_compared_share_is_unbiased_when_only_returns_are_on_file(outcome):
    rng, tally = random.Random(4), Counter()
    for _ in range(1500):
        today, life = rng.randrange(400), math.ceil(rng.expovariate(1 / 800))
        tally[outcome([Stay(DAY, day(life)), failure(life)] if life <= today else [], today)] += 1
    truth, compared = 1 - math.exp(-179 / 800), tally["early"] + tally["lasted"] + tally["unseen"]
    error = math.sqrt(truth * (1 - truth) / compared)
    assert tally["early"] / compared == pytest.approx(truth, abs=3 * error)
    assert tally["early"] / (tally["early"] + tally["lasted"]) > 3 * truth  # what returns alone would say


@pytest.mark.parametrize(
    "facts",
    [
        [Stay(day(1), day(50)), failure(55), Stay(day(60), day(390)), failure(395)],
        [Stay(day(5), day(5)), failure(6, step=2)],
        [Stay(day(5), day(5)), Repair(day(6), mended=("FAN",), step=2)],
    ],
    ids=["the first of two failures", "dead on installation", "and mended"],
)
def test_a_first_failure_within_the_period_is_early(outcome, facts):
    assert outcome(facts, 400) == "early"
