"""Kill the program at random moments, and check that nothing which it had acknowledged is lost.

python -m tests.benchmarks.kills [--kills 1000] [--seed 1] [--journal-off]

A child process runs a few steps on synthetic data, and acknowledges each when it has returned. Half of the
children get SIGKILL after a random time. The others get a random limit on the size of files at a random time,
so that the system kills them in the middle of a write. Afterwards every database must verify, and hold what
an undisturbed run has after the acknowledged steps, or after one more. Every fifth run is then finished.

With --journal-off, SQLite keeps no journal, and the benchmark must fail. It needs fork(), and so not Windows.
A killed program's writes still reach the disk, so this does not test a power cut.
"""

import argparse
import gzip
import io
import os
import random
import re
import resource
import select
import shutil
import signal
import sqlite3
import sys
import tempfile
import time
import traceback
from collections import Counter
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path

from oppmaint_core.cli.main import main as run_command
from oppmaint_core.history.importing.api import Meaning, list_imports
from oppmaint_core.history.importing.storing import applying
from oppmaint_core.history.integrity import verify
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.glossary import Glossary
from oppmaint_core.history.storage import database
from oppmaint_core.history.storage.backups import copy_database, list_backups
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import DATABASE_NAME, Store
from oppmaint_core.history.sync.exchange_file import open_exchange_file
from oppmaint_core.history.types.catalogue import current_revisions
from oppmaint_core.history.units.timeline import all_timelines
from oppmaint_core.model.type_file import save_unit_type
from oppmaint_core.workflows.bench.visit import Visit
from oppmaint_core.workflows.setup.new_types import NewType
from oppmaint_core.workflows.setup.request import ImportRequest, read_import
from oppmaint_core.workflows.setup.review import review_import, store_reviewed
from tests.visits import record, worksheet
from tests.workshop import DRIVE, JOBS, OFFICE, SALES, dated, on, open_history

RELEASED = Path(__file__).parent.parent / "released"
STICK = "benches.oppsync"
UNITS = 25
MODELS = ("DRIVE-A", "DRIVE-B")
FIRST_DAY, LATER_DAY = 2000, 2300


def command(bench, *words):
    """Make a step that runs a command on one bench of a site. "{site}" in a word is the site's folder."""

    def step(site):
        os.environ["OPPMAINT_DATA_DIR"] = str(site / bench)
        with redirect_stdout(io.StringIO()), redirect_stderr(messages := io.StringIO()):
            code = run_command([str(word).format(site=site) for word in words])
        assert not code, messages.getvalue()

    return step


def repair(serial, site):
    with Store(site / "one") as store:
        visit = Visit(part_number=DRIVE.part_number, serial=serial, failed={"BOARD"})
        record(store, worksheet(store, visit, on(LATER_DAY), days=290), OFFICE, on(LATER_DAY))


def undo_the_latest(site):
    with Store(site / "one") as store:
        latest = list_imports(store, DRIVE.part_number)[0].id
    command("one", "undo", latest)(site)


def take_depot(files, day, site):
    """Import for two types. Each has a transaction of its own, as in a depot's whole history."""
    applying._FACTS_A_TRANSACTION, applying._PAUSE_SECONDS = 1, 0
    types = [NewType(DRIVE.model_copy(update={"part_number": model}), Glossary()) for model in MODELS]
    history = [open_history(files / f"depot-{name}-{day}.csv") for name in ("sales", "jobs")]
    with Store(site / "one") as store:
        request = ImportRequest(history, Meaning(on(day), reconcile=True), types)
        read = read_import(store, Settings(store.folder), request, OFFICE)
        store_reviewed(store, review_import(store, read, OFFICE), "", OFFICE)


def unpack(release, site):
    (site / "one").mkdir()
    packed = RELEASED / f"release_{release}_site" / f"{DATABASE_NAME}.gz"
    (site / "one" / DATABASE_NAME).write_bytes(gzip.decompress(packed.read_bytes()))


