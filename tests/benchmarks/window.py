"""How long the window's event loop stalls during a solve, and how soon Cancel acts. Needs a display.

python -m tests.benchmarks.window [--cpu] [COMPONENTS ...]
"""

import statistics
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.workflows.bench.visit import Visit
from oppmaint_gui.session import build_window
from oppmaint_gui.theme import apply_theme
from oppmaint_gui.worker import jobs_running, prepare_for_workers
from oppmaint_gui.workspace import Workspace
from tests.core.advice.solver.generated import random_unit

CLICKS = 10
# On a busy machine, --cpu counts only the time in which the window's own thread was running.
CLOCK = time.thread_time if "--cpu" in sys.argv else time.perf_counter


def longest_stall(finished):
    """Run the event loop until `finished()`, and give the longest wait between two of its turns."""
    loop, turns = QEventLoop(), [CLOCK()]

    def turn():
        turns.append(CLOCK())
        if finished():
            loop.quit()

    timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(turn)
    timer.start()
    loop.exec()
    return 1000 * max(later - earlier for earlier, later in pairwise(turns))


def run_for(seconds, unless=lambda: False):
    end = time.perf_counter() + seconds
    return longest_stall(lambda: unless() or time.perf_counter() > end)


def settle():
    return max(longest_stall(lambda: not jobs_running()), run_for(0.1))


def put_on_bench(workspace, bench, size):
    unit_type, state = random_unit(2, size)
    unit_type = unit_type.model_copy(update={"part_number": f"SYNTHETIC-{size}"})
    save_revision(workspace.store, unit_type, workspace.author())
    workspace.records_changed.emit()
    settle()
    ages = {name: f"{days:.0f}" for name, days in state.ages.items()}
    QTimer.singleShot(0, lambda: bench.open(Visit(part_number=unit_type.part_number, typed_ages=ages)))
    print(f"{size:5} components: stall on opening {max(run_for(0.002), settle()):.0f} ms")
    return unit_type.ids


def measure(bench, ids):
    """Each click is followed from the click itself to the answer on screen."""
    worker, stalls, cancels = bench.planner.worker, [], []

    def click(name):
        QTimer.singleShot(0, lambda: bench.edit(lambda visit: visit.toggled("failed", name)))
        return run_for(0.002)

    for number, name in enumerate(ids[:CLICKS]):
        stalls.append(max(click(name), settle()))
        assert bench.planner.decision
        click(name)
        run_for(0.01 * number, unless=lambda: not worker.busy)
        if worker.busy:
            asked = time.perf_counter()
            worker.cancel()
            longest_stall(lambda: not worker.busy)
            cancels.append(1000 * (time.perf_counter() - asked))
        settle()
    cancel = f"{max(cancels):.0f} ms over {len(cancels)} tries" if cancels else "never caught in time"
    stall = f"a click's longest stall {statistics.median(stalls):.0f} ms, at worst {max(stalls):.0f}"
    print(f"{len(ids):5} components: {stall} (target 50); Cancel {cancel} (target 100)")


def main():
    app = QApplication([])
    apply_theme("light")
    with tempfile.TemporaryDirectory() as scratch, Store(Path(scratch)) as store:
        workspace = Workspace(store, Settings(store.folder))
        window = build_window(workspace)
        window.resize(1366, 768)
        window.show()
        prepare_for_workers(window)
        screen = window.open_screen("bench")
        bench = screen.bench
        print(f"Qt platform {app.platformName()}. Stall while libraries load, once: {run_for(4):.0f} ms")
        for size in [int(word) for word in sys.argv[1:] if word.isdigit()] or (11, 20, 50, 200, 1000):
            ids = put_on_bench(workspace, bench, size)
            measure(bench, ids)
            if screen.unit.diagram.crowded:
                QTimer.singleShot(0, screen.unit.whole_button.click)
                print(f"      as a whole unit: stall on showing it {run_for(1):.0f} ms, and then")
                measure(bench, ids)
        window.close()


if __name__ == "__main__":
    main()
