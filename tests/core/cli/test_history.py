import json

from tests.power_supply import SAMPLE_PSU
from tests.visits import FIRST_STAY, add_unit


def test_history_prints_the_ages(cli, store, psu, author):
    add_unit(store, psu, author, "00A1")
    add_unit(store, SAMPLE_PSU, author, "00A1", [FIRST_STAY])
    printed = json.loads(cli("history", "00a1", "--json")[1])
    assert (printed["serial"], printed["ages"]) == ("00A1", dict.fromkeys(psu.ids, 2000) | {"FAN": 0})
    assert "Failed: Cooling fan" in cli("history", "00A1")[1]


def test_an_unknown_or_ambiguous_serial_names_the_cure(cli, store, psu, author):
    add_unit(store, psu, author, "00A1")
    code, out, err = cli("history", "0A1")
    assert (code, out, "00A1 (PSU-11)" in err) == (2, "", True)
    add_unit(store, psu.model_copy(update={"part_number": "PSU-12"}), author, "00A1")
    assert "--part-number" in cli("history", "00A1")[2]
    assert (
        json.loads(cli("history", "00A1", "--part-number", "psu-12", "--json")[1])["part_number"] == "PSU-12"
    )


def test_an_unknown_command_is_one_message(cli):
    code, out, err = cli("histroy")
    assert (code, out, len(err.splitlines())) == (2, "", 1)
