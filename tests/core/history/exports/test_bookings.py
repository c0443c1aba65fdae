"""Orders and goods movements mean the same however they are cut into exports, and in whatever order."""

import random
from itertools import pairwise

import pytest

from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.facts import facts_of
from tests.workshop import Workshop

ORDERS = "Order,Order Type,Serial Number,Created on,Actual finish,Description,System status\n"
MOVES = "Material,Movement Type,Posting Date,Quantity,Order\n"
END = 60


def workshop_of(seed):
    """Give orders that are open for weeks, and their issues and reversals. Packing is booked every day."""
    chance, orders, moves = random.Random(seed), [], [("BOX", day, 1, 0) for day in range(END + 1)]
    for number in range(1, 30):
        received = chance.randrange(1, 40)
        shipped = received + chance.randrange(20)
        kind, text = (
            chance.choice(["PM01"] * 4 + ["PM02"]),
            chance.choice(["Repair", "Repair", "Fan replaced", "NFF"]),
        )
        orders.append((number, kind, received, shipped, text))
        for part in chance.choices(["FAN", "CAP", "CAP", "BOARD", "CABLE"], k=chance.randrange(4)):
            moves.append((part, day := chance.randint(received, shipped), 1, number))
            if part != "CABLE" and chance.random() < 0.3:
                moves.append((part, chance.randint(day, shipped), -1, number))
    return orders, moves


def files_of(orders, moves, since, until, *, names_failed=False):
    """With `names_failed`, a finished order has the first part that was booked on it in a column Failed."""
    failed = {number: part for part, _, _, number in reversed(moves) if names_failed and part != "CABLE"}
    rows = (
        f"{number},{kind},U{number},@{received},{f'@{shipped}' * (shipped <= until)},{text},"
        + f",{failed.get(number, '') * (shipped <= until)}" * names_failed
        + "\n"
        for number, kind, received, shipped, text in orders
        if received <= until and shipped >= since
    )
    booked = (
        f"{part},{261 if pieces > 0 else 262},@{day},1,{number or 99}\n"
        for part, day, pieces, number in moves
        if since <= day <= until
    )
    return ORDERS.replace("\n", ",Failed" * names_failed + "\n") + "".join(rows), MOVES + "".join(booked)


def jobs_in(shop):
    jobs = (job for records in shop.store.each_unit("DRIVE-1") for job, _ in facts_of(records).repairs)
    return {job.job: (job.shipped, job.failed, job.preventive, job.finding) for job in jobs}


@pytest.mark.parametrize(
    ("seed", "overlap", "reconcile"), [(1, 0, True), (2, 5, True), (3, 0, False), (4, 9, False)]
)
def test_any_cuts_in_any_order_give_the_jobs_of_one_whole_export(shop, tmp_path, seed, overlap, reconcile):
    chance, (orders, moves) = random.Random(seed), workshop_of(seed)
    settings = {"reconcile": reconcile, "components": {"fan": "FAN"}}
    shop.take(*files_of(orders, moves, 0, END, names_failed=seed > 2), as_of=END, **settings)
    cuts = list(pairwise([-1, *sorted(chance.sample(range(10, 45, 3), 4)), END]))
    with Store(tmp_path / "in pieces") as store:
        other = Workshop(store)
        for before, until in chance.sample(cuts, len(cuts)):
            other.take(
                *files_of(orders, moves, before + 1 - overlap, until, names_failed=seed > 2),
                as_of=until,
                **settings,
            )
        assert jobs_in(other) == jobs_in(shop)


def test_a_missing_week_is_told_and_changes_the_job_when_it_comes_or_is_undone(shop):
    orders, moves = [(1, "PM01", 5, 25, "Repair")], [("FAN", 8, 1, 1), ("BOARD", 24, 1, 1)]
    earlier, later = files_of(orders, moves, 0, 14), files_of(orders, moves, 15, 28)
    assert "may lack parts: 1" in shop.notes(*later, as_of=28)
    shop.take(*later, as_of=28)
    counts = shop.take(*earlier, as_of=14)
    assert (counts.changed, jobs_in(shop)["1"][1]) == (1, ("BOARD", "FAN"))
    shop.undo(counts)
    assert jobs_in(shop)["1"][1] == ("BOARD",)


PACKING = [("BOX", day, 1, 0) for day in range(END)]


@pytest.mark.parametrize(("booked", "as_of"), [(20, 28), (23, 28), (20, 35)])
def test_a_reconciled_export_of_the_same_weeks_takes_a_wrong_booking_away(shop, booked, as_of):
    orders = [(1, "PM01", 5, 25, "Repair")]
    shop.take(*files_of(orders, [*PACKING, ("CAP", 8, 1, 1)], 0, 14), as_of=14, reconcile=True)
    for part, day in (("FAN", 28), ("BOARD", as_of)):
        shop.take(*files_of(orders, [*PACKING, (part, booked, 1, 1)], 15, 28), as_of=day, reconcile=True)
    assert jobs_in(shop)["1"][1] == ("BOARD", "CAP")


def test_a_job_keeps_its_bookings_when_its_first_day_is_put_earlier(shop):
    moves = [*PACKING, ("CAP", 8, 1, 1), ("FAN", 20, 1, 1)]
    for received, since, until in ((5, 0, 14), (4, 15, 28)):
        files = files_of([(1, "PM01", received, 25, "Repair")], moves, since, until)
        shop.take(*files, as_of=until, reconcile=True)
    assert jobs_in(shop)["1"][1] == ("CAP", "FAN")


def test_an_order_does_not_take_the_bookings_of_another_of_the_same_unit_and_day(shop):
    shop.take(ORDERS + "1,PM01,U1,@5,,Repair,\n", MOVES + "BOX,261,@0,1,99\nFAN,261,@8,1,1\n", as_of=14)
    later = ORDERS + "1,PM01,U1,@5,,Repair,DLFL\n2,PM01,U1,@5,@25,Repair,\n", MOVES + "BOARD,261,@20,1,2\n"
    shop.take(*later, as_of=28, reconcile=True)
    assert {number: job[1] for number, job in jobs_in(shop).items()} == {"2": ("BOARD",)}


@pytest.mark.parametrize("reconcile", [False, True])
def test_a_plain_export_of_the_same_weeks_adds_to_the_bookings(shop, reconcile):
    orders = [(1, "PM01", 5, 25, "Repair")]
    for part, day, is_whole in (("FAN", 28, reconcile), ("BOARD", 35, False)):
        shop.take(*files_of(orders, [*PACKING, (part, 20, 1, 1)], 15, 28), as_of=day, reconcile=is_whole)
    assert jobs_in(shop)["1"][1] == ("BOARD", "FAN")


def test_a_part_that_is_taken_back_in_a_later_week_takes_its_lot_along(shop):
    moves = MOVES.strip() + ",Batch\n"
    first = moves + "BOX,261,@0,1,99,\nFAN,261,@8,1,1,L7\nCAP,261,@9,1,1,L8\n"
    shop.take(ORDERS + "1,PM01,U1,@5,,Repair,\n", first, as_of=14)
    shop.take(
        ORDERS + "1,PM01,U1,@5,@25,Repair,\n", moves + "FAN,262,@20,1,1,\nBOX,261,@20,1,99,\n", as_of=28
    )
    ((job, _),) = shop.timeline("U1").repairs
    assert (job.failed, job.lots, job.causes_assumed) == (("CAP",), {"CAP": "L8"}, True)
