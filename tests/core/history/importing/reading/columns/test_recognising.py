import pytest

from oppmaint_core.history.importing.reading import forms, vocabulary
from oppmaint_core.history.importing.reading.columns.recognising import KnownNumbers, guess_layout
from oppmaint_core.history.importing.reading.mapping import Unsettled, read_history

KNOWN = KnownNumbers.named(["5100000"], ["710020"])


@pytest.mark.parametrize(
    ("form", "roles", "headers"),
    [
        *(
            ("jobs", "job order_type model serial received shipped fault outcome", headers)
            for headers in (
                "Order;Order Type;Material;Serial Number;Created on;Actual finish;Description;System status",
                "Ordre;Type d'ordre;Article;Numéro de série;Date de saisie;Fin réelle;Désignation;Statut "
                "système",
                "Auftrag;Auftragsart;Material;Serialnummer;Erfassungsdatum;Istende;Kurztext;Systemstatus",
                "AUFNR;AUART;MATNR;SERNR;ERDAT;GETRI;KTEXT;STTXT",
                "Work Order;Work Type;Rotating Item;Asset;Reported Date;Actual Finish;Description;Status",
            )
        ),
        *(
            ("movements", "component part_name movement date quantity job document", headers)
            for headers in (
                "Material;Material Description;Movement Type;Posting Date;Quantity;Order;Material Document",
                "Article;Désignation article;Code mouvement;Date comptable;Quantité;Ordre;Document article",
                "Material;Materialkurztext;Bewegungsart;Buchungsdatum;Menge;Auftrag;Materialbeleg",
                "itemnum;description;issuetype;actualdate;quantity;refwo;matusetransid",
            )
        ),
        ("sales", "model serial shipped", "Material;Serial Number;Start-up date"),
        ("sales", "model serial shipped", "Article;Numéro de série;Date de mise en service"),
        ("sales", "model serial shipped", "Material;Serialnummer;Inbetriebnahme"),
        ("sales", "model equipment serial shipped", "itemnum;assetnum;serialnum;installdate"),
        *(
            ("swaps", "date place model serial_out serial_in", headers)
            for headers in (
                "Date;System;Material;Serial removed;Serial installed",
                "Date d'intervention;Système;Article;N° série déposé;N° série posé",
                "Einsatzdatum;Anlage;Material;Serialnummer ausgebaut;Serialnummer eingebaut",
            )
        ),
        ("stock", "component on_hand", "Material;Unrestricted"),
        ("stock", "component on_hand", "Article;Utilisation libre"),
        ("stock", "component on_hand", "itemnum;curbal"),
    ],
)
def test_an_erps_headers_are_known(table_of, form, roles, headers):
    cells = {"model": "5100000", "component": "710020"} | dict.fromkeys(forms.DATE_ROLES, "@1")
    table = table_of(f"{headers}\n{';'.join(cells.get(role, 'x7') for role in roles.split())}\n")
    expected = dict(zip(roles.split(), headers.split(";"), strict=True))
    for known in (KNOWN, KnownNumbers()):
        layout = guess_layout(table, known=known)
        assert (layout.form, layout.columns) == (form, expected)


@pytest.mark.parametrize(("material", "role"), [("5100000", "model"), ("000000710020", "component")])
def test_the_contents_decide_what_a_material_is(table_of, material, role):
    table = table_of(f"Order,Material,Serial Number,Created on,Actual finish\n1,{material},A,@1,@2\n")
    assert guess_layout(table, known=KNOWN).columns[role] == "Material"


def test_a_model_that_is_also_a_part_of_another_type_is_a_model_where_units_keep_it(table_of):
    rows = "".join(f"{n},710020,U{n % 5},@{n},@{n}\n" for n in range(30))
    table = table_of(f"Order,Material,Serial Number,Created on,Actual finish\n{rows}")
    assert guess_layout(table, known=KNOWN).columns["model"] == "Material"


@pytest.mark.parametrize(("second", "role"), [("Fan 24V", "part_name"), ("No output", "fault")])
def test_the_contents_decide_what_a_description_describes(table_of, second, role):
    rows = f"A,@1,@2,710020,Fan 24V\nB,@1,@2,710020,{second}\n"
    assert (
        guess_layout(table_of(f"Serial,Received,Shipped,Part,Description\n{rows}")).columns[role]
        == "Description"
    )


@pytest.mark.parametrize(
    ("text", "form", "role", "header"),
    [
        (
            "Serial,Received,out,Closed,Part\nA,@1,TRUE,@2,FAN\nB,@1,FALSE,@3,FAN\n",
            "jobs",
            "shipped",
            "Closed",
        ),
        ("Serial,Order No,Created on,Delivery date\nA,7,@1,@2\n", "sales", "shipped", "Delivery date"),
        (
            "serial,date,event,component,Job,Created on,Closed\nA,@1,failed,FAN,7,@1,@2\n",
            "events",
            "date",
            "date",
        ),
        ("serial,date,event,component,Order,Movement\nA,@1,failed,FAN,7,x\n", "events", "date", "date"),
        ("Serial,Ship date,Material\nA,@1,Steel\n", "sales", "model", None),
        ("Serial,Ship date,Item\nA,@1,10\nB,@1,20\nC,@1,30\n", "sales", "model", None),
    ],
)
def test_a_misleading_header_gets_no_role(table_of, text, form, role, header):
    layout = guess_layout(table_of(text))
    assert (layout.form, layout.columns.get(role)) == (form, header)


def test_every_role_has_a_label_and_draws_on_entries_that_exist():
    for form, roles in forms.ROLES.items():
        for role, entries in roles.items():
            assert forms.role_label(form, role)
            assert all(vocabulary.spellings("headers", entry) for entry in entries)


def test_german_headers_tell_the_code_page_unless_the_file_is_damaged_utf_8(tmp_path):
    text, path = "Serialnummer;Inbetriebnahme;Anlage\nA1;2020-01-01;Köln\n", tmp_path / "base.csv"
    path.write_bytes(text.encode("cp1252"))
    assert read_history(path).texts(2) == ["Köln"]
    path.write_bytes(text.encode() + b"A2;2020-01-01;M\xfcnchen\n")
    assert read_history(path).code_page_unknown


def test_western_text_that_is_partly_utf_8_by_chance_keeps_its_code_page(tmp_path):
    path = tmp_path / "base.csv"
    path.write_bytes("Serialnummer;Inbetriebnahme;Anlage\nA1;2020-01-01;„Groß“\n".encode("cp1252"))
    table = read_history(path)
    assert (table.texts(2), table.code_page_unknown) == (["„Groß“"], False)


def test_a_swap_lists_dates_under_an_unknown_header_are_not_taken_unasked(read):
    with pytest.raises(Unsettled, match='no column "date"'):
        read("Warranty end,Serial removed,Serial installed\n@5,A1,A2\n")


def test_a_column_of_parts_used_keeps_its_role_when_it_is_empty(table_of):
    table = table_of("Serial,Received,Shipped,Parts used,SKU\nA,@1,@2,,K-7781\n")
    assert guess_layout(table).columns["component"] == "Parts used"


def test_an_empty_column_gives_way_to_one_that_names_the_parts(table_of):
    table = table_of(f"Serial,Received,Shipped,Part No,Part description\nA,@1,@2,,{min(KNOWN.parts)}\n")
    assert guess_layout(table, known=KNOWN).columns["component"] == "Part description"
