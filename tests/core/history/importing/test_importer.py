import json
import random
from datetime import date
from itertools import pairwise

import pytest

from oppmaint_core.errors import Cancelled
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.importing.api import Meaning
from oppmaint_core.history.importing.storing.applying import apply_imports
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_core.model.type_file import save_unit_type
from oppmaint_core.paths import resource_path
from tests.benches import day
from tests.core.advice.solver.generated import lifetime, make_type
from tests.workshop import open_history, review_of

AS_OF = date(2026, 6, 30)
SAMPLE = resource_path("samples", "power-supply", "history.csv")
STAYS = "serial,installed,removed,failed,preventive\n"
EVENTS = "serial,date,event,component\n"
FIRST_STAY = "A1,2020-01-01,2020-04-10,FAN,RLY\n"


def three(unit):
    return unit["FAN"], unit["RLY"], unit["CTRL"]


@pytest.mark.parametrize(("form", "shuffled"), [("stays", False), ("events", True)])
def test_either_form_gives_every_reference_age_in_any_row_order(imported, ages, shared, form, shuffled):
    header, *rows = (shared / "history" / f"{form}.csv").read_text("utf-8").splitlines()
    if shuffled:
        random.Random(1).shuffle(rows)
    expected = json.loads((shared / "history" / "expected.json").read_text("utf-8"))
    assert imported("\n".join([header, *rows]), as_of=expected["as_of"])["units"] == 260
    assert ages() == expected["ages"]


def test_the_same_history_in_the_other_form_adds_nothing(imported, shared):
    def first_units(form):
        header, *rows = (shared / "history" / f"{form}.csv").read_text("utf-8").splitlines()
        return "\n".join([header, *(row for row in rows if int(row.partition(",")[0]) < 50)])

    assert imported(first_units("stays"))["repairs"]
    again = imported(first_units("events"))
    assert (again["stays"], again["repairs"]) == (0, 0)


def test_shelf_time_is_not_counted(imported, ages):
    imported(STAYS + FIRST_STAY + "A1,2026-06-20,,,\n")
    assert three(ages()["A1"]) == (10, 10, 110)


def test_a_longer_export_closes_the_open_stay_and_adds_only_what_is_new(imported, ages):
    imported(STAYS + FIRST_STAY + "A1,2021-01-01,,,\n", as_of="2021-01-11")
    assert three(ages()["A1"]) == (10, 10, 110)
    longer = STAYS + FIRST_STAY + "a1,2021-01-01,2021-01-31,RLY,\n"
    counts = imported(longer)
    assert (counts["stays"], counts["repairs"], counts["already_on_file"], counts["new_units"]) == (
        1,
        1,
        2,
        0,
    )
    assert imported(STAYS + FIRST_STAY + "A1,2021-01-01,,,\n", as_of="2021-01-11")["stays"] == 0
    assert [three(unit) for unit in ages().values()] == [(30, 0, 130)]


def test_a_row_for_each_component_is_one_stay(imported, ages):
    header, stay = "serial,installed,removed,component,event\n", "A1,2020-01-01,2020-04-10"
    assert imported(f"{header}{stay},FAN,failed\n{stay},RLY,preventive\n")["stays"] == 1
    assert three(ages()["A1"]) == (0, 0, 100)


def test_given_ages_replace_the_assumption_that_a_unit_is_new(imported, ages):
    imported("serial,installed,removed,failed,preventive,CTRL\nA1,2020-01-01,2020-04-10,FAN,,500\n")
    assert three(ages()["A1"]) == (0, None, 600)


def test_a_file_without_the_preventive_column_says_so(imported):
    assert (
        "only failed"
        in imported("serial,installed,removed,failed\nA1,2020-01-01,2020-04-10,FAN\n")["notes"][0]
    )
    assert imported(STAYS + FIRST_STAY)["notes"] == []


BAD_ROWS = (
    STAYS
    + FIRST_STAY
    + "A1,2020-03-01,2020-05-01,,\nB2,2020-02-01,2020-01-01,,\nC3,2020-01-01,2020-02-01,FANN,\n"
    + "D4,2020-01-01,2020-01-08,,\n"
)


def test_every_bad_row_is_listed_and_nothing_is_stored(attempt, store, tmp_path):
    code, out, err = attempt(BAD_ROWS, "--problems", tmp_path / "problems.csv")
    assert (code, out, store.position()) == (2, "", 0)
    assert 'row 3 (serial A1): "In service from 2020-03-01 to 2020-05-01" overlaps' in err
    assert "row 4 (serial B2): Removed on 2020-01-01, before its installation" in err
    assert 'row 5 (serial C3): Column "failed": PSU-11 has no component "FANN". Did you mean "FAN"' in err
    assert len((tmp_path / "problems.csv").read_text("utf-8").splitlines()) == 4


