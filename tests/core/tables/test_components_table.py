import pytest

from oppmaint_core.editor.editing import blank_type, changed
from oppmaint_core.errors import InputError
from oppmaint_core.lifetimes.families import Lognormal, Weibull
from oppmaint_core.tables.components_table import COLUMN_NAMES, merge_components, unused_columns
from oppmaint_core.tables.reader import read_pasted, read_table
from oppmaint_core.tables.writer import write_table

EMPTY = changed(blank_type(), part_number="GA-200")
HEADERS = ["Id", "Name", "Price", "Hours", "Comes out first", "Mean life", "Wear"]
PASTED = (
    "\t".join(HEADERS)
    + "\nCAP\tCapacitor bank\t64\t0,5\tCooling fan\t8 y\tSharp"
    + "\nFAN\tCooling fan\t28,5\t0,15\t\t1825\tsteady\n"
)


def merged(text, unit_type=EMPTY, fallback=None):
    return merge_components(read_pasted(text, COLUMN_NAMES), unit_type, unit_type, fallback)


def test_pasted_rows_become_components_with_assumed_lifetimes():
    cap, fan = merged(PASTED).components
    assert (cap.remove_first, cap.disassembly_hours, fan.cost) == (("FAN",), 0.5, 28.5)
    assert (cap.lifetime, cap.lifetime_source) == (Weibull(shape=4, mean=2920), "assumed")


def test_a_workbook_gives_what_its_pasted_cells_give(tmp_path):
    rows = [
        ["CAP", "Capacitor bank", 64, 0.5, "FAN", 2920, "sharp", "x"],
        ["FAN", "Cooling fan", 28.5, 0.15, "", "5 y", "Wears steadily", "y"],
    ]
    write_table(tmp_path / "parts.xlsx", [*HEADERS, "Supplier"], rows)
    table = read_table(tmp_path / "parts.xlsx", COLUMN_NAMES)
    assert merge_components(table, EMPTY, None) == merged(PASTED)
    assert unused_columns(table) == ["Supplier"]


def test_a_price_list_changes_only_prices(psu):
    updated = merged("id,price\nfan,31\nRLY,\n", psu)
    assert updated.components == (psu.components[0].model_copy(update={"cost": 31}), *psu.components[1:])


def test_a_price_may_carry_the_types_own_currency_and_no_other(psu):
    fan, bulk, *_ = merged("id;price\nfan;28,75\u00a0€\nbulk;EUR 70\n", psu).components
    assert (fan.cost, bulk.cost) == (28.75, 70)
    with pytest.raises(InputError, match='row 2, column "price"'):
        merged("id;price\nfan;$28\n", psu)


def test_names_serve_as_ids_and_a_family_or_the_fallback_gives_the_lifetime():
    fallback = Weibull(shape=1, mean=9000)
    text = "name,cost,hours,family,mu,sigma\nMain board,200,1,Log-normal,8,0.5\nFuse,1,0.1,,,\n"
    board, fuse = merged(text, fallback=fallback).components
    assert (board.id, board.lifetime, board.lifetime_source) == (
        "Main_board",
        Lognormal(mu=8, sigma=0.5),
        "given",
    )
    assert (fuse.lifetime, fuse.lifetime_source) == (fallback, "assumed")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,,5,1,,,", "row 3: A new component needs .Mean life"),
        ("A,,,1,,5 y,slow", 'row 3: .* column "Price"'),
        ("A,,-5,1,,5 y,slow", "row 3: Price: is -5"),
        ("A,,five,1,,5 y,slow", 'row 3, column "Price"'),
        ("A,,5,1,,5 y,", "row 3: Give either"),
        ("A,,5,1,,7,slow", 'row 3: "7" has no unit'),
        ("A,,5,1,,5 y,quick", 'row 3: "quick" is no wear pattern'),
        ("A,,5,1,FAM,5 y,slow", 'row 3: .*Did you mean "FAN"'),
        ("fan,,5,1,,5 y,slow", 'row 3: "FAN" is in row 2 too'),
        (",,5,1,,5 y,slow", "row 3: It has neither an id nor a name"),
        ("A,,5,1,A,5 y,slow", "cycle: A → A"),
    ],
)
def test_a_bad_row_is_named(row, message):
    with pytest.raises(InputError, match=message):
        merged(f"{','.join(HEADERS)}\nFAN,,28,0.15,,5 y,steady\n{row}\n")
