"""What a return is put down to, and what swapping an assembly renews."""

import pytest

from oppmaint_core.history.records.repair import REPAIR, Repair, Source
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.units.fingerprint import fingerprint
from oppmaint_core.history.units.returns import Cause
from oppmaint_core.history.units.timeline import build_timeline
from tests.drives import generator
from tests.workshop import JOBS, OFFICE, SALES, on


def after(*repairs):
    records = [STAY.record(OFFICE, "GEN-1", "1", Stay(on(0), on(1000), open=True))]
    records += [REPAIR.record(OFFICE, "GEN-1", "1", repair) for repair in repairs]
    return build_timeline(generator(), records)


def job(day, *failed, **more):
    return Repair(on(day), failed, from_job_log=True, shipped=on(day), **more)


def test_a_swapped_assembly_renews_its_parts_and_one_of_them_has_failed():
    timeline = after(Repair(on(400), ("INV#2",)))
    renewed = {piece for piece, age in timeline.ages().items() if age == 600}
    assert renewed == {"INV#2", "IGBT#2", "BANK#2", "CAP#3", "CAP#4"}
    (back,) = timeline.returns()
    assert (back.cause, back.failed, back.assemblies, back.clock) == (Cause.ASSEMBLY, (), ("INV#2",), 400)


@pytest.mark.parametrize(
    ("failed", "cause", "named", "assemblies"),
    [
        (("INV#1", "CAP#1"), Cause.PARTS_FAILED, ("CAP#1",), ()),
        (("INV#1", "BANK#1"), Cause.ASSEMBLY, (), ("BANK#1",)),
        (("INV#1", "FAN"), Cause.PARTS_FAILED, ("FAN",), ("INV#1",)),
    ],
)
def test_a_failure_that_is_named_inside_an_assembly_explains_its_swap(failed, cause, named, assemblies):
    (back,) = after(Repair(on(400), failed)).returns()
    assert (back.cause, back.failed, back.assemblies) == (cause, named, assemblies)


def test_the_parts_of_a_used_assembly_are_as_old_as_it_is():
    ages = after(Repair(on(400), ("BANK#1",), used_ages={"BANK#1": 50})).ages()
    assert (ages["CAP#2"], ages["CAP#3"], ages["INV#1"]) == (650, 1000, 1000)


def test_where_the_log_does_not_say_which_assembly_it_was_its_parts_may_be_exchanged_too():
    timeline = after(Repair(on(400), ("INV",)), Repair(on(700), ("INV",)))
    assert ("IGBT#1", "IGBT#2") in timeline.interchangeable()
    assert sorted(timeline.lives[piece][-1].maybe_older for piece in ("IGBT#1", "IGBT#2")) == [0, 400]


@pytest.mark.parametrize(
    ("repair", "cause", "source"),
    [
        (job(400), Cause.NO_FAULT, Source.JOB_LOG),  # only release 2 stored a job as such a record
        (job(400, "GREASE"), Cause.UNKNOWN, Source.JOB_LOG),
        (job(400, finding="no fault"), Cause.NO_FAULT, Source.JOB_LOG),
        (Repair(on(400), preventive=("FAN",)), Cause.PLANNED, Source.SERVICE_LOG),
        (Repair(on(400), preventive=("FAN",), step=1), Cause.NO_FAULT, Source.BENCH),
        (Repair(on(400), step=1, finding="other fault"), Cause.UNKNOWN, Source.BENCH),
    ],
)
def test_a_visit_without_a_failed_part_has_no_fault_only_if_someone_says_so(repair, cause, source):
    (back,) = after(repair).returns()
    assert (back.cause, back.source) == (cause, source)


def test_a_job_with_no_movements_is_a_return_of_unknown_cause(shop):
    shop.take_facts([("A", job(400))], ["jobs"], as_of=500)
    assert [each.cause for each in shop.timeline().returns()] == [Cause.UNKNOWN]


def test_a_new_part_has_the_lot_and_the_number_under_which_it_was_fitted():
    old, new = after(Repair(on(400), ("FAN",), lots={"FAN": "L7"}, part_numbers={"FAN": "21"})).lives["FAN"]
    assert (old.lot, old.part_number, new.lot, new.part_number) == ("", "", "L7", "21")


def test_a_unit_has_the_traits_of_its_sale(shop):
    shop.take(
        SALES.strip() + ",Site\n" + "".join(f"U{n},@5,{'North' if n % 2 else 'South'}\n" for n in range(9))
    )
    assert (shop.timeline("U1").traits, shop.timeline("U1").new_on) == ({"Site": "North"}, on(5))


def test_a_week_without_news_changes_only_the_day_of_the_fingerprint(shop):
    log = JOBS + "R1,A,@100,@110,FAN,1\n"
    shop.take(log, as_of=200)
    before = fingerprint(shop.store, "DRIVE-1")
    shop.take(log, as_of=207)
    assert fingerprint(shop.store, "DRIVE-1") == before._replace(known_until=on(207))
    shop.bench(300, ("BOARD",))
    assert fingerprint(shop.store, "DRIVE-1").records == before.records + 1
