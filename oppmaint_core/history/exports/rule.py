"""This applies the package's rule to one unit: for each fact, the newest export that speaks of it decides.

Most facts have no challenger, and simply count. Only the others are compared with their versions.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import reduce
from operator import or_

from oppmaint_core.history.exports.bookings import add_up_bookings
from oppmaint_core.history.exports.claims import (
    Absence,
    Claim,
    Dispute,
    Loser,
    Rejection,
    UnitClaims,
    read_claims,
    reject_what_people_overruled,
)
from oppmaint_core.history.exports.index import RELEASE_1, ExportIndex, Exports, index_of, type_records_of
from oppmaint_core.history.exports.versions import (
    LONGEST_TURNAROUND,
    brings_up_to_date,
    fullness,
    includes,
    is_version,
    job_keys,
    known_since,
    parts_of,
    same_job_number,
)
from oppmaint_core.history.records.cancellation import Cancellation
from oppmaint_core.history.records.listing import (
    CHOICE,
    SUBJECTS,
    ExportChoice,
    Fact,
    ListingSubject,
    first_day,
)
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import Removal, Stay
from oppmaint_core.history.storage.records import Record, standing

_EVERY_EXPORT: Exports = -1


def claims_that_count(records: Sequence[Record]) -> UnitClaims:
    """Apply the rule to all the records of one unit."""
    unit = read_claims(records, index := index_of(type_records_of(records)))
    if not index.of_this_release:
        return unit
    add_up_bookings(unit)
    for subject in SUBJECTS:  # jobs first: one between two sales shows that the second is no correction
        if not index.of_subject[subject] & ~RELEASE_1:
            continue
        claims = [claim for claim in unit.standing if claim.subject == subject and claim.listers]
        present = reduce(or_, (claim.listers for claim in claims), 0)
        if challenged := [
            (claim, others) for claim in claims if (others := _challengers(index, claim, present))
        ]:
            _Resolver(unit, subject, claims, CHOICE.bodies(standing(records))).decide(challenged)
    reject_what_people_overruled(unit, records)
    _join_instalments(unit)
    return unit


def _challengers(index: ExportIndex, claim: Claim, present: Exports) -> Exports:
    """Give the exports that lack a fact and may overrule it. `present` are those that list its unit."""
    day = known_since(claim.fact) if claim.listers == RELEASE_1 else index.day_of(claim.listers)
    others = index.of_subject[claim.subject] & index.since(day) & ~claim.listers
    if others & ~present:
        others &= present | (index.complete and index.complete & index.with_period_of(claim.fact))
    # What earlier releases imported has been weighed by their own rule.
    return others if claim.listers & index.of_this_release else others & index.of_this_release


class _Resolver:
    """This decides which of one unit's challenged claims of one subject count."""

    def __init__(
        self, unit: UnitClaims, subject: ListingSubject, claims: list[Claim], choices: list[ExportChoice]
    ) -> None:
        self._unit, self._index, self._subject = unit, unit.index, subject
        self._choices = {(choice.kept, choice.other) for choice in choices}
        # A unit may have thousands of facts, so possible versions are looked up by day and by job number.
        self._claims = sorted(claims, key=lambda claim: (first_day(claim.fact), claim.record.id))
        self._days = [first_day(claim.fact).toordinal() for claim in self._claims]
        self._longest = max((known_since(c.fact) - first_day(c.fact)).days for c in claims)
        self._numbered: dict[str, list[Claim]] = defaultdict(list)
        for claim in self._claims:
            for key in _job_keys(claim.fact):
                self._numbered[key].append(claim)

    def decide(self, challenged: Sequence[tuple[Claim, Exports]]) -> None:
        """Find the newest export that speaks of each claim. The claim loses unless that export lists it."""
        losers: dict[str, Loser] = {}
        # Among equally new exports: the claims that contradict each other, and those that one of them lacks.
        tied: dict[Claim, set[Claim]] = defaultdict(set)
        lacked: dict[Claim, Exports] = {}
        for claim, others in challenged:
            if isinstance(claim.fact, Cancellation):
                continue
            versions = {other: exports & others for other, exports in self._versions(claim, others)}
            bound = self._bound_to_list(claim) & ~self._unit.incomplete
            speakers = claim.listers | (bound & others)
            for exports in versions.values():
                speakers |= exports
            newest = self._index.newest(speakers)
            rivals = [other for other, exports in versions.items() if exports & newest]
            if not newest & claim.listers:
                losers[claim.record.id] = self._loser(claim, rivals)
                if not rivals:
                    self._unit.absences.append(Absence(first_day(claim.fact), bound & others))
            elif newest & others and newest & claim.listers & bound and not rivals:
                lacked[claim] = newest & others
            else:
                for rival in rivals:
                    tied[claim].add(rival)
                    tied[rival].add(claim)
        self._settle_ties(tied, losers)
        self._settle_absences(lacked, losers)
        self._unit.reject(losers)

    def _near(self, fact: Fact) -> Sequence[Claim]:
        """List the claims that may be versions of a fact."""
        if isinstance(fact, Sale):
            return self._claims
        leeway = LONGEST_TURNAROUND.days if self._subject == "stays" else 0
        first = bisect_left(self._days, first_day(fact).toordinal() - self._longest - leeway)
        near = self._claims[first : bisect_right(self._days, known_since(fact).toordinal() + leeway)]
        return near + [claim for key in sorted(_job_keys(fact)) for claim in self._numbered[key]]

    def _versions(self, claim: Claim, others: Exports) -> Iterator[tuple[Claim, Exports]]:
        """Yield each other version of a fact, with the exports that speak of the fact by listing it."""
        for other in self._near(claim.fact):
            if other.listers & others and (
                exports := other.listers & self._exports_where_version(other.fact, claim)
            ):
                yield other, exports

    def _exports_where_version(self, new: Fact, claim: Claim) -> Exports:
        """Give the exports in which `new` would be a version of the claim's fact."""
        index, old = self._index, claim.fact
        if is_version(new, old):
            return _EVERY_EXPORT
        if isinstance(new, Sale) and isinstance(old, Sale):
            return 0 if self._has_job_between(*sorted((new.day, old.day))) else _EVERY_EXPORT
        if isinstance(new, Stay) and isinstance(old, Stay):
            return index.complete if new.overlaps(old) and not _has_no_installation(new) else 0
        if isinstance(new, Repair) and isinstance(old, Repair) and self._subject == "stays":
            if includes(new, old) and (new.moment == old.moment or self._at_one_visit(new, old)):
                return _EVERY_EXPORT
            return self._of_its_log(claim) if new.moment == old.moment else 0
        if isinstance(new, Repair | Cancellation) and isinstance(old, Repair) and same_job_number(new, old):
            # A number may be used again, so it shows a re-dated job only within the export's own period.
            same_parts = isinstance(new, Repair) and parts_of(new) == parts_of(old)
            return index.with_period_of(old) & (_EVERY_EXPORT if same_parts else index.complete)
        return 0

    def _at_one_visit(self, one: Repair, other: Repair) -> bool:
        """Tell whether two repairs follow one removal, with no time in service between them."""
        first, last = sorted((one.day, other.day))
        stays = [claim.fact for claim in self._near(one) if isinstance(claim.fact, Stay)]
        removed = any(not stay.open and last - LONGEST_TURNAROUND <= stay.end <= first for stay in stays)
        return removed and not any(stay.start < last and first < stay.end for stay in stays)

    def _has_job_between(self, first: date, last: date) -> bool:
        jobs = (claim.fact for claim in self._unit.standing if claim.subject == "jobs")
        return any(isinstance(job, Repair) and first <= job.day <= last for job in jobs)

    def _of_its_log(self, claim: Claim) -> Exports:
        if claim.listers != RELEASE_1:
            return self._index.same_log(claim.listers)
        # Release 1 did not note the log, so it is taken to be that of any complete export which has the unit.
        exports = 0
        for each in self._claims:
            exports |= each.listers
        return exports & self._index.complete

    def _bound_to_list(self, claim: Claim) -> Exports:
        """Give the exports that would list a fact if it were true, so that lacking it is a denial."""
        index, fact = self._index, claim.fact
        exports = index.complete & index.with_period_of(fact) if index.complete else 0
        if isinstance(fact, Repair) and self._subject == "stays":
            # A table that has a stay is taken to have the repairs during and just after it, complete or not.
            for other in self._near(fact):
                stay = other.fact
                if not isinstance(stay, Stay) or _has_no_installation(stay):
                    continue
                if stay.start < fact.day <= stay.end + LONGEST_TURNAROUND:
                    exports |= other.listers & index.able_to_list(fact) & index.since(fact.day)
        return exports and exports & self._of_its_log(claim)

    def _loser(self, claim: Claim, rivals: Sequence[Claim]) -> Loser:
        if not rivals:
            return Loser(Rejection.DROPPED)
        successor = max(rivals, key=lambda rival: (is_version(rival.fact, claim.fact), self._rank(rival)))
        return _replaced(claim, successor, Rejection.CHANGED)

    def _rank(self, claim: Claim) -> tuple[object, ...]:
        """Rank versions in equally new exports: a supervisor's choice first, and then the fuller version."""
        kept = any(
            kept == claim.record.id and (other, kept) not in self._choices for kept, other in self._choices
        )
        return kept, fullness(claim.fact), bool(claim.listers & self._index.of_this_release), claim.record.id

    def _is_settled(self, kept: str, other: str) -> bool:
        """Tell whether a supervisor chose `kept`. If another bench chose the opposite, neither holds."""
        return (kept, other) in self._choices and (other, kept) not in self._choices

    def _settle_ties(self, tied: dict[Claim, set[Claim]], losers: dict[str, Loser]) -> None:
        """Keep the best of equally new versions, and note a dispute where they contradict each other."""
        for claim in sorted(tied, key=self._rank, reverse=True):
            for rival in sorted(tied[claim], key=self._rank):
                if claim.record.id in losers or rival.record.id in losers:
                    continue
                losers[rival.record.id] = _replaced(rival, claim, Rejection.RIVAL)
                agreed = brings_up_to_date(claim.fact, rival.fact)
                if not agreed and not self._is_settled(claim.record.id, rival.record.id):
                    self._unit.disputes.append(Dispute(claim, rival, rival.listers))

    def _settle_absences(self, lacked: dict[Claim, Exports], losers: dict[str, Loser]) -> None:
        """A fact that one of two equally new exports lacks counts until a supervisor says otherwise."""
        for claim, exports in lacked.items():
            if self._is_settled("", claim.record.id):
                losers[claim.record.id] = Loser(Rejection.DROPPED)
            elif not self._is_settled(claim.record.id, ""):
                self._unit.disputes.append(Dispute(claim, None, exports))


