"""Importing a million synthetic job rows and a million events, and finding a unit's ages afterwards.

python -m tests.benchmarks.history_import [jobs|orders|long|events|weeks] [ROWS]
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from oppmaint_core.formats.tables.writer import write_table
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.storage.store import DATABASE_NAME, Store
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.history.units.timeline import all_timelines, timeline_on_bench
from oppmaint_core.model.type_file import save_unit_type
from oppmaint_core.samples import POWER_SUPPLY
from oppmaint_core.workflows.bench.lookup import look_up
from tests.workshop import Workshop, on

ROWS = 1_000_000
AS_OF = date(2025, 1, 1)
SCANS = 500
WEEKS = 100
NEXT_WEEK = ("--reconcile", "--as-of", str(AS_OF + timedelta(7)))
UNIT_TYPE = POWER_SUPPLY.unit_type().model_copy(update={"part_number": "BENCHMARK"})
JOB_HEADERS = (
    *("RMA No", "Serial No", "Model", "Date Received", "Date Shipped"),
    *("Fault Description", "Part No", "Qty", "Technician"),
)


def synthetic_jobs(size):
    """Give a sales list and a job log of this many rows, with about three jobs a unit, and the true ages."""
    rng, sales, jobs, true_ages = random.Random(size), [], [], {}
    while len(jobs) < size:
        serial, ages = f"S{len(sales):07d}", dict.fromkeys(UNIT_TYPE.piece_ids, 0)
        sales.append((serial, "BENCHMARK", day := AS_OF - timedelta(rng.randint(300, 4000))))
        while day:
            run = min(rng.randint(30, 1200), (AS_OF - day).days)
            ages = {name: age + run for name, age in ages.items()}
            if (received := day + timedelta(run)) == AS_OF:
                break
            day = received + timedelta(rng.randint(3, 25))
            day, part = day if day <= AS_OF else None, rng.choice(UNIT_TYPE.piece_ids)
            jobs.append((f"RMA-{len(jobs)}", serial, "BENCHMARK", received, day, "Dead", part, 1, "T1"))
            ages[part] = 0
        if day:
            true_ages[serial] = ages
    jobs.sort(key=lambda row: row[3])
    jobs.append(("RMA-X", "X1", "OTHER", AS_OF, None, "Noisy", "900", 1, "T1"))
    return sales, jobs, true_ages


def synthetic_log(events):
    """Give at least this many rows, in date order as a log is kept, and each unit's true ages."""
    rng, rows, true_ages = random.Random(events), [], {}
    while len(rows) < events:
        serial, ages = f"{len(true_ages):07d}", dict.fromkeys(UNIT_TYPE.piece_ids, 0)
        day = AS_OF - timedelta(rng.randint(500, 7000))
        while day < AS_OF:
            rows.append((serial, day, "installed", None))
            run = min(rng.randint(30, 1200), (AS_OF - day).days)
            ages = {name: age + run for name, age in ages.items()}
            if (day := day + timedelta(run)) < AS_OF:
                rows.append((serial, day, "removed", None))
                for index, name in enumerate(rng.sample(UNIT_TYPE.piece_ids, rng.choice((1, 1, 1, 2, 3)))):
                    rows.append((serial, day, "replaced" if index else "failed", name))
                    ages[name] = 0
                day += timedelta(rng.randint(0, 120))
        true_ages[serial] = ages
    return sorted(rows, key=lambda row: row[1]), true_ages


def timed_import(folder, *files, options=()):
    """Give the seconds, processor seconds and peak megabytes of the whole command, start-up included."""
    words = [
        "import",
        str(folder / "type.toml"),
        *(str(folder / name) for name in files),
        "--as-of",
        str(AS_OF),
        *options,
    ]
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
    """Run in the child process. Linux gives the peak in /proc; elsewhere it is reported as nan."""
    from oppmaint_core.cli.main import main as command

    code, status = command(words), Path("/proc/self/status")
    peak = float(status.read_text().split("VmHWM:")[1].split()[0]) * 1024e-6 if status.exists() else "nan"
    print(time.process_time(), peak)
    return code


def report_scans(folder, true_ages):
    """Time the bench's steps from a GS1 label to the ages, and check the ages."""
    times = []
    with Store(folder) as store:
        for serial in random.Random(1).sample(sorted(true_ages), SCANS):
            started = time.perf_counter()
            (unit,) = look_up(store, f"]d2010950600013435221{serial}").matches
            unit_type = current_revision(store, unit.part_number).unit_type
            ages = timeline_on_bench(unit_type, store.of_unit(*unit), AS_OF + timedelta(1)).ages()
            times.append(1000 * (time.perf_counter() - started))
            assert ages == true_ages[serial], serial
    print(
        f"Scan to ages, {SCANS} scans, all ages right: median {sorted(times)[SCANS // 2]:.1f} ms, and "
        f"after the first at most {max(times[1:]):.1f} ms. Target: under 50 ms."
    )


