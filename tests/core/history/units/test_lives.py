"""The ages of identical pieces, and of parts that were mended or fitted used."""

from datetime import date, timedelta

from hypothesis import given
from hypothesis import strategies as st

from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.units.timeline import build_timeline
from tests.drives import drive

NEW = date(2020, 1, 1)
CAPS = ("CAP#1", "CAP#2", "CAP#3", "CAP#4")


def on(day):
    return NEW + timedelta(day)


def lives_after(*repairs, unit_type=None):
    author = Author("Bench 1", "Technician A")
    records = [STAY.record(author, "DRIVE-1", "1", Stay(NEW, on(1000), open=True))]
    records += [REPAIR.record(author, "DRIVE-1", "1", repair) for repair in repairs]
    return build_timeline(unit_type or drive(), records).lives


def capacitors(lives):
    return sorted((lives[name][-1].age, lives[name][-1].is_estimate) for name in CAPS)


def test_replacing_one_piece_leaves_the_others_their_age():
    lives = lives_after(Repair(on(900), ("CAP#3",)))
    assert [lives[name][-1].age for name in CAPS] == [1000, 1000, 100, 1000]


def test_which_of_equal_pieces_failed_does_not_matter():
    assert capacitors(lives_after(Repair(on(900), ("CAP",)))) == [(100, False)] + [(1000, False)] * 3


def test_the_oldest_is_taken_to_have_failed_and_only_the_doubtful_age_is_an_estimate():
    lives = lives_after(Repair(on(600), ("CAP",)), Repair(on(900), ("CAP",)))
    assert capacitors(lives) == [(100, False), (400, True), (1000, False), (1000, False)]


def test_replacing_every_piece_ends_all_doubt():
    lives = lives_after(Repair(on(300), ("CAP",)), Repair(on(600), ("CAP",)), Repair(on(900), ("CAP",) * 4))
    assert capacitors(lives) == [(100, False)] * 4


def test_a_count_and_the_named_pieces_of_one_visit_are_the_same_parts():
    lives = lives_after(Repair(on(900), ("CAP", "CAP")), Repair(on(900), ("CAP#2",), ("CAP#4",), step=1))
    assert [[life.ending for life in lives[name][:-1]] for name in CAPS] == [
        [],
        ["failed"],
        [],
        ["preventive"],
    ]


def test_a_matched_set_is_renewed_whole_and_only_one_piece_has_failed():
    lives = lives_after(Repair(on(900), ("CAP",)), unit_type=drive(CAP={"replace_together": True}))
    assert capacitors(lives) == [(100, False)] * 4
    assert sorted(lives[name][0].ending for name in CAPS) == ["failed"] + ["preventive"] * 3


def test_a_mended_part_has_failed_and_keeps_its_age():
    first, second = lives_after(Repair(on(900), mended=("BOARD",), step=1))["BOARD"]
    assert (first.ending, first.age, second.watched_at - second.new_at, second.age) == (
        "failed",
        900,
        900,
        1000,
    )


def test_a_used_part_starts_at_its_own_age():
    life = lives_after(Repair(on(900), ("BOARD",), used_ages={"BOARD": 250}, step=1))["BOARD"][-1]
    assert (life.watched_at - life.new_at, life.age) == (250, 350)


def test_naming_a_piece_whose_position_was_assumed_makes_the_others_estimates():
    lives = lives_after(Repair(on(600), ("CAP",)), Repair(on(900), ("CAP#2",), step=1))
    assert capacitors(lives) == [(100, False), (400, True), (1000, False), (1000, False)]


def test_a_new_part_that_fails_its_final_test_leaves_the_old_one_preventive():
    first = Repair(on(900), preventive=("BOARD",), used_ages={"BOARD": 250}, step=1)
    lives = lives_after(first, Repair(on(900), ("BOARD",), step=2, final_test=True))["BOARD"]
    assert [(life.ending, life.age) for life in lives] == [("preventive", 900), ("running", 100)]


def test_the_bench_says_whether_a_part_had_failed_even_beside_an_old_import():
    lives = lives_after(Repair(on(900), ("BOARD",)), Repair(on(900), preventive=("BOARD",), step=1))["BOARD"]
    assert [life.ending for life in lives] == ["preventive", "running"]


def test_a_part_that_waited_for_its_replacement_failed_once():
    waiting = Repair(on(900), ("BOARD",), step=1, outcome="waiting")
    lives = lives_after(waiting, Repair(on(900), ("BOARD",), step=2))["BOARD"]
    assert [(life.ending, life.age) for life in lives] == [("failed", 900), ("running", 100)]


@given(st.dictionaries(st.integers(1, 999), st.sets(st.sampled_from(CAPS), min_size=1), max_size=6))
def test_the_true_ages_lie_within_the_stated_doubt(work):
    truth = capacitors(lives_after(*(Repair(on(day), tuple(pieces)) for day, pieces in work.items())))
    lives = lives_after(*(Repair(on(day), ("CAP",) * len(pieces)) for day, pieces in work.items()))
    fitted = [lives[name][-1] for name in CAPS]
    least, most = sorted(life.age for life in fitted), sorted(life.age + life.maybe_older for life in fitted)
    assert all(low <= age <= high for low, (age, _), high in zip(least, truth, most, strict=True))


def test_a_life_that_ends_unnamed_may_have_been_that_of_the_youngest_piece():
    lives = lives_after(Repair(on(600), ("CAP",)), Repair(on(900), ("CAP",)))
    ended = sorted((life.age, life.maybe_younger, life.is_estimate) for c in CAPS for life in lives[c][:-1])
    assert ended == [(600, 0, False), (900, 600, True)]


def test_naming_the_piece_that_was_taken_for_the_youngest_widens_the_bounds_by_the_gap():
    lives = lives_after(Repair(on(600), ("CAP",)), Repair(on(900), ("CAP#1",), step=1))
    assert (lives["CAP#1"][-2].maybe_older, lives["CAP#2"][-1].maybe_younger) == (600, 600)


def test_a_piece_that_is_counted_beside_a_named_one_is_another():
    assert (
        capacitors(lives_after(Repair(on(900), ("CAP#3", "CAP")))) == [(100, False)] * 2 + [(1000, False)] * 2
    )


def test_a_lot_goes_only_to_the_pieces_that_were_fitted():
    lives = lives_after(Repair(on(900), ("CAP",), lots={"CAP": "L7"}))
    assert sorted((lives[c][-1].age, lives[c][-1].lot) for c in CAPS) == [(100, "L7")] + [(1000, "")] * 3
