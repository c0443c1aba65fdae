"""What a table may leave open, and how the reader asks about it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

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
    # The length to which all-digit serials are filled with leading zeros; "0" leaves them as they are.
    serial_digits: str = ""


NO_ANSWERS = ReadOptions()


class Question(InputError):
    """The table can be read in several ways. The window asks `question`; the message names the flag."""

    # Which table it is about, where several are read together.
    file_index = 0

    def __init__(self, question: str, option: str, choices: Mapping[str, str]) -> None:
        """`choices` has the words for each value that the ReadOptions field `option` may take."""
        self.question, self.option, self.choices = question, option, choices
        flag = "--" + option.replace("_", "-")
        ways = (
            f'{flag} "{value}"' if words == value else f"{flag} {value} ({words})"
            for value, words in choices.items()
        )
        super().__init__(f"{question} Add {' or '.join(ways)}.")

    def answered(self, options: ReadOptions, value: str) -> ReadOptions:
        return replace(options, **{self.option: value})
