"""The sample centre comes and goes without touching real records."""

from oppmaint_core.history.importing.api import list_imports
from oppmaint_core.history.integrity import verify
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_core.samples import MOTOR_DRIVE, POWER_SUPPLY
from oppmaint_core.workflows.setup.sample_history import (
    SERIAL_TO_TRY,
    has_sample_history,
    load_sample_history,
    remove_sample_history,
)
from tests.benches import day, imported


def test_the_sample_is_loaded_learnt_removed_and_loaded_again(store, author):
    def timeline():
        return unit_timeline(store, current_revision(store, MOTOR_DRIVE.part_number).unit_type, SERIAL_TO_TRY)

    store.add([imported(SERIAL_TO_TRY, Stay(day(0), day(9)))])
    assert not has_sample_history(store)
    load_sample_history(store, author)
    first = timeline()
    assert (has_sample_history(store), first.whereabouts) == (True, "workshop")
    assert all(
        each.learning for each in current_revision(store, MOTOR_DRIVE.part_number).unit_type.components
    )

    store.add([imported("000017", Stay(day(0), day(9)), POWER_SUPPLY.part_number)])  # as release 1 loaded it
    assert remove_sample_history(store) > 600
    assert store.search_units() == [("PSU-11", SERIAL_TO_TRY)]
    assert all(each.undone for each in list_imports(store))
    load_sample_history(store, author)
    assert timeline().ages() == first.ages()
    assert verify(store).sound
