"""The commands learn and backtest."""

import json
from itertools import pairwise

import numpy as np
import pytest

from oppmaint_core.history.types.catalogue import current_revision, save_revision
from oppmaint_core.model.lifetimes.families import Weibull
from oppmaint_core.model.type_file import load_unit_type, save_unit_type
from tests.centres import TODAY, chance, simulate, type_of

TRUTH = type_of(Weibull(shape=3, mean=1200), Weibull(shape=1, mean=1e7))
GUESSED = type_of(Weibull(shape=1.5, mean=6000), Weibull(shape=1.5, mean=6000), source="assumed")


@pytest.fixture
def centre(store, author):
    save_revision(store, GUESSED, author)
    store.add(
        [record for unit in simulate(TRUTH, 60, 8, np.random.default_rng(1)) for record in unit.records]
    )


def test_learn_changes_nothing_unless_told_to(cli, centre, store):
    code, out, _ = cli("learn", "sim-1")
    assert (code, current_revision(store, "SIM-1").number) == (0, 1)
    assert all(words in out for words in ("Wears out", "None has failed", "over 7", "Nothing was changed"))
    fan = json.loads(cli("learn", "SIM-1", "--json")[1])["C0"]
    assert fan["tenth_fails_by"]["low"] < 635 < fan["tenth_fails_by"]["high"]


def test_a_learnt_file_imported_with_the_same_history_learns_the_same(cli, tmp_path):
    log = tmp_path / "log.csv"
    log.write_text(
        "serial,installed,removed,failed,preventive\nA,2020-01-01,2022-01-01,C0,\nB,2020-01-01,,,\n"
    )
    files = [tmp_path / f"{n}.toml" for n in range(3)]
    save_unit_type(GUESSED, files[0])
    for source, target in pairwise(files):
        assert cli("import", source, log, "--as-of", TODAY)[0] == 0
        assert cli("learn", "SIM-1", "--out", target)[0] == 0
    assert files[1].read_text() == files[2].read_text()
    assert load_unit_type(files[2]).components[0].learning.failures == 1


def test_backtest_flags_the_guess_and_passes_what_is_learnt_and_saved_once(cli, centre, store):
    guessed = json.loads(cli("backtest", "SIM-1", "--json")[1])
    assert (guessed["verdict"], guessed["if_learnt"]["verdict"]) == ("optimistic", "holds")
    assert "Stored as revision 2" in cli("learn", "SIM-1", "--save")[1]
    assert "has these lifetimes already" in cli("learn", "SIM-1", "--save")[1]
    assert current_revision(store, "SIM-1").number == 2
    assert "The predictions held" in cli("backtest", "SIM-1")[1]


@pytest.mark.parametrize("command", ["learn", "backtest"])
def test_a_type_without_history_is_refused(cli, store, author, command):
    save_revision(store, GUESSED, author)
    code, _, err = cli(command, "SIM-1")
    assert code == 2
    assert "has no history" in err


def test_the_reference_centre_is_learnt_from_poor_guesses(cli, shared, tmp_path):
    """tests.benchmarks.learning has the large one too."""
    folder = shared / "centre"
    truth = json.loads((folder / "truth-small.json").read_text("utf-8"))
    files = folder / "guessed.toml", folder / "jobs-small.xlsx", folder / "sales-small.xlsx"
    assert cli("import", *files, "--as-of", truth["as_of"])[0] == 0
    assert cli("learn", "VFD-750", "--out", tmp_path / "learnt.toml")[0] == 0
    learnt = load_unit_type(tmp_path / "learnt.toml")
    errors = [
        abs(chance(learnt, (age for name in learnt.ids for age in unit["ages"][name])) - unit["chance_180"])
        for unit in truth["units"].values()
    ]
    assert 100 * np.mean(errors) < 4
