#!/usr/bin/env python3
"""Sets OppMaint up in .venv and runs it. Needs only Python 3.11 or newer.

python run.py [OPTIONS]        open the window; the options are those of oppmaint
python run.py cli ARGUMENTS    run oppmaint-cli
python run.py test [OPTIONS]   run the tests; the options are those of pytest
python run.py check            check style, types and layers
python run.py tools            install all that test, check and package need
python run.py package          build the executable in dist/
python run.py wine             test, build and install the Windows program under Wine
python run.py benchmark NAME   run one of tests/benchmarks
python run.py translations     update the catalogues; with a language's code, start a new one
"""

# Keep to syntax that Python 3.6 can parse, so that an old Python gets as far as the message below.
import sys

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(f"OppMaint needs Python 3.11 or newer; this is {sys.version.split()[0]}. See python.org.")

import ctypes
import hashlib
import importlib.util
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
CONSTRAINTS = "packaging/constraints.txt"
UNFINISHED = VENV / "setup-unfinished"
LAST_WORDS_OF_PIP = 12

# What Qt's wheels expect of Linux, each with its Debian package.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
WINDOW_LIBRARIES = {
    **QT_LIBRARIES,
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
WINE_TOOLS = ("wine", "x86_64-w64-mingw32-gcc", "makensis", "xvfb-run", "xauth")
WINE_PACKAGES = ["wine", "wine64", "gcc-mingw-w64-x86-64-win32", "nsis", "xvfb", "xauth", "fonts-dejavu-core"]
FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts")
CHECKS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)  # standard output is left to `cli --json`


def succeeds(*command: str) -> bool:
    try:
        return subprocess.run(command, capture_output=True, check=False).returncode == 0
    except OSError:
        return False


def install_system_packages(what: str, debian: list[str], rpm: list[str]) -> None:
    """Install as root, or through sudo if it asks for no password. Otherwise stop with the command."""
    rpm_tool = next(filter(shutil.which, ("dnf", "zypper")), None)
    if shutil.which("apt-get"):
        commands = [["apt-get", "update"], ["apt-get", "install", "-y", "--no-install-recommends", *debian]]
    elif rpm_tool and rpm:
        commands = [[rpm_tool, "install", "-y", *rpm]]
    else:
        sys.exit(f"This system lacks {what}. Install that with its package manager, then run this again.")
    sudo = [] if os.geteuid() == 0 else ["sudo"]
    if not sudo or succeeds("sudo", "-n", "true"):
        say(f"Installing {what}.")
        unattended = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive"]
        # Only the last command must succeed: an update fails when any one source is out of reach.
        if [subprocess.call(unattended + command, stdout=sys.stderr) for command in commands][-1] == 0:
            return
    by_hand = " && ".join(shlex.join(sudo + command) for command in commands)
    sys.exit(f"This system lacks {what}. Run this command, then try again:\n\n    {by_hand}\n")


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def has_font() -> bool:
    return any(any(Path(folder).expanduser().rglob("*.[ot]t[fc]")) for folder in FONT_FOLDERS)


def provide_for_qt(libraries: dict[str, str]) -> None:
    if sys.platform != "linux":
        return
    missing = [library for library in libraries if not can_load(library)]
    debian, rpm = [libraries[name] for name in missing], [f"{name}()(64bit)" for name in missing]
    if not has_font():
        missing, debian, rpm = (
            [*missing, "a font"],
            [*debian, "fonts-dejavu-core"],
            [*rpm, "font(dejavusans)"],
        )
    if missing:
        install_system_packages(f"what Qt needs ({', '.join(missing)})", debian, rpm)


def create_venv() -> None:
    if not (importlib.util.find_spec("venv") and importlib.util.find_spec("ensurepip")):
        install_system_packages("Python's venv module", [f"python3.{sys.version_info.minor}-venv"], [])
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)], stdout=sys.stderr):
        sys.exit(f"Could not create {VENV}. Check that the folder is writable and that the disk has room.")


def show_progress(pip_line: str, fetched: int) -> None:
    """Turn pip's pages into one line that is rewritten on a terminal, and into little in a log."""
    if pip_line.startswith("Installing collected packages"):
        say(f"\r  Installing {pip_line.count(',') + 1} packages...".ljust(60))
    elif pip_line.startswith("Collecting") and sys.stderr.isatty():
        name = re.split(r"[^\w.-]", pip_line.split()[1])[0]
        print(f"\r  Fetching package {fetched}: {name}".ljust(60), end="", file=sys.stderr, flush=True)


