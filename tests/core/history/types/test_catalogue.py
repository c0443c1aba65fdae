import pytest

from oppmaint_core.errors import InputError
from oppmaint_core.history.types.catalogue import (
    current_revision,
    next_revision,
    revisions,
    rival_revisions,
    save_revision,
)


def named(unit_type, name):
    return unit_type.model_copy(update={"name": name})


def test_each_change_is_a_revision_and_an_unchanged_save_is_none(store, psu, author):
    for unit_type in (psu, psu, named(psu, "B"), psu):
        save_revision(store, unit_type, author)
    assert [revision.number for revision in revisions(store, "PSU-11")] == [3, 2, 1]
    assert current_revision(store, "psu-11").unit_type == psu


def test_rival_revisions_stay_open_until_settled(store, psu, author):
    save_revision(store, psu, author)
    store.add([next_revision(store, named(psu, name), author).record for name in "AB"])
    save_revision(store, named(psu, "C"), author)
    assert len(rival_revisions(store, "PSU-11")) == 2
    save_revision(store, named(psu, "C"), author, settle=True)
    assert rival_revisions(store, "PSU-11") == []


def test_part_numbers_that_differ_only_in_case_are_refused(store, psu, author):
    save_revision(store, psu, author)
    with pytest.raises(InputError, match='stored as "PSU-11"'):
        save_revision(store, psu.model_copy(update={"part_number": "psu-11"}), author)
