import pytest

from oppmaint_core.errors import InputError
from oppmaint_core.model.pieces import PieceNames, describe_pieces, piece_links
from oppmaint_core.model.type_file import as_document, unit_type_from
from tests.drives import drive


def test_pieces_are_numbered_and_a_bare_link_means_all():
    assert drive().piece_ids == ("FAN#1", "FAN#2", "CAP#1", "CAP#2", "CAP#3", "CAP#4", "BOARD")
    assert piece_links(drive())["CAP#3"] == ("FAN#1", "FAN#2")


def test_a_link_may_name_one_piece_in_any_case():
    unit_type = drive(BOARD={"remove_first": ["fan#2"]})
    assert piece_links(unit_type)["BOARD"] == ("FAN#2",)
    assert unit_type.links()["BOARD"] == ("FAN",)


def test_names_ignore_case_and_follow_a_renaming():
    names = PieceNames(drive(CAP={"former_ids": ["C1"]}))
    assert (names.find("c1#2"), names.find("fan"), names.find("board#1")) == (
        ("CAP#2",),
        ("FAN#1", "FAN#2"),
        ("BOARD",),
    )
    with pytest.raises(InputError, match="FAN#1 or FAN#2"):
        names.resolve("FAN#3", "--failed")


def test_pieces_are_named_by_component():
    assert describe_pieces(drive(), ["CAP#3", "CAP#1", "FAN#1", "FAN#2", "BOARD"]) == [
        "2 × Fan",
        "2 × Capacitor (#1, #3)",
        "Board",
    ]
    sized = drive(FAN={"name": "Fan 80 mm"})
    assert describe_pieces(sized, ["FAN#2"]) == ["Fan 80 mm #2"]
    assert describe_pieces(sized, ["FAN#1", "FAN#2"]) == ["2 × Fan 80 mm"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"BOARD": {"id": "fan#1"}}, "is repeated"),
        ({"FAN": {"quantity": 0}}, "at least 1"),
        ({"FAN": {"quantity": 1999}}, "limit is 2000"),
        ({"FAN": {"remove_first": ["CAP#1"]}}, "cycle"),
    ],
)
def test_impossible_pieces_are_refused(changes, words):
    with pytest.raises(InputError, match=words):
        drive(**changes)


def test_only_a_type_with_new_keys_is_written_as_format_2():
    assert as_document(drive(FAN={"quantity": 1}, CAP={"quantity": 1}))["format"] == 1
    assert as_document(drive())["format"] == 2
    assert unit_type_from(as_document(drive())) == drive()
