"""A learnt lifetime as it is evaluated, stored and edited."""

import subprocess
import sys
import tomllib

import numpy as np
import pytest

from oppmaint_core.analysis.fitting.learning import learn_from_timelines
from oppmaint_core.errors import InputError
from oppmaint_core.model.lifetimes.families import (
    FORMS,
    LIFETIME_CLASSES,
    PARAMETERS,
    Gamma,
    Lognormal,
    Weibull,
)
from oppmaint_core.model.lifetimes.learnt import NO_GUESS
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.type_file import as_document, load_unit_type, save_unit_type, unit_type_from
from oppmaint_core.model.unit_type import Component
from tests.centres import simulate, timelines_of, type_of


@pytest.fixture(scope="module")
def learnt():
    truth = type_of(Weibull(shape=6, mean=900), Lognormal(mu=8.5, sigma=1), Weibull(shape=1, mean=1e7))
    history = timelines_of(truth, simulate(truth, 30, 8, np.random.default_rng(2)))
    return learn_from_timelines(type_of(NO_GUESS, NO_GUESS, NO_GUESS, source="unknown"), history).learnt_type


def test_the_inverse_undoes_the_hazard_beside_other_families(learnt):
    lifetimes = [Gamma(shape=2, scale=500), *(component.predictive for component in learnt.components)]
    together, hazards = LifetimeSet(lifetimes), np.tile(np.geomspace(1e-6, 40, 500), (4, 1))
    ages = together.age_at_hazard(hazards)
    assert together.cumulative_hazard(ages) == pytest.approx(hazards, rel=1e-6)
    for row, lifetime in enumerate(lifetimes):
        assert LifetimeSet([lifetime]).age_at_hazard(hazards[row]) == pytest.approx(ages[row])
    ends = np.tile((0.0, np.inf), (4, 1))
    assert (together.age_at_hazard(ends)[1:] == ends[1:]).all()
    assert (together.cumulative_hazard(ends)[1:] == ends[1:]).all()


def test_the_file_is_small_reads_back_and_keeps_an_ordinary_lifetime(learnt, tmp_path):
    save_unit_type(learnt, path := tmp_path / "type.toml")
    document = tomllib.loads(path.read_text("utf-8"))
    assert (load_unit_type(path), document["format"]) == (learnt, 3)
    assert path.stat().st_size < 2200 * len(learnt.components)
    for entry in document["component"]:
        family = entry["lifetime"].pop("family")
        assert (family, tuple(entry["lifetime"])) in {(form.family, form.keys) for form in FORMS}


def test_an_edited_lifetime_drops_what_was_learnt(learnt):
    component = learnt.components[0]
    assert Component.model_validate(dict(component) | {"cost": 99}).learning == component.learning
    for edit in ({"lifetime": NO_GUESS}, {"lifetime_source": "assumed"}):
        assert Component.model_validate(dict(component) | edit).learnt is None
        copied = component.model_copy(update=edit)
        assert copied.predictive == copied.lifetime
        assert (
            "learnt" not in as_document(learnt.model_copy(update={"components": (copied,)}))["component"][0]
        )


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (
            lambda entry: entry.update(lifetime={"family": "exponential", "mean": 5}),
            "changed after it was learnt",
        ),
        (lambda entry: entry["learnt"].update(log_days="3 2 1"), "learnt: is damaged"),
        (lambda entry: entry["learnt"].update(log_hazards="1 x"), "log_hazards: is damaged"),
        (lambda entry: entry["learnt"].update(log_hazards="1 nan"), "finite number"),
        (lambda entry: entry["learnt"]["draws"][0].update(family="normal"), "draws 1: is damaged"),
        (lambda entry: entry["learnt"].update(failure=3), 'Did you mean "failures"'),
    ],
)
def test_a_file_that_was_changed_by_hand_is_refused_with_the_place(learnt, spoil, message):
    document = as_document(learnt, "json")
    spoil(document["component"][1])
    with pytest.raises(InputError, match=message) as refusal:
        unit_type_from(document)
    assert '"C1"' in str(refusal.value)


def test_only_a_component_with_no_guess_may_leave_its_lifetime_out():
    document = as_document(type_of(Weibull(shape=2, mean=5), source="unknown"))
    del document["component"][0]["lifetime"]
    assert unit_type_from(document).components[0].lifetime == NO_GUESS
    document["component"][0]["lifetime_source"] = "assumed"
    with pytest.raises(InputError, match=r'lifetime: is missing. Add it, or lifetime_source = "unknown"'):
        unit_type_from(document)


@pytest.mark.parametrize("family", LIFETIME_CLASSES.values())
def test_every_family_describes_all_its_keys(family):
    assert set(family.model_fields) - {"family"} == set(family.parameters) <= set(PARAMETERS)
    lifetime = family.of(float(family.shape_for(np.array(2.0))), 7.0)
    assert lifetime.steepness() == pytest.approx(2 if family.has_shape() else 1)
    assert lifetime.shape_and_log_scale()[1] == pytest.approx(7)


def test_reading_a_type_does_not_load_numpy():
    code = "import sys, oppmaint_core.model.type_file; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
