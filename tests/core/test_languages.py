import json
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from oppmaint_core import formatting as fmt
from oppmaint_core import i18n, language_choice
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms import typed_values as typed
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revisions
from oppmaint_core.i18n import speaking, tr, tr_count
from oppmaint_core.language_choice import available_languages, explicit_language, system_language
from tests.power_supply import TYPE_FILE

LANGUAGES = st.sampled_from(["en", "fr", "de"])
POLISH = """msgid ""
msgstr ""
"Language: pl\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);\\n"

msgid "{count} year"
msgid_plural "{count} years"
msgstr[0] "{count} rok"
msgstr[1] "{count} lata"
msgstr[2] "{count} lat"

msgid "y yr yrs year years"
msgstr "l. rok lata lat"

msgid "Known: {words}."
msgstr "Znane: {slowa}."

msgid "{fault}. See \\"{command} --help\\"."
msgstr "{fault}. Zobacz \\"{command} --help\\"."
"""


@pytest.fixture
def polish(tmp_path, monkeypatch):
    """Polish is added by one catalogue, and nobody has asked for a language."""
    (tmp_path / "pl.po").write_text(POLISH, "utf-8")
    for module in (i18n, language_choice):
        monkeypatch.setattr(module, "catalogue_folder", lambda: tmp_path)
    for name in ("OPPMAINT_LANGUAGE", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)
    i18n._catalogue.cache_clear()
    yield
    i18n._catalogue.cache_clear()


def test_one_catalogue_brings_a_language_with_its_plurals_and_units(polish):
    assert available_languages() == ["en", "pl"]
    with speaking("pl"):
        assert [fmt.period(365 * years) for years in (1, 3, 5)] == ["1 rok", "3 lata", "5 lat"]
        assert typed.age_text(4.5 * 365) == "4,5 l."
        assert typed.parse_typed_age("4,5 l.") == typed.parse_typed_age("4.5 y") == 4.5 * 365
        assert typed.stored_age_text(4.5 * 365) == "4.5 y"
        with pytest.raises(InputError):
            typed.parse_age("4 lata")
    assert tr_count("{count} year", "{count} years", 3) == "3 years"


def test_a_catalogue_is_compiled_again_only_if_it_changed_or_its_copy_is_damaged(
    polish, tmp_path, monkeypatch
):
    def start():
        i18n._catalogue.cache_clear()
        i18n.set_language("pl", keep_in=tmp_path / "kept")
        try:
            return tr_count("{count} year", "{count} years", 5), len(compilings)
        finally:
            i18n.set_language("en")

    compilings, compiled = [], i18n._compiled
    monkeypatch.setattr(i18n, "_compiled", lambda text: compilings.append(text) or compiled(text))
    assert [start(), start()] == [("5 lat", 1)] * 2
    (kept,) = (tmp_path / "kept").iterdir()
    kept.write_bytes(kept.read_bytes().replace(b"lat", b"???"))
    assert start() == ("5 lat", 2)
    (tmp_path / "pl.po").write_text(POLISH.replace('} lat"', '} LAT"'), "utf-8")
    assert start() == ("5 LAT", 3)


def test_a_translation_with_a_wrong_placeholder_gives_way_to_english(polish):
    with speaking("pl"):
        assert tr("Known: {words}.", words="{FAN}") == "Known: {FAN}."


def test_the_variable_goes_before_the_setting(polish, monkeypatch):
    assert (explicit_language(""), explicit_language("xx"), explicit_language("pl")) == (None, None, "pl")
    monkeypatch.setenv("OPPMAINT_LANGUAGE", "EN-gb")
    assert explicit_language("pl") == "en"


@pytest.mark.skipif("sys.platform == 'win32'", reason="Windows does not give its language in variables")
@pytest.mark.parametrize(
    ("variables", "code"),
    [
        ({}, "en"),
        ({"LANG": "pl_PL.UTF-8"}, "pl"),
        ({"LANG": "pl_PL.UTF-8", "LC_ALL": "C"}, "en"),
        ({"LANG": "it_IT", "LANGUAGE": "it:pl:en"}, "pl"),
    ],
)
def test_the_system_gives_its_first_language_that_we_have(polish, monkeypatch, variables, code):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert system_language() == code


