from datetime import date

import pytest

from oppmaint_core.errors import InputError
from oppmaint_core.model.pieces import PieceNames, describe_pieces, matched_sets, piece_links, pieces_of
from oppmaint_core.model.type_file import as_document, load_unit_type, save_unit_type, unit_type_from
from tests.drives import drive, generator


def test_pieces_are_dealt_out_among_the_pieces_of_their_assembly():
    nesting = generator().nesting()
    assert nesting.around("CAP#3") == ["BANK#2", "INV#2"]
    assert nesting.with_contents(["INV#1"]) == {"INV#1", "IGBT#1", "BANK#1", "CAP#1", "CAP#2"}
    assert nesting.outermost(["INV#1", "CAP#1", "CAP#3", "FAN"]) == {"INV#1", "CAP#3", "FAN"}


def test_reaching_a_piece_leaves_the_twin_assembly_alone():
    links = piece_links(generator(CAP={"remove_first": ["BANK", "IGBT", "FAN"]}))
    assert links["CAP#3"] == ("BANK#2", "IGBT#2", "FAN")
    assert piece_links(generator(CAP={"remove_first": ["IGBT#1"]}))["CAP#3"] == ("IGBT#1",)


def test_each_piece_of_an_assembly_has_its_own_matched_set():
    assert matched_sets(generator(CAP={"replace_together": True})) == [("CAP#1", "CAP#2"), ("CAP#3", "CAP#4")]


@pytest.mark.parametrize(
    ("keys", "never_fails"),
    [
        ({}, True),
        ({"lifetime_source": "unknown"}, True),
        ({"lifetime": {"family": "exponential", "mean": 9000}}, False),
    ],
)
def test_an_assembly_fails_only_through_its_parts_unless_it_is_given_a_lifetime(keys, never_fails):
    assert generator(INV=keys).by_id()["INV"].never_fails == never_fails


def test_pieces_go_by_their_positions():
    unit_type = generator(CAP={"positions": ["C1", "C4", "C7", "Q1"]})
    assert [piece.label for piece in pieces_of(unit_type)][:3] == ["Fan M1", "Inverter #1", "Inverter #2"]
    assert describe_pieces(unit_type, ["CAP#2", "CAP#3"]) == ["2 × Capacitor (C4, C7)"]
    names = PieceNames(unit_type)
    assert (names.find("c4"), names.find("Q1")) == (("CAP#2",), ())


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"CAP": {"inside": "BANC"}}, 'Did you mean "BANK"'),
        ({"INV": {"inside": "bank"}}, "inside runs in a cycle"),
        ({"CAP": {"quantity": 3}}, "cannot be shared among the 2 pieces of BANK"),
        ({"CAP": {"positions": ["C1"]}}, "quantity is 4, but positions lists 1"),
        ({"IGBT": {"positions": ["Q1", "q1"]}}, "repeated"),
    ],
)
def test_impossible_nesting_is_refused(changes, words):
    changes.setdefault("BANK", {"lifetime_source": "unknown"})
    with pytest.raises(InputError, match=words):
        generator(**changes)


@pytest.mark.parametrize(
    "unit_type",
    [
        generator(),
        drive(FAN={"positions": ["M1", "M2"]}),
        drive({"service_ends": date(2034, 6, 30)}),
        drive({"service_life_years": 12}),
        unit_type_from(as_document(drive()) | {"reading": [{"name": "Leakage", "unit": "µA", "high": 100}]}),
        unit_type_from(as_document(drive()) | {"fleet": {"piece_fault": {"chance": 0.02}}}),
    ],
)
def test_each_new_key_needs_format_3_and_loads_back(tmp_path, unit_type):
    save_unit_type(unit_type, tmp_path / "type.toml")
    assert "format = 3" in (tmp_path / "type.toml").read_text(encoding="utf-8")
    assert load_unit_type(tmp_path / "type.toml") == unit_type
    assert unit_type_from(as_document(unit_type, "json")) == unit_type


@pytest.mark.parametrize("year", [2035, "2035"])
def test_a_bare_year_is_no_end_date(year):
    with pytest.raises(InputError, match=r"service_ends.*whole date"):
        drive({"service_ends": year})
