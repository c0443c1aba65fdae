"""Tries what we ship, outside the checkout, in a folder with spaces and accents in its name.

After `python run.py package`, run it with .venv's Python and name what to try: wheel, executable or both.
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from contextlib import chdir
from pathlib import Path

from oppmaint_core.version import __version__

ROOT = Path(__file__).resolve().parents[1]
SAMPLE = ROOT / "resources" / "samples" / "power-supply"
LIMIT_MB = 220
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
    print((results / "self-test.txt").read_text("utf-8"))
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
    """The wheel is built from the sdist, so that tries both. Then the same from the git URL."""
    os.environ["OPPMAINT_DATA_DIR"] = str(place / "données")
    run(sys.executable, "-m", "build", "--outdir", place, ROOT)
    venv.create(place / "venv", with_pip=True)
    programs = place / "venv" / ("Scripts" if sys.platform == "win32" else "bin")
    install = (programs / "python", "-m", "pip", "install", "--quiet", "--no-compile")
    run(*install, "--constraint", ROOT / "packaging" / "constraints.txt", *place.glob("*.whl"))
    try_window(programs, place / "résultats")
    import_history(programs)
    run(*install, "--force-reinstall", "--no-deps", f"git+{ROOT.as_uri()}")
    expect_ages(programs)


def check_executable(place: Path) -> None:
    """Unpack the archive, use it in portable mode, then replace the folder as an upgrade does."""
    os.environ.pop("OPPMAINT_DATA_DIR", None)
    (checksum,) = (ROOT / "dist").glob(f"oppmaint-{__version__}-*.sha256")
    archive, programs = checksum.with_suffix(""), place / "oppmaint"
    if checksum.read_text("utf-8").split() != [
        hashlib.sha256(archive.read_bytes()).hexdigest(),
        archive.name,
    ]:
        sys.exit(f"{checksum} does not match the archive.")
    shutil.unpack_archive(archive, place)
    size_mb = sum(path.stat().st_size for path in programs.rglob("*") if path.is_file()) / 1e6
    if size_mb > LIMIT_MB:
        sys.exit(f"The folder takes {size_mb:.0f} MB, which is over the limit of {LIMIT_MB} MB.")
    (programs / "portable.txt").touch()
    try_window(programs, place / "résultats")
    if (place / "oppmaint-data").exists():
        sys.exit("The self-test touched the data folder.")
    import_history(programs)
    shutil.rmtree(programs)
    shutil.unpack_archive(archive, place)
    expect_ages(programs)
    if not any((place / "oppmaint-data").iterdir()):
        sys.exit("Portable mode kept its data elsewhere.")


def main() -> None:
    checks = {"wheel": check_wheel, "executable": check_executable}
    if not sys.argv[1:] or not set(sys.argv[1:]) <= checks.keys():
        sys.exit(__doc__)
    for name in sys.argv[1:]:
        with tempfile.TemporaryDirectory(prefix="clé USB à l'atelier ") as place, chdir(place):
            checks[name](Path(place))
        print(f"The {name} works.")


if __name__ == "__main__":
    main()
