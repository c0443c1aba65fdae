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


def test_texts_are_found_with_their_notes_wherever_they_stand(tmp_path, monkeypatch):
    (tmp_path / "oppmaint_gui").mkdir()
    (tmp_path / "oppmaint_gui" / "screen.py").write_text(
        "# Translators: This is\n# a verb.\nRECORD = N_('Record')\n"
        "tr('{a} or {b}', a=tr_in('stock', 'Out'), b=f\"{tr_count('one', 'many', 2)}\", c=tr(RECORD))\n"
    )
    monkeypatch.setattr(catalogues, "ROOT", tmp_path)
    assert [(each.context, each.id, each.auto_comments) for each in catalogues.marked_texts() if each.id] == [
        (None, "Record", ["This is a verb."]),
        (None, "{a} or {b}", []),
        ("stock", "Out", []),
        (None, ("one", "many"), []),
    ]
