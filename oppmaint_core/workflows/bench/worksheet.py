"""The technician's entries laid over the unit's history: each age, its source, and what is still missing."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.policy_entry import changed_figures
from oppmaint_core.formats.forms.typed_values import parse_typed_age, stored_age_text
from oppmaint_core.history.decisions.final_tests import final_test_of
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.records.details import FinalTest
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.i18n import tr
from oppmaint_core.model.pieces import describe_pieces
from oppmaint_core.model.state import UnitState
from oppmaint_core.workflows.bench.ages import ages_on_bench, editable_age, typing_doubts
from oppmaint_core.workflows.bench.known_unit import KnownUnit
from oppmaint_core.workflows.bench.last_stay import LastStay
from oppmaint_core.workflows.bench.visit import Visit

_MOST_NAMES = 6


class Worksheet:
    """A worksheet never changes. It is cheap enough to build anew for every entry."""

    def __init__(self, known_unit: KnownUnit, visit: Visit) -> None:
        self.known_unit = known_unit = known_unit.on(visit.day)
        own_type, question = known_unit.unit_type, known_unit.question
        self.unit_type = own_type.with_policy(visit.policy) if visit.policy else own_type
        answer = self._usable(visit.last_stay) or self._usable(question.presumed() if question else None)
        self.visit = visit.fitted_to(known_unit.names).changed(last_stay=answer)
        # The time in service that will be stored with the repair.
        self.stays: list[Stay] = question.stays(answer) if question and answer else []
        self.timeline = known_unit.timeline_after(self.stays)
        self.ages = ages_on_bench(known_unit, self.timeline, self.visit)

    def _usable(self, answer: LastStay | None) -> LastStay | None:
        """Give the answer back only if it fits the history as it now stands."""
        question = self.known_unit.question
        if question and answer and answer.since == question.since:
            with suppress(InputError):
                question.stays(answer)
                return answer
        return None

    @property
    def needs_last_stay(self) -> bool:
        question = self.known_unit.question
        return question is not None and self.visit.last_stay is None and not question.on_file

    @property
    def has_not_run(self) -> bool:
        """Tell whether the unit is known not to have been in service since its last record."""
        return not self.needs_last_stay and not self.stays

    @property
    def is_further_work(self) -> bool:
        """Tell whether the unit has not been in service since its last repair, as at final test."""
        repaired = self.known_unit.timeline.whereabouts in ("repaired", "on the shelf")
        return repaired and self.has_not_run

    @property
    def repair_to_test(self) -> RecordedDecision | None:
        """Give the recorded repair to which a final test would belong, if the unit is here for that."""
        earlier, is_new = self.known_unit.still_here, not self.known_unit.replaces
        return earlier if is_new and self.is_further_work and earlier and earlier.summary.repaired else None

    @property
    def final_test(self) -> FinalTest | None:
        """Give the latest test of the repair that the unit is still here for."""
        repair = self.repair_to_test
        return final_test_of(repair, self.known_unit.records) if repair else None

    @property
    def is_scrapped(self) -> bool:
        """Tell whether the unit was scrapped, and nobody has said that it is to be repaired after all."""
        is_revived = self.stays or self.visit.sign_off.outcome is not None
        return self.known_unit.timeline.whereabouts == "scrapped" and not is_revived

    @property
    def open_job(self) -> Repair | None:
        """Give the job that a log has the unit in the workshop for, unless the unit has run since."""
        return self.known_unit.timeline.open_job if self.has_not_run else None

    @property
    def job(self) -> str:
        """Give the job number that was entered, or else that of the job that the unit is still here for."""
        earlier, logged = self.repair_to_test, self.open_job
        return self.visit.job or (logged.job if logged else earlier.summary.details.job if earlier else "")

    @property
    def complaint(self) -> str:
        return self.visit.complaint or (self.open_job.fault if self.open_job else "")

    @property
    def device_id(self) -> str:
        """Give the device identifier from the scanned label, or else from the unit's last repair."""
        latest = self.known_unit.latest
        return self.visit.device_id or (latest.summary.details.device_id if latest else "")

    @cached_property
    def missing_ages(self) -> frozenset[str]:
        """Name the pieces whose age is needed and not known. A failed one needs none, unless it is mended."""
        return frozenset(self.state_so_far.missing_ages(self.unit_type))

    def without_age_on_file(self) -> list[str]:
        """List the pieces whose age only the technician can give."""
        return [piece for piece, days in self.timeline.ages().items() if days is None]

    def problems(self) -> list[str]:
        pieces = self.known_unit.pieces
        return [f"{pieces[name].label}: {age.problem}" for name, age in self.ages.items() if age.problem]

    def typed_age(self, pieces: Sequence[str]) -> str:
        """Give the age that was entered for all of these pieces, for an editor to open with."""
        entries = {(piece in self.visit.estimated, self.visit.typed_ages.get(piece, "")) for piece in pieces}
        is_guess, stored = entries.pop() if len(entries) == 1 else (False, "")
        return f"{'~' * is_guess}{editable_age(stored)}" if stored else ""

    def time_text(self) -> str:
        """Say in a line what the ages rest on: the last time in service, or the age that was given."""
        if (
            self.has_not_run
            and (self.is_further_work or self.known_unit.still_here)
            and (answer := self.visit.last_stay)
        ):
            return tr("It has not run since {day}", day=fmt.day(answer.since[0]))
        if stay := self.last_stay_text():
            return tr("Ran before coming in: {time}", time=stay)
        pieces = self.without_age_on_file()
        if not self.typed_age(pieces) or (age := self.ages[pieces[0]]).days is None:
            return ""
        if age.is_from_build_date:
            return age.source
        return tr("Age: {age}", age=f"{'~' * age.estimated}{fmt.age(age.days)}")

    def with_positions(self, holders: Mapping[str, str]) -> Visit:
        """Give the entries once each key is known to hold the piece that is now shown as its value."""
        visit = self.visit
        for piece, shown_as in holders.items():
            if (age := self.ages[shown_as]).days is not None:
                visit = visit.with_age([piece], stored_age_text(age.days), estimate=age.estimated)
        return visit

    @cached_property
    def out_of_stock(self) -> frozenset[str]:
        """Name the pieces for which no part is at hand. One that is set aside for this unit is."""
        visit, stock = self.visit, self.known_unit.stock
        at_hand = visit.mended.union(visit.must_replace, visit.used_ages, visit.reserved or ())
        pieces = self.known_unit.pieces.items()
        marked = (name for name, piece in pieces if stock.get(piece.component.id, name in visit.out_of_stock))
        return frozenset(marked) - at_hand

    def state(self) -> UnitState | None:
        """Give the solver's input, or None until every question is answered."""
        return None if self.needs_last_stay or self.missing_ages or self.problems() else self.state_so_far

    @cached_property
    def state_so_far(self) -> UnitState:
        """Give what is known of the unit, though some ages may be missing."""
        visit, ages = self.visit, self.ages
        unplaced = (
            tuple(piece for piece in component.piece_ids if ages[piece].position_assumed)
            for component in self.unit_type.components
        )
        return UnitState(
            serial=visit.serial,
            ages={name: age.days for name, age in ages.items() if age.days is not None},
            failed=visit.failed,
            mended=visit.mended,
            must_replace=visit.must_replace - visit.failed,
            out_of_stock=self.out_of_stock,
            estimated=frozenset(name for name, age in ages.items() if age.estimated),
            used_ages={name: parse_typed_age(text) for name, text in visit.used_ages.items()},
            used_prices={name: price for name, price in visit.used_prices.items() if name in visit.used_ages},
            maybe_older={name: age.maybe_older for name, age in ages.items() if age.maybe_older},
            exchangeable=tuple(filter(None, unplaced)),
            risk=self.known_unit.risk_after(self.stays),
            day=self.known_unit.day if self.unit_type.policy.service_ends else None,
        )

    def own_plan(self) -> frozenset[str] | None:
        """Give the technician's plan, adjusted to the marks made since."""
        visit = self.visit
        if visit.own_plan is None:
            return None
        return (visit.own_plan | visit.must_replace) - self.out_of_stock - visit.failed

    def changed_policy(self) -> tuple[str, ...]:
        return changed_figures(self.known_unit.unit_type.policy, self.unit_type.policy)

    def last_stay_text(self) -> str:
        question, answer = self.known_unit.question, self.visit.last_stay
        if question and (answer.assumed if self.stays and answer else question.on_file):
            stay = self.timeline.in_service.stays[-1].stay  # as it counts, without any time on the shelf
            told = (
                {"installed": stay.start, "removed": stay.end} if stay.days is None else {"days": stay.days}
            )
            answer = LastStay.model_validate({"since": (stay.start, 0), "estimated": stay.estimated, **told})
        return answer.describe() if answer else ""

    @property
    def disputed(self) -> bool:
        return self.timeline.disputed or self.known_unit.type_disputed

    def notes(self, decision: Decision | None = None) -> list[str]:
        """List what may make the ages wrong. Doubts that depend on the plan come first."""
        notes = []
        if decision and decision.state == self.state():
            notes += [self._work_taken_back(decision), self._doubt_of_positions(decision)]
        notes += self.timeline.doubts()
        if self.known_unit.type_disputed:
            notes.append(tr("Two benches changed this unit type. A supervisor has yet to choose."))
        question, answer = self.known_unit.question, self.visit.last_stay
        if question and answer:
            notes.append(question.doubt(answer))
        on_file = {} if self.needs_last_stay else self.timeline.ages()
        return [*filter(None, notes), *typing_doubts(self.known_unit, self.visit, self.ages, on_file)]

    def already_fitted(self) -> frozenset[str]:
        """Give the pieces that got another part under the record that is being corrected or moved."""
        earlier = self.known_unit.replaces
        if not (earlier and earlier.summary.repaired):
            return frozenset()
        was = earlier.summary
        return frozenset((*was.failed, *was.done.replace)).difference(was.details.mended)

    def _work_taken_back(self, decision: Decision) -> str:
        """Name the parts that were fitted under the record being corrected or moved, but not in this plan."""
        if not (dropped := self.already_fitted().intersection(self.ages) - decision.renewed):
            return ""
        names = fmt.listing(describe_pieces(self.unit_type, dropped), _MOST_NAMES)
        return tr("Recorded as replaced before, but not now: {parts}.", parts=names)

    def _doubt_of_positions(self, decision: Decision) -> str:
        """Warn if the plan picks among identical pieces of which no record says which is the newer."""
        renewed, chosen = decision.renewed, set(decision.chosen.replace)
        sets = (each for each in decision.state.exchangeable if chosen & set(each) and set(each) - renewed)
        if not (names := [self.known_unit.pieces[each[0]].component.label for each in sets]):
            return ""
        return tr(
            "The record does not say which piece is the newer: {parts}. Replace the oldest by date code.",
            parts=fmt.listing(names, _MOST_NAMES),
        )
