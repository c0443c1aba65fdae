"""The self-test's check of the guided set-up, on a tiny synthetic centre's spreadsheets."""

from oppmaint_core.formats.tables.writer import write_table
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_gui.self_test.driver import Driver, expect_equal
from oppmaint_gui.setup.dialog import SetupDialog

_PART_NUMBER = "SELF-TEST-2"
_FILES: dict[str, list[list[str]]] = {
    "bill": [
        ["Part No", "Description", "Qty", "Unit Price"],
        ["F-1", "Fan", "2", "18"],
        ["B-1", "Board", "1", "90"],
    ],
    "sales": [["Serial No", "Model", "First Ship Date"], ["ST-1", _PART_NUMBER, "2020-01-01"]],
    "jobs": [
        ["RMA No", "Serial No", "Date Received", "Date Shipped", "Part No", "Qty"],
        ["R-1", "ST-1", "2020-04-10", "2020-04-20", "B-1", "1"],
        ["R-2", "ST-1", "2020-05-20", "2020-05-25", "", ""],
    ],
}
# The unit ran for 100 days, got a new board, and ran for 30 more.
_AGES = {"F-1#1": 130, "F-1#2": 130, "B-1": 30}


def set_up(driver: Driver) -> None:
    """Go through the four steps, and compare the ages on file with those worked out by hand."""
    paths = [driver.scratch / f"{name}.xlsx" for name in _FILES]
    for path, (headers, *rows) in zip(paths, _FILES.values(), strict=True):
        write_table(path, headers, rows)
    workspace = driver.window.workspace
    dialog = SetupDialog(driver.window, workspace)
    dialog.show()
    try:
        dialog.files.add_files(paths)
        driver.settle()
        expect_equal("The files' kinds", [card.file.kind for card in dialog.files.cards], list(_FILES))
        dialog.costs.policy.fields["logistic_cost"].set_value(650)
        dialog.costs.policy.fields["labour_rate"].set_value(55)
        for caption in ("Next", "Next", "Import", "Open the bench"):
            driver.press(caption, dialog)
            driver.settle()
    finally:
        dialog.hide()
        dialog.deleteLater()
    unit_type = current_revision(workspace.store, _PART_NUMBER).unit_type
    expect_equal("The ages of ST-1", unit_timeline(workspace.store, unit_type, "ST-1").ages(), _AGES)
    expect_equal("The board's lifetime", unit_type.by_id()["B-1"].lifetime_source, "fitted")
