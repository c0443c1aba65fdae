"""No row goes to the wrong unit, whether its serial was left out or lost its zeros."""

from dataclasses import replace

import pytest

from oppmaint_core.formats.tables.options import Question
from oppmaint_core.history.importing.reading.columns.recognising import guess_layout
from oppmaint_core.history.importing.reading.dividing.preparing import prepared
from oppmaint_core.history.importing.reading.dividing.serials import check_leading_zeros
from oppmaint_core.history.importing.reading.mapping import HistoryFile
from tests.workshop import JOBS, SALES, on


@pytest.mark.parametrize(
    ("rows", "serial", "received"),
    [
        ("R1,,,,FAN,1", "A", 5),
        ("R1,A,,,FAN,1", "A", 5),
        ("R1,B,,,FAN,1", "B", None),
        ("R2,A,,,FAN,1", "A", None),
        ("R1,A,@8,,FAN,1\nR1,A,,,CAP,1", "A", 8),
        (",B,@8,@9,FAN,1\nR1,A,,,CAP,1", "A", None),
        ("R2,,@8,@9,FAN,1\nR1,A,,,CAP,1", "A", None),
    ],
)
def test_a_row_continues_the_one_above_only_if_undated_and_of_its_job_and_unit(
    table_of, rows, serial, received
):
    table = table_of(f"{JOBS}R1,A,@5,@6,BOARD,1\n{rows}\n")
    file = prepared(HistoryFile(table, guess_layout(table)))
    assert (file.table.columns[1][-1], file.days[2][-1]) == (serial, received and on(received))


@pytest.mark.parametrize(
    ("cells", "known", "asked", "choices"),
    [
        ([417, 1200], [], "as numbers", ["0", "6"]),
        ([1234567, 7654321], [], "as numbers", ["0", "8"]),
        ([417, 1200], ["417"], "", []),
        ([417, 1200], ["417", "0A1"], "", []),
        ([417, 1200], ["417", "01200"], "as numbers", ["0", "5"]),
        ([417, 1200], ["417", "1200", "00099"], "", []),
        (["417", "0A1"], ["00417"], "00417 is on file", ["0", "5"]),
        (["417", "B"], ["00417", "417"], "", []),
        (["00417", "B"], ["417"], "one unit", ["1", "0"]),
        (["00417", "417"], ["417"], "", []),
        (["00417", "B"], ["417", "00417"], "", []),
        (["00417", "0A1"], ["A1"], "", []),
    ],
)
def test_lost_zeros_are_asked_about_unless_the_serials_on_file_settle_it(
    table_of, monkeypatch, cells, known, asked, choices
):
    table = table_of(SALES + "A,@0\nB,@0\n")
    file = HistoryFile(replace(table, columns=[cells, table.columns[1]]), guess_layout(table))
    questions = []
    monkeypatch.setattr(type(table), "doubt", lambda _, question, __: questions.append(question))
    try:
        check_leading_zeros(file, known, ())
    except Question as question:
        questions.append(question)
    assert [choice for question in questions for choice in question.choices] == choices
    assert all(asked in str(question) for question in questions)
