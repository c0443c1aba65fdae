"""The ambiguities that a table may have, and how the reader asks about them.

A table that has two readings raises a Question, which the window puts to the user and the command line turns
into a flag to add. A mere suspicion goes through `ReadOptions.doubt`, so that it never stops a script.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.typed_words import header_word
from oppmaint_core.i18n import tr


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
    # Whether a bill counts the parts inside an assembly for one "assembly", or for the whole "unit".
    inner_quantities: str = ""
    # Pairs of a role and the header of the column that has it.
    column: tuple[tuple[str, str], ...] = ()
    # The headers of columns to leave out, whatever they seem to hold.
    ignore_column: tuple[str, ...] = ()
    # Not an answer: it receives the warnings where nobody can be asked, as on the command line.
    warn: Callable[[str], object] | None = field(default=None, compare=False, repr=False)

    def doubt(self, question: InputError, instead: str = "") -> None:
        """Raise a suspicion as a question or, where nobody can be asked, warn of it and return.

        `instead` is a sentence that says how the caller then goes on, if the question does not.
        """
        if self.warn is None:
            raise question
        sentences = [str(question), instead]
        if isinstance(question, Question):
            sentences = [question.question, instead, tr("To settle it, add {flags}.", flags=question.flags)]
        self.warn(" ".join(filter(None, sentences)))


NO_ANSWERS = ReadOptions()


class Question(InputError):
    """The table can be read in several ways. The window asks `question`; the message names the flags."""

    # Which table it is about, where several are read together.
    file_index = 0

    def __init__(self, question: str, option: str, choices: Mapping[str, str]) -> None:
        """`choices` has the words for each value that the ReadOptions field `option` may take."""
        self.question, self.option, self.choices = question, option, choices
        super().__init__(" ".join([question, tr("Add {flags}.", flags=self.flags)]))

    @property
    def flags(self) -> str:
        """List the answers as they are given on the command line."""
        flags = map(self._as_flag, self.choices)
        return reduce(lambda one, other: tr("{one} or {other}", one=one, other=other), flags)

    def _as_flag(self, value: str) -> str:
        flag, words = "--" + self.option.replace("_", "-"), self.choices[value]
        shell_word = f'"{value}"' if " " in value else value
        return f'{flag} "{value}"' if words == value else f"{flag} {shell_word} ({words})"

    def answered(self, options: ReadOptions, value: str) -> ReadOptions:
        answer: dict[str, Any] = {self.option: value}
        return replace(options, **answer)


class ColumnQuestion(Question):
    """A column that was not read seems to matter. The answer is a role for it, or LEAVE_OUT."""

    LEAVE_OUT = "leave out"

    def __init__(self, question: str, header: str, roles: Sequence[str] = ()) -> None:
        self.header = header
        choices = {role: tr('read it as "{role}"', role=header_word(role)) for role in roles}
        super().__init__(question, "column", choices | {self.LEAVE_OUT: tr("leave the column out")})

    def _as_flag(self, value: str) -> str:
        if value == self.LEAVE_OUT:
            return f'--ignore-column "{self.header}" ({self.choices[value]})'
        return f'--column "{value}={self.header}"'

    def answered(self, options: ReadOptions, value: str) -> ReadOptions:
        if value == self.LEAVE_OUT:
            return replace(options, ignore_column=(*options.ignore_column, self.header))
        return replace(options, column=(*options.column, (value, self.header)))
