"""Tries what we ship, outside the checkout, in a folder with spaces and accents in its name.

After `python run.py package`, run it with .venv's Python and name what to try.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import venv
from contextlib import chdir
from pathlib import Path

from checksums import matches_its_checksum
from installer import INSTALLER_NAME

from oppmaint_core.version import __version__

ROOT = Path(__file__).resolve().parents[1]
SAMPLE = ROOT / "resources" / "samples" / "power-supply"
LIMIT_MB = 350
_RESULTS = "résultats"
# From an independent implementation.
SERIAL, AGES = "000018", {"FAN": 622, "BULK": 516, "IGBT": 3885}


def run(*command: str | Path) -> str:
    print("+", *command, flush=True)
    words = [str(word) for word in command]
    done = subprocess.run(
        words, stdout=subprocess.PIPE, encoding="utf-8", errors="replace", timeout=600, check=False
    )
    if done.returncode:
        sys.exit(f"{done.stdout}\nThat failed with exit code {done.returncode}.")
    return done.stdout


def try_window(programs: Path, results: Path) -> None:
    run(programs / "oppmaint", "--self-test", results)
    print(log := (results / "self-test.txt").read_text("utf-8"))
    expect("offscreen plugin" not in log, "The self-test opened no real window.")
    if not all((results / name).stat().st_size for name in ("window.png", "report.pdf")):
        sys.exit(f"The self-test left an empty file in {results}.")


def import_history(programs: Path) -> None:
    history = shutil.copy(SAMPLE / "history.csv", "relevé des séjours.csv")
    print(run(programs / "oppmaint-cli", "import", SAMPLE / "type.toml", history, "--as-of", "2026-06-30"))
    expect_ages(programs)


def expect_ages(programs: Path) -> None:
    ages = json.loads(run(programs / "oppmaint-cli", "history", SERIAL, "--json"))["ages"]
    if any(ages[name] != days for name, days in AGES.items()):
        sys.exit(f"{SERIAL} should have the ages {AGES}, but has {ages}.")


def check_wheel(place: Path) -> None:
    """Build the wheel from the sdist and try it, then install from the git URL."""
    os.environ["OPPMAINT_DATA_DIR"] = str(place / "données")
    run(sys.executable, "-m", "build", "--outdir", place, ROOT)
    venv.create(place / "venv", with_pip=True)
    programs = place / "venv" / ("Scripts" if sys.platform == "win32" else "bin")
    install = (programs / "python", "-m", "pip", "install", "--quiet", "--no-compile")
    run(*install, "--constraint", ROOT / "packaging" / "constraints.txt", *place.glob("*.whl"))
    try_window(programs, place / _RESULTS)
    import_history(programs)
    run(*install, "--force-reinstall", "--no-deps", f"git+{ROOT.as_uri()}")
    expect_ages(programs)


def published(pattern: str) -> Path:
    """Find the one file in dist/ with such a name, and check it against its checksum."""
    (path,) = (ROOT / "dist").glob(pattern)
    expect(matches_its_checksum(path), f"{path} does not match its checksum.")
    return path


def expect(condition: object, fault: str) -> None:
    if not condition:
        sys.exit(fault)


def check_executable(place: Path) -> None:
    """Unpack the archive, use it in portable mode, then replace the folder as an upgrade does."""
    os.environ.pop("OPPMAINT_DATA_DIR", None)
    archive = published(f"oppmaint-{__version__}-*{'.zip' if sys.platform == 'win32' else '.tar.gz'}")
    programs = place / "oppmaint"
    shutil.unpack_archive(archive, place)
    size_mb = sum(path.stat().st_size for path in programs.rglob("*") if path.is_file()) / 1e6
    if size_mb > LIMIT_MB:
        sys.exit(f"The folder takes {size_mb:.0f} MB, which is over the limit of {LIMIT_MB} MB.")
    expect((programs / "_internal" / "psycopg" / "connection.py").exists(), "Psycopg cannot be replaced.")
    (programs / "portable.txt").touch()
    try_window(programs, place / _RESULTS)
    if (place / "oppmaint-data").exists():
        sys.exit("The self-test touched the data folder.")
    import_history(programs)
    shutil.rmtree(programs)
    shutil.unpack_archive(archive, place)
    expect_ages(programs)
    if not any((place / "oppmaint-data").iterdir()):
        sys.exit("Portable mode kept its data elsewhere.")


def check_installer(place: Path) -> None:
    """Install silently, use the program, upgrade it and remove it. The data must outlast all of that."""
    os.environ.pop("OPPMAINT_DATA_DIR", None)
    installer, local = published(INSTALLER_NAME), Path(os.environ["LOCALAPPDATA"])
    programs, data = local / "Programs" / "OppMaint", local / "OppMaint"
    shortcut = Path(os.environ["APPDATA"], "Microsoft", "Windows", "Start Menu", "Programs", "OppMaint.lnk")
    expect(
        not programs.exists() and not data.exists(), "This user has OppMaint. Try the installer elsewhere."
    )
    run(installer, "/S")
    expect(shortcut.exists() and is_listed_in_windows(), "The Start menu or the list of apps has no entry.")
    import_history(programs)

    (stale := programs / "_internal" / "from-an-older-version.dll").touch()
    with subprocess.Popen([programs / "oppmaint"]) as window:
        refused = subprocess.call([installer, "/S"])
        window.kill()
    expect(refused and stale.exists(), "The installer replaced a program that was running.")
    run(installer, "/S")
    expect(not stale.exists(), "The upgrade left a file of the older version.")
    expect_ages(programs)

    database = (data / "oppmaint.sqlite3").read_bytes()
    run(programs / "uninstall", "/S")
    # The uninstaller hands over to a copy of itself, and returns at once.
    deadline = time.monotonic() + 120
    while programs.exists() and time.monotonic() < deadline:
        time.sleep(0.5)
    expect(
        not (programs.exists() or shortcut.exists() or is_listed_in_windows()), "Part of the program is left."
    )
    expect((data / "oppmaint.sqlite3").read_bytes() == database, "Removing the program changed the data.")
    shutil.rmtree(data)


def is_listed_in_windows() -> bool:
    key = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\OppMaint"
    return not subprocess.run(["reg", "query", key], capture_output=True, check=False).returncode


def main() -> None:
    checks = {"wheel": check_wheel, "executable": check_executable, "installer": check_installer}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checks", nargs="+", choices=checks)
    parser.add_argument("--keep", metavar="DIR", type=Path, help="copy the self-test's results there")
    arguments = parser.parse_args()
    for name in arguments.checks:
        with tempfile.TemporaryDirectory(prefix="clé USB à l'atelier ") as place, chdir(place):
            try:
                checks[name](Path(place))
            finally:
                if arguments.keep and Path(_RESULTS).exists():
                    shutil.copytree(_RESULTS, arguments.keep, dirs_exist_ok=True)
        print(f"The {name} works.")


if __name__ == "__main__":
    main()
