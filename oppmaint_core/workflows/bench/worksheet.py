"""The technician's entries laid over the unit's history: each age, its source, and what is still missing."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.policy_entry import changed_figures
from oppmaint_core.formats.forms.typed_values import age_text, parse_typed_age
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.model.pieces import describe_pieces
from oppmaint_core.model.state import UnitState
from oppmaint_core.workflows.bench.ages import ages_on_bench, typing_doubts
from oppmaint_core.workflows.bench.known_unit import KnownUnit
from oppmaint_core.workflows.bench.last_stay import LastStay
from oppmaint_core.workflows.bench.positions import position_doubts
from oppmaint_core.workflows.bench.visit import Visit

_MOST_NAMES = 6


class Worksheet:
    """A worksheet never changes. It is cheap enough to build anew for every entry."""

    def __init__(self, known_unit: KnownUnit, visit: Visit) -> None:
        self.known_unit = known_unit = known_unit.on(visit.day)
        own_type = known_unit.unit_type
        self.unit_type = own_type.with_policy(visit.policy) if visit.policy else own_type
        answer = self._usable(visit.last_stay) or self._usable(self._presumed())
        self.visit = visit.fitted_to(known_unit.names).changed(last_stay=answer)
        # The time in service that will be stored with the repair.
        self.stays: list[Stay] = known_unit.question.stays(answer) if known_unit.question and answer else []
        self._timeline = known_unit.timeline_after(self.stays)
        self.ages = ages_on_bench(known_unit, self._timeline, self.visit)

    def _presumed(self) -> LastStay | None:
        return self.known_unit.question.presumed() if self.known_unit.question else None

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
    def is_further_work(self) -> bool:
        """Tell whether the unit has not been in service since its last repair, as at final test."""
        repaired = self.known_unit.timeline.whereabouts == "repaired"
        return repaired and not self.needs_last_stay and not self.stays

    @property
    def is_scrapped(self) -> bool:
        return self.known_unit.timeline.whereabouts == "scrapped"

    def lacks_age(self, piece: str) -> bool:
        """Tell whether an age is needed and not known. A failed piece needs none, unless it is mended."""
        discarded = piece in self.visit.failed and piece not in self.visit.mended
        return self.ages[piece].days is None and not discarded

    def missing_ages(self) -> list[str]:
        return list(filter(self.lacks_age, self.ages))

    def problems(self) -> list[str]:
        return [age.problem for age in self.ages.values() if age.problem]

    def typed_age(self, pieces: Sequence[str]) -> str:
        """Give the text that these pieces share, as it was typed, for an editor to open with."""
        texts = {
            f"{'~' if piece in self.visit.estimated else ''}{self.visit.typed_ages[piece]}"
            if piece in self.visit.typed_ages
            else ""
            for piece in pieces
        }
        return texts.pop() if len(texts) == 1 else ""

    def with_positions(self, holders: Mapping[str, str]) -> Visit:
        """Give the entries once each key is known to hold the piece that is now shown as its value."""
        visit = self.visit
        for piece, shown_as in holders.items():
            if (age := self.ages[shown_as]).days is not None:
                visit = visit.with_age([piece], age_text(age.days), estimate=age.estimated)
        return visit

    def state(self) -> UnitState | None:
        """Give the solver's input, or None until every question is answered."""
        if self.needs_last_stay or self.missing_ages() or self.problems():
            return None
        visit = self.visit
        return UnitState(
            serial=visit.serial,
            ages={name: age.days for name, age in self.ages.items() if age.days is not None},
            failed=visit.failed,
            mended=visit.mended,
            must_replace=visit.must_replace - visit.failed,
            out_of_stock=visit.out_of_stock - visit.mended,
            estimated=frozenset(name for name, age in self.ages.items() if age.estimated),
            used_ages={name: parse_typed_age(text) for name, text in visit.used_ages.items()},
            maybe_older={name: age.maybe_older for name, age in self.ages.items() if age.maybe_older},
            risk=self.known_unit.risk_after(self.stays),
        )

    def own_plan(self) -> frozenset[str] | None:
        """Give the technician's plan, adjusted to the marks made since."""
        visit = self.visit
        if visit.own_plan is None:
            return None
        return (visit.own_plan | visit.must_replace) - visit.out_of_stock - visit.failed

    def changed_policy(self) -> tuple[str, ...]:
        return changed_figures(self.known_unit.unit_type.policy, self.unit_type.policy)

    def last_stay_text(self) -> str:
        question, answer = self.known_unit.question, self.visit.last_stay
        if question and (stay := question.on_file) and not self.stays:
            return f"{fmt.count(round(stay.length), 'day')}, from {stay.start} to {stay.end} (on file)"
        return answer.describe() if answer else ""

    @property
    def disputed(self) -> bool:
        return self._timeline.disputed or self.known_unit.type_disputed

    def notes(self, decision: Decision | None = None) -> list[str]:
        """List what may make the ages wrong. Doubts that depend on the plan come first."""
        notes = []
        if decision and decision.state == self.state():
            notes += self._work_taken_back(decision) + position_doubts(self.ages, decision)
        notes += self._timeline.doubts()
        if self.known_unit.type_disputed:
            notes.append("Two benches changed this unit type; a supervisor has yet to choose between them.")
        question, answer = self.known_unit.question, self.visit.last_stay
        if question and answer and (doubt := question.doubt(answer)):
            notes.append(doubt)
        on_file = {} if self.needs_last_stay else self._timeline.ages()
        return notes + typing_doubts(self.known_unit, self.visit, self.ages, on_file)

    def already_fitted(self) -> frozenset[str]:
        """Give the pieces that got another part under the record that is being corrected or moved."""
        earlier = self.known_unit.replaces
        if not (earlier and earlier.summary.repaired):
            return frozenset()
        was = earlier.summary
        return frozenset((*was.failed, *was.done.replace)).difference(was.details.mended)

    def _work_taken_back(self, decision: Decision) -> list[str]:
        """Name the parts that were fitted under the record being corrected or moved, but not in this plan."""
        earlier, renewed = self.known_unit.replaces, decision.renewed
        if not (earlier and (dropped := self.already_fitted().intersection(self.ages) - renewed)):
            return []
        names = fmt.listing(describe_pieces(self.unit_type, dropped), _MOST_NAMES)
        return [f"Replaced in decision {earlier.number}, but now counted as not replaced: {names}."]

    def history_text(self) -> str:
        if not self.visit.serial:
            return ""
        timeline = self.known_unit.timeline
        if timeline.is_empty:
            return "First visit"
        repairs = timeline.repair_count() - bool(timeline.open_job)
        return fmt.count(repairs, "earlier repair") if repairs else "No earlier repair"
