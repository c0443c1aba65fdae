"""What holds for both targets."""

import random
from datetime import datetime
from functools import partial

import pytest

from oppmaint_core.errors import Cancelled
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.backups import back_up
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.restore import restore
from oppmaint_core.history.sync import exchange
from oppmaint_core.history.sync.exchange import sync
from oppmaint_core.history.sync.exchange_file import open_exchange_file
from oppmaint_core.history.sync.server import open_server
from oppmaint_core.history.sync.settling import keep_one
from oppmaint_core.history.types.catalogue import current_revision, save_revision
from oppmaint_core.history.units.conflicts import find_conflicts
from oppmaint_core.samples import POWER_SUPPLY
from tests.benches import PSU, ages, day, history, ids, imported, stays, sync_file, visit
from tests.power_supply import SAMPLE_PSU


@pytest.fixture(params=["file", "server"])
def opened(request, stick):
    if request.param == "file":
        return partial(open_exchange_file, stick)
    return partial(open_server, request.getfixturevalue("address"))


@pytest.fixture
def run(opened):
    def counts(store, *progress):
        with opened() as target:
            return sync(store, target, *progress)[:2]

    return counts


def test_records_cross_unchanged_and_only_once(benches, run, author):
    one, two, _ = benches
    save_revision(one, PSU, author)
    decision = visit(one, "Ü-007 '漢'", 500, 300)
    two.add(stays(2))
    assert [run(one), run(two), run(one), run(one), run(two)] == [(5, 0), (2, 5), (0, 2), (0, 0), (0, 0)]
    assert sorted(one.get_many(ids(one))) == sorted(two.get_many(ids(two)))
    assert decision.snapshot(two) == decision.snapshot(one)


def test_the_same_import_on_two_benches_is_not_sent_twice(benches, run):
    for store in benches[:2]:
        store.add(stays(5))
    assert [run(benches[0]), run(benches[1])] == [(5, 0), (0, 0)]


def test_sample_records_stay_at_home(benches, run, author):
    save_revision(benches[0], SAMPLE_PSU, author)
    benches[0].add([imported("1", Stay(day(0), day(9)), POWER_SUPPLY.part_number)])
    assert [run(benches[0]), run(benches[1])] == [(0, 0), (0, 0)]


def test_only_what_is_new_is_read(benches, run, monkeypatch):
    one, two, _ = benches
    one.add(stays(300))
    run(one), run(two)
    one.add(stays(1, "new"))
    looked_at = []
    monkeypatch.setattr("oppmaint_core.history.sync.vetting.fault_of", looked_at.append)
    assert [run(one), run(two), run(one), run(two)] == [(1, 0), (0, 1), (0, 0), (0, 0)]
    assert len(looked_at) == 2


def test_a_restored_bench_gets_its_own_records_back_and_sends_its_new_ones(benches, run):
    one, two, _ = benches
    one.add(stays(2, "a"))
    run(one)
    backup = back_up(one.path, "daily", datetime.now())
    one.add(stays(3, "b"))
    run(one)
    with one.released():
        restore(one.folder, backup, keep_newer=False)
    one.add(stays(3, "c"))
    assert [run(one), run(two)] == [(3, 3), (0, 8)]


def test_a_bench_set_up_by_copying_another_misses_nothing(benches, run):
    one, two, _ = benches
    one.add(stays(2, "a"))
    run(one)
    two.close()
    two.path.write_bytes(one.path.read_bytes())
    one.add(stays(1, "b")), two.add(stays(1, "c"))
    assert [run(one), run(two), run(one)] == [(1, 0), (1, 1), (0, 1)]


def test_a_sync_stopped_half_way_leaves_whole_units_only(benches, run, monkeypatch):
    monkeypatch.setattr(exchange, "PARCEL_RECORDS", 7)
    monkeypatch.setattr(exchange, "WRITE_BYTES", 1)
    one, two, _ = benches
    records = list(history(range(10), 3))
    random.Random(1).shuffle(records)
    one.add(records)
    run(one)

    def stop(share, status):
        if share > 0.2:
            raise Cancelled

    with pytest.raises(Cancelled):
        run(two, stop)
    arrived = list(two.each_unit("PSU-11"))
    assert 0 < len(arrived) < 10
    assert {len(unit) for unit in arrived} == {6}
    assert run(two) == (0, 60 - 6 * len(arrived))


@pytest.mark.parametrize(("opened", "seed"), [("file", 0), ("server", 1)], indirect=["opened"])
def test_three_benches_converge_under_random_interleavings(benches, run, tmp_path, seed):
    chance, serials = random.Random(seed), ["U000000", "U000001", "U000002"]
    for store in benches:
        store.add(stays(3))
        save_revision(store, PSU, Author("Office", "S"))
    for _ in range(45):
        store, action = chance.choice(benches), chance.random()
        author = Author(store.folder.name, "S", f"{chance.randint(1971, 2099)}-01-01T00:00:00+00:00")
        if action < 0.35:
            on, failed = chance.randint(200, 2000), chance.choice(PSU.ids)
            visit(store, chance.choice(serials), on, chance.randint(1, 99), failed)
        elif action < 0.45:
            save_revision(store, PSU.model_copy(update={"name": str(action)}), author)
        elif action < 0.6 and (conflicts := find_conflicts(store)):
            keep_one(store, chance.choice(conflicts), chance.randrange(2), author, strike=action < 0.5)
        elif action < 0.8:
            assert not sync_file(store, tmp_path / chance.choice(["red stick", "blue stick"])).warning
        else:
            run(store)
    everything = set.union(*map(ids, benches))
    for store in (*benches, *benches):
        run(store)
    views = [
        (
            ids(s),
            [ages(s, serial) for serial in serials],
            [side.id for c in find_conflicts(s) for side in c.sides],
            current_revision(s, "PSU-11").label,
        )
        for s in benches
    ]
    assert views[0] == views[1] == views[2]
    assert views[0][0] == everything
    assert [run(store) for store in benches] == [(0, 0)] * 3
