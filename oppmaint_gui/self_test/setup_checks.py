"""This checks the set-up on a tiny synthetic depot's exports, which need the vocabulary."""

from oppmaint_core.formats.tables.writer import write_table
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_core.i18n import tr
from oppmaint_gui.importing.screen import ImportScreen
from oppmaint_gui.self_test.driver import Driver, expect_equal

_PART_NUMBER = "SELF-TEST-2"
_FILES: dict[str, list[list[str]]] = {
    "bill": [
        ["Level", "Component", "Object description", "Quantity", "Standard price"],
        ["0", _PART_NUMBER, "Supply", "1", "900"],
        ["1", "F-1", "Fan", "2", "18"],
        ["1", "B-1", "Board", "1", "90"],
    ],
    "jobs": [
        ["Auftrag", "Material", "Serialnummer", "Erfassungsdatum", "Istende"],
        ["41", _PART_NUMBER, "ST-1", "2020-04-20", "2020-04-30"],
    ],
    "movements": [
        ["Article", "Code mouvement", "Date comptable", "Quantité", "Ordre"],
        ["B-1", "261", "2020-04-25", "1-", "41"],
    ],
    "sales": [["Material", "Serial Number", "Start-up date"], [_PART_NUMBER, "ST-1", "2020-01-01"]],
    "swaps": [
        ["Date", "Material", "Serial removed", "Serial installed"],
        ["2020-04-10", _PART_NUMBER, "ST-1", "ST-2"],
        ["2020-08-01", _PART_NUMBER, "ST-2", "ST-1"],
        ["2020-08-31", _PART_NUMBER, "ST-1", "ST-3"],
    ],
}
# The unit ran for 100 days, got a new board, waited on the shelf, and ran for 30 more.
_AGES = {"F-1#1": 130, "F-1#2": 130, "B-1": 30}


def set_up(driver: Driver) -> None:
    """Go through the steps, and compare the ages on file with those worked out by hand."""
    paths = [driver.scratch / f"{name}.xlsx" for name in _FILES]
    for path, (headers, *rows) in zip(paths, _FILES.values(), strict=True):
        write_table(path, headers, rows)
    workspace = driver.window.workspace
    workspace.import_requested.emit(paths)
    driver.settle()
    screen = driver.window.open_screen("importing")
    assert isinstance(screen, ImportScreen)
    expect_equal("The files' kinds", [card.file.kind for card in screen.files.cards], list(_FILES))
    screen.costs.policy.fields["logistic_cost"].set_value(650)
    screen.costs.policy.fields["labour_rate"].set_value(55)
    for caption in (tr("&Next"), tr("&Next"), tr("&Import"), tr("&Done")):
        driver.press(caption, screen)
        driver.settle()
    unit_type = current_revision(workspace.store, _PART_NUMBER).unit_type
    expect_equal("The ages of ST-1", unit_timeline(workspace.store, unit_type, "ST-1").ages(), _AGES)
    expect_equal("The board's lifetime", unit_type.by_id()["B-1"].lifetime_source, "fitted")
