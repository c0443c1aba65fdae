import json
import random
import shutil
import zipfile

import pytest

from oppmaint_core.errors import InputError, StorageError
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.sync.exchange import sync
from oppmaint_core.history.sync.exchange_file import open_exchange_file
from oppmaint_core.samples import POWER_SUPPLY
from tests.benches import day, ids, imported, stays, sync_file, visit


def test_any_damage_is_refused_or_harmless(benches, stick):
    one, two, _ = benches
    for prefix in "ab":
        one.add(stays(4, prefix))
        sync_file(one, stick)
    sound, chance, refused = stick.read_bytes(), random.Random(0), 0
    flipped = [
        sound[:i] + bytes([sound[i] ^ 1 << chance.randrange(8)]) + sound[i + 1 :]
        for i in range(0, len(sound), 3)
    ]
    for data in (*flipped, *(sound[:length] for length in range(1, len(sound), 17))):
        stick.write_bytes(data)
        try:
            with open_exchange_file(stick) as target:
                read = [record for parcel in target.read(0, target.last_number()) for record in parcel]
        except InputError:
            refused += 1
        else:
            assert read == [*stays(4, "a"), *stays(4, "b")][: len(read)]
    assert refused > len(flipped) * 0.7
    two.add(stays(1, "c"))
    with pytest.raises(InputError, match=r"is damaged.*new file name"):
        sync_file(two, stick)
    assert (len(ids(two)), stick.read_bytes()) == (1, data)


def test_a_stick_pulled_mid_sync_harms_neither_side(benches, stick, tmp_path):
    one, two, _ = benches
    one.add(stays(2, "a"))
    sync_file(one, stick)
    before = stick.read_bytes()
    one.add(stays(3, "b"))
    with pytest.raises(StorageError, match="could not be written"), open_exchange_file(stick) as target:
        sync(one, target, lambda *_: stick.parent.rename(tmp_path / "pocket"))
    (tmp_path / "pocket").rename(stick.parent)
    assert stick.read_bytes() == before
    assert [sync_file(one, stick).sent, sync_file(two, stick).received] == [3, 5]


def test_a_write_that_breaks_off_leaves_the_old_file(benches, stick, monkeypatch):
    one = benches[0]
    sync_file(one, stick)
    before = stick.read_bytes()
    one.add(stays(50))

    def break_off(source, target):
        target.write(source.read(200))
        raise OSError(5, "Input/output error")

    with pytest.raises(StorageError), open_exchange_file(stick) as target, monkeypatch.context() as patch:
        patch.setattr(shutil, "copyfileobj", break_off)
        sync(one, target)
    assert (stick.read_bytes(), list(stick.parent.iterdir())) == (before, [stick])
    assert sync_file(one, stick).sent == 50


def test_an_older_copy_that_another_bench_has_added_to_is_filled_again(benches, stick):
    one, two, _ = benches
    sync_file(one, stick)
    older = stick.read_bytes()
    one.add(stays(2, "a")), two.add(stays(2, "b"))
    sync_file(one, stick)
    stick.write_bytes(older)
    sync_file(two, stick)
    assert sync_file(one, stick)[:2] == (2, 2)


def test_a_new_or_emptied_stick_gets_everything(benches, stick):
    benches[0].add(stays(3))
    sync_file(benches[0], stick)
    stick.write_bytes(b"")
    assert sync_file(benches[0], stick).sent == 3
    written = stick.stat()
    sync_file(benches[0], stick)
    assert stick.stat().st_ino == written.st_ino


def test_a_newer_format_is_refused(benches, stick):
    with zipfile.ZipFile(stick, "w") as archive:
        archive.writestr(f"oppmaint-exchange-4-{'a' * 32}", "")
    with pytest.raises(InputError, match="newer OppMaint"):
        sync_file(benches[0], stick)


@pytest.mark.parametrize(
    "change",
    [
        {"body": "not json"},
        {"body": "[]"},
        {"body": '{"start": "2020-01-02", "end": "2020-01-01"}'},
        {"body": '{"start": "2020-01-01", "end": "2020-01-02", "days": NaN}'},
        {"body": '{"day": "2020-01-01", "failed": "FAN"}', "kind": "repair"},
        {"body": '{"day": "2020-01-01", "ages": {"FAN": -1}}', "kind": "repair"},
        {"body": '{"number": 1, "note": "", "type": {}}', "kind": "type"},
        *({"kind": kind} for kind in ("decision", "snapshot", "picture", "withdrawal", "invented")),
        {"id": "two words"},
        {"person": "\0"},
        {"created_at": "yesterday"},
    ],
)
def test_an_unsound_record_holds_back_its_unit_and_nothing_else(benches, stick, change):
    unsound = imported("bad", Stay(day(0), day(5)))._replace(**change)
    with open_exchange_file(stick) as target:
        target.append([imported("BAD", Repair(day(5))), unsound, *stays(2)])
        target.append(
            [imported("bad", Repair(day(9))), imported("1", Repair(day(9)), POWER_SUPPLY.part_number)]
        )
        target.save()
    for received in (2, 0):
        result = sync_file(benches[0], stick)
        assert result.received == received
        assert "1 unit were held back" in result.warning
    benches[1].add([unsound])
    assert sync_file(benches[1], stick.with_name("other")).sent == 0


def test_the_command_prints_counts_and_refuses_what_is_no_exchange_file(cli, store, benches, stick):
    visit(store, "1", 500, 300), visit(benches[0], "1", 501, 200)
    sync_file(benches[0], stick)
    code, out, _ = cli("sync", stick, "--json")
    assert (code, json.loads(out)) == (0, {"sent": 4, "received": 4, "conflicts": 1})
    assert cli("sync", stick)[1].startswith("Nothing to send or receive.\n1 conflict")
    for wrong, cause in (
        (store.path, "not an OppMaint exchange"),
        (stick.parent, "not a file"),
        (stick / "x", "no such folder"),
    ):
        code, out, err = cli("sync", wrong)
        assert (code, out, err.count("\n")) == (2, "", 1)
        assert cause in err
    assert len(ids(store)) == 8


@pytest.mark.parametrize(("limit", "cause"), [("LIMIT_MB", "larger than"), ("_PARCEL_LIMIT_MB", "damaged")])
def test_a_file_or_a_parcel_past_its_limit_is_refused(benches, stick, monkeypatch, limit, cause):
    benches[0].add(stays(1))
    sync_file(benches[0], stick)
    monkeypatch.setattr(f"oppmaint_core.history.sync.exchange_file.{limit}", 0)
    with pytest.raises(InputError, match=cause):
        sync_file(benches[1], stick)


@pytest.mark.parametrize(
    ("number", "serial", "packing"),
    [(2, "1", zipfile.ZIP_DEFLATED), (1, 1, zipfile.ZIP_DEFLATED), (1, "1", zipfile.ZIP_STORED)],
    ids=["a parcel is missing", "a serial is no text", "packed otherwise"],
)
def test_a_well_formed_archive_with_a_wrong_parcel_is_refused(benches, stick, number, serial, packing):
    sync_file(benches[0], stick)
    with zipfile.ZipFile(stick, "a", packing) as archive:
        archive.writestr(f"{number}-{'a' * 32}.jsonl", json.dumps(stays(1)[0]._replace(serial=serial)))
    with pytest.raises(InputError, match="is damaged"):
        sync_file(benches[0], stick)
