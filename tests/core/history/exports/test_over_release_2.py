"""New exports are laid over what release 2 imported. Nothing may count twice."""

import gzip
from datetime import date

import pytest

from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.exports.release_2 import Release2Imports
from oppmaint_core.history.records.imports import RELEASE_2_ENTRY
from oppmaint_core.history.records.repair import REPAIR, RecordedRepair, Repair
from oppmaint_core.history.storage.store import DATABASE_NAME, Store
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.history.units.timeline import all_timelines
from tests.released.test_release_2_site import FILES
from tests.workshop import OFFICE, Workshop, on

DAY = (date(2024, 6, 30) - on(0)).days
LOG, SOLD = ((FILES / name).read_text("utf-8") for name in ("jobs.csv", "sales.csv"))
IN_SERVICE = "D0004"
SECOND_ROW = "R101,D0001,2016-03-18,2016-04-02,FAN,1,overtemp\n"


@pytest.fixture
def shop(data_folder):
    data_folder.mkdir()
    (data_folder / DATABASE_NAME).write_bytes(gzip.decompress((FILES / "oppmaint.sqlite3.gz").read_bytes()))
    with Store(data_folder) as store:
        yield Workshop(store, current_revision(store, "DRIVE-2").unit_type)


def past_lives(shop):
    timelines = all_timelines(shop.store, shop.unit_type)
    return {t.serial: ([lives[:-1] for lives in t.lives.values()], t.repair_count()) for t in timelines}


def numbers(shop):
    return [repair.job for repair, _ in shop.timeline("D0001").repairs]


@pytest.mark.parametrize("reconcile", [False, True])
def test_next_weeks_export_only_lets_the_units_run_on(shop, reconcile):
    before, everything, days = past_lives(shop), shop.everything(), shop.timeline(IN_SERVICE).running_days()
    counts = shop.take(SOLD, LOG, as_of=DAY + 7, reconcile=reconcile)
    assert (counts.has_news, counts.new_units, past_lives(shop)) == (False, 0, before)
    assert shop.timeline(IN_SERVICE).running_days() == days + 7
    shop.undo(counts)
    assert shop.everything() == everything


@pytest.mark.parametrize("days_later", [0, 7])
def test_reconciling_drops_and_changes_its_jobs(shop, days_later):
    assert "R101" in shop.notes(LOG.replace(SECOND_ROW, ""), as_of=DAY + 7)
    dropped = shop.take(LOG.replace(SECOND_ROW, ""), as_of=DAY + days_later, reconcile=True)
    assert (dropped.dropped, dropped.changed, "R101" in numbers(shop)) == (1, 0, False)
    shop.undo(dropped)
    changed = shop.take(LOG.replace("04-02,FAN", "04-02,BOARD"), as_of=DAY + days_later, reconcile=True)
    assert (changed.dropped, changed.changed, numbers(shop).count("R101")) == (0, 1, 1)


def test_an_older_export_changes_nothing(shop):
    before = shop.everything()
    shop.take(
        "".join(LOG.splitlines(keepends=True)[:3]).replace("2016-04-02", ""), as_of=-1370, reconcile=True
    )
    assert shop.everything() == before


def test_a_job_that_was_withdrawn_does_not_come_back_in_the_new_form(shop):
    withdraw(shop.store, shop.timeline("D0001").repairs[0].record, OFFICE, "Another unit")
    shop.take(LOG, as_of=DAY + 7)
    assert "R101" not in numbers(shop)


def test_a_day_that_it_had_too_late_is_put_right(shop):
    days = shop.timeline(IN_SERVICE).running_days()
    shop.take(LOG, as_of=DAY - 1, reconcile=True)
    assert shop.timeline(IN_SERVICE).running_days() == days - 1


@pytest.mark.parametrize("shipped_in", [1, 2])
def test_of_the_versions_that_two_of_its_benches_imported_the_shipped_one_counts(other_shop, shipped_in):
    for number in (1, 2):
        job = Repair(on(100), ("FAN",), job="R1", from_job_log=True)
        job.shipped = on(110) if number == shipped_in else None
        fact = REPAIR.record(OFFICE, "DRIVE-1", "A", job, id_from_content=True)
        entry = {"import": f"import {number}", "number": number, "adds": fact.id[:12], "until": str(on(200))}
        other_shop.store.add([fact, OFFICE.record(RELEASE_2_ENTRY.name, "DRIVE-1", "A", entry)])
    assert (other_shop.timeline().running_days(), other_shop.timeline().disputed) == (90, False)


@pytest.mark.parametrize(("restored_by", "is_dropped"), [(1, True), (2, True), (3, False)])
def test_only_a_later_import_of_release_2_lifted_a_drop(restored_by, is_dropped):
    job = REPAIR.record(OFFICE, "DRIVE-2", "A", Repair(on(0), from_job_log=True))
    fact = job.id[:12]
    entries = [(1, {"adds": fact}), (2, {"drops": fact}), (restored_by, {"restores": fact})]
    records = [
        OFFICE.record(RELEASE_2_ENTRY.name, "DRIVE-2", "A", {"import": str(at), "number": number, **did})
        for at, (number, did) in enumerate(entries)
    ]
    assert Release2Imports(records, undone=set()).was_dropped(job) == is_dropped


@pytest.mark.parametrize(
    ("second", "day", "by_import", "are_rivals"),
    [("R1", 200, 2, True), ("", 100, 2, True), ("R2", 200, 2, False), ("R1", 200, 1, False)],
)
def test_two_of_its_imports_have_one_job_if_the_number_or_the_time_agrees(second, day, by_import, are_rivals):
    repairs = [
        Repair(on(100), job="R1", from_job_log=True, shipped=on(110)),
        Repair(on(day), job=second, from_job_log=True),
        Repair(on(900), job="R9", from_job_log=True),
    ]
    jobs = [RecordedRepair(each, REPAIR.record(OFFICE, "DRIVE-2", "A", each)) for each in repairs]
    entries = (
        {"import": str(number), "number": number, "adds": job.record.id[:12]}
        for number, job in zip((1, by_import, 3), jobs, strict=True)
    )
    imports = Release2Imports(
        [OFFICE.record(RELEASE_2_ENTRY.name, "DRIVE-2", "A", e) for e in entries], set()
    )
    assert imports.rival_jobs(jobs) == [(jobs[0], jobs[1])] * are_rivals
