import pytest

from oppmaint_core.analysis.fitting.learning import learn_from_history
from oppmaint_core.errors import InputError
from oppmaint_core.history.types.catalogue import revisions, save_revision
from oppmaint_core.history.types.pictures import (
    PicturedType,
    load_picture,
    picture_name,
    read_type_file,
    write_type_file,
)
from oppmaint_core.history.types.revising import (
    Overtaken,
    check_part_number_is_free,
    prepare_import,
    save_edit,
    stored_type,
)
from oppmaint_core.model.differences import Change
from oppmaint_core.model.type_file import save_unit_type
from oppmaint_core.samples import POWER_SUPPLY
from oppmaint_core.workflows.editor.editing import changed, remove_component
from tests.visits import add_unit

PNG = b"\x89PNG\r\n\x1a\n and the rest"


def with_picture(unit_type, picture=PNG):
    return PicturedType(changed(unit_type, picture=picture_name(picture)), picture)


def test_each_revision_keeps_its_own_picture(store, psu, author):
    first = save_edit(store, with_picture(psu), author, "", None)
    second = save_edit(store, with_picture(psu, PNG * 2), author, "New photo", first)
    assert [load_picture(store, r.unit_type) for r in (first, second)] == [PNG, PNG * 2]
    assert stored_type(store, "PSU-11").changes == [[Change("Changed the picture")], []]


def test_the_picture_travels_beside_the_file(psu, tmp_path):
    write_type_file(with_picture(psu), tmp_path / "psu.toml")
    assert read_type_file(tmp_path / "psu.toml") == with_picture(psu)
    (tmp_path / picture_name(PNG)).unlink()
    assert read_type_file(tmp_path / "psu.toml").picture_missing


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("../photo.png", None, "file name alone"),
        ("a.png", b"GIF89a", "neither PNG nor JPEG"),
        ("a.png", PNG * 200_000, "limit of 2 MB"),
    ],
    ids=["path", "format", "size"],
)
def test_an_unusable_picture_is_named(psu, tmp_path, name, content, message):
    save_unit_type(changed(psu, picture=name), tmp_path / "psu.toml")
    if content:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_type_file(tmp_path / "psu.toml")


def test_a_file_without_a_stored_component_retires_it_once(store, psu, author):
    save_revision(store, psu, author)
    shorter = PicturedType(remove_component(psu, "SENS", saved=None))
    for _ in range(2):
        found = prepare_import(store, shorter)
        save_edit(store, found.pictured, author, "", found.stored)
    assert [r.unit_type.retired_ids for r in revisions(store, "PSU-11")] == [("SENS",), ()]


def test_a_file_that_repeats_the_first_guess_keeps_what_was_learnt(store, psu, author):
    def with_fan(unit_type, **fields):
        fan = unit_type.components[0].model_copy(update=fields)
        return changed(unit_type, components=(fan, *unit_type.components[1:]))

    guessed = with_fan(psu, lifetime_source="assumed")
    add_unit(store, guessed, author, "A1")
    learnt = save_revision(store, learn_from_history(store, guessed).learnt_type, author).unit_type
    assert learnt.components[0].learning
    dearer = prepare_import(store, PicturedType(with_fan(guessed, cost=31))).pictured.unit_type
    assert dearer == with_fan(learnt, cost=31)
    other_guess = with_fan(guessed, lifetime=psu.components[1].lifetime)
    assert prepare_import(store, PicturedType(other_guess)).pictured.unit_type.components[0].learning is None


def test_an_edit_of_an_older_revision_is_not_saved_over_a_newer(store, psu, author):
    opened = save_revision(store, psu, author)
    newer = save_revision(store, changed(psu, currency="CHF"), author)
    for based_on in (opened, None):
        with pytest.raises(Overtaken, match="Technician A at Bench 1 saved revision 2"):
            save_edit(store, PicturedType(changed(psu, name="Mine")), author, "", based_on)
    assert revisions(store, "PSU-11")[0] == newer


@pytest.mark.parametrize(("name", "message"), [("sample-psu-11", "reserved"), ("psu-11", "already")])
def test_a_new_type_needs_a_free_part_number(name, message):
    with pytest.raises(InputError, match=message):
        check_part_number_is_free(name, ["PSU-11"])


def test_only_the_sample_itself_may_have_its_part_number(store):
    sample = POWER_SUPPLY.unit_type()
    assert not prepare_import(store, PicturedType(sample)).poses_as_sample
    assert prepare_import(store, PicturedType(changed(sample, name="Ours"))).poses_as_sample
