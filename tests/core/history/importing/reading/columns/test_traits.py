from oppmaint_core.formats.tables.reader import read_pasted
from oppmaint_core.history.importing.reading.columns.traits import trait_columns


def test_only_columns_that_form_groups_are_traits():
    rows = [f"S{n}\tSite {n % 3}\tINV-{n}\t2020-01-{n % 9 + 1:02}\t{'AB'[n % 2]}" for n in range(60)]
    table = read_pasted("\n".join(["serial\tSite\tInvoice\tPaid\tRev", *rows]), ["serial"])
    assert [table.headers[column] for column in trait_columns(table, [0])] == ["Site", "Rev"]
