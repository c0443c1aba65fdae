"""Gathers the licence notice of everything in the executable. A file of unknown origin stops the build."""

import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

# Texts that wheels lack, for the libraries built into them. Each folder is named after its wheel.
KEPT_TEXTS = Path(__file__).parent / "licences"
_NOTICE_FILE = re.compile(r"(licen[cs]e|copying|notice)(?!.*\.pyc?$)", re.IGNORECASE)
_MICROSOFT_RUNTIME = re.compile(r"(api-ms-win|ucrtbase|vcruntime|msvcp|concrt).*\.dll", re.IGNORECASE)


class Notice(NamedTuple):
    name: str
    version: str
    text: str

    @property
    def file_name(self) -> str:
        return f"{self.name}.txt"


def _read(path: Path) -> str:
    return path.read_text("utf-8", errors="replace")


def _titled(title: object, text: str) -> str:
    return f"{'=' * 78}\n{title}\n{'=' * 78}\n\n{text.strip()}\n\n"


def _of_wheel(wheel: metadata.Distribution) -> Notice:
    files = wheel.files or []
    texts = [_titled(file, _read(Path(file.locate()))) for file in files if _NOTICE_FILE.match(file.name)]
    texts += [_titled(path.stem, _read(path)) for path in sorted(KEPT_TEXTS.glob(f"{wheel.name.lower()}/*"))]
    if not texts:
        raise SystemExit(
            f"{wheel.name} comes with no licence text. Put it in {KEPT_TEXTS / wheel.name.lower()}."
        )
    for file in files:
        if file.name.endswith(".cyclonedx.json"):
            texts.append(_titled("Rust libraries built in", _crates(_read(Path(file.locate())))))
    return Notice(wheel.name, wheel.version, "".join(texts))


def _crates(bill_of_materials: str) -> str:
    lines = ["The MIT and Apache licences are in MIT.txt and Apache-2.0.txt.\n"]
    for crate in json.loads(bill_of_materials).get("components", []):
        terms = [
            each.get("expression") or each["license"].get("id", "") for each in crate.get("licenses", [])
        ]
        credit = f"; by {crate['author']}" if crate.get("author") else ""
        lines.append(f"{crate['name']} {crate.get('version', '')}: {', '.join(terms)}{credit}")
    return "\n".join(lines)


def _of_python() -> Notice:
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    return Notice("Python", platform.python_version(), _read(next(filter(Path.exists, places))))


def _dpkg(*arguments: str) -> str:
    if not shutil.which("dpkg-query"):
        return ""
    return subprocess.run(["dpkg-query", *arguments], capture_output=True, text=True, check=False).stdout


def _of_system_files(paths: list[Path]) -> list[Notice]:
    # /lib is a link to /usr/lib, and dpkg knows a file under one name only.
    names = {path: (str(path), str(path).removeprefix("/usr")) for path in paths}
    found = _dpkg("--search", *(name for pair in names.values() for name in pair))
    owners = {line.partition(": ")[2]: line.partition(": ")[0] for line in found.splitlines()}
    packages = set()
    for path, (name, short_name) in names.items():
        if not (owner := owners.get(name) or owners.get(short_name)):
            raise SystemExit(f"{path} would be bundled, but no package owns it, so its licence is unknown.")
        packages.add(owner)
    notices = []
    for package in packages:
        name, version, source = _dpkg(
            "--show", "--showformat=${Package} ${Version} ${source:Package}", package
        ).split()
        system = platform.freedesktop_os_release()["PRETTY_NAME"]
        origin = f"Unchanged from {system}. Its source code is the package {source}, version {version}.\n\n"
        notices.append(Notice(name, version, origin + _read(Path("/usr/share/doc", name, "copyright"))))
    return notices


def gather(sources: Iterable[Path], own: Iterable[Path]) -> list[Notice]:
    """Collect the notices for these bundled files, other than those under the `own` folders."""
    wheels = {wheel.name: wheel for wheel in metadata.distributions()}
    owners = {
        Path(str(file.locate())).resolve(): name
        for name, wheel in wheels.items()
        for file in wheel.files or []
    }
    python = [
        sysconfig.get_path("stdlib"),
        *([sys.base_prefix] if sys.platform == "win32" else []),
    ]
    covered = [Path(folder).resolve() for folder in [*map(str, own), *python]]
    used, of_system = set(), []
    for path in {source.resolve() for source in sources}:
        if path in owners:
            used.add(owners[path])
        elif path.name.startswith("libpython") or _MICROSOFT_RUNTIME.fullmatch(path.name):
            continue  # Python's notice covers these
        elif "site-packages" in path.parts or not any(map(path.is_relative_to, covered)):
            of_system.append(path)
    notices = [_of_python(), *(_of_wheel(wheels[name]) for name in used), *_of_system_files(of_system)]
    return sorted(notices, key=lambda notice: notice.name.lower())


def write(notices: list[Notice], folder: Path) -> None:
    """Write the notices, and the full texts of the licences that they refer to."""
    texts = {path.name: _read(path) for path in KEPT_TEXTS.glob("*.txt")}
    for notice in notices:
        texts[notice.file_name] = notice.text
        for name in re.findall(r"/usr/share/common-licenses/([\w.-]*\w)", notice.text):
            if (path := Path("/usr/share/common-licenses", name)).is_file():
                texts[f"{name}.txt"] = _read(path)
    folder.mkdir()
    for name, text in texts.items():
        (folder / name).write_text(text, "utf-8")


def manual_section(notices: list[Notice], folder: str) -> str:
    """Write the end of the executable's licence page. `folder` is relative to that page."""
    full_texts = ", ".join(
        f"[{path.stem}]({folder}/{path.name})" for path in sorted(KEPT_TEXTS.glob("*.txt"))
    )
    rows = [f"| [{each.name}]({folder}/{each.file_name}) | {each.version} |" for each in notices]
    heading = f"\n## In this executable\n\nFull texts: {full_texts}.\n\n| Component | Version |\n|---|---|\n"
    return heading + "\n".join(rows) + "\n"