@pytest.mark.parametrize(("skip", "serials"), [("rows", ["A1", "D4"]), ("units", ["D4"])])
def test_bad_rows_or_their_units_can_be_left_out(imported, ages, skip, serials):
    assert imported(BAD_ROWS, "--skip", skip)["skipped_rows"] == 3
    assert sorted(ages()) == serials


@pytest.mark.parametrize(
    ("history", "message"),
    [
        (STAYS + "A1,2020-02-01,2020-06-01,,\n", "which is on file"),
        (STAYS + "A1,2020-01-01,2020-04-10,AUX,RLY\n", "parts from FAN and RLY (preventive) to AUX"),
        (STAYS + "A1,2020-01-01,2020-04-10,,FAN RLY\n", "to FAN (preventive) and RLY"),
        (STAYS + "A1,2020-01-01,2020-04-10,FAN,\n", "and RLY (preventive) to FAN"),
        (STAYS + "A1,2020-01-01,2020-04-10,,\n", "not here. Repair of 2020-04-10: FAN"),
        (STAYS + "A1,2150-01-01,,,\n", "in the future"),
        (STAYS + "B2,2020-01-01,,FAN,\n", "no removal date"),
        (STAYS + ",2020-01-01,,,\n", "no serial"),
        (STAYS + "B2,01/02/2020,03/04/2020,,\n", "--date-order dmy"),
        (EVENTS + "B2,2020-01-01,removed,\n", "no installation before it"),
        (EVENTS + "B2,2020-01-01,installed,\nB2,2020-02-01,installed,\n", "Installed again"),
        (EVENTS + "B2,2020-01-01,installed,FAN\n", "Only a whole unit is installed"),
        (STAYS + "B2,0001-01-01,2020-01-01,,\n", "is not a date"),
        (EVENTS + "B2,2020-01-01,failed,FAN\n", "--continuous"),
        (EVENTS + "B2,2020-01-01,fitted,\nB2,2020-02-01,failed,FAN\n", '"fitted" is not an event'),
        (
            "serial,installed,removed,failed,also\nB2,2020-01-01,2020-02-01,FAN,RLY\n",
            'no column "preventive"',
        ),
    ],
)
def test_what_cannot_be_right_is_refused(imported, attempt, store, history, message):
    imported(STAYS + FIRST_STAY)
    before = store.position()
    code, _, err = attempt(history)
    assert (code, store.position()) == (2, before)
    assert message in err


def test_a_corrected_row_comes_in_once_the_mistaken_repair_is_withdrawn(imported, ages, store, author):
    imported(STAYS + FIRST_STAY)
    withdraw(store, store.of_kind("listed repair")[0], author, "It was the control board")
    imported(STAYS + FIRST_STAY.replace("FAN", "CTRL"))
    assert three(ages()["A1"]) == (100, 0, 0)


def test_repairs_may_come_in_a_log_of_their_own(imported, ages):
    imported(STAYS + FIRST_STAY)
    imported(EVENTS + "A1,2020-04-15,replaced,CTRL\n")
    assert three(ages()["A1"]) == (0, 0, 0)


def test_a_component_that_a_changed_type_file_adds_has_no_age_in_older_units(imported, type_file, cli):
    imported(STAYS + FIRST_STAY)
    type_file.write_text(type_file.read_text("utf-8").replace('"RLY"', '"K1"'), "utf-8")
    changes, caution = imported(STAYS + "B2,2020-01-01,2020-02-01,,\n")["notes"]
    assert ("Added" in changes, "Retired" in changes, "former_ids" in caution) == (True, True, True)
    assert json.loads(cli("history", "A1", "--json")[1])["ages"]["K1"] is None


@pytest.mark.parametrize("delivery", ["instalments", "longer exports", "shorter exports"])
def test_a_log_that_comes_in_parts_gives_the_ages_of_the_whole(imported, ages, delivery):
    chance, rows, expected = random.Random(4), [], {}
    for serial in (f"U{number}" for number in range(12)):
        clocks, running = dict.fromkeys(("FAN", "RLY", "CTRL"), 0), False
        for number in range(40):
            clocks = {name: days + running for name, days in clocks.items()}
            if number == 0 or chance.random() < 0.12:
                running = not running
                rows.append((number, f"{serial},{day(number)},{'installed' if running else 'removed'},\n"))
            if number == 39 or (number and chance.random() < 0.2):
                clocks[name := chance.choice(list(clocks))] = 0
                rows.append((number, f"{serial},{day(number)},failed,{name}\n"))
        expected[serial] = three(clocks)
    periods = list(pairwise((-1, 5, 11, 20, 31, 39)))
    for after, until in periods[::-1] if delivery == "shorter exports" else periods:
        first = after + 1 if delivery == "instalments" else 0
        imported(EVENTS + "".join(row for number, row in rows if first <= number <= until), as_of=day(until))
    assert {serial: three(unit) for serial, unit in ages().items()} == expected


