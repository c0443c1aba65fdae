"""The exchange file: a ZIP archive with one member of JSON lines for each parcel."""

import json
import re
import shutil
import tempfile
import uuid
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from oppmaint_core.errors import InputError, StorageError
from oppmaint_core.files import MEGABYTE, replacing
from oppmaint_core.storage.records import Record
from oppmaint_core.sync.target import Mark

SUFFIX = ".oppsync"
FORMAT_VERSION = 1
LIMIT_MB = 2000
_PARCEL_LIMIT_MB = 500
_HEADER = re.compile(r"oppmaint-exchange-(\d{1,6})-([0-9a-f]{32})")
_PARCEL = re.compile(r"(\d{1,12})-([0-9a-f]{32})\.jsonl")
# What zipfile raises for one damaged field or another.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OSError, OverflowError)


class ExchangeFile:
    """Works on a copy in `scratch`. The stick is read once, and written once as a whole new file."""

    def __init__(self, path: Path, scratch: IO[bytes]) -> None:
        self.name, self._path, self._scratch = str(path), path, scratch
        self._changed = False
        self._members: list[str] = []
        self._tokens: list[str] = []
        if self._fetch():
            self._check()
        self._archive = zipfile.ZipFile(scratch, "a", zipfile.ZIP_DEFLATED)
        if not self._members:
            self._write(f"oppmaint-exchange-{FORMAT_VERSION}-{{}}", "")

    def _fetch(self) -> bool:
        """False if there is no file yet, or only the empty one that a pulled stick can leave."""
        if not self._path.parent.is_dir():
            raise InputError(f"{self.name}: there is no such folder. Check that the stick is plugged in.")
        if not self._path.exists():
            return False
        if not self._path.is_file():
            raise InputError(f"{self.name}: is not a file. Give a file's name, such as benches{SUFFIX}.")
        if self._path.stat().st_size > LIMIT_MB * MEGABYTE:
            raise InputError(f"{self.name}: is larger than the limit of {LIMIT_MB} MB for an exchange file.")
        with self._path.open("rb") as file:
            shutil.copyfileobj(file, self._scratch)
        return self._scratch.tell() > 0

    def _check(self) -> None:
        try:
            with zipfile.ZipFile(self._scratch) as archive:
                self._members = archive.namelist()
                self._tokens = self._read_tokens()
                for member in archive.infolist():
                    packed = member.compress_type == zipfile.ZIP_DEFLATED
                    if not packed or member.file_size > _PARCEL_LIMIT_MB * MEGABYTE:
                        raise self._unusable()
                if archive.testzip() is not None:
                    raise self._unusable()
        except _DAMAGE:
            raise self._unusable() from None

    def _read_tokens(self) -> list[str]:
        if not self._members or not (header := _HEADER.fullmatch(self._members[0])):
            raise self._unusable()
        if int(header[1]) > FORMAT_VERSION:
            raise InputError(f"{self.name}: was written by a newer OppMaint. Update OppMaint on this PC.")
        tokens = [header[2]]
        for member in self._members[1:]:
            if not (parcel := _PARCEL.fullmatch(member)) or int(parcel[1]) != len(tokens):
                raise self._unusable()
            tokens.append(parcel[2])
        return tokens

    def _unusable(self) -> InputError:
        return InputError(
            f"{self.name}: is damaged, or is not an OppMaint exchange file. It was left as it is. "
            "Sync to a new file name: every bench still has its own records and will fill it."
        )

    def _write(self, name_pattern: str, text: str) -> None:
        self._tokens.append(uuid.uuid4().hex)
        self._members.append(name_pattern.format(self._tokens[-1]))
        # A ZipInfo has a fixed date; today's would be refused on a PC whose clock has gone back to 1970.
        self._archive.writestr(zipfile.ZipInfo(self._members[-1]), text, zipfile.ZIP_DEFLATED)
        self._changed = True

    def token(self, number: int) -> str | None:
        return self._tokens[number] if number < len(self._tokens) else None

    def last_number(self) -> int:
        return len(self._tokens) - 1

    def read(self, after: int, until: int) -> Iterator[list[Record]]:
        for member in self._members[after + 1 : until + 1]:
            try:
                parcel = [_record(line) for line in self._archive.read(member).decode().splitlines()]
            except (ValueError, TypeError, RecursionError):
                raise self._unusable() from None
            yield parcel

    def append(self, parcel: Sequence[Record]) -> Mark:
        number = len(self._tokens)
        self._write(f"{number}-{{}}.jsonl", "".join(f"{json.dumps(record)}\n" for record in parcel))
        return Mark(number, self._tokens[number])

    def save(self) -> None:
        self.close()
        if self._changed:
            self._scratch.seek(0)
            with replacing(self._path) as new, new.open("wb") as file:
                shutil.copyfileobj(self._scratch, file)

    def close(self) -> None:
        self._archive.close()


def _record(line: str) -> Record:
    *texts, supersedes, body = json.loads(line)
    if set(map(type, (*texts, *supersedes, body))) != {str}:
        raise TypeError
    return Record._make((*texts, tuple(supersedes), body))


@contextmanager
def open_exchange_file(path: Path) -> Iterator[ExchangeFile]:
    """The file is created if it is not there."""
    try:
        with tempfile.TemporaryFile() as scratch:
            target = ExchangeFile(path, scratch)
            try:
                yield target
            finally:
                target.close()
    except OSError as error:
        raise StorageError(
            f"{path}: could not be read and copied to this PC ({error.strerror}). Check that the stick is "
            "plugged in and that this PC's disk has room."
        ) from error
