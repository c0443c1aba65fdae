import catalogues
import pytest
from babel.messages.catalog import Catalog


@pytest.mark.parametrize(
    ("translation", "fault"),
    [
        (("ein Teil von {unit}", "{count} Teile von {unit}"), None),
        (("ein Teil", "{count} Teile von {unit}"), "wrong placeholders"),
        (("ein Teil von {unit}", "Teile von {unit}"), "wrong placeholders"),
        (("ein Teil von {Gerät}", "{count} Teile von {unit}"), "wrong placeholders"),
        (("ein Teil von {unit", "{count} Teile von {unit}"), "unmatched braces"),
        (("ein Teil von {unit}", ""), "not translated"),
    ],
)
def test_a_faulty_translation_is_named(translation, fault):
    text, template, german = ("one part of {unit}", "{count} parts of {unit}"), Catalog(), Catalog("de")
    template.add(text)
    german.add(text, translation)
    assert [each.partition(":")[0] for each in catalogues.faults(german, template)] == [fault] * bool(fault)
