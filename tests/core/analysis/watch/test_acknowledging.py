import json
from datetime import date, timedelta

import pytest

from oppmaint_core.analysis.watch.acknowledging import Acknowledgements, is_the_same
from oppmaint_core.analysis.watch.notices import _has_left, warnings_about
from oppmaint_core.analysis.watch.search import watch
from oppmaint_core.analysis.worked_out import TypeHistory
from oppmaint_core.history.records.acknowledgement import AlarmSubject
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.history.units.timeline import build_timeline, unit_timeline
from oppmaint_core.model.lifetimes.families import Exponential
from oppmaint_core.workflows.overview.stock_on_hand import save_stock_list, stock_list
from tests.centres import type_of
from tests.chillers import CHILLER, LAST_DAY, Trouble, World, simulate


def subject(kind, first, last, component="BOARD"):
    return AlarmSubject(
        kind=kind, component=component, first=date.fromordinal(first), last=date.fromordinal(last)
    )


@pytest.mark.parametrize(
    ("later", "same"),
    [
        (subject("build_period", 90, 230), True),
        (subject("build_period", 180, 400), False),
        (subject("build_period", 100, 200, "PUMP"), False),
        (subject("surge", 100, 200), False),
    ],
)
def test_a_build_period_may_move_a_little(later, same):
    assert is_the_same(subject("build_period", 100, 200), later) == same


def test_a_surge_that_goes_on_is_the_same_but_a_later_one_is_not():
    assert is_the_same(subject("surge", 100, 200), subject("surge", 190, 600))
    assert not is_the_same(subject("surge", 100, 200), subject("surge", 300, 400))


def test_an_acknowledgement_outlasts_imports_and_revisions_and_quiets_the_bench_about_a_site(
    store, author, cli
):
    world = World(units=400, years=6, batch=Trouble("BOARD", 15, 800, 450), site=Trouble("", 2.5))
    fleet = simulate(world, seed=1)
    fleet.import_into(store, LAST_DAY - timedelta(150))
    before = {alarm.subject.kind: alarm for alarm in watch(TypeHistory(store, CHILLER)).alarms}
    Acknowledgements(store, "CH-40").add(author, before["build_period"].subject, " Supplier told ")
    fleet.import_into(store)
    save_revision(store, CHILLER.model_copy(update={"name": "Renamed"}), author)
    alarms = {alarm["kind"]: alarm for alarm in json.loads(cli("watch", "ch-40", "--json")[1])["alarms"]}
    batch, site = alarms["build_period"], alarms["trait"]
    assert [(each["component"], each["acknowledged"]) for each in (batch, site)] == [
        ("BOARD", True),
        (None, False),
    ]
    assert len(alarms) == 2 and batch["observed"] > before["build_period"].observed
    assert "Acknowledged by Technician A on" in cli("watch", "CH-40")[1]

    both = min({*batch["serials"]} & {*site["serials"]} - {*batch["came_back"]})
    neither = min({serial for serial, _, _ in fleet.sales} - {*batch["serials"], *site["serials"]})
    of_batch = "In units built when this one was, the original Board fails unusually often."
    of_site = "Units with Site “Lyon”, like this one, come back unusually often."

    def told(serial):
        return warnings_about(store, unit_timeline(store, CHILLER, serial))

    assert (told(both.lower()), told(neither)) == ([of_batch, of_site], [])
    Acknowledgements(store, "CH-40").add(author, before["trait"].subject)
    assert told(both) == [of_batch]
    # The warning leaves with the part, whether that had failed or not.
    store.add(
        [REPAIR.record(author, "CH-40", both, Repair(LAST_DAY + timedelta(9), ("FAN",), ("BOARD",), step=1))]
    )
    assert told(both) == told(batch["came_back"][0]) == []


def test_a_warning_of_a_lot_lasts_while_any_piece_of_it_is_fitted(author):
    unit_type, lot = (
        type_of(Exponential(mean=900), quantities=[2]),
        AlarmSubject(kind="lot", component="C0", value="L7"),
    )
    timeline = build_timeline(unit_type, [STAY.record(author, "SIM-1", "1", Stay(LAST_DAY, LAST_DAY))])
    assert _has_left(lot, timeline)
    timeline.lives["C0#2"][-1].lot = "l7"
    assert not _has_left(lot, timeline)


def test_acknowledgements_and_stock_lists_reach_other_pcs(store, author, cli, tmp_path, monkeypatch):
    surge = subject("surge", 100, 200)
    Acknowledgements(store, "CH-40").add(author, surge, " Supplier told ")
    save_stock_list(store, author, {"PUMP": 4}, LAST_DAY, "stock.csv")
    assert cli("sync", tmp_path / "exchange.oppmaint")[0] == 0
    monkeypatch.setenv("OPPMAINT_DATA_DIR", str(tmp_path / "other"))
    assert cli("sync", tmp_path / "exchange.oppmaint")[0] == 0
    assert cli("verify")[0] == 0
    with Store(tmp_path / "other") as other:
        assert Acknowledgements(other, "CH-40").of(surge)[1:] == ("Technician A", "Supplier told")
        assert stock_list(other).counts == {"PUMP": 4}
