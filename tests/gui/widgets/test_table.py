import pytest

from oppmaint_gui.widgets.table import TableView

NAME = "DC bus capacitor 470 uF #1, #3, #4"


@pytest.fixture
def table(qtbot):
    table = TableView("Work", ("Part", "Time", "Price"), numeric=(1, 2))
    table.whole_columns, table.spare_columns = [0], [2, 1]
    table.set_rows([(NAME, "1 h 30 min", "1 234.50")])
    qtbot.addWidget(table)
    table.show()
    return table


def shown_at(table, width):
    table.resize(width, 200)
    return [title for at, title in enumerate(table.text_model.headers) if not table.isColumnHidden(at)]


def test_spare_columns_give_way_to_a_name_and_come_back(table):
    name = table.fontMetrics().horizontalAdvance(NAME)
    assert shown_at(table, name + 30) == ["Part"]
    assert shown_at(table, name + 30 + table.fontMetrics().horizontalAdvance("1 h 30 min") + 10) == [
        "Part",
        "Time",
    ]
    assert table.columnWidth(0) > name
    assert shown_at(table, name + 400) == ["Part", "Time", "Price"]
