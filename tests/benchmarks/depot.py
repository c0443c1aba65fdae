"""Setting up a synthetic depot from its ERP's exports, and then taking in one usual week.

python -m tests.benchmarks.depot [TYPES] [JOBS]
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from statistics import median

from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.store import DATABASE_NAME, Store
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_core.workflows.bench.lookup import look_up
from tests.benchmarks.history_import import run_and_report
from tests.depots import AS_OF, Depot
from tests.power_supply import PSU
from tests.visits import add_unit, repair_only

TYPES, JOBS = 100, 200_000
JOBS_OF_A_SYSTEM = 2.47
WEEK = timedelta(7)
SECONDS_BETWEEN_REPAIRS = 2
BENCH = Author("Bench 1", "Technician A")


def repair_one(store, serial):
    """Do all that a bench does for a unit of a type that was there before. Give the seconds that it took."""
    started = time.perf_counter()
    add_unit(store, PSU, BENCH, serial)
    assert look_up(store, serial).matches
    repair_only(store, BENCH, serial, "FAN", days=300)
    return time.perf_counter() - started


def timed(folder, name, target, *words):
    """Run a command in a process of its own, while this one works as a bench."""
    command = [sys.executable, "-m", __spec__.name, *map(str, words)]
    with Store(folder) as store, (folder / "output.txt").open("w+") as output:
        alone = min(repair_one(store, f"{name} before {n}") for n in range(2))
        started, waits = time.perf_counter(), []
        process = subprocess.Popen(
            command, env={**os.environ, "OPPMAINT_DATA_DIR": str(folder)}, stdout=output
        )
        while process.poll() is None:
            waits.append(repair_one(store, f"{name} {len(waits)}"))
            with suppress(subprocess.TimeoutExpired):
                process.wait(SECONDS_BETWEEN_REPAIRS)
        assert process.returncode == 0
        output.seek(0)
        processor, megabytes = map(float, output.read().splitlines()[-1].split())
    print(
        f"{name}: {time.perf_counter() - started:.0f} s ({processor:.0f} s of processor; target {target}), "
        f"{megabytes:.0f} MB (target 1,000). "
        f"Scan, advice and record meanwhile, {len(waits)} times: median {median(waits):.2f} s, "
        f"slowest {max(waits):.2f} s ({alone:.2f} s before). "
        f"Database: {(folder / DATABASE_NAME).stat().st_size / 1e6:.0f} MB.",
        flush=True,
    )


def main(types=TYPES, jobs=JOBS):
    depot = Depot(types, round(jobs / types / JOBS_OF_A_SYSTEM))
    with tempfile.TemporaryDirectory() as name:
        folder, last_week = Path(name), AS_OF - WEEK
        history = depot.write(folder / "history", "german-sap", until=last_week)
        week = depot.write(folder / "week", "german-sap", since=last_week + timedelta(1))
        del week["bill"]
        new = sum(last_week < order.received <= AS_OF for order in depot.orders)
        print(f"{types} types, {len(depot.base):,} units, {len(depot.orders):,} jobs, {new} in the week.")
        costs = ("--logistic-cost", 900, "--labour-rate", 55, "--confirm-proposals")
        timed(folder, "Set-up", "600 s", "setup", *history.values(), *costs, "--as-of", last_week)
        timed(folder, "A week", "60 s", "import", *week.values(), "--reconcile", "--as-of", AS_OF)
        with Store(folder) as store:
            checked = list(depot.ages.items())[:: 1 + len(depot.ages) // 500]
            for serial, truth in checked:
                (unit,) = store.units_with_serials([serial])
                ages = unit_timeline(
                    store, current_revision(store, unit.part_number).unit_type, serial
                ).ages()
                assert truth.items() <= ages.items(), serial
        print(f"The ages of {len(checked)} units equal the truth.")


if __name__ == "__main__":
    is_child = sys.argv[1:2] in (["setup"], ["import"])
    sys.exit(run_and_report(sys.argv[1:]) if is_child else main(*map(int, sys.argv[1:])))