def write_exports(folder):
    """Write a type file, a sales list, and the job log as it stood on two days."""
    chance, jobs = random.Random(1), []
    for unit in range(UNITS):
        day = 10 * unit
        while (day := day + chance.randint(200, 1400)) < LATER_DAY - 20:
            jobs.append((day, f"R{len(jobs)},U{unit},@{day},@{day + 9},{chance.choice(DRIVE.ids)},1\n"))
    save_unit_type(DRIVE, folder / "type.toml")
    sales = [f"U{n},@{10 * n}\n" for n in range(UNITS)]
    (folder / "sales.csv").write_text(dated(SALES + "".join(sales)))
    for until in (FIRST_DAY, LATER_DAY):
        rows = [row for day, row in sorted(jobs) if day < until - 20]
        (folder / f"jobs-{until}.csv").write_text(dated(JOBS + "".join(rows)))
        newest = f"U{until},@{until - 50}\n"
        (folder / f"depot-sales-{until}.csv").write_text(for_each_model(SALES, [*sales, newest]))
        (folder / f"depot-jobs-{until}.csv").write_text(for_each_model(JOBS, rows))


def for_each_model(header, rows):
    """Repeat the rows for each model, under serials and job numbers of its own."""
    own = (f"{model}," + re.sub(r"\b(?=[RU]\d)", model[-1], row) for model in MODELS for row in rows)
    return dated(f"Model,{header}{''.join(own)}")


def scripts(files):
    """Give, by name, the steps that prepare a site and the steps during which the program is killed."""

    def take(bench, day):
        paths = (files / name for name in ("type.toml", "sales.csv", f"jobs-{day}.csv"))
        return command(bench, "import", *paths, "--as-of", on(day), "--reconcile", "--json")

    def sync(bench):
        return command(bench, "sync", f"{{site}}/{STICK}")

    first, repairs = take("one", FIRST_DAY), [partial(repair, f"U{unit}") for unit in range(3)]
    return {
        "imports": ([command("one", "verify")], [first, take("one", LATER_DAY), undo_the_latest]),
        "two types": (
            [command("one", "verify")],
            [partial(take_depot, files, day) for day in (FIRST_DAY, LATER_DAY)],
        ),
        "learning": ([first], [command("one", "learn", DRIVE.part_number, "--save")]),
        "recording": ([first], repairs),
        "upgrade of 1": ([partial(unpack, 1)], [command("one", "undo", "--list")]),
        "upgrade of 2": ([partial(unpack, 2)], [command("one", "undo", "--list")]),
        "sync": ([first, *repairs, take("two", LATER_DAY)], [sync("one"), sync("two"), sync("one")]),
    }


def state_of(site):
    """Open every bench as the next start would, check it, and sum up what it holds."""
    state = {}
    for folder in (each for each in site.iterdir() if each.is_dir()):
        with Store(folder) as store:
            assert (findings := verify(store)).sound, findings.sentence
            types = [revision.unit_type for revision in current_revisions(store)]
            # An import that was cut short, like one that was undone, may leave a serial with no history.
            units = ((t, x) for t in types for x in all_timelines(store, t) if not x.is_empty)
            ages = {(t.part_number, x.serial): x.ages() for t, x in units}
            imports = sorted((each.id, each.undone) for each in list_imports(store))
            state[folder.name] = types, ages, imports, len(store.of_kind(DECISION.name))
        for backup in list_backups(folder):
            copy_database(backup.path, site / "checked backup")
    with open_exchange_file(site / STICK) as stick:
        parcels = stick.read(0, stick.last_number())
        state[STICK] = Counter((each.kind, each.serial) for parcel in parcels for each in parcel)
    return state


