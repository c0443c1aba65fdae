"""This keeps the gettext catalogues in step with the source. Run `python run.py translations [CODE]`.

It adds each new text, drops each that has gone, and lists what is left to translate. With a language's code,
it first starts a catalogue for that language.
"""

import ast
import re
import sys
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from string import Formatter

from babel.messages.catalog import Catalog, Message
from babel.messages.pofile import read_po, write_po

from oppmaint_core.i18n import catalogue_folder

ROOT = Path(__file__).resolve().parents[1]
_SOURCES = ("oppmaint_core", "oppmaint_gui")
# For each marking function, how many of its first arguments are texts. The first of `tr_in` is the context.
_MARKERS = {"tr": 1, "N_": 1, "tr_count": 2, "tr_in": 2}
_NOTE_TAG = "# Translators:"
_MOST_FAULTS_SHOWN = 20
# Babel fills these headers with dummy names and with dates that change at every run.
_UNFILLED_HEADER = re.compile(rb'^"(Report-Msgid|POT?-|Last-Translator|Language-Team|Generated-By).*\n', re.M)


def marked_texts() -> Catalog:
    """Collect every text that the source marks for translation.

    This walks the syntax tree, since Babel's own extractor misses a call among another call's arguments.
    """
    template = Catalog()
    for path in sorted(path for package in _SOURCES for path in (ROOT / package).rglob("*.py")):
        source = path.read_text("utf-8")
        lines = source.splitlines()
        # Without line numbers, a catalogue changes only when a text does.
        place = (path.relative_to(ROOT).as_posix(), 0)
        for line, _, marker, texts in sorted(_marked_calls(ast.parse(source))):
            context = texts.pop(0) if marker == "tr_in" else None
            text = tuple(texts) if marker == "tr_count" else texts[0]
            template.add(text, locations=[place], auto_comments=_note_above(lines, line), context=context)
    return template


def _marked_calls(module: ast.Module) -> Iterator[tuple[int, int, str, list[str]]]:
    """Give the line, column, function and texts of each call that marks literal text."""
    for call in ast.walk(module):
        if isinstance(call, ast.Call) and isinstance(call.func, ast.Name) and call.func.id in _MARKERS:
            arguments = call.args[: _MARKERS[call.func.id]]
            texts = [str(each.value) for each in arguments if isinstance(each, ast.Constant)]
            if len(texts) == len(arguments):
                yield call.lineno, call.col_offset, call.func.id, texts


def _note_above(lines: list[str], line: int) -> list[str]:
    """Read the comment that ends just above this line, if it is meant for translators."""
    note: list[str] = []
    for text in map(str.strip, reversed(lines[: line - 1])):
        if not text.startswith("#"):
            break
        note.insert(0, text.removeprefix(_NOTE_TAG).lstrip("# "))
        if text.startswith(_NOTE_TAG):
            return [" ".join(note)]
    return []


def read_catalogue(code: str) -> Catalog:
    """Read a language's catalogue, or give an empty one if it has none."""
    path = catalogue_folder() / f"{code}.po"
    if not path.exists():
        return Catalog(
            locale=code,
            project="OppMaint",
            version="",
            header_comment="# docs/languages.md has the glossary, and says how to change this catalogue.",
            fuzzy=False,
        )
    with path.open("rb") as file:
        return read_po(file)


def write_catalogue(catalogue: Catalog, path: Path) -> None:
    """Write a catalogue with one line for each text, so that a change of wording is a small difference."""
    for message in catalogue:
        # Babel takes any "%" for a placeholder of the old style.
        message.flags &= {"fuzzy"}
    written = BytesIO()
    write_po(written, catalogue, width=0, ignore_obsolete=True, include_lineno=False)
    path.write_bytes(_UNFILLED_HEADER.sub(b"", written.getvalue()))


def faults(catalogue: Catalog, template: Catalog) -> Iterator[str]:
    """Name each text that is not translated, has wrong placeholders, or is no longer in the source."""
    for source in filter(lambda message: message.id, template):
        message = catalogue.get(source.id, source.context)
        if fault := _fault_of(message, source, catalogue.num_plurals):
            yield f"{fault}: {source.id!r}"
    for message in catalogue:
        if message.id and template.get(message.id, message.context) is None:
            yield f"no longer used: {message.id!r}"


def _fault_of(message: Message | None, source: Message, plural_forms: int) -> str:
    english = _forms(source.id)
    translated = _forms(message.string) if message and not message.fuzzy else []
    if len(translated) != (plural_forms if source.pluralizable else 1) or not all(translated):
        return "not translated"
    try:
        allowed = set[str]().union(*map(_placeholders, english))
        # A singular may spell out its count, as "one part" does, and so may use fewer placeholders.
        needed = allowed.intersection(*map(_placeholders, english))
        if not all(needed <= _placeholders(form) <= allowed for form in translated):
            return "wrong placeholders"
        if _placeholders(translated[-1]) != _placeholders(english[-1]):
            return "wrong placeholders"
    except ValueError:
        return "unmatched braces"
    return ""


def _forms(text: object) -> list[str]:
    return list(text) if isinstance(text, tuple | list) else [str(text or "")]


def _placeholders(text: str) -> set[str]:
    """Find our placeholders in braces, and those of the older kind that argparse's texts have."""
    in_braces = {name for _, name, _, _ in Formatter().parse(text) if name is not None}
    return in_braces | set(re.findall(r"%(?:\(\w+\))?[sr]\b", text))


def main(new_codes: list[str]) -> int:
    """Update every catalogue. The exit code is 1 while any has a fault."""
    template, folder, sound = marked_texts(), catalogue_folder(), True
    folder.mkdir(exist_ok=True)
    for code in sorted({*new_codes, *(path.stem for path in folder.glob("*.po"))}):
        catalogue = read_catalogue(code)
        catalogue.update(template, no_fuzzy_matching=True, update_creation_date=False)
        write_catalogue(catalogue, folder / f"{code}.po")
        found = list(faults(catalogue, template))
        print(
            f"{code}: {len(template)} texts, {len(found)} to put right",
            *found[:_MOST_FAULTS_SHOWN],
            sep="\n  ",
        )
        sound = sound and not found
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
