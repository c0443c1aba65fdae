"""Text for people is marked for translation, and every catalogue has all of it."""

import ast
import re

import catalogues

from oppmaint_core.language_choice import available_languages

# These calls show their text. No walk through the screens reaches every message, so the source is read too.
SHOWING = re.compile(
    r"(Input|Storage|OppMaint)Error|label|label_for|button|link|say|show_error|confirm|pick|file_to_\w+|progress"
    r"|print_text|set(Text|ToolTip|PlaceholderText|WindowTitle|AccessibleName)|add(Row|Action|Tab)|Heading|Text"
)
# What else those calls take, such as a label's role.
NOT_TEXT = {
    "OppMaint",
    "OppMaint.pdf",
    "title",
    "figure",
    "heading",
    "muted",
    "error",
    "info",
    "good",
    "warning",
}
NOT_TEXT |= {"body", "strong", "lead", "note"}
# This is a key of the type file.
NOT_TEXT |= {'component "'}


def name_of(function):
    return getattr(function, "id", "") or getattr(function, "attr", "")


def unmarked_texts(source):
    for call in ast.walk(ast.parse(source)):
        if isinstance(call, ast.Call) and SHOWING.fullmatch(name_of(call.func)):
            for argument in call.args:
                pieces = argument.values if isinstance(argument, ast.JoinedStr) else [argument]
                texts = [
                    each.value.strip() for each in pieces if isinstance(getattr(each, "value", None), str)
                ]
                yield from (
                    each
                    for each in texts
                    if re.search(r"(?<![\w.-])[A-Za-z][a-z]{2}", each) and each not in NOT_TEXT
                )


def test_no_text_is_shown_unmarked():
    sample = "raise InputError(f'{n} is bad'); label(tr('Fine'), 'muted'); field.setText('Days')"
    assert set(unmarked_texts(sample)) == {"is bad", "Days"}
    paths = (path for path in catalogues.ROOT.glob("oppmaint_*/**/*.py") if "self_test" not in path.parts)
    assert [(path.name, text) for path in paths for text in unmarked_texts(path.read_text("utf-8"))] == []


def test_every_catalogue_is_whole():
    """If this fails, run `python run.py translations` and fill in what it lists."""
    template, codes = catalogues.marked_texts(), available_languages()[1:]
    assert {"de", "fr"} <= set(codes)
    faults = [
        (code, f) for code in codes for f in catalogues.faults(catalogues.read_catalogue(code), template)
    ]
    assert faults == []
