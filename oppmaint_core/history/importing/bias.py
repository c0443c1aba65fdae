"""This warns of selection bias: rows with problems are seldom typical, so skipping them skews lifetimes."""

from collections import Counter

from oppmaint_core.formatting import number
from oppmaint_core.history.importing.log import Log
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.i18n import tr

# Units that failed within this factor as often as the rest can be left out without a warning.
_HARMLESS_RATIO = 1.1


def bias_of_rows(log: Log) -> str:
    if failures := sum(log.failures[row] for row in log.rejected):
        return tr(
            "Rows left out that have a failure: {failures} of {rows}. That biases the lifetimes, which will "
            "look too long, and those units' ages may be wrong.",
            failures=number(failures),
            rows=number(len(log.rejected)),
        )
    return tr("The rows left out may hold time in service. That makes ages wrong, and biases the lifetimes.")


def bias_of_units(log: Log, left_out: set[str]) -> str:
    """Compare the units that are `left_out`, given by their serial keys, with all the others."""
    failures = Counter(dict.fromkeys(map(serial_key, set(log.serials) - {""}), 0))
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
    comparison = tr(
        "Units with a failure: {lost_failed} of the {lost} left out, and {kept_failed} of the {kept} kept.",
        lost_failed=number(sum(map(bool, lost))),
        lost=number(len(lost)),
        kept_failed=number(sum(map(bool, kept))),
        kept=number(len(kept)),
    )
    if lost_rate > kept_rate:
        return f"{comparison} {tr('That biases the lifetimes, which will look too long.')}"
    return f"{comparison} {tr('That biases the lifetimes, which will look too short.')}"
