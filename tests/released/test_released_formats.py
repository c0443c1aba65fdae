"""Files as OppMaint 1.0 writes them, with synthetic contents. Every later version must read them whole."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.integrity import verify
from oppmaint_core.history.records.registry import fault_of
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.store import DATABASE_NAME, Store
from oppmaint_core.history.types.catalogue import current_revision, save_revision
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_core.model.type_file import load_unit_type
from tests.benches import IMPORTER, day, ids, imported, sync_file

FILES = Path(__file__).parent / "format_1"


@pytest.fixture(params=["database", "exchange file"])
def released(request, tmp_path):
    if request.param == "database":
        with closing(sqlite3.connect(tmp_path / DATABASE_NAME)) as connection:
            connection.executescript((FILES / "database.sql").read_text("utf-8"))
    with Store(tmp_path) as store:
        if request.param == "exchange file":
            sync_file(store, Path(shutil.copy(FILES / "benches.oppsync", tmp_path)))
        yield store


def test_every_record_is_read_and_means_the_same(released):
    records = released.get_many(ids(released))
    assert (len(records), len({record.kind for record in records})) == (12, 8)
    assert not any(map(fault_of, records))
    assert verify(released).sound
    unit_type = current_revision(released, "FMT-1").unit_type
    assert unit_type == load_unit_type(FILES / "type.toml")
    ages = unit_timeline(released, unit_type, "007").ages()
    assert ages == {"A": 600, "B": 0, "C": 600, "D": 0, "E": 1000, "F": 250}
    decision = RecordedDecision.of(released.of_kind("decision")[0])
    assert decision.snapshot(released).decision.chosen.cost == decision.summary.done.cost


def test_importing_the_same_facts_again_adds_nothing(released):
    facts = Stay(day(0), day(400), watched_from=day(10)), Repair(day(400), ("FAN",), ("C",))
    save_revision(released, load_unit_type(FILES / "type.toml"), IMPORTER)
    released.add(imported("007", fact, "FMT-1") for fact in facts)
    assert len(ids(released)) == 12
