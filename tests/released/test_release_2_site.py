"""OppMaint 2.0.0 made the synthetic site in release_2_site, and expected.json has what it showed and printed.

It imported a sales list and five exports of a job log, one reconciled and one undone, and both older forms of
history. It learnt lifetimes. Two benches recorded every outcome of a repair, and left a conflict and some
unrecorded work. These files never change.
"""

import gzip
import json
import shutil
from datetime import date
from pathlib import Path

import pytest

from oppmaint_core.history.integrity import verify
from oppmaint_core.history.storage.pin import pin_matches
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import DATABASE_NAME, Store
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.history.units.conflicts import find_conflicts
from oppmaint_core.history.units.timeline import all_timelines
from oppmaint_core.model.type_file import load_unit_type
from oppmaint_core.workflows.bench.known_unit import load_known_unit
from oppmaint_core.workflows.bench.unrecorded import Unrecorded
from oppmaint_core.workflows.bench.worksheet import Worksheet
from tests.benches import sync_file
from tests.paperwork import list_decisions
from tests.released.papers import assert_reprints_keep_their_figures

FILES = Path(__file__).parent / "release_2_site"
EXPECTED = json.loads((FILES / "expected.json").read_text("utf-8"))
LAST_DAY = date(2024, 7, 15)


@pytest.fixture(params=["database", "exchange file"])
def site(request, data_folder):
    shutil.copytree(FILES, data_folder)
    if request.param == "database":
        database = gzip.decompress((FILES / "oppmaint.sqlite3.gz").read_bytes())
        (data_folder / DATABASE_NAME).write_bytes(database)
    with Store(data_folder) as store:
        if request.param == "exchange file":
            sync_file(store, data_folder / "benches.oppsync")
        yield store


def of_each_unit(store, read):
    types = {number: current_revision(store, number).unit_type for number in EXPECTED["ages"]}
    return {
        number: {timeline.serial: read(timeline) for timeline in all_timelines(store, unit_type)}
        for number, unit_type in types.items()
    }


def ages(store):
    return of_each_unit(store, lambda timeline: timeline.ages())


def assert_keeps(found, released):
    """A later release may add keys to an object, but keeps every figure."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert_keeps(found[key], value)
    else:
        assert found == (pytest.approx(released) if isinstance(released, float) else released)


def test_the_type_and_every_unit_are_as_they_were(site):
    assert current_revision(site, "DRIVE-2").unit_type == load_unit_type(FILES / "type.toml")
    assert ages(site) == EXPECTED["ages"]
    assert of_each_unit(site, lambda timeline: timeline.whereabouts) == EXPECTED["whereabouts"]
    assert (len(find_conflicts(site)), verify(site).sound) == (EXPECTED["conflicts"], True)


def test_every_decision_keeps_its_figures(site):
    found = {each.number: each.snapshot(site).decision.summary() for each in list_decisions(site)}
    assert found.keys() == EXPECTED["decisions"].keys()
    assert_keeps(found, EXPECTED["decisions"])


def test_every_reprint_has_the_figures_that_were_signed(site):
    assert_reprints_keep_their_figures(site, EXPECTED["papers"], "2.0.0")


def test_its_learnt_type_file_gives_the_same_advice(cli):
    code, out, _ = cli("batch", FILES / "type.toml", FILES / "units.csv", "--json")
    assert code == 0
    for line, released in zip(out.splitlines(), EXPECTED["batch"], strict=True):
        assert_keeps(json.loads(line), released)


def test_importing_its_last_export_again_changes_no_age(site, cli):
    files = (FILES / name for name in ("type.toml", "sales.csv", "jobs.csv"))
    assert cli("import", *files, "--as-of", "2024-06-30", "--json")[0] == 0
    assert ages(site) == EXPECTED["ages"]


def test_its_imports_are_listed_and_can_be_undone(site, cli):
    released = EXPECTED["imports"]["imports"]
    listed = json.loads(cli("undo", "--list", "--json")[1])["imports"]
    assert {(each["id"], each["undone"]) for each in listed} == {(e["id"], e["undone"]) for e in released}
    assert cli("undo", released[0]["id"])[0] == 0
    # The export before it ended 91 days earlier.
    before, after = EXPECTED["ages"]["DRIVE-2"], ages(site)["DRIVE-2"]
    lost = [before[serial]["IGBT#1"] - after[serial]["IGBT#1"] for serial in before]
    assert lost.count(91) > len(lost) / 2


def test_unrecorded_work_and_settings_are_kept(site):
    unrecorded, settings = Unrecorded(site.folder), Settings(site.folder)
    sheets = [Worksheet(load_known_unit(site, visit, LAST_DAY), visit) for visit in unrecorded.visits]
    assert [unrecorded.problem, *(sheet.state().ages for sheet in sheets)] == EXPECTED["unrecorded"]
    assert (settings.station(), pin_matches(settings, "1234")) == ("Bench 1", True)