def report(name, rows, figures):
    seconds, processor, megabytes = figures
    print(
        f"{name:<22}{rows:>10,} rows {seconds:6.1f} s ({processor:5.1f} s of processor) {megabytes:5.0f} MB"
    )
    sys.stdout.flush()


def write_jobs(folder, size):
    """Write the two files. Give their numbers of rows, and the true ages."""
    sales, jobs, true_ages = synthetic_jobs(size)
    write_table(folder / "sales.csv", ("Serial No", "Model", "First Ship Date"), sales)
    write_table(folder / "jobs.csv", JOB_HEADERS, jobs)
    return len(sales), len(jobs), true_ages


def time_jobs(folder, size):
    sales, jobs, true_ages = write_jobs(folder, size)
    report("Sales list", sales, timed_import(folder, "sales.csv"))
    report("then its job log", jobs, timed_import(folder, "jobs.csv"))
    report("the job log again", jobs, timed_import(folder, "jobs.csv"))
    report_scans(folder, true_ages)
    report("a week on, reconciled", jobs, timed_import(folder, "jobs.csv", options=NEXT_WEEK))


def time_other_orders(folder, size):
    sales, jobs, true_ages = write_jobs(folder, size)
    report("Job log alone", jobs, timed_import(folder, "jobs.csv"))
    report("then its sales list", sales, timed_import(folder, "sales.csv"))
    report_scans(folder, true_ages)
    (folder / DATABASE_NAME).unlink()
    report("Both together", sales + jobs, timed_import(folder, "sales.csv", "jobs.csv"))
    report_scans(folder, true_ages)


def time_long_histories(folder, size):
    """Give each unit a thousand jobs. The second export has the later half, with some dates corrected."""

    def row(number, days_late=0):
        serial, day = f"S{number // 1000}", AS_OF - timedelta(9 + 5 * (number % 1000))
        dates = day + timedelta(days_late), day + timedelta(2)
        return f"RMA-{number}", serial, "BENCHMARK", *dates, "Dead", UNIT_TYPE.piece_ids[number % 7], 1, "T1"

    write_table(folder / "jobs.csv", JOB_HEADERS, map(row, range(size)))
    later = [row(number, days_late=number % 50 == 0) for number in range(size) if number % 1000 < 500]
    write_table(folder / "later.csv", JOB_HEADERS, later)
    report("1,000 jobs a unit", size, timed_import(folder, "jobs.csv"))
    report("the same again", size, timed_import(folder, "jobs.csv"))
    report("half of it, corrected", len(later), timed_import(folder, "later.csv", options=NEXT_WEEK))


def time_events(folder, size):
    rows, true_ages = synthetic_log(size)
    write_table(folder / "events.csv", ("serial", "date", "event", "component"), rows)
    report("Events", len(rows), timed_import(folder, "events.csv"))
    report("the same again", len(rows), timed_import(folder, "events.csv"))
    report_scans(folder, true_ages)


def time_weeks(folder, size):
    """Import a growing log of at most 5,000 rows every week for 100 weeks, and then only its last export."""
    sales, jobs, _ = synthetic_jobs(min(size, 5000))
    for name, weeks in (("weekly", range(1, WEEKS + 1)), ("at once", [WEEKS])):
        with Store(folder / name) as store:
            for week in weeks:
                day = AS_OF - timedelta(7 * (WEEKS - week))
                facts = list(known_on(day, sales, jobs))
                Workshop(store, UNIT_TYPE).take_facts(
                    facts, ["sales", "jobs"], as_of=(day - on(0)).days, reconcile=True
                )
                if week in (1, 20, WEEKS):
                    started = time.process_time()
                    units = sum(1 for _ in range(5) for _ in all_timelines(store, UNIT_TYPE))
                    megabytes = store.path.stat().st_size / 1e6
                    print(
                        f"Week {week:3}, {name:8}{len(facts):6,} facts {megabytes:5.2f} MB, "
                        f"{1000 * (time.process_time() - started) / units:.2f} ms of processor for a timeline"
                    )


def known_on(day, sales, jobs):
    yield from ((serial, Sale(sold)) for serial, _, sold in sales if sold <= day)
    for number, serial, _, received, shipped, _, part, *_ in jobs[:-1]:
        if received <= day:
            left = shipped if shipped and shipped <= day else None
            yield serial, Repair(received, (part,), job=number, from_job_log=True, shipped=left)


def main(form="", size=ROWS):
    print("Target: 1,000,000 rows in under 60 s and 1,000 MB.")
    cases = {
        "jobs": time_jobs,
        "orders": time_other_orders,
        "long": time_long_histories,
        "events": time_events,
        "weeks": time_weeks,
    }
    for name, measure in cases.items():
        if form in ("", name):
            with tempfile.TemporaryDirectory() as scratch:
                save_unit_type(UNIT_TYPE, Path(scratch) / "type.toml")
                measure(Path(scratch), int(size))


if __name__ == "__main__":
    sys.exit(run_and_report(sys.argv[1:]) if sys.argv[1:2] == ["import"] else main(*sys.argv[1:]))
