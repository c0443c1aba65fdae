"""An exchange file that was edited, and one that an older release wrote."""

import random
import shutil
import uuid
import zipfile
from pathlib import Path

import pytest

from oppmaint_core.errors import InputError
from oppmaint_core.history.integrity import verify
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.withdrawal import WITHDRAWAL, Withdrawal
from tests.benches import IMPORTER, day, history, ids, stays, sync_file, visit

RELEASED = Path(__file__).parents[3] / "released" / "format_1" / "benches.oppsync"


def edit(stick, change):
    with zipfile.ZipFile(stick) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(stick, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data and change(data))


@pytest.mark.parametrize("origin", ["import", "bench"])
def test_an_edited_date_is_refused_by_every_bench(benches, stick, origin):
    one, two, _ = benches
    one.add(history([0], 1)) if origin == "import" else visit(one, "0", 180, 50)
    sync_file(one, stick)
    edit(stick, lambda data: data.replace(b"2020-06-29", b"2020-06-28", 1))
    for store in (two, one):
        assert "was changed after it was recorded" in sync_file(store, stick).warning
    assert not ids(two)


def test_a_release_1_record_that_differs_is_reported_until_it_is_withdrawn(benches, stick):
    one, two, _ = benches
    old = REPAIR.record(IMPORTER, "PSU-11", "1", Repair(day(180), step=1))._replace(id=uuid.uuid4().hex)
    one.add([old])
    sync_file(one, stick)
    edit(stick, lambda data: data.replace(b"2020-06-29", b"2020-06-28"))
    sync_file(two, stick)
    for _ in range(2):
        assert "under one id with different contents" in sync_file(one, stick).warning
    one.add([WITHDRAWAL.record(IMPORTER, "PSU-11", "1", Withdrawal(reason="Altered"), [old.id])])
    assert [sync_file(store, stick) for store in (one, two)] == [(1, 0, ""), (0, 1, "")]


def test_an_older_file_is_marked_as_newer_once_it_gets_our_records(benches, stick):
    def header():
        with zipfile.ZipFile(stick) as archive:
            return archive.namelist()[0]

    one, two, _ = benches
    shutil.copy(RELEASED, stick)
    before = header()
    assert (sync_file(one, stick).received, header()) == (12, before)
    one.add(stays(2))
    assert (sync_file(one, stick).sent, header()) == (2, before.replace("-1-", "-3-"))
    assert [sync_file(store, stick) for store in (one, two)] == [(0, 0, ""), (0, 14, "")]
    assert verify(two).sound


def test_no_edit_of_a_parcel_crashes_or_stores_a_changed_record(benches, stick):
    one, two, _ = benches
    one.add(history(range(2), 1))
    sync_file(one, stick)
    sound, chance, true_bodies = (
        stick.read_bytes(),
        random.Random(0),
        {r.id: r.body for r in history(range(2), 1)},
    )

    def garble(data):
        at = chance.randrange(len(data))
        insert = chance.choice(
            [b"", b"1", b'"', b"[", b"null", b"\xff", b"\\ud800", b"\n", b"\\u0000", b"{}", b"1e999"]
        )
        return data[:at] + insert + data[at + chance.randrange(3) :]

    for _ in range(80):
        stick.write_bytes(sound)
        edit(stick, garble)
        try:
            sync_file(two, stick)
        except InputError as error:
            assert "is damaged" in str(error)
    assert all(true_bodies[record.id] == record.body for record in two.get_many(ids(two)))
