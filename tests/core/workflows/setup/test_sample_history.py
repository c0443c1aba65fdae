"""The sample depot shows what it promises, and comes and goes without touching real records."""

import csv

import pytest

from oppmaint_core.analysis.watch.notices import warnings_about
from oppmaint_core.analysis.watch.search import watch
from oppmaint_core.analysis.worked_out import TypeHistory
from oppmaint_core.history.importing.api import list_imports
from oppmaint_core.history.integrity import verify
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_core.samples import AMPLIFIER, MOTOR_DRIVE, POWER_SUPPLY
from oppmaint_core.workflows.setup.sample_history import (
    SERIAL_TO_TRY,
    has_sample_history,
    load_sample_history,
    remove_sample_history,
)
from oppmaint_core.workflows.setup.sample_words import WORDS
from tests.benches import day, imported


def test_the_sample_is_loaded_learnt_removed_and_loaded_again(store, author):
    store.add([imported(SERIAL_TO_TRY, Stay(day(0), day(9)))])
    assert not has_sample_history(store)
    load_sample_history(store, author, samples=[AMPLIFIER])
    amplifier = current_revision(store, AMPLIFIER.part_number).unit_type
    first = unit_timeline(store, amplifier, SERIAL_TO_TRY)
    assert (has_sample_history(store), first.whereabouts) == (True, "workshop")
    assert amplifier.fleet.is_learnt and amplifier.assembly_ids
    subjects = [alarm.subject for alarm in watch(TypeHistory(store, amplifier)).alarms]
    assert [(each.kind, each.component or each.value) for each in subjects] == [
        ("build_period", "700-2000"),
        ("rogue", "GA00251"),
    ]
    assert "Control board" in warnings_about(store, unit_timeline(store, amplifier, SERIAL_TO_TRY))[0]
    position = store.position()
    load_sample_history(store, author, samples=[AMPLIFIER])
    assert store.position() == position

    store.add([imported("000017", Stay(day(0), day(9)), POWER_SUPPLY.part_number)])  # as release 1 loaded it
    assert remove_sample_history(store) > 320
    assert store.search_units() == [("PSU-11", SERIAL_TO_TRY)]
    assert all(each.undone for each in list_imports(store))
    load_sample_history(store, author, samples=[AMPLIFIER])
    assert unit_timeline(store, amplifier, SERIAL_TO_TRY).ages() == first.ages()
    assert verify(store).sound


@pytest.mark.parametrize("sample", [AMPLIFIER, MOTOR_DRIVE])
def test_every_name_and_complaint_can_be_translated(sample):
    unit_type = sample.unit_type()
    jobs = csv.DictReader(sample.path("jobs.csv").read_text("utf-8").splitlines())
    names = {each.name for each in (unit_type, *unit_type.components, *unit_type.readings)}
    assert names | {job["Fault Description"] for job in jobs} <= WORDS
