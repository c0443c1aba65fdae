import pytest

from oppmaint_core.history.timeline import all_timelines
from oppmaint_core.paths import resource_path
from oppmaint_core.storage.store import Store
from tests.benches import visit


def lives(store, unit_type):
    return {timeline.serial: timeline.lives for timeline in all_timelines(store, unit_type)}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_export_gives_the_same_lives_elsewhere_and_adds_nothing_here(
    cli, imported, store, psu, tmp_path, monkeypatch, suffix
):
    imported(resource_path("samples", "power-supply", "history.csv"))
    imported("serial,installed,removed,failed,preventive,CTRL\n=A1,2020-01-01,2020-04-10,FAN,,500\n")
    visit(store, "=A1", 500, 300.5)
    exported = tmp_path / f"history{suffix}"
    assert cli("export", "PSU-11", exported)[0] == 0
    again = imported(exported)
    assert (again["stays"], again["repairs"]) == (0, 0)

    monkeypatch.setenv("OPPMAINT_DATA_DIR", str(tmp_path / "other"))
    assert imported(exported, as_of=None)["units"] == 261
    with Store(tmp_path / "other") as other:
        assert lives(other, psu) == lives(store, psu)
