"""This puts imported facts, and the differences between two versions of one, into words."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

from oppmaint_core import formatting as fmt
from oppmaint_core.history.exports.versions import carries_on, parts_of
from oppmaint_core.history.records.cancellation import Cancellation
from oppmaint_core.history.records.circulation import Swap
from oppmaint_core.history.records.details import OUTCOME_LABELS
from oppmaint_core.history.records.listing import Fact, last_day
from oppmaint_core.history.records.repair import Repair, Source
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import Removal, Stay
from oppmaint_core.i18n import tr, tr_count, tr_in


def name_of(fact: Fact) -> str:
    """Name a fact, as in "Job RMA-7 of 2024-06-01"."""
    if isinstance(fact, Stay):
        return _stay(fact)
    day = fmt.day(fact.day)
    if isinstance(fact, Sale):
        return tr("First shipment on {day}", day=day)
    if isinstance(fact, Swap | Removal):
        installed = isinstance(fact, Swap) and fact.installed
        return tr("Installation on {day}", day=day) if installed else tr("Removal on {day}", day=day)
    if fact.job:
        return tr("Job {number} of {day}", number=fact.job, day=day)
    if isinstance(fact, Cancellation) or fact.source is Source.JOB_LOG:
        return tr("Job of {day}", day=day)
    return tr("Repair of {day}", day=day) if fact.is_visit else tr("Ages of {day}", day=day)


def _stay(stay: Stay) -> str:
    start, end = fmt.day(stay.start), fmt.day(stay.end)
    if stay.open:
        return tr("In service from {start}, with no removal", start=start)
    if stay.days is None:
        return tr("In service from {start} to {end}", start=start, end=end)
    return tr_count(
        "{count} day run before {end}", "{count} days run before {end}", round(stay.days), end=end
    )


def describe(fact: Fact) -> str:
    """Name a fact and, for a repair, its parts."""
    if isinstance(fact, Repair) and fact.is_visit:
        is_open = last_day(fact) == date.max
        return _detailed(name_of(fact), tr("still in the workshop") if is_open else _work(fact))
    return name_of(fact)


def _detailed(name: str, details: str) -> str:
    return tr_in("a record and its details", "{name}: {details}", name=name, details=details)


def difference(old: Fact, new: Fact) -> str:
    """Say what is different in a new version of a fact."""
    if isinstance(old, Repair) and isinstance(new, Repair) and new.shipped and carries_on(new, old):
        finished = tr("finished on {day}, with {parts}", day=fmt.day(new.shipped), parts=_work(new))
        return _detailed(name_of(old), finished)
    before, after = _aspects(old), _aspects(new)
    points = [
        tr("{aspect} from {old} to {new}", aspect=aspect, old=text, new=after.get(aspect) or "—")
        if text
        else tr("{aspect} now {new}", aspect=aspect, new=after[aspect])
        for aspect, text in (dict.fromkeys(after, "") | before).items()
        if text != after.get(aspect, "")
    ]
    if points and type(old) is type(new) and (isinstance(old, Repair) or name_of(old) == name_of(new)):
        return _detailed(name_of(old), "; ".join(points))
    return " → ".join(dict.fromkeys((name_of(old), name_of(new))))


def contradiction(new: Fact, old: Fact) -> str:
    if isinstance(new, Stay) and isinstance(old, Stay):
        return tr('"{new}" overlaps "{old}", which is on file.', new=name_of(new), old=name_of(old))
    return tr("It would change what is on file. {difference}.", difference=difference(old, new))


def contradiction_of_bench(new: Fact, old: Fact) -> str:
    return tr(
        '"{new}" contradicts what a bench recorded: "{old}". If the file is right, withdraw that record '
        "on the Units screen.",
        new=name_of(new),
        old=name_of(old),
    )


def _aspects(fact: Fact) -> dict[str, str]:
    if isinstance(fact, Sale):
        return {
            **fact.traits,
            tr_in("what changed", "retirement"): fmt.day(fact.retired) if fact.retired else "",
        }
    if isinstance(fact, Swap):
        return {tr_in("what changed", "system"): fact.system}
    if not isinstance(fact, Repair):
        return {}
    day = (
        tr_in("what changed", "received") if fact.source is Source.JOB_LOG else tr_in("what changed", "date")
    )
    return {
        day: fmt.day(fact.day),
        tr_in("what changed", "shipped"): fmt.day(fact.shipped) if fact.shipped else "",
        tr_in("what changed", "parts"): _work(fact) if parts_of(fact) or fact.finding == "no fault" else "",
        tr_in("what changed", "ages"): fmt.listing(
            [f"{n} {fmt.age(d)}" for n, d in sorted(fact.ages.items())]
        ),
        tr_in("what changed", "status"): tr(OUTCOME_LABELS[fact.outcome]) if fact.outcome else "",
        tr_in("what changed", "job number"): fact.job,
        tr_in("what changed", "fault"): fact.fault and f'"{fact.fault[:60]}"',
        tr_in("what changed", "technician"): fact.technician,
    }


def _work(repair: Repair) -> str:
    parts = _counted(repair.failed)
    parts += [tr("{part} (preventive)", part=part) for part in _counted(repair.preventive)]
    parts += [tr("{part} (mended)", part=part) for part in _counted(repair.mended)]
    return fmt.listing(parts) or (tr("no fault found") if repair.finding == "no fault" else tr("no parts"))


def _counted(names: Iterable[str]) -> list[str]:
    return [f"{amount} × {name}" if amount > 1 else name for name, amount in sorted(Counter(names).items())]
