"""Noticing serials that a spreadsheet has turned into numbers, which lose their leading zeros."""

from collections import Counter
from collections.abc import Collection

from oppmaint_core.importing.mapping import HistoryFile
from oppmaint_core.tables.cells import as_text
from oppmaint_core.tables.options import Question

_EXAMPLE_DIGITS = 6


def check_leading_zeros(file: HistoryFile, known: Collection[str]) -> None:
    """Ask, unless the serials that are `known` for this type show that nothing was lost."""
    if file.table.options.serial_digits:
        return
    cells = file.table.distinct(file.required("serial"))
    texts = [as_text(cell) for cell in cells]
    padded = {
        serial.lstrip("0"): serial for serial in (*known, *texts) if serial.isdigit() and serial[0] == "0"
    }
    if numbers := [as_text(cell) for cell in cells if not isinstance(cell, str)]:
        settled = not padded and any(number in known for number in numbers)
        doubtful = [number for number in numbers if number not in known and not settled]
    elif not any(text.isdigit() and text[0] == "0" for text in texts):
        doubtful = [text for text in texts if text in padded and text not in known]
    else:
        return
    if not doubtful:
        return
    example = min(doubtful, key=len)
    lengths = [length for length, _ in Counter(map(len, padded.values())).most_common(2)]
    choices = {"0": f"{example} is the whole serial"}
    for length in lengths or [max(_EXAMPLE_DIGITS, len(example) + 1)]:
        choices[str(length)] = f"serials have {length} digits: {example.zfill(length)}"
    cause = "stores serials as numbers, so leading zeros may be lost"
    if not numbers:
        cause = f"has the serial {example}, but {padded[example]} is on file"
    raise Question(f"{file.table.source}: {cause}. Which is right?", "serial_digits", choices)
