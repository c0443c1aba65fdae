"""Printing the results of commands."""

import errno
import io
import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from oppmaint_core.errors import StorageError
from oppmaint_core.i18n import tr


class ReaderGone(Exception):
    """The program that was reading our output has closed the pipe, as `| head` does."""


def prepare_streams() -> None:
    """Write UTF-8 to files and pipes. Windows would use a legacy code page there, and lose most names."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")


@contextmanager
def _writing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if error.errno in (errno.EPIPE, errno.EINVAL):
            raise ReaderGone from error
        raise StorageError(
            tr(
                "The output could not be written ({strerror}). Check the disk's room.",
                strerror=error.strerror,
            )
        ) from error


def flush() -> None:
    with _writing():
        sys.stdout.flush()


def print_json(value: object) -> None:
    """Print one line of strict JSON."""
    with _writing():
        print(json.dumps(value, allow_nan=False))


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Print rows in aligned columns. The first is the header."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print_text("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def print_text(text: str) -> None:
    """Print a screen's wording, without the typographic characters that terminals and scripts trip on."""
    with _writing():
        print(text.replace("\u00a0", " ").replace("\u202f", " ").replace("−", "-").replace("→", "->"))
