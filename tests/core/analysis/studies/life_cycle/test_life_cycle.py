import json

import numpy as np
import pytest

from oppmaint_core.analysis.studies.api import life_cycle_findings, save_switch, study_life_cycle, switch_gain
from oppmaint_core.analysis.studies.life_cycle import study as life_cycle
from oppmaint_core.analysis.studies.simulation.advice import advice_rule
from oppmaint_core.analysis.studies.simulation.age_rules import age_limits, corrective_rule, threshold_rule
from oppmaint_core.analysis.studies.simulation.engine import Run, simulate
from oppmaint_core.analysis.studies.simulation.estimates import mean_of
from oppmaint_core.errors import Cancelled, InputError
from oppmaint_core.history.types.catalogue import current_revision, save_revision
from tests import power_supply
from tests.core.analysis.studies.made_types import exponential, made_type, part, random_type, wearing_type

pytestmark = pytest.mark.usefixtures("rough_preparation")

TYPE_FILE = power_supply.TYPE_FILE


def test_it_agrees_with_an_independent_simulation_of_1500_units(psu):
    for rule, cost, returns in (
        (corrective_rule, 5900, 9.5),
        (advice_rule(psu), 3780, 4.9),
        (threshold_rule(age_limits(psu, 0.3, 1.2)), 3840, None),
    ):
        outcomes = simulate(psu, rule, Run(15, 1500))
        ours = mean_of(outcomes.cost)
        assert abs(ours.value - cost) < ours.high - ours.low
        assert returns is None or outcomes.returns.mean() == pytest.approx(returns, abs=0.2)


def test_the_search_is_confirmed_on_other_random_numbers():
    study = study_life_cycle(wearing_type(horizon_days=30), Run(8, 60), search=True)
    summary = study.summary()
    assert summary["tuned"]["horizon_days"] == study.tuned.policy.horizon_days > 30
    assert summary["tuned"]["extra_saving"] == pytest.approx(
        summary["opportunistic"]["cost"] - summary["tuned"]["cost"]
    )
    assert summary["tuned"]["extra_saving_interval"][0] > 0


def test_a_setting_that_turns_out_dearer_is_not_reported(monkeypatch):
    monkeypatch.setattr(life_cycle, "cheapest_setting", lambda *_: wearing_type(horizon_days=30))
    assert "tuned" not in study_life_cycle(wearing_type(), Run(15, 100), search=True).summary()


def test_nothing_is_offered_when_nothing_wears():
    study = study_life_cycle(made_type([part(name, exponential(2000)) for name in "AB"]), Run(5, 30))
    findings = life_cycle_findings(study)
    assert (findings.offer, study.age_limits) == (None, {})
    assert "saves nothing" in findings.answer


@pytest.mark.parametrize(("objective", "own"), [("next_failure", "paper"), ("whole_life", "whole_life")])
def test_the_advice_is_the_types_own_and_both_objectives_stand_beside_it(objective, own):
    study = study_life_cycle(wearing_type(objective=objective, horizon_days=30), Run(15, 200))
    summary, findings = study.summary(), life_cycle_findings(study)
    assert summary["opportunistic"]["cost"] == summary[own]["cost"]
    assert summary["whole_life"]["cost"] < 0.8 * summary["paper"]["cost"]
    assert bool(findings.offer) == (own == "paper")
    assert sum("(as advised)" in row[0] for row in findings.sections[0].table().rows) == 1


def test_a_loss_is_put_down_to_the_floor_that_causes_it():
    unit_type = wearing_type(objective="whole_life", logistic_cost=1, min_reliability=0.98)
    findings = life_cycle_findings(study_life_cycle(unit_type, Run(15, 200)))
    assert "the advice costs about" in findings.answer
    assert findings.details[0].startswith("That is the price of the 98\u00a0% floor")


@pytest.fixture
def gain(rough_preparation):
    """A horizon of a month sees no wear, so whole life must win."""
    return switch_gain(wearing_type(horizon_days=30, service_years=6))


def test_the_switch_states_the_gain_that_the_life_cycle_study_does(gain):
    study = study_life_cycle(gain.present, Run(6, 2000))
    assert gain.worthwhile
    assert (gain.saving, gain.sentence) == (study.saving("whole_life", "paper"), study.switch_gain().sentence)
    assert gain.sentence.startswith("Simulated over 6 years, whole-life advice saves about")


def test_switching_saves_a_revision_with_its_evidence(gain, store, author):
    save_revision(store, gain.present, author)
    save_switch(store, gain, author)
    revision = current_revision(store, "T")
    assert (revision.number, revision.unit_type.policy.objective) == (2, "whole_life")
    assert revision.note == "Switched to whole-life advice."


def test_switching_does_not_undo_a_later_change(gain, store, author):
    save_revision(store, gain.present.model_copy(update={"name": "Renamed"}), author)
    with pytest.raises(InputError, match="has changed since"):
        save_switch(store, gain, author)


@pytest.mark.parametrize(("seed", "size"), [(0, 1), (4, 5), (6, 7)])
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
    assert len(findings.sheets()["Rules"][1]) >= 4


def test_too_much_work_is_refused_before_it_starts():
    unit_type = made_type([part(f"P{n}", exponential(100_000)) for n in range(200)])
    with pytest.raises(InputError, match=r"limit for a type of this size.*number of units to .+ fewer years"):
        study_life_cycle(unit_type, Run(15, 2000))


def test_it_can_be_cancelled_while_solving(psu):
    def cancel(share, status):
        if share > 0.3:
            raise Cancelled(status)

    with pytest.raises(Cancelled, match="paper's rule"):
        study_life_cycle(psu, Run(15, 100), progress=cancel)


def test_the_command_prints_the_agreed_json(cli):
    words = ("simulate", TYPE_FILE, "--years", 10, "--units", 100, "--json")
    code, out, _ = cli(*words)
    result = json.loads(out)
    assert code == 0
    assert set(result) == {"corrective", "threshold", "opportunistic", "paper", "whole_life", "no_floor"}
    for key in ("cost", "returns", "early_return_rate"):
        low, high = result["opportunistic"][f"{key}_interval"]
        assert low < result["opportunistic"][key] < high < result["corrective"][key]


def test_the_command_calls_savings_simulated_and_repeats_them_for_one_seed(cli):
    words = ("simulate", TYPE_FILE, "--units", 20, "--years", 5)
    _, out, _ = cli(*words)
    assert out.startswith("Simulated over 5 years, the advice")
    assert "Sample data" in out
    assert cli(*words)[1] == out
    assert cli(*words, "--seed", 1)[1].splitlines()[:9] != out.splitlines()[:9]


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
