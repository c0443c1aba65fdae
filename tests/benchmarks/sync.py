"""20 benches share 100,000 synthetic records, by exchange file and by a PostgreSQL server on loopback.

python -m tests.benchmarks.sync [file|server]
"""

import statistics
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.sync.places import sync_with
from tests.benches import history, ids, visit
from tests.site_server import running_cluster

BENCHES, RECORDS, VISITS = 20, 100_000, 4
UNITS = RECORDS // BENCHES // (2 * VISITS)


def one_round(title, stores, place):
    times, moved = [], 0
    for store in stores:
        started = time.perf_counter()
        result = sync_with(store, Settings(store.folder), place)
        times.append(time.perf_counter() - started)
        moved += result.sent + result.received
    spread = f"median {statistics.median(times):.3f} s a bench, slowest {max(times):.3f} s"
    print(f"  {title}: {moved:,} records moved in {sum(times):.1f} s; {spread}", flush=True)


def measure(place, folder):
    with ExitStack() as stack:
        stores = [stack.enter_context(Store(folder / str(number))) for number in range(BENCHES)]
        for number, store in enumerate(stores):
            store.add(history(range(number * UNITS, (number + 1) * UNITS), VISITS))
        one_round("First round", stores, place)
        one_round("Second round", stores, place)
        one_round("Nothing new", stores, place)
        for number, store in enumerate(stores):
            visit(store, f"new{number}", 500, 300)
        one_round("One new repair at each bench", stores, place)
        one_round("Catching up with those", stores, place)
        everything = ids(stores[0])
        assert len(everything) == RECORDS + 4 * BENCHES
        assert all(ids(store) == everything for store in stores)
        print(f"  All {BENCHES} benches hold the same {len(everything):,} records (the target)")


def main(targets):
    if "file" in targets:
        print("Exchange file, on the local disk")
        with tempfile.TemporaryDirectory() as folder:
            measure(path := Path(folder) / "benches.oppsync", Path(folder))
            print(f"  The file takes {path.stat().st_size / 1e6:.1f} MB")
    if "server" in targets:
        print("Server, with fsync off")
        with tempfile.TemporaryDirectory() as folder, running_cluster() as cluster:
            measure(cluster.new_database(), Path(folder))


if __name__ == "__main__":
    main(sys.argv[1:] or ("file", "server"))
