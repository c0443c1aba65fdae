"""An assessment goes through a draft unit by unit, and finds its effects, its objections and its notes.

Reading a unit's records and applying the rule twice is slow, so most units are judged by their tags alone.
That is enough where the files repeat what the newest export said of a unit, or where nothing of the same
subject is on file for it.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from itertools import islice

from oppmaint_core.history.exports.claims import Absence, Claim
from oppmaint_core.history.exports.fleet_facts import FirstRun, first_run
from oppmaint_core.history.exports.index import ExportIndex
from oppmaint_core.history.exports.periods import coverage_of, stated_watch
from oppmaint_core.history.exports.versions import known_since
from oppmaint_core.history.importing.storing import notes, objections
from oppmaint_core.history.importing.storing.draft import ImportDraft
from oppmaint_core.history.importing.storing.effects import UnitEffect, counts_already, effect_on, rows_by_id
from oppmaint_core.history.importing.storing.export import Logged
from oppmaint_core.history.importing.storing.listed import ListedUnit
from oppmaint_core.history.importing.storing.objections import Objection
from oppmaint_core.history.importing.storing.placing import Placed
from oppmaint_core.history.records.cancellation import Cancellation
from oppmaint_core.history.records.listing import (
    ID_IN_TAG,
    ROW_LEFT_OUT,
    Fact,
    Listing,
    ListingSubject,
    first_day,
    subject_of,
)
from oppmaint_core.history.records.repair import JOB_LOG, Source
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.records import UnitRecords
from oppmaint_core.history.units.account import account_of
from oppmaint_core.history.units.disagreements import disagreements
from oppmaint_core.history.units.facts import Facts, facts_of
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress

_UNITS_A_REPORT = 200


class Assessment:
    def __init__(self, draft: ImportDraft, progress: Progress) -> None:
        self.draft = draft
        self._on_file = draft.on_file
        self._index = draft.on_file.index
        self.effects: list[UnitEffect] = []
        self.seen = notes.Observations()
        self.objections: list[tuple[str, Objection]] = []
        # Where the files differ from the bench: the day, the serial, the row and the text.
        self.disagreements: list[tuple[date, str, int, str]] = []
        self.absences: list[Absence] = []
        # How many units on file are now known to have run for longer.
        self.brought_up_to_date = 0
        self._only_repeats = True
        self._new = [placed for placed in draft.placed if not placed.is_known]
        self._subjects = {placed.listing.subject for placed in self._new}
        self._newest = {
            s: self._index.newest(self._index.of_subject[s]) for s in self._subjects if self._has(s)
        }
        # If a listing reaches further back than any before it, as the first does, the notes cover every unit.
        self.is_first = any(map(self._reaches_furthest_back, self._new))
        self._drops_no_more = {
            placed.listing.subject: self._drops_no_more_than_newest(placed) for placed in self._new
        }
        self._unchallenged = {placed.listing.subject for placed in self._new if self._is_unchallenged(placed)}
        self._known_for_longer = self._subjects_known_for_longer()
        # A few facts on file from before the files' period may be mistakes, and are reported. More than a few
        # are simply earlier history, unless the files have their log from its beginning.
        early = sum(map(self._count_earlier_facts, self._new))
        has_whole_log = draft.index.from_the_beginning & draft.index.named(p.listing.id for p in self._new)
        self._reports_earlier_facts = early <= notes.MOST_NAMED or bool(has_whole_log)
        self._compare_units(progress)
        if self._new and self._repeats_what_is_on_file():
            draft.store_nothing()

    def _repeats_what_is_on_file(self) -> bool:
        """Tell whether the files only say again what the newest exports said on the same day."""
        if self.brought_up_to_date or not self._only_repeats or self._on_file.with_losses:
            return False
        index = self._index
        for listing in (placed.listing for placed in self._new):
            exports = index.of_subject[listing.subject]
            if listing.complete or not exports or index.day_of(exports) not in (listing.day, date.min):
                return False
            if listing.failures_from not in (None, stated_watch(index, exports)):
                return False
        return bool(self.effects) and not any(
            each.adds or each.changes or each.drops for each in self.effects
        )

    def _has(self, subject: ListingSubject) -> bool:
        return bool(self._index.of_subject[subject])

    def _reaches_furthest_back(self, placed: Placed) -> bool:
        earlier = self._index.each(
            self._index.of_subject[placed.listing.subject] & self._index.of_this_release
        )
        return all(placed.listing.first < each.first for each in earlier)

    def _drops_no_more_than_newest(self, placed: Placed) -> bool:
        """Tell whether a listing can drop only facts that the newest export of its log would drop too."""
        newest = self._newest.get(placed.listing.subject, 0)
        listing = placed.listing
        if newest.bit_count() != 1 or not newest & placed.log & self._index.of_this_release:
            return False
        other = next(self._index.each(newest))
        return not listing.complete or (other.complete and self._index.begins[other.id] <= listing.first)

    def _is_unchallenged(self, placed: Placed) -> bool:
        """Tell whether no newer, complete export could drop a listing's facts."""
        index = self.draft.index
        listing = placed.listing
        rivals = index.of_subject[listing.subject] & index.complete | index.bits[listing.id]
        return bool(index.newest(rivals) & index.bits[listing.id])

    def _subjects_known_for_longer(self) -> set[ListingSubject]:
        """Find the subjects for which the import advances the day until which units are known to have run."""
        before, after = self._index, self.draft.index
        later: set[ListingSubject] = set()
        if (coverage_of(after).until or date.min) > (coverage_of(before).until or date.max):
            later |= {"jobs", "sales"}
        if after.day_of(after.of_subject["stays"]) > before.day_of(before.of_subject["stays"]):
            later.add("stays")
        return later

    def _keys_to_compare(self) -> list[str]:
        """List the units to compare, leaving out those that the import cannot change.

        Those are not in the files, and have no fact on file in the files' period, as is true of most units in
        a weekly export. They are only counted as having run for longer.
        """
        if self._reports_earlier_facts or self.is_first:
            return self.draft.keys
        on_file = self._on_file
        first = min((p.listing.first for p in self._new), default=date.max).isoformat()
        untouched = {key for key, last in on_file.last_tags.items() if last < first}
        untouched -= {*self.draft.units, *on_file.with_other_records}
        if "jobs" in self._known_for_longer:
            shipping = self._index.of_subject["jobs"] | self._index.of_subject["sales"]
            self.brought_up_to_date += sum(bool(on_file.tags(key, shipping)) for key in untouched)
        return [key for key in self.draft.keys if key not in untouched]

    def _compare_units(self, progress: Progress) -> None:
        """Judge each unit by its tags if that is enough, and then the others by their records."""
        keys = self._keys_to_compare()
        to_read = []
        for done, key in enumerate(keys):
            if not done % _UNITS_A_REPORT:
                progress(done / len(keys) / 2, tr("Comparing with what is on file…"))
            unit = self.draft.units.get(key)
            first_days = self._on_file.first_days(key)
            open_jobs = _open_jobs(unit)
            self.seen.in_workshop += any(open_jobs[-1:])
            changed = {p.listing.subject for p in self._new if self._differs(key, unit, p, first_days)}
            if self._must_be_read(key, unit, changed, first_days):
                to_read.append(key)
                continue
            self.brought_up_to_date += self._runs_longer(key, unit, first_days)
            if unit:
                self.effects.append(self._effect_from_tags(unit, changed, first_days))
            if changed or self.is_first:
                self._observe_from_tags(unit, open_jobs, first_days)
        for done, (key, stored, drafted) in enumerate(self.draft.before_and_after(to_read)):
            progress((1 + done / len(to_read)) / 2, tr("Comparing with what is on file…"))
            self._assess_from_records(key, stored, drafted)

    def _count_earlier_facts(self, placed: Placed) -> int:
        """Count the facts on file from before a listing's period, until there are too many to name."""
        subject = placed.listing.subject
        first = placed.listing.first.isoformat()
        keys = self._on_file.serials if self._has(subject) else ()
        early = (tag for key in keys for tag in self._on_file.facts_about(key, subject) if tag < first)
        return len(list(islice(early, notes.MOST_NAMED + 1)))

    def _runs_longer(self, key: str, unit: ListedUnit | None, on_file: Collection[ListingSubject]) -> bool:
        """Tell whether a unit, which has these subjects on file, is now known to have run for longer."""
        if not self._known_for_longer or key not in self._on_file.keys:
            return False
        if (
            "stays" in self._known_for_longer
            and unit
            and any(x.kind is Stay and x.is_open for x in unit.outlines)
        ):
            return True
        shipped = "jobs" in on_file or "sales" in on_file
        return "jobs" in self._known_for_longer and (shipped or key not in self._on_file.serials)

    def _differs(
        self, key: str, unit: ListedUnit | None, placed: Placed, on_file: Collection[ListingSubject]
    ) -> bool:
        """Tell whether a listing may change anything for a unit, which has these subjects on file."""
        subject = placed.listing.subject
        if subject not in on_file and unit and subject in unit.subjects:
            return True
        tags = unit.about(subject) if unit else {}
        stored = self._on_file.facts_about(key, subject)
        first = "" if self._reports_earlier_facts else placed.listing.first.isoformat()
        newest = self._newest.get(subject, 0)
        if tags.keys() != {
            tag for tag, by in stored.items() if by & newest and (tag >= first or tag in tags)
        }:
            return True
        has_more = key in self._on_file.with_other_records or any(
            t >= first and t not in tags for t in stored
        )
        return has_more and (
            not self._drops_no_more[subject] or ROW_LEFT_OUT in self._on_file.tags(key, newest)
        )

    def _must_be_read(
        self,
        key: str,
        unit: ListedUnit | None,
        changed: set[ListingSubject],
        on_file: Collection[ListingSubject],
    ) -> bool:
        """Tell whether the unit's tags are too little to judge what the `changed` subjects do to it."""
        if key in self._on_file.with_other_records:
            return bool(changed) or self.is_first
        if not changed.isdisjoint(on_file) or not changed <= self._unchallenged:
            return True
        if not unit or not changed:
            return False
        has_both = {*unit.subjects, *on_file} >= {"stays", "jobs"}
        return has_both or ("stays" in changed and objections.needs_what_is_on_file(unit))

    def _effect_from_tags(
        self, unit: ListedUnit, changed: set[ListingSubject], on_file: Collection[ListingSubject]
    ) -> UnitEffect:
        """Give a unit's effect where each changed subject is new for it, so that facts are only added."""
        adds = []
        known = 0
        for at, each in enumerate(unit.outlines):
            if each.kind is Cancellation:
                continue
            if each.subject in changed:
                adds.append(at)
            else:
                known += 1
        is_known = on_file or self._on_file.tags(unit.key, -1) or unit.key in self._on_file.with_other_records
        return UnitEffect(unit.serial, not is_known, unit, tuple(adds), already_on_file=known)

    def _observe_from_tags(
        self, unit: ListedUnit | None, open_jobs: Sequence[bool], on_file: Mapping[ListingSubject, date]
    ) -> None:
        days = dict(on_file)
        for each in unit.outlines if unit else ():
            if each.first_day < days.get(each.subject, date.max):
                days[each.subject] = each.first_day
        self.seen.add_unit(open_jobs, FirstRun(days.get("sales"), days.get("jobs")), "stays" in days)

    def _assess_from_records(self, key: str, stored: UnitRecords, drafted: UnitRecords) -> None:
        unit = self.draft.units.get(key)
        before = facts_of(stored)
        after = facts_of(drafted)
        serial = unit.serial if unit else min(record.serial for record in drafted)
        self.effects.append(effect := effect_on(serial, unit, stored, before.claims, after.claims))
        self.seen.outdated += effect.outdated
        self._only_repeats = self._only_repeats and (not unit or counts_already(unit, before.claims))
        self.brought_up_to_date += not effect.is_new and _known_until(after) > _known_until(before)
        self._note_what_is_missing(key, serial, after)
        self.absences += after.claims.absences
        self.seen.add_unit(_open_jobs(unit), first_run(after.claims), bool(after.stays))
        if unit and unit.rows:
            self.objections += [(key, each) for each in self._objections(unit, effect, before, after)]
            if after.stays or any(repair.source is not Source.JOB_LOG for repair, _ in after.repairs):
                self._find_disagreements(unit, after)

    def _objections(
        self, unit: ListedUnit, effect: UnitEffect, before: Facts, after: Facts
    ) -> Iterator[Objection]:
        is_sound = unit.key not in self.draft.flawed
        if not (self.draft.export.reconcile and is_sound):
            day = max((placed.listing.day for placed in self._new), default=date.min)
            yield from objections.to_changes(unit, effect, day, is_sound=is_sound)
            index = self.draft.index
            log = index.same_log(index.named(placed.listing.id for placed in self._new))
            yield from objections.to_omitted_parts(unit, after, log & index.of_day(day))
        if after.claims.disputes or "stays" in self._subjects:
            yield from objections.to_new_conflicts(unit, before, after)
            yield from objections.to_missing_installations(unit, after)

    def _note_what_is_missing(self, key: str, serial: str, after: Facts) -> None:
        """Note the unit's facts that go on counting, although the new export of their log lacks them."""
        index = self.draft.index
        for listing in (placed.listing for placed in self._new if key not in self.draft.flawed):
            bit = index.bits[listing.id]
            for claim in after.claims.standing:
                if not self._is_lacked(claim, bit):
                    continue
                if index.with_period_of(claim.fact) & bit or _is_in_a_gap(claim.fact, listing, index):
                    self.seen.missing.append((serial, claim.fact))
                elif self._reports_earlier_facts:
                    self.seen.earlier.append((serial, claim.fact))

    def _is_lacked(self, claim: Claim, bit: int) -> bool:
        """Tell whether an older export of the same log has a fact that the new one could have, but lacks."""
        index = self.draft.index
        if (
            claim.listers & bit
            or not claim.listers & index.same_log(bit)
            or isinstance(claim.fact, Cancellation)
        ):
            return False
        return bool(index.able_to_list(claim.fact) & bit) and index.day_of(claim.listers) <= index.day_of(bit)

    def _find_disagreements(self, unit: ListedUnit, after: Facts) -> None:
        rows = rows_by_id(unit)
        for day, text, record in disagreements(self.draft.export.unit_type, account_of(after)):
            nearest: Logged = min(unit.facts, key=lambda logged: abs(known_since(logged.fact) - day))
            if (row := rows.get(record.id[ID_IN_TAG])) is not None:
                self.disagreements.append((day, unit.serial, row, text))
            elif isinstance(nearest.fact, Stay) or subject_of(nearest.fact) == "jobs":
                self.disagreements.append((day, unit.serial, nearest.row, text))


def _open_jobs(unit: ListedUnit | None) -> list[bool]:
    """Tell of each job in the files, the oldest first, whether it is still open."""
    if not unit or "jobs" not in unit.subjects:
        return []
    return [each.is_open for each in sorted([x for x in unit.outlines if x.source is JOB_LOG])]


def _known_until(facts: Facts) -> date:
    shipped = facts.sales or any(repair.source is Source.JOB_LOG for repair, _ in facts.repairs)
    days = [stay.end for stay, _ in facts.stays if stay.open] + (
        [facts.until] if shipped and facts.until else []
    )
    return max(days, default=date.min)


def _is_in_a_gap(fact: Fact, listing: Listing, index: ExportIndex) -> bool:
    """Tell whether a fact lies in the early part of an extract, which does not count as its period."""
    return listing.first <= first_day(fact) < index.begins[listing.id]
