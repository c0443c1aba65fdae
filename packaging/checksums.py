"""The checksum file that goes with each published file, in the form that `sha256sum --check` reads."""

import hashlib
from pathlib import Path


def _checksum_line(path: Path) -> bytes:
    with path.open("rb") as file:
        return f"{hashlib.file_digest(file, 'sha256').hexdigest()}  {path.name}\n".encode()


def write_checksum(path: Path) -> None:
    Path(f"{path}.sha256").write_bytes(_checksum_line(path))


def matches_its_checksum(path: Path) -> bool:
    return Path(f"{path}.sha256").read_bytes() == _checksum_line(path)
