"""Text for people is translated here, with gettext catalogues.

Write each text as a whole sentence with named placeholders, and pass the values beside it:

    tr("{serial} is not on file.", serial=serial)
    tr_count("Replace {count} part.", "Replace {count} parts.", len(parts))

Translate when the text is shown, never when a module is imported. A constant is marked with `N_`, and is
passed to `tr` later.
"""

import gettext
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from hashlib import sha256
from io import BytesIO
from pathlib import Path

from oppmaint_core.notation import INTERNATIONAL, Notation, notation_of
from oppmaint_core.paths import resource_path

ENGLISH = "en"

_DIGEST_BYTES = 32

_program_language = ENGLISH
_kept_in: Path | None = None
_passing_language: ContextVar[str | None] = ContextVar("language", default=None)


def language() -> str:
    """Give the code of the language in which text is written at this moment."""
    return _passing_language.get() or _program_language


def notation() -> Notation:
    """Give the notation of the language in use."""
    return INTERNATIONAL if language() == ENGLISH else notation_of(language())


def set_language(code: str, keep_in: Path | None = None) -> None:
    """Choose the language of the whole program, on every thread.

    Compiling a catalogue is slow. Given a folder, it is kept there for the program's next start.
    """
    global _program_language, _kept_in
    _program_language, _kept_in = code, keep_in


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """Write in another language within this block, and on this thread only."""
    token = _passing_language.set(code)
    try:
        yield
    finally:
        _passing_language.reset(token)


def tr(text: str, /, **values: object) -> str:
    """Translate a text, and fill in its placeholders."""
    return _filled(_catalogue(language()).gettext(text) if text else "", text, values)


def tr_count(singular: str, plural: str, count: int, /, **values: object) -> str:
    """Translate a text that depends on a count. The placeholder {count} is filled in by itself."""
    figure = notation().with_marks(f"{count:,.0f}").replace("-", "−")
    translated = _catalogue(language()).ngettext(singular, plural, count)
    return _filled(translated, singular if count == 1 else plural, {"count": figure, **values})


def tr_in(context: str, text: str, /, **values: object) -> str:
    """Translate a short text that has several meanings in English. The context says which is meant."""
    return _filled(_catalogue(language()).pgettext(context, text), text, values)


def N_(text: str) -> str:
    """Mark a constant for the catalogues. It stays English until it is passed to `tr`."""
    return text


def _filled(translated: str, english: str, values: dict[str, object]) -> str:
    """Fill in the placeholders, or fall back on English where a translation has wrong ones."""
    if not values:
        return translated
    try:
        return translated.format_map(values)
    except (KeyError, IndexError, ValueError, AttributeError):
        return english.format_map(values)


def catalogue_folder() -> Path:
    """Find the folder that has a catalogue CODE.po for each language but English."""
    return resource_path("languages")


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    source = catalogue_folder() / f"{code}.po"
    if code == ENGLISH or not source.is_file():
        return gettext.NullTranslations()
    text = source.read_bytes()
    compiled = _compiled_once(text, _kept_in / f"{code}.catalogue") if _kept_in else _compiled(text)
    return gettext.GNUTranslations(BytesIO(compiled))


def _compiled(text: bytes) -> bytes:
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    write_mo(compiled := BytesIO(), read_po(BytesIO(text)))
    return compiled.getvalue()


def _compiled_once(text: bytes, kept: Path) -> bytes:
    """The file starts with a digest of both forms, so one that is damaged or out of date is not used."""
    with suppress(OSError):
        stored = kept.read_bytes()
        if stored[:_DIGEST_BYTES] == sha256(text + (compiled := stored[_DIGEST_BYTES:])).digest():
            return compiled
    compiled = _compiled(text)
    with suppress(OSError):
        kept.parent.mkdir(exist_ok=True)
        kept.write_bytes(sha256(text + compiled).digest() + compiled)
    return compiled
