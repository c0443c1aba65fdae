import pytest
from hypothesis import given
from hypothesis import strategies as st

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.writer import write_table
from oppmaint_core.model.lifetimes.families import Lognormal, Weibull
from oppmaint_core.model.type_file import load_unit_type
from oppmaint_core.workflows.editor.editing import blank_type, changed
from oppmaint_core.workflows.setup.bill.reading import add_parts, read_bill, with_typed
from oppmaint_core.workflows.setup.files import open_bill
from tests.drives import drive

EMPTY = changed(blank_type(), part_number="GA-200")
HEADERS = ["Id", "Name", "Price", "Hours", "Comes out first", "Mean life", "Wear"]
PASTED = (
    "\t".join(HEADERS)
    + "\nCAP\tCapacitor bank\t64\t0,5\tCooling fan\t8 y\tSharp"
    + "\nFAN\tCooling fan\t28,5\t0,15\t\t1825\tsteady\n"
)
FAN_AND_CAPACITORS = [("F-1", "Fan", 2, 18.5), ("C-2", "Capacitor", 4, 12.4)]


def bill_of(source, model=""):
    file = open_bill(source)
    return read_bill(file.table, file.columns, model)


def merged(source, unit_type=EMPTY):
    return add_parts(bill_of(source), unit_type, unit_type)


def outline(unit_type):
    return [(c.id, c.name, c.quantity, c.cost) for c in unit_type.components]


def test_the_centres_bill_gives_its_components_with_marked_assumptions(shared):
    made = merged(shared / "centre" / "bom.xlsx")
    assert outline(made) == outline(load_unit_type(shared / "centre" / "true.toml"))
    assert {(c.hours_source, c.lifetime_source) for c in made.components} == {("assumed", "unknown")}


@pytest.mark.parametrize(
    "text",
    [
        "Drive, rev. C\n\nItem,P/N,Description,Qty.,Unit cost (EUR)\n"
        "1,F-1,Fan,2,18.50\n2,C-2,Capacitor,4,12.40",
        "Pos;Artikel-Nr.;Bezeichnung;Menge;Einzelpreis\n"
        "10;F-1;Fan;2 Stk;18,50 €\n20;C-2;Capacitor;4 Stk;12,40 €",
        "ID,Part #,Part,Qty/unit,Price/unit\n1,F-1,Fan,2x,$18.50\n2,C-2,Capacitor,x4,$12.40",
        "Part no,Name,Qty in stock,No. of parts,Price\nF-1,Fan,31,2,18.5\nC-2,Capacitor,80,4,12.4",
        "Item,Description,Quantity,Total\nF-1,Fan,2,37\nC-2,Capacitor,4,49.6",
        "Material,Description,Qty,Price,Price unit\nF-1,Fan,2,18.5,1\nC-2,Capacitor,4,1240,100",
        'Part no,Name,Designator,Price\nF-1,Fan,"M1, M2",18.5\nC-2,Capacitor,C1 - C3,12.4\n,,C7,',
        "Part no,Name,Price\nF-1,Fan,18.5\nF-1,Fan,18.5\n" + "C-2,Capacitor,12.4\n" * 4,
        "Part no,Name,Qty,Price\nF-1,Fan,2,18.5\nC-2,Capacitor,3,12.4\nc-2,,1,\nF-1,Fan,0,18.5",
        "Part no,Name,Qty,Price,Total\nCooling,,,,\nF-1,Fan,2,18.5,37\n,Cooling total,2,,37\n"
        "C-2,Capacitor,4,12.4,49.6\nSubtotal,,4,,49.6\n,,,Total:,86.6\nPrices as of May,,,,",
        "Part no,Name,Qty,Price\nF-1,Fan,2,18.5\nC-2,Capacitor,4,12.4\n,,6,30.9",
        "Part no,Name,Qty,UoM,Price\nF-1,Fan,2,ea,18.5\nW,Wire,2,m,1\nP,Paste,AR,,3\nC-2,Capacitor,4,ea,12.4",
        "Level,Part no,Name,Qty,Price\n0,D,Drive,1,900\n"
        "1,F-1,Fan,2,18.5\n2,B,Bearing,1,\n1,C-2,Capacitor,4,12.4",
    ],
)
def test_bills_as_people_write_them_give_the_same_components(text):
    assert outline(merged(text)) == FAN_AND_CAPACITORS


@given(st.lists(st.tuples(st.sampled_from("ABCD"), st.integers(1, 9)), min_size=1, max_size=12))
def test_no_piece_is_lost_or_counted_twice(lines):
    text = "Part no,Qty,Price\n" + "".join(f"P-{name},{pieces},5\n" for name, pieces in lines)
    made = merged(f"{text}Total,{sum(pieces for _, pieces in lines)},\n")
    wanted = {f"P-{name}": sum(n for other, n in lines if other == name) for name, _ in lines}
    assert {c.id: c.quantity for c in made.components} == wanted


