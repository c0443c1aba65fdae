import json
from datetime import date, timedelta

import pytest

from oppmaint_core.analysis.watch.acknowledging import Acknowledgements, is_the_same
from oppmaint_core.analysis.watch.notices import warnings_about
from oppmaint_core.analysis.watch.search import watch
from oppmaint_core.analysis.worked_out import TypeHistory
from oppmaint_core.history.records.acknowledgement import Subject
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.workflows.overview.stock_on_hand import save_stock_list, stock_list
from tests.chillers import CHILLER, LAST_DAY, Trouble, World, simulate


def subject(kind, first, last, component="BOARD"):
    return Subject(kind=kind, component=component, first=date.fromordinal(first), last=date.fromordinal(last))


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
    assert warnings_about(store, CHILLER, both.lower()) == [of_batch, of_site]
    assert warnings_about(store, CHILLER, neither) == []
    assert "original Board has failed before" in warnings_about(store, CHILLER, batch["came_back"][0])[0]
    Acknowledgements(store, "CH-40").add(author, before["trait"].subject)
    assert warnings_about(store, CHILLER, both) == [of_batch]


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
