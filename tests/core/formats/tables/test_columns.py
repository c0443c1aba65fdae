"""A column is used or accounted for."""

import pytest

from oppmaint_core.formats.tables import suspects
from oppmaint_core.formats.tables.columns import account_for_columns
from oppmaint_core.formats.tables.options import NO_ANSWERS, ColumnQuestion
from oppmaint_core.formats.tables.reader import read_pasted
from tests.drives import drive

ALL = [
    suspects.parts(drive(), read=[1]),
    suspects.component_headers(drive()),
    suspects.counts("count"),
    suspects.entry_ages(),
    suspects.intervals(),
    suspects.ages(),
    suspects.time_units(),
    suspects.other_models("DRIVE-1"),
]


def with_column(header, first, second, options=NO_ANSWERS):
    text = f"serial,failed,{header},empty\nA1,FAN,{first},\nA2,CAP,{second},\n"
    return read_pasted(text, ("serial", "failed"), options)


@pytest.mark.parametrize(
    ("header", "first", "second", "holds"),
    [
        ("Also changed", "", "Board", "components"),
        ("", "FAN CAP#2", "", "components"),
        ("Replaced too", "BOARD", "some screws", "components"),
        ("Number in State", "2", "1", "how many"),
        ("No. of units", "1", "40", "how many"),
        ("Qty", "1", "2", "how many"),
        ("#", "3", "3", "how many"),
        ("Board", "x", "", "after a component"),
        ("FAN (h)", "24000", "", "after a component"),
        ("Age at purchase", "0", "100", "first observed"),
        ("Hours on arrival", "0", "100", "running times"),
        ("Article no.", "X", "Y", "other models"),
        ("Age at entry", "0", "100", "first observed"),
        ("Last Inspected", "0", "1000", "inspection"),
        ("Operating hours", "24000", "100", "ages"),
        ("UoM", "h", "days", "unit of time"),
        ("Material", "DRIVE-1", "DRIVE-2", "other models"),
        ("Model", "X-9", "X-9", "other models"),
    ],
)
def test_a_column_that_would_change_the_meaning_is_a_question(header, first, second, holds):
    with pytest.raises(ColumnQuestion, match=f"was not read. .*{holds}"):
        account_for_columns(with_column(header, first, second), [0, 1], ALL)


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Description", "Fan", "Capacitor"),
        ("Notes", "the board was dusty", "ok"),
        ("Job number", "17", "18"),
        ("#", "1", "2"),
        ("Qty", "1", "1.0"),
        ("Entry", "0", "0"),
        ("Start date", "2020-01-15", "15.01.2020"),
        ("Labour hours", "1.5", "2"),
        ("Unit", "days", "d"),
        ("Warranty", "Y", "N"),
        ("Warranty", "Y", "Y"),
        ("Model", "drive 1", "DRIVE-1"),
    ],
)
def test_any_other_column_is_only_named(header, first, second):
    account_for_columns(table := with_column(header, first, second), [0, 1, None], ALL)
    assert table.notes == [f'Pasted text: The column "{header}" was not used.']


def test_the_answer_gives_the_column_a_role_or_leaves_it_out():
    with pytest.raises(ColumnQuestion) as asked:
        account_for_columns(with_column("N", 1, 2), [0, 1], ALL)
    as_count, left_out = (
        with_column("N", 1, 2, asked.value.answered(NO_ANSWERS, c)) for c in asked.value.choices
    )
    assert as_count.column_for("count", "quantity") == 2
    assert left_out.column_for("count", "N") is None
    account_for_columns(left_out, [0, 1], ALL)
    assert '"N" was not used' in left_out.notes[0]


def test_life_data_of_several_models_is_a_question():
    account_for_columns(with_column("Part no", "A-1", "a 1"), [0, 1], [suspects.mixed_models()])
    with pytest.raises(ColumnQuestion, match="several models"):
        account_for_columns(with_column("Part no", "A-1", "B-2"), [0, 1], [suspects.mixed_models()])