def pip_install(*arguments: str) -> bool:
    command = [PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "--only-binary=:all:"]
    lines: list[str] = []
    with subprocess.Popen(
        [*command, *arguments],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as pip:
        for line in pip.stdout or ():
            lines.append(line)
            show_progress(line, sum(each.startswith("Collecting") for each in lines))
    if pip.returncode < 0:
        sys.exit("\nThe set-up was stopped. Run this again to finish it.")
    if pip.returncode:
        say("".join(["\n", *lines[-LAST_WORDS_OF_PIP:]]))
    return pip.returncode == 0


def set_up(*extras: str) -> None:
    """Bring .venv up to date with pyproject.toml, for these extras and the server's."""
    extras = ("server", *extras)
    recipe = os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes() + (ROOT / CONSTRAINTS).read_bytes()
    stamps = [VENV / f"ready-{extra}-{hashlib.sha256(recipe).hexdigest()[:16]}" for extra in extras]
    interrupted = UNFINISHED.exists()
    if not interrupted and Path(PYTHON).exists() and all(stamp.exists() for stamp in stamps):
        return
    say(f"Setting up {VENV}. This downloads Qt and other packages, and takes a few minutes.")
    # pip trusts a package that it was stopped halfway through, so an interrupted set-up starts afresh.
    if interrupted or not succeeds(PYTHON, "-m", "pip", "--version"):
        create_venv()
    for stamp in VENV.glob("ready-*"):
        if stamp.name[-16:] != stamps[0].name[-16:]:
            stamp.unlink()
    UNFINISHED.touch()
    project = ("--editable", f".[{','.join(extras)}]")
    installed = pip_install("--constraint", CONSTRAINTS, *project)
    if not installed:
        say("The tested versions could not be installed. Trying the newest that suit this Python.")
        installed = pip_install(*project)
    UNFINISHED.unlink()
    if not installed:
        sys.exit("The packages could not be installed: see above. Check the network, then run this again.")
    for stamp in stamps:
        stamp.touch()


def hand_over(*arguments: str) -> int:
    """Become .venv's Python, so that signals reach the program. Windows can only start it and wait."""
    if os.name != "nt":
        os.execv(PYTHON, [PYTHON, *arguments])
    return subprocess.call([PYTHON, *arguments])


def window(arguments: list[str]) -> int:
    provide_for_qt(WINDOW_LIBRARIES)
    set_up()
    return hand_over("-P", "-m", "oppmaint_gui", *arguments)


def cli(arguments: list[str]) -> int:
    set_up()
    return hand_over("-P", "-m", "oppmaint_core.cli", *arguments)


def test(arguments: list[str]) -> int:
    provide_for_qt(QT_LIBRARIES)
    set_up("test")
    os.chdir(ROOT)
    return hand_over(
        "-m", "pytest", *(arguments or ["--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"])
    )


def check(_: list[str]) -> int:
    set_up("lint")
    folder = Path(PYTHON).parent
    failed = [" ".join(each) for each in CHECKS if subprocess.call([folder / each[0], *each[1:]], cwd=ROOT)]
    say(f"Failed: {', '.join(failed)}." if failed else "All checks passed.")
    return 1 if failed else 0


def tools(_: list[str]) -> int:
    """Install everything at once, after which the other commands can run side by side."""
    provide_for_qt(WINDOW_LIBRARIES)
    set_up("test", "lint", "package")
    return 0


def package(arguments: list[str]) -> int:
    provide_for_qt(WINDOW_LIBRARIES)
    has_tools = shutil.which("objdump") and Path("/usr/share/doc/fonts-dejavu-core").exists()
    if shutil.which("apt-get") and not has_tools:
        install_system_packages("binutils or the font to bundle", ["binutils", "fonts-dejavu-core"], [])
    set_up("package")
    return hand_over(str(ROOT / "packaging" / "build_executable.py"), *arguments)


def wine(arguments: list[str]) -> int:
    if sys.platform != "linux":
        sys.exit("This is for Linux. On Windows, use the commands test and package.")
    if not all(map(shutil.which, WINE_TOOLS)):
        install_system_packages("Wine and the tools that go with it", WINE_PACKAGES, [])
    set_up()
    screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1366x768x24"]
    return subprocess.call([*screen, PYTHON, ROOT / "packaging" / "wine_run.py", *arguments])


def benchmark(arguments: list[str]) -> int:
    scripts = (ROOT / "tests" / "benchmarks").glob("*.py")
    names = sorted(path.stem for path in scripts if "__main__" in path.read_text("utf-8"))
    if not arguments or arguments[0] not in names:
        sys.exit(f"Name a benchmark: {', '.join(names)}.")
    provide_for_qt(QT_LIBRARIES)
    set_up("test", "benchmark")
    os.chdir(ROOT)
    return hand_over("-m", f"tests.benchmarks.{arguments[0]}", *arguments[1:])


def translations(arguments: list[str]) -> int:
    set_up()
    return hand_over(str(ROOT / "packaging" / "catalogues.py"), *arguments)


COMMANDS = {each.__name__: each for each in (cli, test, check, tools, package, wine, benchmark, translations)}


def main(words: list[str]) -> int:
    if words[:1] in (["-h"], ["--help"], ["help"]):
        print(__doc__)
        return 0
    if not words or words[0].startswith("-"):
        return window(words)
    if words[0] not in COMMANDS:
        say(f'There is no command "{words[0]}".\n\n{__doc__}')
        return 2
    return COMMANDS[words[0]](words[1:])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
