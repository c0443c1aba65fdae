"""The exchange file is a ZIP archive with one member of JSON lines for each parcel."""

import hashlib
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
from oppmaint_core.history.storage.records import Record
from oppmaint_core.history.sync.target import ParcelMark
from oppmaint_core.i18n import tr

SUFFIX = ".oppsync"
FORMAT_VERSION = 3
LIMIT_MB = 2000
_PARCEL_LIMIT_MB = 500
_HEADER = re.compile(r"oppmaint-exchange-(\d{1,6})-([0-9a-f]{32})")
_PARCEL = re.compile(r"(\d{1,12})-([0-9a-f]{32})\.jsonl")
# What zipfile raises for one damaged field or another.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OSError, OverflowError)


class ExchangeFile:
    """An exchange file is edited in a local copy, so that a USB stick is read once and written once."""

    def __init__(self, path: Path, scratch: IO[bytes]) -> None:
        self.name, self._path, self._scratch = str(path), path, scratch
        self._changed = False
        self._members: list[str] = []
        self._tokens: list[str] = []
        self._version = FORMAT_VERSION
        if self._fetch():
            self._check()
        self._archive = zipfile.ZipFile(scratch, "a", zipfile.ZIP_DEFLATED)
        if not self._members:
            self._write(_header(uuid.uuid4().hex), "")

    def _fetch(self) -> bool:
        """Copy the file, and tell whether it has contents. A pulled stick can leave an empty one."""
        if not self._path.parent.is_dir():
            raise InputError(
                tr("{file}: there is no such folder. Check that the stick is plugged in.", file=self.name)
            )
        if not self._path.exists():
            return False
        if not self._path.is_file():
            raise InputError(
                tr(
                    "{file}: is not a file. Give a file's name, such as benches{suffix}.",
                    file=self.name,
                    suffix=SUFFIX,
                )
            )
        if self._path.stat().st_size > LIMIT_MB * MEGABYTE:
            raise InputError(
                tr(
                    "{file}: is larger than the limit of {limit} MB for an exchange file.",
                    file=self.name,
                    limit=LIMIT_MB,
                )
            )
        with self._path.open("rb") as file:
            shutil.copyfileobj(file, self._scratch)
        return self._scratch.tell() > 0

    def _check(self) -> None:
        try:
            with zipfile.ZipFile(self._scratch) as archive:
                self._members = archive.namelist()
                self._check_names()
                for member in archive.infolist():
                    self._add_token(member)
                    packed = member.compress_type == zipfile.ZIP_DEFLATED
                    if not packed or member.file_size > _PARCEL_LIMIT_MB * MEGABYTE:
                        raise self._unusable()
                if archive.testzip() is not None:
                    raise self._unusable()
        except _DAMAGE:
            raise self._unusable() from None

    def _check_names(self) -> None:
        if not self._members or not (header := _HEADER.fullmatch(self._members[0])):
            raise self._unusable()
        self._version = int(header[1])
        if self._version > FORMAT_VERSION:
            raise InputError(
                tr("{file}: was written by a newer OppMaint. Update OppMaint on this PC.", file=self.name)
            )
        for number, member in enumerate(self._members[1:], 1):
            if not (parcel := _PARCEL.fullmatch(member)) or int(parcel[1]) != number:
                raise self._unusable()

    def _add_token(self, member: zipfile.ZipInfo) -> None:
        """Chain each token to the one before by a hash, so that every bench reads an edited file anew."""
        if self._tokens:
            chained = f"{self._tokens[-1]} {member.filename} {member.CRC}"
            self._tokens.append(hashlib.sha256(chained.encode()).hexdigest()[:32])
        else:
            self._tokens.append(member.filename.rpartition("-")[2])

    def _raise_version(self) -> None:
        """Rename the header of an older file, so that an older OppMaint refuses the records that we add."""
        self._archive.close()
        with tempfile.TemporaryFile() as older:
            self._scratch.seek(0)
            shutil.copyfileobj(self._scratch, older)
            self._scratch.seek(0)
            self._scratch.truncate()
            self._archive = zipfile.ZipFile(self._scratch, "a", zipfile.ZIP_DEFLATED)
            self._members[0], self._version = _header(self._tokens[0]), FORMAT_VERSION
            with zipfile.ZipFile(older) as archive:
                for name, member in zip(self._members, archive.infolist(), strict=True):
                    self._archive.writestr(zipfile.ZipInfo(name), archive.read(member), zipfile.ZIP_DEFLATED)

    def _unusable(self) -> InputError:
        return InputError(
            tr(
                "{file}: is damaged, or is not an OppMaint exchange file. It was left as it is. "
                "Sync to a new file name: every bench still has its own records and will fill it.",
                file=self.name,
            )
        )

    def _write(self, name: str, text: str) -> None:
        self._members.append(name)
        # A ZipInfo has a fixed date; today's would be refused on a PC whose clock has gone back to 1970.
        self._archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
        self._add_token(self._archive.getinfo(name))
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

    def append(self, parcel: Sequence[Record]) -> ParcelMark:
        if self._version < FORMAT_VERSION:
            self._raise_version()
        number = len(self._tokens)
        self._write(
            f"{number}-{uuid.uuid4().hex}.jsonl", "".join(f"{json.dumps(record)}\n" for record in parcel)
        )
        return ParcelMark(number, self._tokens[number])

    def save(self) -> None:
        self.close()
        if self._changed:
            self._scratch.seek(0)
            with replacing(self._path) as new, new.open("wb") as file:
                shutil.copyfileobj(self._scratch, file)

    def close(self) -> None:
        self._archive.close()


def _header(token: str) -> str:
    return f"oppmaint-exchange-{FORMAT_VERSION}-{token}"


def _record(line: str) -> Record:
    *texts, supersedes, body = json.loads(line)
    if set(map(type, (*texts, *supersedes, body))) != {str}:
        raise TypeError
    return Record._make((*texts, tuple(supersedes), body))


@contextmanager
def open_exchange_file(path: Path) -> Iterator[ExchangeFile]:
    """Open an exchange file, or start one if it is not there."""
    try:
        with tempfile.TemporaryFile() as scratch:
            target = ExchangeFile(path, scratch)
            try:
                yield target
            finally:
                target.close()
    except OSError as error:
        raise StorageError(
            tr(
                "{file}: could not be read and copied to this PC ({error}). Check that the stick is "
                "plugged in and that this PC's disk has room.",
                file=path,
                error=error.strerror,
            )
        ) from error
