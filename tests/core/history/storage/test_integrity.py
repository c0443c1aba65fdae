"""No record is changed or lost without that being noticed, and a restore is the cure."""

import json
import sqlite3
import uuid
from contextlib import closing
from datetime import datetime

import pytest

from oppmaint_core.errors import StorageError
from oppmaint_core.history.integrity import mend, verify
from oppmaint_core.history.records.loss import still_lost
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.backups import back_up
from oppmaint_core.history.storage.records import id_fits, say_the_same, serial_key
from oppmaint_core.history.types.catalogue import current_revision, save_revision
from oppmaint_core.samples import POWER_SUPPLY
from tests.benches import IMPORTER, PSU, ages, day, history, ids, imported, stays, sync_file, visit
from tests.tampering import tamper

UNIT = "0000001"
DELETE_REPAIRS = f"DELETE FROM records WHERE kind = 'repair' AND serial = '{UNIT}'"


def mended(store, backup):
    with store.released():
        return mend(store.folder, backup, IMPORTER)


@pytest.fixture
def filled(store):
    save_revision(store, PSU, IMPORTER)
    store.add(history(range(3), 7))
    visit(store, "bench", 500, 300)
    return store


def test_a_sound_database_passes(cli, filled):
    filled.add([imported("1", Stay(day(0), day(9)), POWER_SUPPLY.part_number), *history(range(3), 7)])
    filled.delete_sample_units(POWER_SUPPLY.part_number, ["1"])
    code, out, _ = cli("verify", "--json")
    found = json.loads(out)
    assert (code, found["records"], found["changed"], found["missing"]) == (0, 47, 0, 0)


@pytest.mark.parametrize(
    ("statement", "changed", "missing"),
    [
        (DELETE_REPAIRS, 0, 7),
        (f"DELETE FROM records WHERE serial = '{UNIT}'", 0, 14),
        ("DELETE FROM records WHERE seq = (SELECT max(seq) FROM records)", 0, 1),
        ("DELETE FROM records WHERE kind = 'snapshot'", 0, 1),
        ("DELETE FROM records WHERE kind = 'type'", 0, 1),
        ("UPDATE records SET body = replace(body, '2020', '2019') WHERE seq = 2", 1, 0),
        ("UPDATE records SET person = 'Someone else' WHERE kind = 'decision'", 1, 0),
        (
            "UPDATE records SET body = replace(body, '2020', '2019') WHERE seq = 2;"
            "UPDATE records SET checksum = "
            "crc(id, kind, part_number, serial, created_at, station, person, supersedes, body)",
            1,
            0,
        ),
    ],
)
def test_verify_finds_the_fault_and_a_restore_cures_it(cli, filled, statement, changed, missing):
    backup, before = back_up(filled.path, "daily", datetime.now()), filled.get_many(sorted(ids(filled)))
    tamper(filled, statement)
    code, out, err = cli("verify", "--json")
    assert (code, json.loads(out)["changed"], json.loads(out)["missing"]) == (2, changed, missing)
    assert "Restore" in err
    assert not mended(filled, backup).lost
    assert sorted(filled.get_many(ids(filled))) == sorted(before)
    assert verify(filled).sound


def test_a_dropped_trigger_is_noticed_and_comes_back(cli, filled):
    with closing(sqlite3.connect(filled.path)) as connection:
        connection.execute("DROP TRIGGER never_deleted")
    code, _, err = cli("verify")
    assert (code, "1 protecting trigger removed" in err) == (2, True)
    mended(filled, back_up(filled.path, "daily", datetime.now()))
    assert cli("verify")[0] == 0


def test_a_unit_that_lost_records_gives_no_ages_and_the_others_do(filled):
    tamper(filled, DELETE_REPAIRS)
    with pytest.raises(StorageError, match=f"PSU-11 {UNIT} has lost 7 records"):
        ages(filled, UNIT)
    assert ages(filled, "0000002")
    with pytest.raises(StorageError, match="missing"):
        back_up(filled.path, "daily", datetime.now())


def test_a_lost_revision_does_not_put_an_older_one_in_force(filled):
    save_revision(filled, PSU.model_copy(update={"name": "Newer"}), IMPORTER)
    tamper(filled, "DELETE FROM records WHERE seq = (SELECT max(seq) FROM records)")
    with pytest.raises(StorageError, match="PSU-11 has lost 1 record"):
        current_revision(filled, "PSU-11")


def test_without_a_backup_the_loss_is_noted_until_a_sync_brings_the_records_back(filled, tmp_path):
    right, stick = ages(filled, UNIT), tmp_path / "benches.oppsync"
    sync_file(filled, stick)
    tamper(filled, DELETE_REPAIRS)
    assert f"Still missing: 7 records of {UNIT}" in mended(filled, None).sentence
    assert (still_lost(filled.of_unit("PSU-11", UNIT)), verify(filled).noted_as_lost) == (7, 7)
    assert sync_file(filled, stick).received == 7
    assert (still_lost(filled.of_unit("PSU-11", UNIT)), ages(filled, UNIT)) == (0, right)


def test_every_unit_is_checked_however_many_there_are(store):
    store.add(stays(1300))
    tamper(store, "DELETE FROM records WHERE seq % 100 IN (0, 1)")
    assert verify(store).missing == 26


def test_an_id_fits_only_the_record_that_it_was_made_for(filled):
    for record in filled.get_many(ids(filled)):
        assert id_fits(record)
        assert not id_fits(record._replace(serial="other"))
        assert not id_fits(record._replace(body=f"{record.body} "))
    assert not id_fits(imported("1", Repair(day(1)))._replace(id=uuid.uuid4().hex))


def test_a_loss_is_noticed_when_its_unit_is_read_among_whole_ones(filled):
    tamper(filled, DELETE_REPAIRS)
    with pytest.raises(StorageError, match="has lost 7 records"):
        list(filled.each_unit("PSU-11"))
    assert not mended(filled, None).whole


def test_records_of_one_id_agree_if_only_their_authors_differ_but_not_if_one_was_edited():
    record = imported("1", Repair(day(1)))
    edited = record._replace(body=imported("1", Repair(day(2))).body)
    assert say_the_same(record, record._replace(station="Other"))
    assert not say_the_same(record, edited)
    assert not say_the_same(edited, record)


def test_a_serial_in_full_width_characters_is_the_same_unit():
    assert serial_key("\uff21\uff10\uff17") == serial_key("a07")