def test_what_was_passed_over_or_not_used_is_said():
    bill = bill_of(
        "Part no,Name,Qty,Price,Supplier\nT-1,Total harmonic filter,1,9,A\n,Subtotal,1,9,\nX,Y,1,2,B"
    )
    assert [part.name for part in bill.parts] == ["Total harmonic filter", "Y"]
    assert "Row 3 is a total" in " ".join(bill.notes)
    assert 'The column "Supplier" was not used.' in bill.notes[-1]


@pytest.mark.parametrize(
    ("rows", "remark"),
    [
        ("A,1,5,5\nA,1,6,6", "Priced at 5 and 6"),
        ("A,4,1240,49.6", "is not the line's 49.6"),
        ("A,1,TBD,", ""),
    ],
)
def test_a_doubtful_price_is_left_for_the_user_to_type(rows, remark):
    bill = bill_of(f"Part no,Qty,Price,Total\n{rows}\n")
    (part,) = bill.parts
    assert remark in part.remark
    with pytest.raises(InputError, match="row 2: A has no price"):
        add_parts(bill, EMPTY, None)
    typed = bill._replace(parts=[with_typed(part, "cost", "5,5")])
    assert add_parts(typed, EMPTY, None).components[0].cost == 5.5


def test_a_bill_of_several_products_is_not_added_up():
    text = "Model,Part no,Qty,Price\nA-1,F,2,5\n,C,4,6\nB-2,F,1,5\n,D,1,7\n"
    assert [(part.code, part.quantity) for part in bill_of(text, "b-2").parts] == [("F", 1), ("D", 1)]
    with pytest.raises(InputError, match="parts of A-1 and B-2"):
        bill_of(text, "C-3")


def test_units_in_headers_are_read():
    (fan,) = merged("Id,Price,Removal time (min),Mean life (years)\nFAN,5,30,6\n").components
    assert (fan.disassembly_hours, fan.hours_source) == (pytest.approx(0.5), "given")
    assert (fan.lifetime.mean, fan.lifetime_source) == (2190, "assumed")


def test_a_bill_changes_the_quantity_of_a_component_that_the_type_has():
    assert merged("Id,Qty\nCAP,6\n", drive()) == drive(CAP={"quantity": 6})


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
    assert merged(tmp_path / "parts.xlsx") == merged(PASTED)


def test_a_price_list_changes_only_prices(psu):
    updated = merged("id,price\nfan,31\nRLY,\n", psu)
    assert updated.components == (psu.components[0].model_copy(update={"cost": 31}), *psu.components[1:])


def test_a_price_may_carry_the_types_own_currency_and_no_other(psu):
    fan, bulk, *_ = merged("id;price\nfan;28,75\u00a0€\nbulk;EUR 70\n", psu).components
    assert (fan.cost, bulk.cost) == (28.75, 70)
    with pytest.raises(InputError, match=r"prices are in \$, but the type's currency is EUR"):
        merged("id;price\nfan;$28\n", psu)
    with pytest.raises(InputError, match="prices in GBP and USD"):
        merged("id;price;currency\nfan;28;USD\nbulk;9;GBP\n")


def test_names_serve_as_ids_and_a_family_gives_the_lifetime():
    text = "name,cost,hours,family,mu,sigma\nMain board,200,1,Log-normal,8,0.5\nFuse,1,0.1,,,\n"
    board, fuse = merged(text).components
    assert (board.id, board.lifetime, board.lifetime_source) == (
        "Main_board",
        Lognormal(mu=8, sigma=0.5),
        "given",
    )
    assert fuse.lifetime_source == "unknown"


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,,,1,,5 y,slow", "row 3: A has no price"),
        ("A,,-5,1,,5 y,slow", 'row 3, column "Price": It is negative'),
        ("A,,five,1,,5 y,slow", 'row 3, column "Price"'),
        ("A,,5,1,,7,slow", 'row 3, column "Mean life": "7" has no unit'),
        ("A,,5,1,,5 y,quick", 'row 3: "quick" is no wear pattern'),
        ("A,,5,1,FAM,5 y,slow", 'row 3: .*Did you mean "FAN"'),
        ("fan,,5,1,,5 y,slow", "row 3: An earlier row gives this part another lifetime"),
        (",,5,1,,5 y,slow", "row 3: It has neither a part number nor a name"),
        ("A,,5,1,A,5 y,slow", "cycle: A → A"),
    ],
)
def test_a_bad_row_is_named(row, message):
    with pytest.raises(InputError, match=message):
        merged(f"{','.join(HEADERS)}\nFAN,,28,0.15,,5 y,steady\n{row}\n")
