from itertools import combinations_with_replacement

import pytest

from oppmaint_core.errors import InputError
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.records import Author, standing
from oppmaint_core.history.sync.comparison import compare
from oppmaint_core.history.sync.settling import keep_both, keep_one, one_after_the_other
from oppmaint_core.history.types.catalogue import current_revision, revisions, save_revision
from oppmaint_core.history.units import conflicts
from oppmaint_core.history.units.conflicts import Conflict, find_conflicts, unit_conflicts
from oppmaint_core.history.units.timeline import unit_timeline
from tests.benches import FIRST, IMPORTER, PSU, SECOND, THIRD, ages, day, ids, imported, share, stays, visit

UNIT = "U000000"


def three_ages(store):
    """Of the part that bench 1 replaced, of the one that bench 2 replaced, and of an original one."""
    found = ages(store, UNIT)
    return found[FIRST], found[SECOND], found[THIRD]


def decisions(store):
    return [RecordedDecision.of(r) for r in standing(store.of_unit("PSU-11", UNIT)) if r.kind == "decision"]


def settle(store, station, strike=False):
    conflict = find_conflicts(store)[0]
    if station == "both":
        keep_both(store, conflict, IMPORTER)
    else:
        keep_one(
            store, conflict, [side.station for side in conflict.sides].index(station), IMPORTER, strike=strike
        )


@pytest.fixture
def pair(benches, stick):
    save_revision(benches[0], PSU, IMPORTER)
    benches[0].add(stays(1))
    share(stick, *benches[:2])
    return benches[:2]


@pytest.fixture
def disputed(pair, stick):
    """After 100 days on file, bench 1 recorded 300 more days and, later, bench 2 recorded 200."""
    visit(pair[0], UNIT, 500, 300, FIRST)
    visit(pair[1], UNIT, 800, 200, SECOND, station="Bench 2")
    share(stick, *pair)
    return pair


SETTLEMENTS = {
    ("Bench 1", False): ((0, 0, 400), 2),
    ("Bench 1", True): ((0, 400, 400), 1),
    ("Bench 2", False): ((0, 0, 300), 2),
    ("Bench 2", True): ((300, 0, 300), 1),
    ("both", False): ((200, 0, 600), 2),
}


@pytest.mark.parametrize("choice", SETTLEMENTS)
def test_each_settlement_gives_its_ages_on_every_bench(disputed, stick, choice):
    one, two = disputed
    assert three_ages(one) == three_ages(two) == (0, 0, 400)
    before = ids(one)
    settle(one, *choice)
    share(stick, one, two)
    assert (three_ages(two), len(decisions(two))) == SETTLEMENTS[choice]
    assert not find_conflicts(two)
    assert before < ids(two)
    assert all(each.snapshot(two) and each.record.person.startswith("Technician") for each in decisions(two))


@pytest.mark.parametrize(("here", "there"), list(combinations_with_replacement(SETTLEMENTS, 2)))
def test_two_benches_that_settle_differently_meet_in_a_shown_conflict(disputed, stick, here, there):
    one, two = disputed
    settle(one, *here), settle(two, *there)
    share(stick, one, two)
    assert three_ages(one) == three_ages(two)
    if here == there:
        assert (three_ages(one), find_conflicts(one)) == (SETTLEMENTS[here][0], [])
        return
    assert three_ages(one)[2] in (300, 400)
    if here[0] != there[0]:  # else they agree on the stay, and the repair that one struck out stays out
        assert find_conflicts(one)
    for _ in range(3):
        for conflict in find_conflicts(one)[:1]:
            assert compare(one, conflict).rows
            keep_one(one, conflict, 0, IMPORTER)
    assert not find_conflicts(one)
    assert three_ages(one)[2] in (300, 400, 600)
    assert decisions(one)


def test_a_settled_visit_can_still_be_withdrawn_whole(disputed):
    settle(disputed[0], "Bench 1", strike=True)
    withdraw(disputed[0], decisions(disputed[0])[0].record, IMPORTER, "Wrong unit")
    assert three_ages(disputed[0]) == (100, 100, 100)


