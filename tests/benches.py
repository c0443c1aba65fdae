"""Benches and the records that they make, for the tests of storage and sync."""

from datetime import date, timedelta
from functools import cache

from oppmaint_core.advice.decision.decide import decide
from oppmaint_core.history.decisions.recording import record_repair
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.sync.exchange import sync
from oppmaint_core.history.sync.exchange_file import open_exchange_file
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_core.model.state import UnitState
from tests.power_supply import PSU

FIRST, SECOND, THIRD = PSU.ids[:3]
IMPORTER = Author("Office", "Supervisor", "2024-01-01T08:00:00+00:00")
INSTALLED = date(2020, 1, 1)


def day(number):
    return INSTALLED + timedelta(number)


def imported(serial, fact, part_number="PSU-11"):
    kind = "stay" if isinstance(fact, Stay) else "repair"
    return IMPORTER.record(kind, part_number, serial, fact.content(), id_from_content=True)


def stays(amount, prefix="U"):
    """One 100-day stay for each of `amount` units."""
    return [imported(f"{prefix}{number:06}", Stay(day(0), day(100))) for number in range(amount)]


def history(units, visits):
    """A stay and a repair for each visit of each unit."""
    for number in units:
        for visit in range(visits):
            start = number % 300 + 200 * visit
            yield imported(f"{number:07}", Stay(day(start), day(start + 180)))
            yield imported(f"{number:07}", Repair(day(start + 180), (PSU.ids[(number + visit) % 11],)))


@cache
def _decision(failed):
    others = frozenset(PSU.ids) - {failed}
    return decide(PSU, UnitState(ages=dict.fromkeys(PSU.ids, 100.0), failed={failed}, out_of_stock=others))


def visit(store, serial, on, days_run, failed=FIRST, *, station="Bench 1", corrects=None):
    """Record a repair of `failed` alone on day `on`, by a bench that knows of nothing after day 100."""
    decision = _decision(failed)
    decision = decision.model_copy(update={"state": decision.state.model_copy(update={"serial": serial})})
    return record_repair(
        store,
        Snapshot(decision=decision, revision="1", age_sources={}),
        Author(station, f"Technician of {station}"),
        today=day(on),
        stays=[Stay(day(100), day(on), days=days_run)],
        corrects=corrects,
        correction="Wrong part" if corrects else "",
    )


def ids(store):
    return {arrival.id for arrival in store.arrivals(0, store.position())}


def ages(store, serial):
    return unit_timeline(store, PSU, serial).ages()


def sync_file(store, path):
    with open_exchange_file(path) as target:
        return sync(store, target)


def share(path, *stores):
    """Carry the stick round until every bench has everything."""
    for store in (*stores, *stores[:-1]):
        assert not sync_file(store, path).warning
