"""This notices serials that would split one unit in two: those with lost leading zeros, and mistyped ones.

A spreadsheet drops the zeros when it turns serials into numbers.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from oppmaint_core.formats.tables.options import Question
from oppmaint_core.formats.tables.values.cells import as_text
from oppmaint_core.formatting import listing
from oppmaint_core.history.importing.log import Log
from oppmaint_core.history.importing.reading.dividing.preparing import serial_column
from oppmaint_core.history.importing.reading.mapping import HistoryFile
from oppmaint_core.i18n import tr

_EXAMPLE_DIGITS = 6

_LOOK_ALIKE = str.maketrans("oil", "011", " -_./")


def check_leading_zeros(file: HistoryFile, known: Collection[str], elsewhere: Collection[str]) -> None:
    """Ask if serials may have lost zeros, judging by those `known` on file and `elsewhere` in the files."""
    if file.table.options.serial_digits:
        return
    cells = file.table.distinct(serial_column(file))
    texts = [as_text(cell) for cell in cells]
    padded = {
        serial.lstrip("0"): serial
        for serial in (*known, *elsewhere, *texts)
        if serial[0] == "0" and serial.isdigit()
    }
    if numbers := [as_text(cell) for cell in cells if not isinstance(cell, str)]:
        settled = not padded and any(number in known for number in numbers)
        doubtful = [number for number in numbers if number not in known and not settled]
    elif not any(text.isdigit() and text[0] == "0" for text in texts):
        doubtful = [text for text in texts if text in padded and text not in known]
    else:
        _check_against_stripped(file, texts, known)
        return
    if not doubtful:
        return
    example = min(doubtful, key=len)
    lengths = [length for length, _ in Counter(map(len, padded.values())).most_common(2)]
    choices = {"0": tr("{serial} is the whole serial", serial=example)}
    for length in lengths or [max(_EXAMPLE_DIGITS, len(example) + 1)]:
        choices[str(length)] = tr(
            "serials have {count} digits: {serial}", count=length, serial=example.zfill(length)
        )
    if numbers:
        text = tr(
            "{file}: stores serials as numbers, so leading zeros may be lost. Which is right?",
            file=file.table.source,
        )
    else:
        text = tr(
            "{file}: has the serial {short}, but {long} is on file or in another file. Which is right?",
            file=file.table.source,
            short=example,
            long=padded[example],
        )
    question = Question(text, "serial_digits", choices)
    if padded:
        raise question
    file.table.doubt(question, tr("They were read as they stand."))


def _check_against_stripped(file: HistoryFile, texts: Collection[str], known: Collection[str]) -> None:
    """Ask where this file has the zeros and an earlier import had lost them."""
    own = set(texts)
    for text in texts:
        short = text.lstrip("0")
        if text.isdigit() and short in known and short not in own and text not in known:
            choices = {
                "1": tr("one unit, to be kept as {serial}", serial=short),
                "0": tr("two different units"),
            }
            question = tr(
                "{file}: has the serial {long}, but {short} is on file. Are they one unit?",
                file=file.table.source,
                long=text,
                short=short,
            )
            raise Question(question, "serial_digits", choices)


def mistyped_serials(logs: Iterable[Log]) -> Iterator[str]:
    """Warn of repaired units that are new, but whose serials look like known ones, as with O for 0."""
    pairs = []
    for log in logs:
        repaired = (key for key, unit in log.units.items() if unit.jobs and not (unit.sale or unit.swaps))
        if new := [key for key in repaired if key not in log.known]:
            sold = {key: unit.serial for key, unit in log.units.items() if unit.sale or unit.swaps}
            known = {_as_it_looks(key): sold.get(key, key.upper()) for key in sorted({*log.known, *sold})}
            pairs += [
                f"{log.units[key].serial} ({known[_as_it_looks(key)]})"
                for key in new
                if _as_it_looks(key) in known
            ]
    if pairs:
        yield tr(
            "These serials count as new units, but look like known ones: {serials}. If they are mistyped, "
            "correct them and import again.",
            serials=listing(sorted(pairs), 12),
        )


def _as_it_looks(key: str) -> str:
    return key.translate(_LOOK_ALIKE)
