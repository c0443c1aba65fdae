"""What a table may leave open, and how the reader asks about it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from oppmaint_core.errors import InputError


@dataclass(frozen=True)
class ReadOptions:
    """The user's answers. An empty one leaves the matter to the file. Each is also a command-line flag."""

    sheet: str = ""
    encoding: str = ""
    # "dmy", "mdy" or "ymd"
    date_order: str = ""
    # "point" or "comma"
    decimal: str = ""
    # The length to which all-digit serials are filled with zeros. "0" changes nothing; "1" takes zeros off.
    serial_digits: str = ""
    # Whether serials such as 0000 and 999999 are "real", or a "filler" for one that was not known.
    round_serials: str = ""
    # The unit of ages whose header and cell name none, such as "hours".
    time_unit: str = ""
    # Pairs of a role and the header of the column that has it.
    column: tuple[tuple[str, str], ...] = ()
    # The headers of columns to leave out, whatever they seem to hold.
    ignore_column: tuple[str, ...] = ()


NO_ANSWERS = ReadOptions()


class Question(InputError):
    """The table can be read in several ways. The window asks `question`; the message names the flag."""

    # Which table it is about, where several are read together.
    file_index = 0

    def __init__(self, question: str, option: str, choices: Mapping[str, str]) -> None:
        """`choices` has the words for each value that the ReadOptions field `option` may take."""
        self.question, self.option, self.choices = question, option, choices
        super().__init__(f"{question} Add {' or '.join(map(self._as_flag, choices))}.")

    def _as_flag(self, value: str) -> str:
        flag, words = "--" + self.option.replace("_", "-"), self.choices[value]
        return f'{flag} "{value}"' if words == value else f"{flag} {value} ({words})"

    def answered(self, options: ReadOptions, value: str) -> ReadOptions:
        answer: dict[str, Any] = {self.option: value}
        return replace(options, **answer)


class ColumnQuestion(Question):
    """A column that was not read seems to matter. The answer is a role for it, or LEAVE_OUT."""

    LEAVE_OUT = "leave out"

    def __init__(self, question: str, header: str, roles: Sequence[str] = ()) -> None:
        self.header = header
        choices = {role: f'read it as "{role}"' for role in roles}
        super().__init__(question, "column", choices | {self.LEAVE_OUT: "leave the column out"})

    def _as_flag(self, value: str) -> str:
        if value == self.LEAVE_OUT:
            return f'--ignore-column "{self.header}" to leave it out'
        return f'--column "{value}={self.header}"'

    def answered(self, options: ReadOptions, value: str) -> ReadOptions:
        if value == self.LEAVE_OUT:
            return replace(options, ignore_column=(*options.ignore_column, self.header))
        return replace(options, column=(*options.column, (value, self.header)))