def _replaced(claim: Claim, successor: Claim, if_contradicted: Rejection) -> Loser:
    if isinstance(successor.fact, Cancellation):
        return Loser(Rejection.CANCELLED, successor)
    return Loser(
        Rejection.UPDATED if brings_up_to_date(successor.fact, claim.fact) else if_contradicted, successor
    )


def _job_keys(fact: Fact) -> set[str]:
    return job_keys(fact.job) if isinstance(fact, Repair | Cancellation) and fact.job else set()


def _has_no_installation(stay: Stay) -> bool:
    """Tell whether a stay only says that the unit was running, and not when it was installed."""
    return stay.open and not stay.from_new


def _join_instalments(unit: UnitClaims) -> None:
    """Carry an open stay on through the later instalments of its log, until one has the unit removed."""
    claims = [claim for claim in unit.standing if claim.subject == "stays" and claim.listers]
    for claim in claims:
        if not isinstance(stay := claim.fact, Stay) or not stay.open:
            continue
        starts = (c.fact.start for c in claims if isinstance(c.fact, Stay) and c.fact.start > stay.start)
        next_start = min(starts, default=date.max)
        later = [c for c in claims if stay.start < first_day(c.fact) <= next_start]
        if removals := [each.fact.day for each in later if isinstance(each.fact, Removal)]:
            claim.fact = replace(stay, end=min(removals), open=False)
        elif next_start == date.max:
            beyond = (
                c for c in later if c.listers & unit.index.of_this_release and first_day(c.fact) > stay.end
            )
            claim.fact = replace(stay, end=max([stay.end, *(unit.index.day_of(c.listers) for c in beyond)]))
