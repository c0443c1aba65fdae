"""Every header or cell word that a message names is in the user's language, and the readers know it."""

import re

import catalogues
import pytest

from oppmaint_core.formats.tables import life_data, units_table
from oppmaint_core.formats.tables.values.cells import header_key
from oppmaint_core.formats.tables.values.time_units import split_unit
from oppmaint_core.history.importing.reading.forms import REQUIRED_ROLES, ROLES
from oppmaint_core.history.importing.reading.mapping import Meaning
from oppmaint_core.history.importing.reading.vocabulary import header_keys, meaning_in
from oppmaint_core.model.lifetimes.wear import FAMILY_LABELS, WEAR_PATTERNS
from oppmaint_core.workflows.setup.bill import parts, vocabulary
from tests.workshop import Workshop

READERS = re.compile("formats/tables|importing/reading|setup/bill")
QUOTED = re.compile(r'["«„]\s*([^"»“]+?)\s*["»“]')
SAME_IN_SEVERAL_LANGUAGES = {"(h)", "date", "Weibull", "Gamma", "Lognormal", "Exponential"}


def as_header(word):
    """Give each form of file in which a column of this name is found, with its role there."""
    key = header_key(split_unit(word).name or word)
    found = {(form, role) for form in ROLES for role, own in ROLES[form].items() if key in header_keys(*own)}
    others = {"life data": life_data._NAMES, "units": units_table._HEADERS, "bill": vocabulary.HEADERS}
    return found | {
        (form, role)
        for form, roles in others.items()
        for role, names in roles.items()
        if key in map(header_key, names)
    }


def as_cell(word):
    meanings = {
        "event": Meaning().event_of(word),
        "cause": meaning_in("cause", word) or meaning_in("vague_cause", word),
        "wear": parts._PATTERNS.get(header_key(word)),
        "family": parts._FAMILIES.get(header_key(word)),
    }
    return {each for each in meanings.items() if each[1]}


def words_to_type(catalogue):
    """Yield each such word in English and as it is translated."""
    labels = {*FAMILY_LABELS.values(), *(pattern.label for pattern in WEAR_PATTERNS)}
    for message in catalogue:
        if message.context in ("header", "cell") or message.id in labels:
            yield message.id, message.string
        elif isinstance(message.id, str) and any(READERS.search(path) for path, _ in message.locations):
            english, own = (
                [word for word in QUOTED.findall(text) if "{" not in word and "xlsx" not in word]
                for text in (message.id, message.string)
            )
            yield from zip(english, own, strict=bool(english))


@pytest.mark.parametrize("code", ["fr", "de"])
def test_a_word_that_a_message_names_is_translated_and_means_the_same_to_the_readers(code):
    catalogue = catalogues.read_catalogue(code)
    words = set(words_to_type(catalogue))
    assert {"Failed", "Mean life", "serial_out", "steady"} <= {english for english, _ in words}
    assert {english for english, own in words if english == own} <= SAME_IN_SEVERAL_LANGUAGES

    def meanings(word):
        return as_header(word) | as_cell(word)

    assert [(word, own) for word, own in words if meanings(word) and not meanings(word) & meanings(own)] == []
    needed = {(form, role) for form, roles in REQUIRED_ROLES.items() for role in roles}
    needed |= {("life data", role) for role in life_data.ROLES} | {("units", "serial"), ("units", "failed")}
    needed |= {(form, role) for form in ("stays", "jobs") for role in ("failed", "preventive")}
    assert [each for each in needed if each not in as_header(catalogue.get(each[1], "header").string)] == []


@pytest.mark.parametrize(
    "log",
    [
        "N° de série,Date,Événement,Composant\nA,@0,posé,\nA,@100,en panne,BOARD\nA,@100,préventif,FAN#1\n",
        "Seriennummer,Einbaudatum,Ausbaudatum,Ausgefallen,Vorbeugend\nA,@0,@100,BOARD,FAN#1\n",
    ],
)
def test_a_log_that_is_written_as_the_messages_say_is_read(store, log):
    shop = Workshop(store)
    shop.take(log)
    assert shop.endings() == [("BOARD", "failed"), ("FAN", "preventive")]
