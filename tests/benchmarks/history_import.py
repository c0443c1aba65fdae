"""Importing 1,000,000 synthetic events, and finding a unit's ages afterwards.

python -m tests.benchmarks.history_import
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from oppmaint_core.bench.known_unit import load_known_unit
from oppmaint_core.bench.lookup import look_up
from oppmaint_core.bench.visit import Visit
from oppmaint_core.bench.warm_up import load_ahead
from oppmaint_core.bench.worksheet import Worksheet
from oppmaint_core.model.type_file import save_unit_type
from oppmaint_core.samples import POWER_SUPPLY
from oppmaint_core.storage.store import Store
from oppmaint_core.tables.writer import write_table

SIZES = (100_000, 300_000, 1_000_000)
AS_OF = date(2025, 1, 1)
SCANS = 500
UNIT_TYPE = POWER_SUPPLY.unit_type().model_copy(update={"part_number": "BENCHMARK"})


def synthetic_log(events):
    """At least this many rows, in date order as a log is kept, and each unit's true ages."""
    rng, rows, true_ages = random.Random(events), [], {}
    while len(rows) < events:
        serial, ages = f"{len(true_ages):07d}", dict.fromkeys(UNIT_TYPE.ids, 0)
        day = AS_OF - timedelta(rng.randint(500, 7000))
        while day < AS_OF:
            rows.append((serial, day, "installed", None))
            run = min(rng.randint(30, 1200), (AS_OF - day).days)
            ages = {name: age + run for name, age in ages.items()}
            if (day := day + timedelta(run)) < AS_OF:
                rows.append((serial, day, "removed", None))
                for index, name in enumerate(rng.sample(UNIT_TYPE.ids, rng.choice((1, 1, 1, 2, 3)))):
                    rows.append((serial, day, "replaced" if index else "failed", name))
                    ages[name] = 0
                day += timedelta(rng.randint(0, 120))
        true_ages[serial] = ages
    return sorted(rows, key=lambda row: row[1]), true_ages


def timed_import(folder, history):
    """Seconds, processor seconds and peak megabytes of the whole command, start-up included."""
    words = ["import", str(folder / "type.toml"), str(history), "--as-of", str(AS_OF)]
    started = time.perf_counter()
    run = subprocess.run(
        [sys.executable, "-m", __spec__.name, *words],
        env={**os.environ, "OPPMAINT_DATA_DIR": str(folder)},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return time.perf_counter() - started, *map(float, run.stdout.splitlines()[-1].split())


def run_and_report(words):
    """In the child process. Linux gives the peak in /proc; elsewhere it is reported as nan."""
    from oppmaint_core.cli.main import main as command

    code, status = command(words), Path("/proc/self/status")
    peak = float(status.read_text().split("VmHWM:")[1].split()[0]) * 1024e-6 if status.exists() else "nan"
    print(time.process_time(), peak)
    return code


def scan_milliseconds(folder, true_ages):
    """The bench's own steps, from a GS1 label, in a program that has been open for a moment."""
    times = []
    load_ahead()
    with Store(folder) as store:
        for serial in random.Random(1).sample(sorted(true_ages), SCANS):
            started = time.perf_counter()
            (unit,) = look_up(store, f"]d2010950600013435221{serial}").matches
            visit = Visit(part_number=unit.part_number, serial=unit.serial)
            sheet = Worksheet(load_known_unit(store, visit, AS_OF), visit)
            ages = {name: age.days for name, age in sheet.ages.items()}
            times.append(1000 * (time.perf_counter() - started))
            assert ages == true_ages[serial], serial
    return times


def report(name, events, figures):
    seconds, processor, megabytes = figures
    print(
        f"{name:<14}{events:>10,} events {seconds:6.1f} s ({processor:5.1f} s of processor, "
        f"{1e6 * processor / events:4.1f} µs an event) {megabytes:5.0f} MB",
        flush=True,
    )


def main():
    print("Targets: 1,000,000 events in under 60 s and 1,000 MB, at a steady time an event.")
    for size in SIZES:
        with tempfile.TemporaryDirectory() as scratch:
            folder, (rows, true_ages) = Path(scratch), synthetic_log(size)
            save_unit_type(UNIT_TYPE, folder / "type.toml")
            history = folder / "history.csv"
            write_table(history, ("serial", "date", "event", "component"), rows)
            report("CSV", len(rows), timed_import(folder, history))
            if size == SIZES[-1]:
                report("the same again", len(rows), timed_import(folder, history))
                first, *times = scan_milliseconds(folder, true_ages)
                print(
                    f"Scan to ages among {len(true_ages):,} units, {SCANS} scans, all ages right: "
                    f"first {first:.1f} ms, then median {sorted(times)[SCANS // 2]:.1f} ms "
                    f"and slowest {max(times):.1f} ms. Target: under 50 ms."
                )


if __name__ == "__main__":
    sys.exit(run_and_report(sys.argv[1:]) if sys.argv[1:] else main())