def test_a_pipe_gets_english_unless_a_language_is_set(polish, monkeypatch, cli, data_folder):
    monkeypatch.setenv("LANG", "pl_PL.UTF-8")
    assert "See" in cli("plan")[2]
    data_folder.mkdir()
    Settings(data_folder).set("language", "pl")
    assert "Zobacz" in cli("plan")[2]


def test_json_and_flags_never_change_with_the_language(polish, monkeypatch, cli):
    words = ("plan", TYPE_FILE, "--failed", "FAN", "--all-ages")
    english = json.loads(cli(*words, "4.5y", "--json")[1])
    monkeypatch.setenv("OPPMAINT_LANGUAGE", "pl")
    assert json.loads(cli(*words, "4.5y", "--json")[1]) == english
    assert cli(*words, "1,649")[0] == 2


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ("en", "1 234.50 EUR | 12.5 % | 2026-03-04"),
        ("fr", "1 234,50 EUR | 12,5 % | 04/03/2026"),
        ("de", "1.234,50 EUR | 12,5 % | 04.03.2026"),
    ],
)
def test_figures_are_written_as_the_language_writes_them(code, shown):
    with speaking(code):
        figures = fmt.money(1234.5, "EUR", 2), fmt.percent(0.125, 1), fmt.day(date(2026, 3, 4))
    assert " | ".join(figures).replace("\u00a0", " ") == shown


@given(LANGUAGES, st.floats(-1e9, 1e9), st.integers(0, 2))
def test_a_number_that_is_shown_can_be_typed_back(code, value, places):
    with speaking(code):
        assert typed.parse_typed_number(fmt.number(value, places)) == round(value, places)
        assert typed.parse_typed_number(typed.number_text(round(value, 3))) == round(value, 3)


@given(LANGUAGES, st.dates(date(1900, 1, 1)), st.integers(0, 40_000))
def test_a_date_or_an_age_that_is_shown_can_be_typed_back(code, day, days):
    with speaking(code):
        assert typed.parse_typed_date(fmt.day(day)) == day
        assert typed.parse_typed_age(typed.age_text(days)) == pytest.approx(days)
        assert typed.parse_typed_age(fmt.age(days)) == pytest.approx(days, abs=0.051 * 365)


def test_only_the_languages_own_marks_settle_a_doubt():
    with speaking("de"):
        assert (typed.parse_typed_number("1.649"), typed.parse_typed_number("1,649")) == (1649, 1.649)
    with speaking("fr"), pytest.raises(InputError, match="1649"):
        typed.parse_typed_number("1.649")


def test_a_fraction_takes_the_plural_that_its_language_gives_it():
    shown = []
    for code in ("en", "fr", "de"):
        with speaking(code):
            shown.append([fmt.years(amount) for amount in (1, 1.5, 2.5)])
    assert shown == [
        ["1 year", "1.5 years", "2.5 years"],
        ["1 an", "1,5 an", "2,5 ans"],
        ["1 Jahr", "1,5 Jahre", "2,5 Jahre"],
    ]


def test_a_german_mean_life_of_thousands_of_years_is_not_taken_for_one():
    with speaking("de"):
        assert typed.parse_typed_age("1.000 J", limit=float("inf")) == 1000 * 365
        assert typed.parse_typed_age("4.125 y") == 4.125 * 365


def test_an_import_stores_the_same_revision_in_every_language(cli, monkeypatch, tmp_path):
    (history := tmp_path / "history.csv").write_text("serial,installed,removed,failed\nA1,2020-01-01,,\n")
    labels, notes = set(), set()
    for code in ("en", "fr", "de"):
        monkeypatch.setenv("OPPMAINT_LANGUAGE", code)
        monkeypatch.setenv("OPPMAINT_DATA_DIR", str(tmp_path / code))
        assert cli("import", TYPE_FILE, history, "--as-of", "2021-01-01")[0] == 0
        with Store(tmp_path / code) as store, speaking(code):
            (revision,) = current_revisions(store)
        labels.add(revision.label)
        notes.add(revision.note)
    assert (len(labels), len(notes)) == (1, 3)
