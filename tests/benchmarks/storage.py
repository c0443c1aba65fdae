"""The store with 1,000,000 synthetic records.

python -m tests.benchmarks.storage
"""

import random
import statistics
import sys
import tempfile
import time
from datetime import datetime
from pathlib import Path

from oppmaint_core.history.storage.backups import back_up
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.history.units.conflicts import find_conflicts
from tests.benches import IMPORTER, PSU, ages, history, stays

UNITS, VISITS = 125_000, 4


def timed(title, work, target=""):
    wall, processor = time.perf_counter(), time.process_time()
    result = work()
    wall, processor = time.perf_counter() - wall, time.process_time() - processor
    print(f"{title}: {wall:.2f} s, {processor:.2f} s of processor time{target and f' (target {target})'}")
    return result


def typical(title, work, target="", runs=21):
    times = []
    for serial in random.Random(0).sample(range(UNITS), runs):
        started = time.perf_counter()
        work(f"{serial:07}")
        times.append(1000 * (time.perf_counter() - started))
    print(f"{title}: median {statistics.median(times):.1f} ms{target and f' (target {target})'}")


def main():
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder)) as store:
        save_revision(store, PSU, IMPORTER)
        added = timed(
            "Make and add the records", lambda: store.add(history(range(UNITS), VISITS)), "under 60 s"
        )
        assert added == 2 * VISITS * UNITS
        print(f"{added:,} records take {store.path.stat().st_size / 1e6:.0f} MB")
        if sys.platform == "linux":
            import resource

            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
            print(f"Peak memory: {peak:.0f} MB (target under 1,000)")
        typical("Open the store", lambda _: Store(store.folder).close())
        typical(
            "Serial to ages", lambda s: ages(store, store.units_with_serials([s])[0].serial), "under 50 ms"
        )
        typical("Search all serials", lambda serial: store.search_units(serial[2:], limit=200))
        typical("List the first 200 units", lambda _: store.search_units(limit=200))
        typical("Add one record", lambda serial: store.add(stays(1, serial)))
        timed("Read every unit", lambda: sum(1 for _ in store.each_unit("PSU-11")))
        assert not timed("First search for conflicts", lambda: find_conflicts(store))
        typical("Later searches", lambda _: find_conflicts(store))
        timed("Back up and check", lambda: back_up(store.path, "daily", datetime.now()))


if __name__ == "__main__":
    main()
