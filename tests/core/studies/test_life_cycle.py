import json
from dataclasses import replace

import numpy as np
import pytest

from oppmaint_core.errors import Cancelled, InputError
from oppmaint_core.history.catalogue import current_revision, save_revision
from oppmaint_core.paths import resource_path
from oppmaint_core.studies.adoption import adopt_setting
from oppmaint_core.studies.estimates import Estimate, mean_of
from oppmaint_core.studies.life_cycle import study_life_cycle
from oppmaint_core.studies.life_cycle_findings import life_cycle_findings, offer, offer_cautions
from oppmaint_core.studies.rules import age_limits, corrective_rule, opportunistic_rule, threshold_rule
from oppmaint_core.studies.simulation import Run, simulate
from tests.core.studies.made_types import exponential, made_type, part, random_type

TYPE_FILE = resource_path("samples", "power-supply", "type.toml")


@pytest.fixture(scope="module")
def searched():
    """A horizon of a month sees no wear, so a longer one must win."""
    parts = [
        part(f"P{n}", {"family": "weibull", "shape": 3, "scale": 1500 + 200 * n}, 20, 0.1) for n in range(4)
    ]
    return study_life_cycle(made_type(parts, horizon_days=30), Run(15, 150), search=True)


def test_it_agrees_with_an_independent_simulation_of_1500_units(psu):
    longer = psu.with_policy(psu.policy.model_copy(update={"horizon_days": 1095.0, "waste_weight": 0.0}))
    for rule, cost, returns in (
        (corrective_rule, 5900, 9.5),
        (opportunistic_rule(psu), 3780, 4.9),
        (opportunistic_rule(longer), 3690, None),
        (threshold_rule(age_limits(psu, 0.3, 1.2)), 3840, None),
    ):
        outcomes = simulate(psu, rule, Run(15, 1500))
        ours = mean_of(outcomes.cost)
        assert abs(ours.value - cost) < ours.high - ours.low
        assert returns is None or outcomes.returns.mean() == pytest.approx(returns, abs=0.2)


def test_the_search_is_confirmed_on_other_random_numbers(searched):
    tuning, policies = searched.tuning, searched.policies
    cheapest = min(tuning.trials, key=lambda trial: trial.cost)
    assert searched.other_policy == cheapest.policy
    assert cheapest.policy.horizon_days > 30
    assert cheapest.cost != policies["tuned"].cost.value
    assert tuning.saving.value == pytest.approx(
        policies["opportunistic"].cost.value - policies["tuned"].cost.value
    )
    assert tuning.saving.low > 0
    assert offer_cautions(searched) == []
    assert searched.summary()["tuned"]["horizon_days"] == cheapest.policy.horizon_days


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"saving": Estimate(5, -3, 13)}, "gain is within the simulation's noise"),
        ({"saving": Estimate(-20, -30, -10)}, "not confirmed"),
        ({"early_return_rise": Estimate(0.02, 0.01, 0.03)}, "raises early returns"),
    ],
)
def test_a_doubtful_gain_is_called_so(searched, change, words):
    study = replace(searched, tuning=replace(searched.tuning, **change))
    (caution,) = life_cycle_findings(study).cautions
    assert words in caution


def test_nothing_is_offered_when_nothing_wears():
    study = study_life_cycle(
        made_type([part(name, exponential(2000)) for name in "AB"]), Run(5, 30), search=True
    )
    assert study.other_policy is None
    assert not study.age_limits
    assert "present setting is the cheapest" in offer(study)
    assert "saves nothing" in life_cycle_findings(study).answer


def test_adopting_saves_a_revision_with_its_evidence(searched, store, author):
    save_revision(store, searched.unit_type, author)
    adopt_setting(store, searched, author)
    revision = current_revision(store, "T")
    assert (revision.number, revision.unit_type) == (2, searched.unit_type.with_policy(searched.other_policy))
    assert "Simulated on fresh random numbers" in revision.note


def test_adopting_does_not_undo_a_later_change(searched, store, author):
    save_revision(store, searched.unit_type.model_copy(update={"name": "Renamed"}), author)
    with pytest.raises(InputError, match="has changed since"):
        adopt_setting(store, searched, author)


@pytest.mark.parametrize(("seed", "size"), [*((seed, 1 + seed) for seed in range(8)), (8, 22)])
def test_any_type_can_be_simulated_and_reported(seed, size):
    shares = []
    study = study_life_cycle(
        random_type(np.random.default_rng(seed), size),
        Run(3, 3),
        progress=lambda share, _: shares.append(share),
    )
    assert shares == sorted(shares)
    assert max(shares, default=0) <= 1
    assert json.loads(json.dumps(study.summary(), allow_nan=False))["corrective"]["saving"] == 0
    findings = life_cycle_findings(study)
    assert findings.answer.startswith("Simulated")
    assert len(findings.sheets()["Policies"][1]) == 3


def test_too_much_work_is_refused_before_it_starts():
    unit_type = made_type([part(f"P{n}", exponential(100_000)) for n in range(200)])
    with pytest.raises(InputError, match=r"limit for a type of 200 components.*at most .+ units"):
        study_life_cycle(unit_type, Run(15, 2000))


def test_it_can_be_cancelled_while_solving(psu):
    def cancel(share, status):
        if share > 0.5:
            raise Cancelled(status)

    with pytest.raises(Cancelled, match="as advised"):
        study_life_cycle(psu, Run(15, 100), progress=cancel)


def test_the_command_prints_the_agreed_json(cli):
    words = ("simulate", TYPE_FILE, "--years", 10, "--units", 100, "--json")
    code, out, _ = cli(*words)
    result = json.loads(out)
    assert (code, set(result)) == (0, {"corrective", "threshold", "opportunistic"})
    for key in ("cost", "returns", "early_return_rate"):
        low, high = result["opportunistic"][f"{key}_interval"]
        assert low < result["opportunistic"][key] < high < result["corrective"][key]
    assert cli(*words)[1] == out != cli(*words, "--seed", 1)[1]


def test_the_command_calls_savings_simulated(cli):
    _, out, _ = cli("simulate", TYPE_FILE, "--units", 50)
    assert out.startswith("Simulated over 15 years, the advice saves")
    assert "Sample data" in out


@pytest.mark.parametrize(
    ("flag", "value"),
    [
        ("years", 0),
        ("years", "nan"),
        ("years", 101),
        ("units", 1),
        ("units", 10**6),
        ("units", "x"),
        ("seed", -1),
    ],
)
def test_the_command_names_a_bad_figure(cli, flag, value):
    code, out, err = cli("simulate", TYPE_FILE, f"--{flag}={value}")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert flag in err.lower()
