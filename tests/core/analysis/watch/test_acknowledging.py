import json
from datetime import date, timedelta

import pytest

from oppmaint_core.analysis.watch.acknowledging import Acknowledgements, is_the_same
from oppmaint_core.analysis.watch.notices import warnings_about
from oppmaint_core.analysis.watch.search import watch
from oppmaint_core.analysis.worked_out import TypeHistory
from oppmaint_core.history.records.acknowledgement import Subject
from oppmaint_core.history.storage.store import Store
from oppmaint_core.workflows.overview.stock_on_hand import save_stock_list, stock_list
from tests.chillers import CHILLER, LAST_DAY, Trouble, World, simulate

FLEET = simulate(World(units=400, batch=Trouble("BOARD", 15, 800, 450), site=Trouble("", 2.5)), seed=1)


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


def test_an_acknowledgement_outlasts_imports_and_learning(store, author, cli):
    FLEET.import_into(store, LAST_DAY - timedelta(150))
    before = {alarm.subject.kind: alarm for alarm in watch(TypeHistory(store, CHILLER)).alarms}
    Acknowledgements(store, "CH-40").add(author, before["build_period"].subject, " Supplier told ")
    FLEET.import_into(store)
    assert cli("learn", "CH-40", "--save")[0] == 0
    alarms = {alarm["kind"]: alarm for alarm in json.loads(cli("watch", "ch-40", "--json")[1])["alarms"]}
    assert {kind: (alarm["component"], alarm["acknowledged"]) for kind, alarm in alarms.items()} == {
        "build_period": ("BOARD", True),
        "trait": (None, False),
    }
    assert alarms["build_period"]["observed"] > before["build_period"].observed
    assert "Acknowledged by Technician A on" in cli("watch", "CH-40")[1]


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


def test_the_bench_is_told_of_a_batch_for_good_and_of_a_site_until_it_is_acknowledged(store, author):
    FLEET.import_into(store)
    alarms = watch(TypeHistory(store, CHILLER)).alarms
    in_batch, at_site = sorted(alarms, key=lambda alarm: alarm.subject.kind)
    both = min(set(in_batch.serials) & set(at_site.serials) - set(in_batch.came_back))
    assert "original Board has failed before" in warnings_about(store, CHILLER, in_batch.came_back[0])[0]
    neither = min({serial for serial, _, _ in FLEET.sales} - {*alarms[0].serials, *alarms[1].serials})
    batch = "In units built when this one was, the original Board fails unusually often."
    site = "Units with Site “Lyon”, like this one, come back unusually often."
    assert warnings_about(store, CHILLER, both.lower()) == [batch, site]
    assert warnings_about(store, CHILLER, neither) == []
    for alarm in alarms:
        Acknowledgements(store, "CH-40").add(author, alarm.subject)
    assert warnings_about(store, CHILLER, both) == [batch]
