"""Rows with problems are seldom typical ones. This says what leaving them out does to the lifetimes."""

from collections import Counter
from collections.abc import Iterable

from oppmaint_core.formatting import count, number
from oppmaint_core.history.importing.log import Log
from oppmaint_core.history.storage.records import serial_key

# Units that failed within this factor as often as the rest can be left out without a warning.
_HARMLESS_RATIO = 1.1


def bias_of_rows(log: Log) -> str:
    if failures := sum(log.failures[row] for row in log.rejected):
        return (
            f"A failure is in {number(failures)} of the {count(len(log.rejected), 'row')} left out. That "
            "biases the lifetimes, which will look too long, and those units' ages may be wrong."
        )
    return "The rows left out may hold time in service. That makes ages wrong, and biases the lifetimes."


def bias_of_units(log: Log, left_out: set[str], other_serials: Iterable[str]) -> str:
    """Compare the units that are `left_out`, given by their serial keys, with all the others."""
    failures = Counter(dict.fromkeys(map(serial_key, {*log.serials, *other_serials} - {""}), 0))
    failures.update(
        serial_key(s) for s, failed in zip(log.serials, log.failures, strict=True) if s and failed
    )
    lost = [amount for key, amount in failures.items() if key in left_out]
    kept = [amount for key, amount in failures.items() if key not in left_out]
    if not lost or not kept:
        return ""
    lost_rate, kept_rate = sum(lost) / len(lost), sum(kept) / len(kept)
    if max(lost_rate, kept_rate) <= _HARMLESS_RATIO * min(lost_rate, kept_rate):
        return ""
    return (
        f"{number(sum(map(bool, lost)))} of the {count(len(lost), 'unit')} left out had a failure, and "
        f"{number(sum(map(bool, kept)))} of the {number(len(kept))} kept. That biases the lifetimes, which "
        f"will look too {'long' if lost_rate > kept_rate else 'short'}. Correct the rows if you can."
    )
