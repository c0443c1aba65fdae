"""The headers and words that workshops and ERP systems use, which are data in resources/vocabulary/history.

Each file there has the same tables, such as `headers` and `status`. An entry of a table lists the spellings
of one meaning. The files are merged, so that a log may mix languages.
"""

import re
import tomllib
from collections.abc import Iterable
from functools import cache
from itertools import product

from oppmaint_core.formats.tables.values.cells import header_key, header_words
from oppmaint_core.paths import resource_path

_SHORTEST_WORD = 3
_SHORTEST_ENDING = 5
_CHOICES = re.compile(r"\{([^}]*)\}")


@cache
def _tables(files: str = "*.toml") -> dict[str, dict[str, list[str]]]:
    merged: dict[str, dict[str, list[str]]] = {}
    paths = resource_path("vocabulary", "history").glob(files)
    # English comes first, since the earlier spelling wins.
    for path in sorted(paths, key=lambda path: (path.stem != "en", path.stem)):
        for name, entries in tomllib.loads(path.read_text("utf-8")).items():
            for entry, patterns in entries.items():
                known = merged.setdefault(name, {}).setdefault(entry, [])
                known += [spelling for pattern in patterns for spelling in _expanded(pattern)]
    return merged


def _expanded(pattern: str) -> list[str]:
    """Spell out the braces as a shell does: "{job,rma} no" gives "job no" and "rma no"."""
    pieces = _CHOICES.split(pattern)
    choices = (piece.split(",") if at % 2 else [piece] for at, piece in enumerate(pieces))
    return [" ".join("".join(chosen).split()) for chosen in product(*choices)]


def spellings(table: str, entry: str) -> list[str]:
    return _tables()[table][entry]


@cache
def header_keys(*entries: str) -> tuple[str, ...]:
    """Give the headers of these entries as `header_key` makes them, the best first."""
    return tuple(dict.fromkeys(header_key(name) for entry in entries for name in spellings("headers", entry)))


@cache
def header_names() -> tuple[str, ...]:
    """List every known header, by which a table's header row is told from the titles above it."""
    return tuple(dict.fromkeys(name for names in _tables()["headers"].values() for name in names))


def language_of(headers: Iterable[str]) -> str:
    """Give "de" or "fr" if several of these headers are in that language, and otherwise nothing."""
    keys = set(map(header_key, headers))
    for language in ("de", "fr"):
        own = (name for names in _tables(f"{language}.toml")["headers"].values() for name in names)
        if len(keys.intersection(map(header_key, own))) > 1:
            return language
    return ""


@cache
def _meanings(table: str) -> dict[str, str]:
    return {header_key(word): entry for entry, words in _tables()[table].items() for word in words}


def meaning_in(table: str, word: str) -> str:
    """Give the entry of a table that has this word, or "" if none has."""
    return _meanings(table).get(header_key(word), "")


def kind_of_part(word: str) -> str:
    """Give "fan" for a word such as "ventilos", or "" if the word names no known kind of part."""
    return meaning_in("parts", word) or meaning_in("parts", word.removesuffix("s"))


def is_consumable(text: str) -> bool:
    """Tell whether a text names packing, labour or small materials.

    A word such as "grease" is enough, also at the end of a German compound. A word such as "box" is in
    spares' names too, so it counts only if every word of the text is of that kind.
    """
    names = set(map(header_key, spellings("hints", "consumable")))
    endings = tuple(name for name in names if len(name) >= _SHORTEST_ENDING)
    forms = [{word, word.removesuffix("s")} for word in plain_words(text) if word.isalpha()]
    if any(form in names or form.endswith(endings) for each in forms for form in each):
        return True
    alone = set(map(header_key, spellings("hints", "consumable_alone")))
    words = [each for each in forms if max(map(len, each)) >= _SHORTEST_WORD]
    return bool(words) and all(each & alone for each in words)


def plain_words(text: str) -> list[str]:
    """Split a text into words, in lower case and without accents."""
    return header_words(text.casefold())


@cache
def _phrases(entry: str) -> re.Pattern[str]:
    return re.compile("|".join(rf"\b{' '.join(plain_words(each))}\b" for each in spellings("phrases", entry)))


def has_phrase(entry: str, text: str) -> bool:
    return bool(_phrases(entry).search(" ".join(plain_words(text))))
