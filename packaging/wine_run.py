"""Tests and builds the Windows program under Wine. Run it through `python run.py wine [STEP…]`.

Wine is not Windows, and the build holds stand-ins: ship nothing from build/wine.
"""

import shutil
import subprocess
import sys
import time
from collections.abc import Callable

from installer import build_installer
from wine_setup import DRIVE, HOME, PYTHON, ROOT, set_up, wine_environment

CHECKOUT = DRIVE / "checkout"
RESULTS = HOME / "results"
_WINDOWS_RESULTS = r"C:\results"
# The tests of files, locks, clocks, processes, encodings, keys and printing. The rest is arithmetic.
_PLATFORM_TESTS = (
    *("core/history/storage", "core/history/sync", "core/formats/tables", "core/cli", "core/test_paths.py"),
    *("released", "packaging"),
    *(
        "gui/printing",
        "gui/settings",
        "gui/syncing",
        "gui/widgets/test_scanner.py",
        "gui/bench/test_scanning.py",
        "gui/test_printers.py",
    ),
    *("gui/test_app.py", "gui/test_session.py", "gui/test_worker.py", "gui/test_manual.py"),
)


def windows_python(*arguments: str) -> None:
    """Run the Windows Python in the copy of the checkout. It gets pipes, since it cannot use our terminal."""
    environment = wine_environment() | {
        "PYTHONPATH": r"C:\checkout",
        "PYTHONUNBUFFERED": "1",
        "PYTHONIOENCODING": "utf-8",
    }
    command = ["wine", str(PYTHON / "python.exe"), *arguments]
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command, cwd=CHECKOUT, env=environment, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT
    ) as running:
        assert running.stdout is not None
        for line in running.stdout:
            print(line.decode(errors="replace").rstrip(), flush=True)
    if running.returncode:
        sys.exit(f"That failed under Wine, with exit code {running.returncode}.")


def copy_checkout() -> None:
    """Work on a copy, so that the build cannot be mistaken for one in dist/ that may be shipped."""
    for folder in ("oppmaint_core", "oppmaint_gui", "resources", "docs", "packaging", "tests"):
        shutil.rmtree(CHECKOUT / folder, ignore_errors=True)
        shutil.copytree(ROOT / folder, CHECKOUT / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "run.py"):
        shutil.copy(ROOT / name, CHECKOUT)


def test() -> None:
    paths = (f"tests/{path}" for path in _PLATFORM_TESTS)
    windows_python("-m", "pytest", "--quiet", "--tb=short", "-rf", "--numprocesses=2", *paths)


def build() -> None:
    shutil.rmtree(CHECKOUT / "dist", ignore_errors=True)
    windows_python("packaging/build_executable.py", "--no-installer")
    print(f"Built {build_installer(CHECKOUT / 'dist' / 'oppmaint', target='amd64-unicode')}.")


def install() -> None:
    """Try the archive and the installer. Their self-tests open a real window, on Qt's Windows plugin."""
    for place in ("OppMaint", "Programs/OppMaint"):  # left by an earlier run
        for earlier in DRIVE.glob(f"users/*/AppData/Local/{place}"):
            shutil.rmtree(earlier)
    try:
        windows_python("packaging/check_installs.py", "executable", "installer", "--keep", _WINDOWS_RESULTS)
    finally:
        shutil.rmtree(RESULTS, ignore_errors=True)
        if (kept := DRIVE / "results").exists():
            kept.rename(RESULTS)
            print(f"The self-test's window and report are in {RESULTS}.")


STEPS: dict[str, Callable[[], None]] = {"test": test, "build": build, "install": install}


def main(names: list[str]) -> None:
    if not set(names) <= STEPS.keys():
        sys.exit(f"The steps are {', '.join(STEPS)}. Name none to run them all.")
    started = time.monotonic()
    try:
        print("== Wine and a Windows Python (the first time, this takes a few minutes)", flush=True)
        set_up()
        copy_checkout()
        # Left to start by itself, the server would inherit a step's pipes and hold them open.
        for command in (("wineserver", "--persistent"), ("wine", "wineboot")):
            subprocess.run(
                command,
                env=wine_environment(),
                check=False,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
        for name in names or STEPS:
            print(f"\n== {name} ({time.monotonic() - started:.0f} s so far)", flush=True)
            STEPS[name]()
    finally:
        subprocess.run(["wineserver", "--kill"], env=wine_environment(), check=False, capture_output=True)
    print(f"\nPassed under Wine in {time.monotonic() - started:.0f} s.")


if __name__ == "__main__":
    main(sys.argv[1:])