def test_a_failure_imported_before_its_stay_is_kept(imported, ages):
    imported(STAYS + FIRST_STAY)
    imported(EVENTS + "A1,2020-05-11,failed,FAN\n")
    imported(EVENTS + "A1,2020-05-01,installed,\nA1,2020-05-11,removed,\n")
    assert three(ages()["A1"]) == (0, 10, 110)


@pytest.mark.parametrize("corrected", ["A1,2020-03-01,failed,RLY\n", "A1,2020-04-01,failed,RLY\n"])
def test_a_corrected_repair_in_mid_stay_is_not_merely_added(imported, attempt, corrected):
    installed = EVENTS + "A1,2020-01-01,installed,\n"
    imported(installed + "A1,2020-03-01,failed,FAN\n")
    assert "Repair of 2020-03-01: " in attempt(installed + corrected)[2]


def test_an_age_at_a_same_day_installation_is_not_the_failed_parts(imported, attempt, store, psu):
    log = STAYS.strip() + ",FAN\nA1,2020-01-01,2020-04-10,FAN,,50\nA1,2020-04-10,2020-04-20,,,{}\n"
    assert "both replaced and given an age" in attempt(log.format(900))[2]
    imported(log.format(0))
    assert [life.age for life in unit_timeline(store, psu, "A1").lives["FAN"]] == [150, 10]


def test_the_list_of_problems_never_replaces_the_history(attempt, tmp_path):
    assert attempt(BAD_ROWS, "--problems", tmp_path / "history.csv")[0] == 2
    assert (tmp_path / "history.csv").read_text("utf-8") == BAD_ROWS


def test_an_open_stay_needs_the_day_of_the_export(attempt):
    assert "--as-of" in attempt(STAYS + "A1,2020-01-01,,,\n", as_of=None)[2]


def test_serials_that_lost_their_zeros_are_asked_about(imported, attempt, ages):
    imported(STAYS + "000417,2020-01-01,2020-01-11,,\n")
    stripped = STAYS + "417,2021-01-01,2021-01-11,,\n"
    assert "--serial-digits 6" in attempt(stripped)[2]
    imported(stripped, "--serial-digits", 6)
    assert {serial: unit["FAN"] for serial, unit in ages().items()} == {"000417": 20}


def test_other_columns_and_words_are_mapped(imported, ages):
    log = "Gerät;Tag;Was;Teil\nA1;01.01.2020;ein;\nA1;21.01.2020;aus;\nA1;21.01.2020;defekt;Lüfter\n"
    columns = ["serial=Gerät", "date=Tag", "event=Was", "component=Teil"]
    values = ["ein=installed", "aus=removed", "defekt=failed", "Lüfter=FAN"]
    imported(log, *(f"--column={each}" for each in columns), *(f"--value={each}" for each in values))
    assert three(ages()["A1"]) == (0, 20, 20)


def test_the_azure_log_comes_in_by_mapping_alone(cli, shared, tmp_path):
    parts = [{"id": f"comp{n}", "lifetime": lifetime("exponential", 1, 200)} for n in range(1, 5)]
    save_unit_type(make_type(parts), tmp_path / "machine.toml")
    logs = [tmp_path / f"PdM_{name}.csv" for name in ("maint", "failures")]
    for log in logs:
        header, *rows = (shared / "history" / "azure" / log.name).read_text("utf-8").splitlines()
        log.write_text("\n".join([header, *(row for row in rows if int(row.split(",")[1]) <= 15)]), "utf-8")
    recipe = (
        "--column serial=machineID --column component=comp --column component=failure --every-row replaced "
        "--every-row failed --continuous --failures-from 2015-01-01 --as-of 2016-01-01"
    )
    assert cli("import", tmp_path / "machine.toml", *logs, *recipe.split())[0] == 0
    # The last rows of machine 1 for each part: 31 December, 16 November, 1 and 16 December.
    assert list(json.loads(cli("history", "1", "--json")[1])["ages"].values()) == [1, 46, 31, 16]
    fits = json.loads(cli("lifetimes", "GEN", "--json")[1])
    failures = logs[1].read_text("utf-8")
    assert {name: fit["failures"] for name, fit in fits.items()} == {
        name: failures.count(name) for name in fits
    }


def test_a_dry_run_or_a_cancelled_import_stores_nothing(imported, store, psu):
    assert imported(SAMPLE, "--dry-run")["units"] == 260
    review = review_of(store, psu, [open_history(SAMPLE)], Meaning(AS_OF))

    def cancel_late(share, _):
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        apply_imports(store, review.previews, progress=cancel_late)
    assert store.position() == 0
