"""OppMaint 1.0.0 made the synthetic site in release_1_site, and expected.json has what it showed and printed.

Two benches imported both forms of history, renamed a component and fitted lifetimes. They recorded, reviewed,
corrected and withdrew decisions, settled conflicts, and left work unrecorded. These files never change.
"""

import gzip
import json
import shutil
from datetime import date
from pathlib import Path

import pytest

from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.integrity import verify
from oppmaint_core.history.records.repair import REPAIR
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
from tests.released.papers import assert_reprints_keep_their_figures, papers

FILES = Path(__file__).parent / "release_1_site"
EXPECTED = json.loads((FILES / "expected.json").read_text("utf-8"))
LAST_DAY = date(2024, 7, 15)


@pytest.fixture(params=["database", "exchange file"])
def site(request, data_folder):
    shutil.copytree(FILES, data_folder)
    if request.param == "database":
        (data_folder / DATABASE_NAME).write_bytes(
            gzip.decompress((FILES / "oppmaint.sqlite3.gz").read_bytes())
        )
    with Store(data_folder) as store:
        if request.param == "exchange file":
            sync_file(store, data_folder / "benches.oppsync")
        yield store


def ages(store):
    unit_type = current_revision(store, "PSU-11").unit_type
    return {timeline.serial: timeline.ages() for timeline in all_timelines(store, unit_type)}


def test_the_type_and_every_age_are_as_they_were(site):
    assert current_revision(site, "PSU-11").unit_type == load_unit_type(FILES / "type.toml")
    assert ages(site) == EXPECTED["ages"]
    assert (len(find_conflicts(site)), verify(site).sound) == (EXPECTED["conflicts"], True)


def test_every_reprint_has_the_figures_that_were_signed(site):
    assert_reprints_keep_their_figures(site, EXPECTED["papers"], "1.0.0")


def test_a_reprint_still_warns_once_its_ages_have_changed(site, author):
    before = list_decisions(site)
    for record in site.of_kind(REPAIR.name):
        if not REPAIR.body(record).step:
            withdraw(site, record, author, "A slip in the log")
    changed = [each for each in list_decisions(site) if each.ages_changed]
    assert changed
    assert not any(each.ages_changed for each in before)
    for each in changed:
        printed = papers(site, each)
        assert "AGES CHANGED" in printed[0]
        assert any("not confirmed" in line or "in doubt" in line for line in printed)


def test_importing_its_files_again_adds_nothing(site, cli):
    for name in ("stays.csv", "events.csv"):
        code, out, err = cli("import", FILES / "type.toml", FILES / name, "--as-of", "2024-01-01", "--json")
        assert (code, err) == (0, "")
        assert json.loads(out)["import_id"] == "unchanged"
    assert ages(site) == EXPECTED["ages"]


def test_unrecorded_work_and_settings_are_kept(site):
    unrecorded, settings = Unrecorded(site.folder), Settings(site.folder)
    sheets = [Worksheet(load_known_unit(site, visit, LAST_DAY), visit) for visit in unrecorded.visits]
    assert [unrecorded.problem, *(sheet.state().ages for sheet in sheets)] == EXPECTED["unrecorded"]
    assert (settings.station(), pin_matches(settings, "1234")) == ("Bench 1", True)
