"""Bills with a structure: several products, assemblies, and the marks on a board."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.options import NO_ANSWERS, Question, ReadOptions
from oppmaint_core.formats.tables.reader import read_pasted, read_table
from oppmaint_core.workflows.editor.editing import blank_type, changed
from oppmaint_core.workflows.editor.positions import marks_in
from oppmaint_core.workflows.setup.bill.columns import HEADER_NAMES, guess_columns, looks_like_bill
from oppmaint_core.workflows.setup.bill.reading import add_parts, read_bill, read_products

EMPTY = changed(blank_type(), part_number="X-1")


def bills(text, options=NO_ANSWERS):
    table = read_pasted(text, HEADER_NAMES, options)
    return read_products(table, guess_columns(table))


def components(bill):
    return add_parts(bill, EMPTY, None).by_id()


def trees(text, options=NO_ANSWERS):
    return {
        bill.part_number: {c.id: (c.quantity, c.inside) for c in components(bill).values()}
        for bill in bills(text, options)
    }


def test_the_depots_bill_gives_its_three_products(shared):
    table = read_table(shared / "depot" / "bill.xlsx", HEADER_NAMES)
    found = read_products(table, guess_columns(table))
    truth = json.loads((shared / "depot" / "truth.json").read_text("utf-8"))["types"]
    assert looks_like_bill(table)
    assert {
        bill.part_number: {c.id: c.quantity for c in components(bill).values() if not c.never_fails}
        for bill in found
    } == {name: each["quantities"] for name, each in truth.items()}
    capacitor = components(found[0])["2100102"]
    assert (capacitor.inside, capacitor.remove_first, capacitor.cost) == ("3200010", ("3200010",), 64)
    assert capacitor.positions == ("C1", "C2", "C3", "C4")
    assert (found[0].name, found[0].price) == ("GENERATEUR RX", 9000)


ROWS = "0;P-1;Drive;1;;900\n.1;F-1;Fan;2;M1,M2;44\n.1;A-1;Inverter;1;A1;500\n..2;C-1;Cap;4;C1-C4;6\n"
ROWS += "0;P-2;Amplifier;1;;900\n.1;F-1;Fan;3;M1-M3;44\n"
TWO = {"P-1": {"F-1": (2, None), "A-1": (1, None), "C-1": (4, "A-1")}, "P-2": {"F-1": (3, None)}}
SAP = "Explosion level;Item Number;Component number;Object description;Comp. Qty (CUn);Component unit;Price\n"


@pytest.mark.parametrize(
    "text",
    [
        f"Level;Component;Object description;Quantity;Installation point;Standard price\n{ROWS}",
        f"Niveau;N° composant;Désignation;Quantité;Repère topo;Prix standard\n{ROWS}",
        f"Stufe;Komponente;Objektkurztext;Menge;Einbauort;Standardpreis\n{ROWS}",
        # Excel has made a number of the level .1.
        "Stufe;Komponente;Objektkurztext;Menge;Einbauort;Standardpreis\n" + ROWS.replace("\n.1;", "\n0,1;"),
        # As SAP prints them: the product is in the titles, and quantities have three places.
        f"Material;P-1\nDescription;Drive\n\n{SAP}.1;0010;F-1;Fan;2,000;ST;44\n.1;0030;A-1;Inverter;1,000;ST;500\n"
        f"..2;0010;C-1;Cap;4,000;ST;6\n\nMaterial;P-2\nPlant/Usage/Alt.;1000 / 1\n"
        f"{SAP}.1;0010;F-1;Fan;3,000;ST;44\n",
        "Parent item,Child item,Qty,Price\nA-1,C-1,4,6\nP-1,F-1,2,44\nP-1,A-1,1,500\nP-2,F-1,3,44",
        "Material,Component,Qty,Price\nP-1,F-1,2,44\nP-1,A-1,1,500\nA-1,C-1,4,6\nP-2,F-1,3,44",
        ""
        ""
        ""
        ""
        ""
        ""
        ""
        ""
        ""
        ""
        ""
        ""
        ""
        ""
        ""
        ""
        ""
        ""
        "Product,Component,Qty,Price\nP-1,F-1,2,44\n,A-1,1,500\n,W-1,0,1\nA-1,C-1,4,6\n,W-1,0,1\nP-2,F-1,3, "
        "44",
        "Part "
        "no,Parent,Qty,Price\nP-1,,1,900\nP-2,,1,900\nF-1,P-1,2,44\nA-1,P-1,1,500\nC-1,A-1,4,6\nF-1,P-2,3,44",
        "Level,Parent,Part no,Qty,Price\n1,P-1,F-1,2,44\n1,P-1,A-1,1,500\n2,A-1,C-1,4,6\n1,P-2,F-1,3,44",
        # Level by level, so that the line above is not the parent.
        "Level,Parent,Part no,Qty,Price\n1,P-1,A-1,1,500\n1,P-1,F-1,2,44\n2,A-1,C-1,4,6\n1,P-2,F-1,3,44",
        "Model,Level,Part no,Qty,Price\nP-1,1,F-1,2,44\nP-1,1,A-1,1,500\nP-1,2,C-1,4,6\nP-2,1,F-1,3,44",
    ],
)
def test_every_way_to_write_a_structure_gives_the_same_products(text):
    assert trees(text) == TWO


@pytest.mark.parametrize(
    ("text", "part_number"),
    [
        ("ITEM NO.,PART NUMBER,QTY.,Price\n1,F-1,2,44\n2,A-1,1,500\n2.1,C-1,4,6", ""),
        ("Level,Part no,Qty,Price\n1,P-1,1,900\n2,F-1,2,44\n2,A-1,1,500\n3,C-1,4,6", "P-1"),
        ("Level,Part no,Qty,Price\n1.0,F-1,2,44\n1.0,A-1,1,500\n2.0,C-1,4,6", ""),
        (
            "Plant 1000, printed 2024-01-31\nLevel,Part no,Qty,Price\n.1,F-1,2,44\n.1,A-1,1,500\n..2,C-1,4,6",
            "",
        ),
        ("Level,Part no,Qty,Price\n0,5401.0,1,900\n1,F-1,2,44\n1,A-1,1,500\n2,C-1,4,6", "5401"),
        ("Product: P-1\nPart no,Parent,Qty,Price\nF-1,,2,44\nA-1,,1,500\nC-1,A-1,4,6", "P-1"),
    ],
)
def test_a_part_number_is_given_only_where_the_bill_states_it(text, part_number):
    assert trees(text) == {part_number: TWO["P-1"]}


def test_the_only_assembly_of_saps_list_is_not_taken_for_the_product():
    assert trees("Level,Part no,Qty,Price\n.1,A-1,1,500\n..2,C-1,4,6") == {
        "": {"A-1": (1, None), "C-1": (4, "A-1")}
    }


def test_words_that_group_the_lines_are_no_products():
    assert list(trees("Assembly,Part no,Qty,Price\nCooling,F-1,2,44\nCooling,F-2,1,4\nPower,C-1,4,6")) == [""]


def test_the_bill_of_another_product_is_pointed_out():
    table = read_pasted("Level,Part no,Qty,Price\n0,P-1,1,9\n1,F-1,2,44", HEADER_NAMES)
    assert read_bill(table, guess_columns(table), "P-7").notes[0] == "The bill is that of P-1, not of P-7."


@pytest.mark.parametrize(
    ("header", "inner", "pieces"),
    [
        ("Qty", "3,", 6),
        ("Qty per", "4,", 8),
        ("Comp. Qty (CUn)", "4,", 4),
        ("Qty", "4,C1-C4", 8),
        ("Qty", "4,C1 C2", 4),
    ],
)
def test_evidence_tells_whether_inner_quantities_are_already_multiplied(header, inner, pieces):
    text = f"Level,Part no,{header},Designator,Price\n0,P-1,1,,9\n1,A-1,2,,500\n2,C-1,{inner},6"
    assert trees(text)["P-1"]["C-1"] == (pieces, "A-1")


def test_without_evidence_the_window_asks_and_a_command_warns():
    text, warnings = "Level,Part no,Qty,Price\n0,P-1,1,9\n1,A-1,2,500\n2,C-1,4,6", []
    with pytest.raises(Question, match=r"row 4: .*--inner-quantities unit"):
        bills(text)
    assert trees(text, ReadOptions(inner_quantities="unit"))["P-1"]["C-1"] == (4, "A-1")
    assert trees(text, ReadOptions(warn=warnings.append))["P-1"]["C-1"] == (8, "A-1")
    assert "taken to be for one assembly" in warnings[0]


def test_marks_in_identical_assemblies_are_told_apart():
    (bill,) = bills("Level,Part no,Qty,Designator,Price\n0,P-1,1,,9\n1,A-1,2,A1 A2,500\n2,C-1,2,C1 C2,6")
    assert components(bill)["C-1"].positions == ("A1/C1", "A1/C2", "A2/C1", "A2/C2")


def test_marks_that_do_not_match_the_quantity_are_dropped_with_a_remark():
    (bill,) = bills("Part no,Qty,Designator,Price\nC-1,3,C1 C2,6")
    assert (components(bill)["C-1"].positions, "do not match" in bill.parts[0].remark) == ((), True)


def test_a_part_in_several_assemblies_is_one_component_inside_the_one_that_holds_them_all():
    (bill,) = bills(
        "Level,Part no,Qty,Price\n0,P-1,1,9\n1,A-1,1,500\n2,C-1,1,6\n2,B-1,1,50\n3,C-1,2,6\n3,R-1,1,1"
    )
    found = components(bill)
    assert (found["C-1"].quantity, found["C-1"].inside, found["R-1"].inside) == (3, "A-1", "B-1")
    assert "several assemblies" in bill.parts[1].remark


def test_an_assembly_that_is_written_out_only_once_has_its_parts_everywhere():
    text = "Level,Part no,Qty,Price\n0,P-1,1,9\n1,A-1,1,500\n2,C-1,3,6\n1,A-1,1,500"
    assert trees(text) == {"P-1": {"A-1": (2, None), "C-1": (6, "A-1")}}


@pytest.mark.parametrize(
    ("assembly", "part", "kept"),
    [
        ("1,0", "4,6", {"C-1"}),
        ("1,", "4,6", {"C-1"}),
        (",", "4,6", {"C-1"}),
        ("1,500", "4,", {"A-1"}),
        ("0,500", "4,6", set()),
    ],
)
def test_only_what_can_be_bought_is_a_component(assembly, part, kept):
    found = trees(f"Level,Part no,Qty,Price\n1,F-1,1,44\n1,A-1,{assembly}\n2,C-1,{part}")[""]
    assert (found.keys() - {"F-1"}, {inside for _, inside in found.values()}) == (kept, {None})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Parent,Child,Qty\nP-1,A-1,1\nA-1,B-1,1\nB-1,A-1,1", "inside itself"),
        ("Parent,Child,Qty\nP-1,F-1,1\nA-1,B-1,1\nB-1,A-1,1", "inside itself"),
        ("Level,Part no,Qty\n0,P-1,1\n1,F-1,1\n0,P-1,1\n1,F-1,2", "row 5: This begins a second bill of P-1"),
        ("Part #,Quantity,Price Each,Price Unit\nA1,1,880,USD\nB2,1,4.2,GBP", "prices in GBP and USD"),
    ],
)
def test_an_impossible_bill_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        bills(text)


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(1, 2)), min_size=1, max_size=8))
def test_levels_and_parents_agree_on_any_tree(links):
    parents = {part: (above % part, pieces) for part, (above, pieces) in enumerate(links, 1)}

    def indented(holder, depth):
        for part, (above, pieces) in parents.items():
            if above == holder:
                yield f"{depth},N-{part},{pieces},5"
                yield from indented(part, depth + 1)

    def total(part):
        return parents[part][1] * total(parents[part][0]) if part else 1

    wanted = {
        f"N-{part}": (total(part), f"N-{above}" if above else None) for part, (above, _) in parents.items()
    }
    edges = "\n".join(f"N-{above},N-{part},{pieces},5" for part, (above, pieces) in parents.items())
    assert trees(f"Parent,Child,Qty,Price\n{edges}") == {"N-0": wanted}
    assert trees("\n".join(["Level,Part no,Qty per,Price", "0,N-0,1,5", *indented(0, 1)])) == {"N-0": wanted}


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ('Reference,Value,Qty,MPN,Price\n"C1,C2",470u,2,E-4,1\nC7,470u,1,E-4,1', {"E-4": "C1 C2 C7"}),
        ('Refs,MPN,Qty,DNP,Price\n"C1,C2",E-4,2,,1\nC3,E-4,1,DNP,1\nK1,G-5,1,x,2', {"E-4": "C1 C2"}),
        ("Designator,MPN,Fitted,Price\nC1,E-4,Fitted,1\nC2,E-4,Not Fitted,1", {"E-4": "C1"}),
        (
            'Comment,Description,Designator,Quantity,Price\n1nF,Capacitor,"C1, C2",2,1\n4uF,Capacitor,C3,1,1',
            {"Capacitor_1nF": "C1 C2", "Capacitor_4uF": "C3"},
        ),
        (
            ""
            ""
            ""
            ""
            ""
            ""
            ""
            ""
            ""
            ""
            ""
            ""
            ""
            ""
            ""
            ""
            ""
            ""
            "Reference,Value,Footprint,MPN,Price\nR1,10k,R:0603,~,1\nR2,10k,R:1206,~,1\nR3,10K,R:0603,~,1\n "
            "R4,DNP,,,1",
            {"10k_0603": "R1 R3", "10k_1206": "R2"},
        ),
        # KiCad's older export lists the parts singly, and then again in groups.
        ('Reference(s),Qty,Value,Price\nC1,,1n,1\nC2,,1n,1\n"C1, C2, ",2,1n,1', {"1n": "C1 C2"}),
        ("Reference,Value,Price\nR1,1M,1\nR2,1m,1", {"1M_R1": "R1", "1m_R2": "R2"}),
        (
            "Id;Designator;Package;Quantity;Designation;Price\n1;C1,C2;0603;2;100n;1\n2;R1;0603;1;10k;1",
            {"100n": "C1 C2", "10k": "R1"},
        ),
        ("Référence;Désignation;Prix\nAB12;Ventilateur;4", {"AB12": ""}),
    ],
)
def test_a_boards_bill_gives_its_fitted_parts_with_their_marks(text, wanted):
    (bill,) = bills(text)
    assert {name: " ".join(c.positions) for name, c in components(bill).items()} == wanted


def test_ranges_of_marks_are_written_out():
    assert marks_in("C1 - C3, R08..10; front left, Q1/Q2") == [
        "C1",
        "C2",
        "C3",
        "R08",
        "R09",
        "R10",
        "front left",
        "Q1",
        "Q2",
    ]


@pytest.mark.parametrize(("total", "costs"), [("$70.00", [0.4, 14]), ("$2086.00", [28, 42])])
def test_the_total_tells_whether_a_cost_is_for_one_piece_or_the_line(total, costs):
    (bill,) = bills(f"Qty,Component,Cost\n70,Magnet,$28.00\n3,Motor,$42.00\n,Total,{total}")
    assert [part.cost for part in bill.parts] == costs