def test_a_conflict_cannot_be_settled_twice(disputed):
    (conflict,) = find_conflicts(disputed[0])
    keep_one(disputed[0], conflict, 0, IMPORTER)
    with pytest.raises(InputError, match="meanwhile"):
        keep_one(disputed[0], conflict, 1, IMPORTER)


@pytest.mark.parametrize(("station", "days"), [("Office", 380), ("Bench 1", 300)])
def test_an_import_that_disagrees_with_a_bench(pair, station, days):
    store = pair[0]
    visit(store, UNIT, 500, 300)
    log = [imported(UNIT, Stay(day(110), day(490))), imported(UNIT, Repair(day(490), (SECOND,)))]
    store.add(log)
    (conflict,) = find_conflicts(store)
    assert not compare(store, conflict).both_possible
    with pytest.raises(InputError, match="cannot both"):
        keep_both(store, conflict, IMPORTER)
    settle(store, station)
    store.add(log)
    assert (three_ages(store), find_conflicts(store)) == ((0, 0, 100 + days), [])


def test_both_happened_is_doubted_when_the_days_do_not_fit(pair, stick):
    visit(pair[0], UNIT, 500, 300), visit(pair[1], UNIT, 502, 300)
    share(stick, *pair)
    assert "2 days apart" in compare(pair[0], find_conflicts(pair[0])[0]).doubt


def test_rival_corrections_are_one_conflict_even_after_a_further_correction(pair, stick):
    one, two = pair
    mistaken = visit(one, UNIT, 500, 300, THIRD)
    share(stick, one, two)
    visit(one, UNIT, 500, 310, FIRST, corrects=visit(one, UNIT, 500, 305, FIRST, corrects=mistaken))
    visit(two, UNIT, 500, 320, SECOND, station="Bench 2", corrects=mistaken)
    share(stick, one, two)
    assert [conflict.kind for conflict in find_conflicts(one)] == ["correction"]
    assert "one repair differ" in " ".join(unit_timeline(one, PSU, UNIT).doubts())
    settle(one, "Bench 1"), settle(two, "Bench 2")
    assert (three_ages(one), three_ages(two)) == ((0, 410, 410), (420, 0, 420))
    share(stick, one, two)
    settle(two, "Bench 1")
    assert (three_ages(two), len(decisions(two)), find_conflicts(two)) == ((0, 410, 410), 1, [])


def test_rival_types_show_their_differences_and_keep_renamed_history(pair, stick):
    one, two = pair
    first, *others = PSU.components
    dearer = PSU.model_copy(update={"components": (first.model_copy(update={"cost": 777.0}), *others)})
    last = others.pop()
    renamed = last.model_copy(update={"id": "NEW", "former_ids": (last.id,)})
    for store, unit_type in (
        (one, dearer),
        (two, PSU.model_copy(update={"components": (first, *others, renamed)})),
    ):
        save_revision(store, unit_type, Author(store.folder.name, "S"))
    share(stick, one, two)
    rows = {aspect: set(texts) for aspect, *texts in compare(one, find_conflicts(one)[0]).rows}
    assert rows[f"{FIRST}: price"] == {"777", f"{first.cost:g}"}
    assert {"NEW", last.id} in (rows.get("NEW: id"), rows.get(f"{last.id}: id"))
    assert not [aspect for aspect in rows if aspect.startswith("Component")]
    assert f"{SECOND}: price" not in rows
    settle(one, "one"), settle(two, "two")
    share(stick, one, two)
    settle(two, "Office")
    assert not find_conflicts(two)
    assert len(revisions(two, "PSU-11")) == 6
    known = current_revision(two, "PSU-11").unit_type.current_ids()
    assert known["new"] == known[last.id.casefold()]