class Trial:
    """This holds a prepared site, and what an undisturbed run of the steps makes of it."""

    def __init__(self, folder, preparation, steps):
        self.prepared, self.site, self.steps = folder / "prepared", folder / "site", steps
        self.prepared.mkdir(parents=True)
        for step in preparation:
            step(self.prepared)
        self.reset()
        self.states = [state_of(self.site)]
        self.reset()
        for step in steps:
            step(self.site)
            self.states.append(state_of(self.site))
        self.largest_file = max(path.stat().st_size for path in self.site.rglob("*"))
        self.seconds = 0.0
        for _ in range(3):
            self.reset()
            started = time.perf_counter()
            assert self.run_child(None, None) == (len(steps), signal.SIGKILL)
            self.seconds += (time.perf_counter() - started) / 3

    def reset(self):
        shutil.rmtree(self.site, ignore_errors=True)
        shutil.copytree(self.prepared, self.site)

    def run_child(self, delay, size_limit):
        """Give the number of steps that the child acknowledged, and the signal that killed it."""
        reading, writing = os.pipe()
        if not (child := os.fork()):
            self._be_the_child(writing, delay, size_limit)
        os.close(writing)
        deadline = None if delay is None or size_limit else time.perf_counter() + delay
        heard = b""
        while len(heard) < len(self.steps):
            timeout = deadline and max(0, deadline - time.perf_counter())
            if not select.select([reading], [], [], timeout)[0] or not (more := os.read(reading, 99)):
                break
            heard += more
        os.kill(child, signal.SIGKILL)
        status = os.waitpid(child, 0)[1]
        heard += os.read(reading, 99)
        os.close(reading)
        assert os.WIFSIGNALED(status), "a step failed by itself"
        return len(heard), os.WTERMSIG(status)

    def _be_the_child(self, acknowledgements, delay, size_limit):
        try:
            if size_limit:
                resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
                signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
                limits = size_limit, size_limit
                signal.signal(signal.SIGALRM, lambda *_: resource.setrlimit(resource.RLIMIT_FSIZE, limits))
                signal.setitimer(signal.ITIMER_REAL, delay)
            for step in self.steps:
                step(self.site)
                os.write(acknowledgements, b".")
            time.sleep(60)
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(1)

    def kill(self, chance, in_a_write):
        """Kill one run. Give the number of acknowledged steps, and words for where the kill fell."""
        while True:
            self.reset()
            size_limit = chance.randint(1, self.largest_file) if in_a_write else None
            done, cause = self.run_child(chance.uniform(1e-4, self.seconds), size_limit)
            if not in_a_write or cause == signal.SIGXFSZ:
                break
        places = ["in a write"] * in_a_write + ["after an acknowledgement"] * (done > 0)
        return done, places + ["journal left"] * any(self.site.glob(f"*/{DATABASE_NAME}-journal"))

    def check(self, done, finish):
        state, possible = state_of(self.site), self.states[done : done + 2]
        for name, found in state.items():
            assert found in [each[name] for each in possible], f"{name} is neither before nor after the step"
        if finish:
            is_stored = len(possible) > 1 and state == possible[1]
            for step in self.steps[done + is_stored :]:
                step(self.site)
            assert state_of(self.site) == self.states[-1], "going on gives another result"


def turn_the_journal_off():
    def connect(path, usual=database.connect):
        connection = usual(path)
        connection.execute("PRAGMA journal_mode = OFF")
        connection.set_authorizer(lambda _, name, *__: sqlite3.SQLITE_IGNORE * (name == "journal_mode"))
        return connection

    database.connect = connect


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--journal-off", action="store_true")
    arguments = parser.parse_args()
    if arguments.journal_off:
        turn_the_journal_off()
    chance = random.Random(arguments.seed)
    with tempfile.TemporaryDirectory() as scratch:
        write_exports(files := Path(scratch))
        trials = {name: Trial(files / name, *script) for name, script in scripts(files).items()}
        counts = {name: Counter() for name in trials}
        for number in range(arguments.kills):
            turn, which = divmod(number, len(trials))
            name = list(trials)[which]
            done, places = trials[name].kill(chance, in_a_write=bool(turn % 2))
            counts[name].update(["kills", *places])
            try:
                trials[name].check(done, finish=turn % 5 == 0)
            except Exception as error:
                counts[name]["failed"] += 1
                print(f"Kill {number}, {name}, after {done} steps: {error}"[:200], flush=True)
    counts["all"] = sum(counts.values(), Counter())
    columns = ("kills", "in a write", "journal left", "after an acknowledgement", "failed")
    print(f"{'':14}", *columns, sep="  ")
    for name, count in counts.items():
        print(f"{name:14}", *(f"{count[column]:{len(column)}}" for column in columns), sep="  ")
    return bool(counts["all"]["failed"])


if __name__ == "__main__":
    sys.exit(main())
