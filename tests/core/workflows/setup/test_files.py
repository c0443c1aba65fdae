from datetime import date

import pytest

from oppmaint_core.formats.tables.api import Question
from oppmaint_core.history.importing.api import Meaning
from oppmaint_core.workflows.setup.files import open_file
from oppmaint_core.workflows.setup.new_types import new_products
from tests.workshop import DRIVE, review_of


@pytest.fixture
def opened(tmp_path):
    def open_text(text):
        (tmp_path / "file.csv").write_text(text, encoding="utf-8")
        return open_file(tmp_path / "file.csv")

    return open_text


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Part No,Description,Qty,Unit Price\nF,Fan,2,18\n", "bill"),
        ("Serial No,Date In,Date Out,Part No,Qty,Unit Price\nA,2020-01-01,2020-01-09,F,1,18\n", "jobs"),
        ("Box,Date Received,Date Shipped,Part No,Qty\nA,2020-01-01,2020-01-09,F,1\n", "jobs"),
        ("Serial No,Part No,Description,Ship Date\nA,D-1,Drive,2020-01-01\n", "sales"),
        ("serial,installed,removed,failed\nA,2020-01-01,2020-01-09,F\n", "stays"),
        ("serial,date,event,component\nA,2020-01-01,failed,F\n", "events"),
        ("Material,Plant,Unrestricted,Value\n710020,1,4,72\n", "stock"),
        ("Part No,Qty,Price,In stock,Order no\nF,2,18,7,88-1\n", "bill"),
        ("Order,Part No,Qty\n41,F,2\n", "movements"),
        ("Colour,Taste\nred,sweet\n", ""),
    ],
)
def test_a_file_is_recognised_by_its_headers(opened, text, kind):
    assert opened(text).kind == kind


def test_several_columns_can_list_parts_but_only_one_can_be_the_serial(opened):
    file = opened("Serial,Received,Shipped,Part 1,Part 2,Extra\nA,2020-01-01,2020-01-09,F,G,H\n")
    assert [file.roles().get(at) for at in (3, 4, 5)] == ["component", "component", None]
    edited = file.with_role(4, "").with_role(5, "component")
    assert [edited.roles().get(at) for at in (3, 4, 5)] == ["component", None, "component"]
    assert edited.with_role(4, "component").with_role(5, "").roles() == file.roles()
    assert [at for at, role in file.with_role(5, "serial").roles().items() if role == "serial"] == [5]


def test_a_job_log_without_its_date_of_shipping_is_pointed_out(opened):
    file = opened("Serial,Received,Gone,Part\nA,2020-01-01,2020-01-09,F\n")
    assert (file.fault(), file.caution()) == ("", 'Optional: no column is chosen for "Shipped on".')


def test_a_bill_whose_quantities_went_unrecognised_is_pointed_out(opened):
    assert (
        opened("Part No,Fitted,Price\nF,2,18\nC,4,12\n").caution()
        == 'Optional: no column is chosen for "Quantity".'
    )
    assert opened("Line,Part No,Price\n1,F,18\n2,C,12\n").caution() == ""


def test_a_bill_that_names_no_product_gets_only_a_number_that_the_files_make_plain(opened):
    def proposed(title, *models, stored=()):
        bill = opened(f"{title}\n\nPart No,Qty,Price\nF,2,18\n")
        sales = opened(
            "Serial,Model,Ship date\n" + "".join(f"U{at},{m},2020-01-01\n" for at, m in enumerate(models))
        )
        return new_products([bill, sales], stored).bills[0].part_number

    assert proposed("Parts list for B-2", "A-1", "A-1", "B-2") == "B-2"
    assert proposed("Parts list", "A-1", "A-1", "B-2") == ""
    assert proposed("Parts list", "A-1") == "A-1"
    assert proposed("Parts list", "A-1", stored=["A-1"]) == ""


@pytest.mark.parametrize("serial", ["Equip S/N", "Machine No", "System Serial No.", "Instrument SN"])
@pytest.mark.parametrize("day", ["Commissioned", "Handover Date", "Ship Date"])
def test_a_sales_list_is_recognised_by_a_workshops_own_words(opened, serial, day):
    file = opened(f"Invoice,{serial},{day}\n7000,A,2020-01-01\n")
    assert (file.kind, file.roles()) == ("sales", {0: "trait", 1: "serial", 2: "shipped"})


@pytest.mark.parametrize("total", ["£1,204.00", "EUR 12", "-12.50", "($40.00)"])
def test_a_last_row_that_sums_money_is_no_job(opened, total):
    file = opened(f'Job,Serial,Received,Value\nT-1,A,2020-01-01,£4\nReport total,,,"{total}"\n')
    assert len(file.table) == 1


@pytest.mark.parametrize("ours", ["{}", "{} drive, rev C"])
def test_other_models_under_an_unknown_header_are_asked_about(opened, store, ours):
    ours = ours.format(DRIVE.part_number)
    rows = f'A,"{ours}",2020-01-01,2020-01-09,FAN\nB,Cold head,2020-02-01,2020-02-09,FAN\n'
    file = opened("Serial,Thing,Received,Shipped,Part\n" + rows)

    def units(file):
        meaning = Meaning(date(2020, 3, 1), models={ours: DRIVE.part_number})
        return review_of(store, DRIVE, [file.history()], meaning).total("").units

    with pytest.raises(Question, match=r'"Thing".*other models') as asked:
        units(file)
    answered = file.with_options(asked.value.answered(file.table.options, "model"))
    assert units(answered) == 1
    assert answered.history().layout.columns["model"] == "Thing"  # so next week's import recalls it
    assert units(answered.with_role(1, "")) == 2