def test_repairs_under_a_rivals_new_id_count_before_the_conflict_is_settled(pair, stick):
    one, two = pair
    *others, last = PSU.components
    renamed = last.model_copy(update={"id": "NEW", "former_ids": (last.id,)})
    save_revision(one, PSU.model_copy(update={"components": (*others, renamed)}), IMPORTER)
    one.add([imported(UNIT, Repair(day(100), ("NEW",)))])
    for currency in ("CHF", "GBP"):  # twice, so that this bench's revision is the one in force
        save_revision(two, PSU.model_copy(update={"currency": currency}), IMPORTER)
    share(stick, one, two)
    in_force = current_revision(one, "PSU-11").unit_type
    assert (in_force.currency, unit_timeline(one, in_force, UNIT).ages()[last.id]) == ("GBP", 0)
    assert [conflict.kind for conflict in find_conflicts(one)] == ["type"]


@pytest.mark.parametrize(
    ("repairs", "kept"),
    [
        ((Repair(day(100), (FIRST,)), Repair(day(100), (SECOND,))), {(0, 100, 100), (100, 0, 100)}),
        ([Repair(day(100), ages={FIRST: days}) for days in (5, 50)], {(5, 100, 100), (50, 100, 100)}),
    ],
)
def test_imports_that_disagree_are_a_conflict(pair, stick, repairs, kept):
    for store, repair in zip(pair, repairs, strict=True):
        store.add([imported(UNIT, repair)])
    share(stick, *pair)
    (conflict,) = find_conflicts(pair[0])
    assert unit_timeline(pair[0], PSU, UNIT).disputed
    assert any(one != other for _, one, other in compare(pair[0], conflict).rows)
    for side, store in enumerate(pair):
        keep_one(store, conflict, side, IMPORTER)
    assert {three_ages(store) for store in pair} == kept
    share(stick, *pair)
    keep_one(pair[0], *find_conflicts(pair[0]), 0, IMPORTER)
    assert (three_ages(pair[0]) in kept, find_conflicts(pair[0])) == (True, [])


def test_a_second_search_reads_only_changed_and_disputed_units(disputed, monkeypatch):
    store, read = disputed[0], []
    store.add(stays(50, "other"))
    found = find_conflicts(store)
    store.add(stays(1, "new"))
    original = conflicts.unit_conflicts
    monkeypatch.setattr(
        conflicts, "unit_conflicts", lambda unit: read.append(unit[0].serial) or original(unit)
    )
    assert find_conflicts(store) == found
    assert read == ["new000000", UNIT]


@pytest.mark.parametrize(
    ("one", "other", "conflicts"),
    [
        ({"ages": {"A": 100}}, {"ages": {"A": 101}}, 0),
        ({"ages": {"A": 100}}, {"ages": {"A": 102}}, 1),
        ({"ages": {"A": 100}}, {"ages": {"B": 300}}, 0),
        ({"failed": ("A",)}, {"failed": ("B",)}, 1),
        ({"failed": ("A",)}, {"failed": ("A", "B")}, 0),
        ({"failed": ("A",)}, {"preventive": ("B",)}, 0),
    ],
)
def test_two_logs_of_one_repair_conflict_only_where_they_contradict_each_other(one, other, conflicts):
    for bodies in ((one, other), (other, one)):
        records = [imported("1", Repair(day(9), **body)) for body in bodies]
        records = [record._replace(id=name * 32) for name, record in zip("ab", records, strict=True)]
        assert len(unit_conflicts(records)) == conflicts


@pytest.mark.parametrize(
    ("first", "second", "can_follow"),
    [
        ({}, {}, True),
        ({"days": None}, {}, False),
        ({}, {"days": None}, False),
        ({"step": 0}, {}, False),
        ({}, {"step": 0}, False),
        ({}, {"end": day(200)}, False),
    ],
)
def test_only_days_run_that_benches_stated_on_different_days_can_both_count(first, second, can_follow):
    earlier, later = (
        imported("1", Stay(**{"start": day(0), "end": day(end), "days": 50, "step": 1, **change}))
        for end, change in ((200, first), (300, second))
    )
    assert one_after_the_other(Conflict("stay", (later, earlier))) == (
        (earlier, later) if can_follow else None
    )
    assert one_after_the_other(Conflict("job", (later, earlier))) is None
