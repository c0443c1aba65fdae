"""How often early warning cries wolf, how soon it finds a trouble, how good the fault hints are, and how
quickly the overview opens.

python -m tests.benchmarks.early_warning [false-alarms delays hints titan opening] [--seeds 5]
"""

import argparse
import contextlib
import csv
import io
import json
import os
import statistics
import tempfile
import time
from collections import Counter
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from oppmaint_core.analysis.fitting.learning import learn_from_history
from oppmaint_core.analysis.suspects.guide import fault_guide
from oppmaint_core.analysis.watch.acknowledging import is_the_same
from oppmaint_core.analysis.watch.reading import exposure_of
from oppmaint_core.analysis.watch.search import find_alarms
from oppmaint_core.analysis.worked_out import TypeHistory
from oppmaint_core.cli.main import main as command
from oppmaint_core.history.storage.store import Store
from oppmaint_core.model.state import UnitState
from tests.chillers import CHILLER, LANGUAGES, PARTS, Trouble, World, simulate

FLEETS = Path(__file__).parents[3] / "shared" / "fleets"
UNTIDY = World(units=1500, unit_variance=0.4, repair_fault=0.05, no_fault_a_year=0.06, retire_years=12)
SOUND = {
    "plain": World(),
    "80 units": World(units=80),
    "units differ, retire and are harmed by repairs": UNTIDY,
    "all of one age, wearing out": World(one_cohort=True, years=5),
    "all of one age, young": World(units=2000, one_cohort=True, years=3),
    "months differ by 20 %": World(units=1000, month_variance=0.04),
}
# Each begins 500 days before the last.
TROUBLED = {
    "6 months' boards fail 10 times as often": ("build_period", {"batch": Trouble("BOARD", 10, 500, 320)}),
    "a lot of fans fails 20 times as often": ("lot", {"lot": Trouble("FAN", 20, 500, 320)}),
    "all boards fail 4 times as often": ("surge", {"surge": Trouble("BOARD", 4, 500)}),
    "20 % of repairs cause a fault, from 5 %": ("quick_returns", {"careless": Trouble("", 0.2, 500)}),
}


@contextlib.contextmanager
def scratch_store():
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder)) as store:
        yield store


def exposure_for(world, seed):
    with scratch_store() as store:
        return exposure_of(
            CHILLER, TypeHistory(simulate(world, seed).import_into(store), CHILLER).timelines()
        )


def false_alarms(seeds):
    """Look every week for two years, and count the alarms that a supervisor would have to acknowledge."""
    for name, world in SOUND.items():
        raised, looks = Counter(), []
        for seed in seeds:
            exposure, known = exposure_for(world, seed), []
            for day in range(exposure.last_day - 103 * 7, exposure.last_day + 1, 7):
                subjects = [alarm.subject for alarm in find_alarms(exposure.known_on(day))]
                known += [new for new in subjects if not any(is_the_same(old, new) for old in known)]
                looks.append(bool(subjects))
            raised.update(subject.kind for subject in known)
        rate = raised.total() / len(seeds)
        print(f"{name}: {rate:.2f} in two years {dict(raised)}; an alarm at {np.mean(looks):.1%} of looks")


def delays(seeds):
    for name, (kind, trouble) in TROUBLED.items():
        found = []
        for seed in seeds:
            exposure = exposure_for(replace(UNTIDY, **trouble), seed)
            looks = ((days, exposure.known_on(exposure.last_day - 500 + days)) for days in range(14, 500, 14))
            alarms = ((days, alarm) for days, then in looks for alarm in find_alarms(then))
            found.append(next(((days, a.observed) for days, a in alarms if a.subject.kind == kind), None))
        hits = [each for each in found if each]
        days, returns = map(statistics.median, zip(*hits, strict=True)) if hits else ("no", "no")
        print(f"{name}: found in {len(hits)} of {len(seeds)}; median {days} days and {returns} returns")


def hints(seeds):
    """Learn from one fleet, and give hints for the jobs of another. Many texts have a slip of typing."""
    for languages, units in [*(((each,), 300) for each in LANGUAGES), (LANGUAGES, 600), (("en",), 40)]:
        world, rows, rates = World(units=units, languages=languages, slips=0.3), [], []
        jobs = simulate(replace(world, units=300), seed=0).jobs
        for seed in seeds:
            with scratch_store() as store:
                learnt = learn_from_history(simulate(world, seed).import_into(store), CHILLER).learnt_type
                guide = fault_guide(store, learnt)
            for job in jobs:
                hint = guide.hint(UnitState(ages=dict(zip(PARTS, job.ages, strict=True))), job.complaint)
                true = job.chances[PARTS.index(hint.suspects[0].id)]
                rows.append((true, job.chances.max(), hint.suspects[0].chance))
                rates += [(hint.right / hint.tried, true)] if hint.tried else []
        true, best, said = np.mean(rows, axis=0)
        print(
            f"{'+'.join(languages)}, {units} units: {true / best:.2f} of the best; chance said {said:.2f}, "
            f"true {true:.2f}; hit rate said and true {np.mean(rates, axis=0).round(2) if rates else '-'}"
        )


def titan(_):
    """Import Titan's log as it stood on the first of each month, and print each alarm when it first shows."""
    with (FLEETS / "titan" / "jobs.csv").open(newline="") as file:
        header, *jobs = csv.reader(file)
    seen = set()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["OPPMAINT_DATA_DIR"], log = folder, Path(folder, "jobs.csv")
        for day in (str(date(2014 + month // 12, month % 12 + 1, 1)) for month in range(2, 30)):
            known = [job for job in jobs if job[2] <= day]
            log.write_text("\n".join(map(",".join, [header, *known])), "utf-8")
            run("import", FLEETS / "titan" / "type.toml", FLEETS / "titan" / "sales.csv", log, "--as-of", day)
            for alarm in run("watch", "titan")["alarms"]:
                if (key := (alarm["kind"], alarm["value"])) not in seen:
                    seen.add(key)
                    failures = [sum(job[-1] == "no" for job in each) for each in (known, jobs)]
                    print(f"{day}, after {failures[0]} of {failures[1]} failures: {alarm['finding']}")


def opening(_):
    """Time the first opening of the overview of 100 types, with 20 alarms, in a new window."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    from oppmaint_core.history.storage.settings import Settings
    from oppmaint_gui.main_window import MainWindow
    from oppmaint_gui.overview.renewing import Renewer
    from oppmaint_gui.worker import jobs_running
    from oppmaint_gui.workspace import Workspace
    from tests.overviews import keep_depot

    def settle():
        while jobs_running():
            time.sleep(0.02)
            application.processEvents()

    # The figures are made up and no type is stored, so a renewal would only empty the overview.
    application, Renewer.renew = QApplication([]), lambda _: None
    with scratch_store() as store:
        keep_depot(store, types=100, alarms=20, parts=30)
        window = MainWindow(Workspace(store, Settings(store.folder)))
        window.show()
        settle()
        start = time.process_time()
        page = window.open_screen("overview").page
        settle()
        window.grab()
        print(
            f"{len(page.types.texts())} types on the screen after {time.process_time() - start:.2f} s of CPU"
        )


def run(*words):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert command([*map(str, words), "--json"]) == 0
    return json.loads(output.getvalue())


MEASURES = {each.__name__.replace("_", "-"): each for each in (false_alarms, delays, hints, titan, opening)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(MEASURES))
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    for part in arguments.parts:
        MEASURES[part](range(101, 101 + arguments.seeds))
