"""The Decisions screen with 20,000 synthetic decisions, and printing many of them.

python -m tests.benchmarks.reports [DECISIONS]
"""

import os
import random
import sys
import tempfile
import time
import uuid
from datetime import date, timedelta
from functools import partial
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from oppmaint_core.history.decisions.decision_list import DecisionFilter
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.samples import POWER_SUPPLY
from oppmaint_core.workflows.reports.decision_export import export_decisions
from oppmaint_core.workflows.reports.period_summary import period_summaries
from oppmaint_core.workflows.reports.signing import reprints
from oppmaint_gui.decisions.screen import DecisionsScreen
from oppmaint_gui.printing.output import save_pages
from oppmaint_gui.printing.pages import Stationery, set_pages
from oppmaint_gui.theme import apply_theme
from oppmaint_gui.worker import Worker, jobs_running, prepare_for_workers
from oppmaint_gui.workspace import Workspace
from tests.paperwork import record, snapshot_of

DECISIONS, PRINTED = int(sys.argv[1]) if sys.argv[1:] else 20_000, 200


def fill(store, count):
    """Store copies of a few real decisions, each on a unit of its own, of which some come back."""
    psu, rng = POWER_SUPPLY.unit_type().model_copy(update={"part_number": "PSU-11"}), random.Random(0)
    models = [record(store, snapshot_of(psu, f"M{age}", age=age)) for age in range(500, 4000, 500)]
    models.append(record(store, snapshot_of(psu, "M0", replace=(), reason="山田 needs it today")))
    ages = {each.summary.snapshot_id: each.snapshot(store).decision.state.ages for each in models}
    records, snapshots = [], {r.id: r for r in store.of_kind("snapshot")}
    for number in range(count - len(models)):
        author, summary = Author("Bench 1", f"Technician {rng.choice('ABC')}"), rng.choice(models).summary
        day = date.today() - timedelta(days=rng.randrange(2000))
        back = day + timedelta(days=1 + round(rng.expovariate(1 / 2500)))
        facts = [
            ("repair", Repair(day, summary.failed, summary.done.replace, ages[summary.snapshot_id], step=1))
        ]
        if back < date.today():
            facts += [("stay", Stay(day, back)), ("repair", Repair(back, summary.failed))]
        made = [author.record(kind, "PSU-11", f"{number:06}", fact.content()) for kind, fact in facts]
        made.append(snapshots[summary.snapshot_id]._replace(id=uuid.uuid4().hex, serial=f"{number:06}"))
        own = {"day": day, "fact_ids": (made[0].id,), "snapshot_id": made[-1].id}
        content = summary.model_copy(update=own).model_dump(mode="json")
        records += [*made, author.record("decision", "PSU-11", f"{number:06}", content)]
    store.add(records)


def watch(title, action, done=lambda: not jobs_running()):
    """Times an action and the jobs that it starts, and the longest that the window went unattended."""
    loop, timer, ticks = QEventLoop(), QTimer(interval=2), [time.perf_counter()]

    def tick():
        ticks.append(time.perf_counter())
        if len(ticks) > 3 and done():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    started = time.process_time()
    action()
    loop.exec()
    timer.stop()
    stall = 1000 * max(after - before for before, after in pairwise(ticks))
    cpu = time.process_time() - started
    taken = f"{ticks[-1] - ticks[0]:.2f} s ({cpu:.2f} s of CPU)"
    print(f"{title}: {taken}; longest stall {stall:.0f} ms (target under 200 ms)")


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    app = QApplication([])
    apply_theme("light")
    with tempfile.TemporaryDirectory() as name, Store(folder := Path(name)) as store:
        fill(store, DECISIONS)
        prepare_for_workers(app)
        screen = DecisionsScreen(Workspace(store, Settings(folder)))
        screen.resize(1366, 680)
        watch(f"List {DECISIONS:,} decisions", screen.show, lambda: screen.table.decisions)
        watch("Check their ages", lambda: None)
        watch("List and check them again", screen.reload)
        decisions, worker = screen.table.decisions, Worker(screen)
        assert (len(decisions), any(each.ages_changed for each in decisions)) == (DECISIONS, False)
        for title, text in (("First search", "capacitor"), ("Next search", "0042"), ("Clear the search", "")):
            screen.filters.search.setText(text)
            watch(title, screen.filters.changed.emit)
        watch("Scroll to the end", screen.table.scrollToBottom)
        watch("Select all", screen.table.selectAll)

        def write_reports(progress):
            documents = reprints(store, decisions[:PRINTED])
            save_pages(folder / "all.pdf", set_pages(documents, Stationery(), Stationery().size()))

        jobs = {
            "Sum all up": lambda _: period_summaries(store, decisions, DecisionFilter(), date.today()),
            "Export all to xlsx": lambda _: export_decisions(folder / "all.xlsx", decisions),
            f"Write {PRINTED} reports to one PDF": write_reports,
        }
        for title, job in jobs.items():
            watch(title, partial(worker.start, job))


if __name__ == "__main__":
    main()
