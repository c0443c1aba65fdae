"""The setup command makes unit types from a bill of materials."""

import json

COSTS = ("--logistic-cost", "500", "--labour-rate", "50")


def test_a_bill_that_names_no_product_is_stored_under_the_given_number(cli, tmp_path):
    (bill := tmp_path / "bill.csv").write_text("Part No,Qty,Unit Price\nF-1,2,18\n")
    code, out, _ = cli("setup", bill, "--part-number", "B-1", *COSTS, "--json")
    assert code == 0
    assert json.loads(out)["types"]["B-1"]["components"] == {"F-1": {"quantity": 2, "cost": 18}}
