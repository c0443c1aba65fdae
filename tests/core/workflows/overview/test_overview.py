from datetime import timedelta

from oppmaint_core.analysis.fitting.current_check import with_current_check
from oppmaint_core.analysis.studies.api import forecast_from_history
from oppmaint_core.analysis.studies.worth.study import yearly_worth
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.model.fleet import RecordCheck
from oppmaint_core.samples import PAPER
from oppmaint_core.workflows.overview import api
from oppmaint_core.workflows.overview.stock_on_hand import save_stock_list
from tests.chillers import QUICK_CHILLER as CHILLER
from tests.chillers import World, simulate
from tests.overviews import BATCH, UNTIL, keep_depot
from tests.workshop import Workshop


def outdated(store):
    return [revision.record.part_number for revision in api.outdated_types(store)]


def test_figures_agree_with_the_bench_and_the_forecast_and_are_renewed_only_after_a_change(store, author):
    simulate(World(units=60, years=5), seed=1).import_into(store, unit_type=CHILLER)
    save_revision(store, CHILLER.model_copy(update={"part_number": "UNUSED"}), author)
    save_revision(store, PAPER.unit_type(), author)
    assert api.read_overview(store) is None
    assert outdated(store) == ["CH-40", "UNUSED"]
    assert api.headline([], api.read_overview(store)) == "Nothing found so far"

    api.renew_alarms_and_states(store, api.outdated_types(store))
    early = api.read_overview(store)
    assert (early.outdated, api.types_table(early.types).rows[0][-1]) == (2, "Not worked out yet")
    assert "Not counted: CH-40" in api.stock_note(early)

    for revision in api.outdated_types(store):
        api.renew_figures(store, revision)
    overview = api.read_overview(store)
    assert api.types_table(overview.types).rows[0][:-1] == api.types_table(early.types).rows[0][:-1]
    figures, on_bench = overview.types[0].figures, with_current_check(store, CHILLER)
    assert (figures.check, figures.worth) == (on_bench.fleet.check, yearly_worth(store, on_bench))
    for returns, state in ((290, "Checked; returns high"), (285, "Checked"), (128, "Checked; returns low")):
        check = RecordCheck(state="checked", returns=returns, returns_low=129, returns_high=285)
        standing = overview.types[0]._replace(figures=figures.model_copy(update={"check": check}))
        assert api.types_table([standing]).rows[0][1] == state
    missed = figures.model_copy(update={"check": RecordCheck(repairs=400, came_back=106, said=89)})
    assert api.types_table([standing._replace(figures=missed)]).rows[0][1] == "Chances look high"
    assert "repairs a year" in api.basis(overview.types[0])
    assert api.types_table(overview.types).rows[1][:4] == ["UNUSED Chiller", "No history", "", "–"]
    forecast = {part.component.id: part for part in forecast_from_history(store, CHILLER).parts}
    assert len(overview.stock) == len(forecast)
    for line in overview.stock:
        assert (line.expected, line.enough) == (forecast[line.id].total.value, forecast[line.id].stock)

    save_stock_list(store, author, {"PUMP": 0}, UNTIL, "stock.csv")
    assert outdated(store) == []
    Workshop(store, CHILLER).bench(2466, ("PUMP",), serial="CH00001")
    assert outdated(store) == ["CH-40"]
    overview = api.read_overview(store, ["CH-40"])
    assert overview.freshness().startswith("1 type is not up to date.")
    assert api.basis(overview.types[0]).startswith("These figures are not up to date.")


def test_matters_go_by_urgency_and_an_acknowledged_one_no_longer_counts(store, author):
    keep_depot(store, types=2)
    save_stock_list(store, author, {"100001": 7, "100000": 6}, UNTIL, "stock.csv")
    found = api.matters(overview := api.read_overview(store), UNTIL + timedelta(60))
    assert [(matter.part_number, matter.title) for matter in found] == [
        ("GA-001", "Build period · <b>Control</b> board"),
        ("", "Stock short"),
        ("", "Parts not listed"),
        ("GA-001", "Does not match past repairs"),
        ("", "History is behind"),
    ]
    assert api.headline(found, overview) == "5 matters need attention"
    assert found[2].sentence.startswith("4 parts will be needed, but are not in the stock on hand")
    assert overview.freshness() == "History until 2026-09-30. Worked out on 2026-10-01 at 08:30."

    api.Acknowledgements(store, "GA-001").add(author, BATCH.subject, "Recalled")
    found = api.matters(overview := api.read_overview(store), UNTIL)
    assert api.headline(found, overview) == "3 matters need attention"
    assert found[-1].advice.endswith(" Recalled")


def test_the_export_has_every_row_as_numbers(store):
    keep_depot(store, types=45, alarms=20)
    sheets = api.overview_sheets(api.read_overview(store), UNTIL)
    headers, rows = sheets["Unit types"]
    first = dict(zip(headers, rows[0], strict=True))
    assert (len(rows), first["Returns"], first["Expected, high"], first["Saving, low"]) == (
        45,
        112,
        126,
        81_000,
    )
    assert len(sheets["Stock"][1]) == 49
    assert [row[1:3] for row in sheets["Units concerned"][1][:3]] == [
        ["A2", "yes"],
        ["A3", "yes"],
        ["A1", ""],
    ]
