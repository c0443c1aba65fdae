"""These plausibility checks stop an import whose rows can all be read, but whose result cannot be right.

Each needs enough rows to rule out chance, since a quiet week may well have no job that used a part.
"""

from collections.abc import Iterator, Mapping, Sequence

from oppmaint_core import formatting as fmt
from oppmaint_core.history.importing.log import Log
from oppmaint_core.history.importing.reading.findings import ForeignName, ReadingFindings
from oppmaint_core.history.importing.reading.jobs.movements import Ledger
from oppmaint_core.history.importing.reading.jobs.repairs import NOT_COVERED
from oppmaint_core.history.importing.reading.mapping import Unsettled
from oppmaint_core.history.importing.reading.targets import ImportTarget
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.i18n import tr

_ENOUGH_JOBS = 20
# So many different parts, none of them a component, are enough even in a short log.
_ENOUGH_PARTS = 3
_MOST_UNCOVERED = 0.2


def in_the_jobs(
    logs: Mapping[str, Log], targets: Sequence[ImportTarget], ledger: Ledger, findings: ReadingFindings
) -> Iterator[Unsettled]:
    """Yield an error for each sign that the jobs have lost their parts, or do not match the sales list."""
    names = findings.names()
    finished = {
        name: [
            job
            for unit in log.units.values()
            for job, _ in unit.jobs
            if isinstance(job, Repair) and job.shipped
        ]
        for name, log in logs.items()
    }
    total = sum(map(len, finished.values()))
    if ledger.joins_nothing and total >= _ENOUGH_JOBS:
        yield Unsettled(tr("No goods movement has the order number of any job."), "job")
        return
    uncovered = findings.total(NOT_COVERED)
    if uncovered >= max(_ENOUGH_JOBS, _MOST_UNCOVERED * total):
        text = tr(
            "The goods movements run from {first} to {last}, so {count} jobs have no parts. Export them for "
            "all the time in which the orders were open.",
            first=fmt.day(ledger.first_day),
            last=fmt.day(ledger.last_day),
            count=fmt.number(uncovered),
        )
        yield Unsettled(text, "figures")
    for target in targets:
        jobs = finished.get(target.part_number, [])
        if jobs and not any(map(logs[target.part_number].parts_used, jobs)):
            yield from _no_parts(target.part_number, len(jobs), names, is_whole_import=len(jobs) == total)
        if jobs:
            yield from _other_serials(target, logs[target.part_number])


def no_model_fits(source: str, targets: Sequence[ImportTarget], names: Sequence[ForeignName]) -> Unsettled:
    text = tr(
        "{file}: no row is about {types}. Its models are {models}.",
        file=source,
        types=fmt.listing([each.part_number for each in targets], 4),
        models=fmt.listing([name.text[:40] for name in names if name.kind == "model"], 6),
    )
    return Unsettled(text, "models")


def _no_parts(
    part_number: str, jobs: int, names: Sequence[ForeignName], *, is_whole_import: bool
) -> Iterator[Unsettled]:
    others = [name for name in names if name.kind == "part" and name.is_new and part_number in name.types]
    if others and (jobs >= _ENOUGH_JOBS or (is_whole_import and len(others) >= _ENOUGH_PARTS)):
        text = tr(
            "No part that the jobs used is a component of {type}: {parts}.",
            type=part_number,
            parts=_listed(others),
        )
        yield Unsettled(text, "component")
    elif jobs >= _ENOUGH_JOBS:
        text = tr(
            "None of the {count} jobs of {type} used any part. Are the goods movements missing?",
            count=fmt.number(jobs),
            type=part_number,
        )
        yield Unsettled(text, "figures")


def _other_serials(target: ImportTarget, log: Log) -> Iterator[Unsettled]:
    """Notice a job log whose serials are written otherwise than those of the sales list."""
    repaired = {key for key, unit in log.units.items() if unit.jobs}
    sold = {key for key, unit in log.units.items() if unit.sale}
    if min(len(repaired), len(sold)) >= _ENOUGH_JOBS and repaired.isdisjoint({*sold, *target.serials}):
        text = tr(
            "No repaired unit of {type} is in the sales list. One has serials such as {repaired}, the other "
            "such as {sold}.",
            type=target.part_number,
            repaired=log.units[min(repaired)].serial,
            sold=log.units[min(sold)].serial,
        )
        yield Unsettled(text, "figures")


def _listed(names: Sequence[ForeignName]) -> str:
    labels = (f"{name.text} {name.example}".strip()[:60] for name in names)
    return fmt.listing(
        [f"{label} ({fmt.number(name.rows)})" for label, name in zip(labels, names, strict=True)], 12
    )


def passed_over(names: Sequence[ForeignName]) -> Iterator[str]:
    new = [name for name in names if name.is_left_out]
    if models := [name for name in new if name.kind == "model" and name.rows]:
        yield tr("Models with jobs but no unit type, which were left out: {models}.", models=_listed(models))
    if models := [name for name in new if name.kind == "model" and not name.rows]:
        yield tr(
            "Other models were left out: {models}.", models=fmt.listing([name.text[:40] for name in models])
        )
    if parts := [name for name in new if name.kind == "part" and not name.proposed]:
        yield tr("Parts that are no component were passed over: {parts}.", parts=_listed(parts))
