"""The executable's size, start-up time and memory. Needs Linux, Xvfb and `python run.py package`.

python -m tests.benchmarks.executable
"""

import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from oppmaint_core.paths import resource_path

PROGRAM = Path(__file__).parents[2] / "dist" / "oppmaint"
STARTS = 7
STILL_SECONDS = 2


@contextmanager
def running(*command, **options):
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def own_screen(folder):
    """Sets DISPLAY, and gives a live sample of the screen's pixels."""
    options = ("-displayfd", "1", "-noreset", "-screen", "0", "1366x768x24", "-fbdir", folder)
    with running("Xvfb", *options) as server:
        os.environ["DISPLAY"] = f":{server.stdout.readline().strip()}"
        yield np.memmap(folder / "Xvfb_screen0", np.uint32, "r")[::37]


def seconds_until_usable(pixels):
    """From the launch to the last repaint before the window stands still. A blinking cursor is too small."""
    time.sleep(0.5)
    before, painted, started = pixels.copy(), None, time.perf_counter()
    with running(PROGRAM / "oppmaint") as program:
        while painted is None or time.perf_counter() - painted < STILL_SECONDS:
            if program.poll() is not None or time.perf_counter() - started > 60:
                sys.exit("The window did not open.")
            time.sleep(0.01)
            now = pixels.copy()
            if np.mean(now != before) > 0.002:
                before, painted = now, time.perf_counter()
    return painted - started


def warm_start(title, pixels):
    times = [seconds_until_usable(pixels) for _ in range(STARTS + 1)][1:]
    spread = f"median of {STARTS}, {min(times):.2f} to {max(times):.2f}"
    print(f"Window usable, {title}: {statistics.median(times):.2f} s ({spread}; target 1.5)")


def memory(folder):
    """The self-test's first check makes three decisions and opens each of their tabs."""
    with running(PROGRAM / "oppmaint", "--self-test", folder) as program:
        for line in program.stdout:
            if "decide a sample unit" in line and line.startswith("ok"):
                status = Path(f"/proc/{program.pid}/status").read_text()
                peak = int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024 / 1e6
        if program.wait():
            sys.exit("The self-test failed.")
    print(f"Peak resident memory after a decision and its charts: {peak:.0f} MB (target under 250)")


def main():
    if not (PROGRAM / "oppmaint").exists() or not shutil.which("Xvfb"):
        sys.exit(__doc__)
    size = sum(path.stat().st_size for path in PROGRAM.rglob("*") if path.is_file())
    print(f"Folder: {size / 1e6:.0f} MB (target at most 350)")
    with tempfile.TemporaryDirectory() as scratch, own_screen(folder := Path(scratch)) as pixels:
        os.environ.update(OPPMAINT_DATA_DIR=str(folder / "data"), QT_QPA_PLATFORM="xcb")
        warm_start("no data", pixels)
        sample = [resource_path("samples", "power-supply", name) for name in ("type.toml", "history.csv")]
        command = [PROGRAM / "oppmaint-cli", "import", *sample, "--as-of", "2026-06-30"]
        subprocess.run(command, check=True, capture_output=True)
        warm_start("260 units on file", pixels)
        memory(folder / "self-test")


if __name__ == "__main__":
    main()
