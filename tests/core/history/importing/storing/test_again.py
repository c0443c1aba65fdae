"""An export that is imported again is stored again only where that corrects or restores something."""

from types import SimpleNamespace

import pytest

from oppmaint_core.history.importing.storing.placing import _on_file_already
from oppmaint_core.history.integrity import mend
from tests.tampering import tamper
from tests.workshop import JOBS, OFFICE, SALES

SOLD = SALES + "A,@0\nB,@0\n"
SHORT = JOBS + "R1,A,@100,@110,BOARD,1\nR3,B,@700,@710,BOARD,1\n"
LONG = SHORT + "R2,A,@500,@510,BOARD,1\n"


@pytest.mark.parametrize(
    ("exports", "age"),
    [
        ([(LONG, True), (SHORT, True), (LONG, True)], 490),
        ([(SHORT, True), (LONG, False), (SHORT, True)], 890),
        ([(SHORT, False), (LONG, False), (SHORT, True)], 890),
        ([(SHORT, False), (SHORT, True), (SHORT, False)], 890),
    ],
)
def test_of_one_days_exports_the_last_complete_one_counts_although_it_was_on_file(shop, exports, age):
    for text, complete in exports:
        shop.take(SOLD, text, reconcile=complete)
    assert shop.ages()[2] == age


@pytest.mark.parametrize("complete", [False, True])
def test_the_same_export_again_stores_nothing(shop, complete):
    shop.take(SOLD, SHORT, reconcile=complete)
    stored = shop.store.position()
    shop.take(SOLD, SHORT, reconcile=complete)
    assert shop.store.position() == stored


@pytest.mark.parametrize(
    ("lost", "again", "as_of"),
    [
        ("kind != 'listing entry'", LONG, 1000),
        ("kind = 'listing entry'", LONG, 1000),
        ("kind != 'listing entry'", JOBS + "R2,A,@500,@510,BOARD,1\nR1,A,@100,@110,BOARD,1\n", 1000),
        ("kind != 'listing entry'", LONG, 1007),
    ],
    ids=["facts", "entries", "fewer rows", "a week later"],
)
def test_an_import_brings_back_the_records_that_a_unit_lost(shop, lost, again, as_of):
    shop.take(SOLD, LONG)
    tamper(shop.store, f"DELETE FROM records WHERE serial = 'A' AND {lost}")
    with shop.store.released():
        assert mend(shop.store.folder, None, OFFICE).lost
    shop.take(SOLD, again, as_of=as_of)
    assert (shop.ages()[2], shop.endings()) == (as_of - 510, [("BOARD", "failed")] * 2)


def test_an_undo_counts_what_only_that_import_had_and_what_a_later_one_has_too(shop):
    first = JOBS + "R1,A,@100,@110,BOARD,1\n"
    shop.take(SOLD + "C,@0\n", first, as_of=300)
    second = shop.take(LONG, as_of=800)
    shop.take(first + "R2,A,@500,@510,BOARD,1\n", as_of=900)
    undone = shop.undo(second)
    assert (undone.units, undone.withdrawn, undone.restored, undone.kept) == (2, 1, 0, 1)


@pytest.mark.parametrize(
    ("was_complete", "corrected", "was_overridden", "is_known"),
    [
        (True, ("other",), False, True),
        (False, ("other",), False, False),
        (True, (), False, False),
        (True, ("other",), True, False),
    ],
)
def test_a_complete_export_is_known_only_if_its_copy_stands_and_corrected_all_that_it_would(
    was_complete, corrected, was_overridden, is_known
):
    copy = SimpleNamespace(id="copy", digest="same", complete=was_complete, after=corrected)
    other = SimpleNamespace(id="other", digest="other", complete=True, after=("copy",) * was_overridden)
    again, index = SimpleNamespace(digest="same", complete=True), SimpleNamespace(listings=[copy, other])
    assert _on_file_already(again, ("copy", "other"), index) == (copy if is_known else None)
