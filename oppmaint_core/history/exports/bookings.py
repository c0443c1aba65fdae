"""A job's goods movements may be spread over several exports. This adds them up, the oldest export first.

A job that began before its export's movements do is stored with its dated bookings. Those from after the
older exports' last movement are added to the job's parts. The earlier ones may be repeats, so the larger of
the two totals counts. A complete export replaces an older one whose movements have the same period.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from oppmaint_core.history.exports.claims import Claim, UnitClaims
from oppmaint_core.history.exports.index import ExportIndex, Exports, members
from oppmaint_core.history.exports.versions import is_version
from oppmaint_core.history.records.repair import Booked, Finding, Repair


def add_up_bookings(unit: UnitClaims) -> None:
    """Give each version of a job the parts that older exports booked for it."""
    if not any(isinstance(c.fact, Repair) and c.fact.booked is not None for c in unit.standing):
        return
    claims = sorted(unit.standing, key=lambda claim: claim.record.id)
    jobs = {c: c.fact for c in claims if c.subject == "jobs" and isinstance(c.fact, Repair)}
    for claim in [claim for claim, job in jobs.items() if job.booked is not None]:
        if claim in jobs:
            _add_up_versions(_take_versions(claim, jobs), unit)


def _take_versions(claim: Claim, jobs: dict[Claim, Repair]) -> dict[Claim, Repair]:
    """Remove a claim from `jobs`, with all that are linked to it as versions, and give them."""
    versions, pending = {}, [(claim, jobs.pop(claim))]
    while pending:
        claim, job = pending.pop()
        versions[claim] = job
        pending += [(other, jobs.pop(other)) for other in list(jobs) if is_version(jobs[other], job)]
    return versions


def _is_corrected(position: int, complete: Exports, index: ExportIndex) -> bool:
    """Tell whether a newer one of the `complete` exports has movements of the very same period.

    A longer period proves nothing, since its first day is an estimate that may reach back too far.
    """
    period = index.listings[position].movements
    own = 1 << position
    newer = members(complete & index.since(index.days[position]) & ~own)
    return bool(period) and any(
        index.listings[other].movements == period and not index.newest(own | 1 << other) & own
        for other in newer
    )


def _add_up_versions(versions: dict[Claim, Repair], unit: UnitClaims) -> None:
    """Go through one job's exports from the oldest, and give each version the total up to its export."""

    def age_order(position: int) -> tuple[object, ...]:
        return index.days[position], index.listings[position].movements or (), position

    index = unit.index
    listed = {position: claim for claim in versions for position in members(claim.listers)}
    complete = sum(1 << position for position in listed) & index.complete & ~unit.incomplete
    total = _RunningTotal(Repair(next(iter(versions.values())).day))
    for position in sorted(listed, key=age_order):
        if versions[listed[position]].booked is not None and _is_corrected(position, complete, index):
            continue
        claim = listed[position]
        day = index.days[position]
        period = index.listings[position].movements
        if (version := versions[claim]).booked is None:
            # This version has all the job's parts itself, so the total starts again from it.
            issued = Counter(version.failed + version.preventive)
            total = _RunningTotal(version, day, period[1] if period else day, dict(issued))
        else:
            total.add(version, day, period)
            claim.fact = total.job


@dataclass
class _RunningTotal:
    """This is one job as the exports so far give it."""

    job: Repair
    # The exports so far have all its movements until this day, without a gap.
    known_until: date = date.min
    # The day of the last movement in the exports so far.
    booked_until: date = date.min
    # The pieces of each component that were booked, less those taken back.
    issued: dict[str, int] = field(default_factory=dict)
    # An export shows a fault that names no component, so the job cannot be "no fault found".
    is_unclear: bool = False

    def add(self, new: Repair, day: date, period: tuple[date, date] | None) -> None:
        """Add the next version. `day` is that of its export, and `period` that of the export's movements."""
        old = self.job
        was_complete = self.known_until >= (self.job.shipped or date.max)
        if period and period[0] <= max(new.day, self.known_until):  # these movements leave no gap
            self.known_until = day
        self.is_unclear |= any(not each.name for each in new.booked or ())
        failed, preventive = self._parts(new)
        mended = {*old.mended, *new.mended} - set(failed)
        fitted = {*failed, *preventive}
        finding: Finding = ""
        if new.shipped and not (failed or mended or new.outcome):
            if new.finding or preventive:
                finding = new.finding or "planned"
            elif was_complete:
                finding = old.finding
            elif self.known_until >= new.shipped and not self.is_unclear:
                finding = "no fault"
        is_assumed = bool(failed) and (old.causes_assumed or new.causes_assumed)
        numbers = {**old.part_numbers, **new.part_numbers}
        self.job = replace(
            new,
            failed=failed,
            preventive=() if new.outcome else preventive,
            mended=tuple(sorted(mended)),
            finding=finding,
            causes_assumed=is_assumed and all(each.listed != "causes" for each in new.booked or ()),
            lots={name: lot for name, lot in {**old.lots, **new.lots}.items() if name in fitted},
            part_numbers={name: number for name, number in numbers.items() if name in fitted},
            booked=None,
        )
        self.booked_until = max(self.booked_until, period[1] if period else date.min)

    def _parts(self, new: Repair) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Add a version's bookings, and give the job's parts that had failed and those that still worked."""
        failed, preventive = Counter(self.job.failed), Counter(self.job.preventive)
        movements = [each for each in new.booked or () if each.name and not each.listed]
        for name in {each.name for each in movements}:
            own = [each for each in movements if each.name == name]
            used_before = failed[name] + preventive[name]
            used = self._book(name, own)
            if not used_before and used == new.replaced.count(name):
                failed[name] = new.failed.count(name)  # this version alone has all the pieces
            else:
                # Further pieces count as failed, as far as their movements allow.
                may_fail = min(failed[name] + used - used_before, max(each.most_failed for each in own))
                failed[name] = min(used, max(failed[name], may_fail))
            preventive[name] = used - failed[name]
        # Keep only the parts that were issued. Those from the order's own list or text are taken from this
        # version.
        failed, preventive = (Counter({n: own[n] for n in self.issued}) for own in (failed, preventive))
        failed, preventive = with_listed(failed, preventive, new.booked or ())
        if not failed + preventive and not self.job.mended:
            # Its text may name a part, but one that was issued and taken back did not stay in the unit.
            failed = Counter(name for name in new.failed if name not in self.issued)
        return tuple(sorted(failed.elements())), tuple(sorted(preventive.elements()))

    def _book(self, name: str, movements: Sequence[Booked]) -> int:
        """Add one component's movements to `issued`, and give how many of its pieces the job has used."""
        later = sum(each.pieces for each in movements if each.day and each.day > self.booked_until)
        earlier = sum(each.pieces for each in movements) - later
        self.issued[name] = max(self.issued.get(name, 0), earlier) + later
        return min(max(0, self.issued[name]), movements[0].most)


def with_listed(
    failed: Counter[str], preventive: Counter[str], booked: Sequence[Booked]
) -> tuple[Counter[str], Counter[str]]:
    """Join the parts that were issued with those that the order lists. A piece that both have counts once.

    Where the order says which parts had failed, all the others were still working.
    """
    listed = [each for each in booked if each.listed]
    named = Counter({each.name: each.pieces for each in listed})
    broken = Counter({each.name: each.most_failed for each in listed})
    used = named | (failed + preventive)
    if all(each.listed != "causes" for each in listed):
        broken |= failed - (named - broken)
    return +broken, used - broken
