"""This puts imported facts, and the differences between two versions of one, into words."""

from collections import Counter
from collections.abc import Iterable

from oppmaint_core.formatting import count, listing
from oppmaint_core.history.importing.log import Fact
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import Stay


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def name_of(fact: Fact) -> str:
    """Name a fact, as in "job RMA-7 of 2024-06-01"."""
    if isinstance(fact, Sale):
        return f"the first shipment on {fact.day}"
    if isinstance(fact, Repair):
        kind = "the job" if fact.from_job_log else "the repair" if fact.is_visit else "the ages"
        return f"{f'job {fact.job}' if fact.job else kind} of {fact.day}"
    if fact.open:
        return f"the time in service from {fact.start} with no removal"
    if fact.days is None:
        return f"the time in service from {fact.start} to {fact.end}"
    return f"the {count(round(fact.days), 'day')} run before {fact.end}"


def describe(fact: Fact) -> str:
    """Name a fact and, for a repair, its parts."""
    if isinstance(fact, Stay) and fact.open:
        return f"In service from {fact.start}, and still on {fact.end}"
    if not isinstance(fact, Repair) or not fact.is_visit:
        return capital(name_of(fact))
    return f"{capital(name_of(fact))}: {_work(fact)}"


def difference(old: Fact, new: Fact) -> str:
    """Say what is different in a new version of a fact."""
    if not isinstance(old, Repair) or not isinstance(new, Repair):
        return f"{capital(name_of(old))} becomes {name_of(new)}"
    before, after = _aspects(old), _aspects(new)
    points = [f"{key} from {before[key]} to {after[key]}" for key in before if before[key] != after[key]]
    return f"{capital(name_of(old))}: {'; '.join(points) or 'now stated as failed'}"


def _aspects(repair: Repair) -> dict[str, str]:
    ages = [f"{name} {count(round(days), 'day')}" for name, days in sorted(repair.ages.items())]
    return {
        "received" if repair.from_job_log else "date": str(repair.day),
        "shipped": str(repair.shipped or "not yet"),
        "parts": _work(repair),
        "ages": listing(ages) or "none",
        "status": repair.outcome or "repaired",
        "job number": repair.job or "none",
        "fault": f'"{repair.fault[:60]}"',
        "technician": repair.technician or "none",
    }


def _work(repair: Repair) -> str:
    lists = {"": repair.failed, " (preventive)": repair.preventive, " (mended)": repair.mended}
    return listing([name + how for how, names in lists.items() for name in _counted(names)]) or "no parts"


def _counted(names: Iterable[str]) -> list[str]:
    return [f"{amount} × {name}" if amount > 1 else name for name, amount in sorted(Counter(names).items())]
