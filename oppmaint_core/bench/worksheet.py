"""The technician's entries laid over the unit's history: each age, its source, and what is still missing."""

from contextlib import suppress
from datetime import date
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.bench.known_unit import KnownUnit
from oppmaint_core.bench.visit import Visit
from oppmaint_core.decision.result import Decision
from oppmaint_core.errors import InputError
from oppmaint_core.forms.policy_entry import changed_figures
from oppmaint_core.forms.typed_values import parse_age
from oppmaint_core.history.decisions import RecordedDecision
from oppmaint_core.history.lives import Life
from oppmaint_core.history.recording import record_repair
from oppmaint_core.history.timeline import build_timeline
from oppmaint_core.model.state import UnitState
from oppmaint_core.records.snapshot import Snapshot
from oppmaint_core.records.stay import STAY, Stay
from oppmaint_core.storage.records import Author
from oppmaint_core.storage.store import Store

# A bare number up to this may have been meant as years.
_MOST_YEARS = 30


class Age(NamedTuple):
    days: float | None
    source: str
    estimated: bool = False
    # Why the typed text cannot be read.
    problem: str = ""


class Worksheet:
    """Cheap enough to build anew on every change."""

    def __init__(self, known_unit: KnownUnit, visit: Visit) -> None:
        self.known_unit = known_unit
        self.visit = visit.fitted_to(known_unit.unit_type)
        self.unit_type = known_unit.unit_type.with_policy(visit.policy or known_unit.unit_type.policy)
        self.stays = self._answered_stays()
        if self.stays is None:
            self.visit = self.visit.changed(last_stay=None)
        timeline = known_unit.timeline
        if self.stays:
            unsaved = Author("", "")
            added = [STAY.record(unsaved, visit.part_number, visit.serial, s) for s in self.stays]
            timeline = build_timeline(self.unit_type, [*known_unit.records, *added])
        self._timeline = timeline
        self.ages = {name: self._age(name, lives[-1]) for name, lives in timeline.lives.items()}

    def _answered_stays(self) -> list[Stay] | None:
        """None while there is no answer that fits the history as it now stands."""
        question, answer = self.known_unit.question, self.visit.last_stay
        if question and answer and answer.since == question.since:
            with suppress(InputError):
                return question.stays(answer)
        return None

    def _age(self, name: str, life: Life) -> Age:
        estimated = name in self.visit.estimated
        if name not in self.visit.typed_ages:
            return Age(
                life.age, life.source(), life.age is not None and (estimated or life.origin == "estimated")
            )
        try:
            return Age(
                parse_age(self.visit.typed_ages[name]), "Estimated" if estimated else "Entered", estimated
            )
        except InputError as error:
            return Age(None, "Entered", estimated, f"{self.unit_type.by_id()[name].label}: {error}")

    @property
    def needs_last_stay(self) -> bool:
        question = self.known_unit.question
        return question is not None and self.stays is None and not question.on_file

    def qualified(self, component: str, shown: str) -> str:
        """An age's text, marked ~ if it is a guess, or + if the last stay is still to be added."""
        if self.needs_last_stay and component not in self.visit.typed_ages:
            return f"{shown} +"
        return f"~{shown}" if self.ages[component].estimated else shown

    def missing_ages(self) -> list[str]:
        return [name for name, age in self.ages.items() if age.days is None and name not in self.visit.failed]

    def problems(self) -> list[str]:
        return [age.problem for age in self.ages.values() if age.problem]

    def state(self) -> UnitState | None:
        """None until every question is answered."""
        if self.needs_last_stay or self.missing_ages() or self.problems():
            return None
        visit = self.visit
        return UnitState(
            serial=visit.serial,
            ages={name: age.days for name, age in self.ages.items() if age.days is not None},
            failed=visit.failed,
            must_replace=visit.must_replace - visit.failed,
            out_of_stock=visit.out_of_stock,
            estimated=frozenset(name for name, age in self.ages.items() if age.estimated),
        )

    def own_plan(self) -> frozenset[str] | None:
        """The technician's plan, bent to the marks made since."""
        visit = self.visit
        if visit.own_plan is None:
            return None
        return (visit.own_plan | visit.must_replace) - visit.out_of_stock - visit.failed

    def changed_policy(self) -> tuple[str, ...]:
        return changed_figures(self.known_unit.unit_type.policy, self.unit_type.policy)

    def last_stay_text(self) -> str:
        question = self.known_unit.question
        if self.visit.last_stay:
            return self.visit.last_stay.describe()
        return (
            f"{question.on_file.start} to {question.on_file.end}, already on file"
            if question and question.on_file
            else ""
        )

    @property
    def disputed(self) -> bool:
        return self._timeline.disputed or self.known_unit.type_disputed

    def notes(self) -> list[str]:
        """What may make the ages wrong."""
        notes = self._timeline.doubts()
        if self.known_unit.type_disputed:
            notes.append("Two benches changed this unit type; a supervisor has yet to choose between them.")
        question, answer = self.known_unit.question, self.visit.last_stay
        if question and answer and (doubt := question.doubt(answer)):
            notes.append(doubt)
        return notes + self._typing_doubts()

    def _typing_doubts(self) -> list[str]:
        """A slip, a forgotten unit or an entry cut short by a scan gives an age that looks like any other."""
        overruled, bare = [], []
        for component in self.unit_type.components:
            name, days = component.id, self.ages[component.id].days
            if name not in self.visit.typed_ages or days is None:
                continue
            on_file = None if self.needs_last_stay else self._timeline.lives[name][-1].age
            if on_file is not None and abs(days - on_file) > 1:
                overruled.append(f"{component.label} ({fmt.number(days)} d for {fmt.number(on_file)} d)")
            elif (
                on_file is None and 0 < days <= _MOST_YEARS and not self.visit.typed_ages[name][-1].isalpha()
            ):
                bare.append(f"{component.label} ({self.visit.typed_ages[name]})")
        subjects = (("Entered in place of history", overruled), ("Taken as days, not years", bare))
        return [f"{what}: {fmt.listing(names, 3)}." for what, names in subjects if names]

    def history_text(self) -> str:
        if not self.visit.serial:
            return ""
        if self.known_unit.question is None:
            return "First visit"
        repairs = self.known_unit.timeline.repair_count()
        return fmt.count(repairs, "earlier repair") if repairs else "No earlier repair"

    def snapshot(self, decision: Decision, technician: str = "", reason: str = "") -> Snapshot:
        return Snapshot(
            decision=decision,
            revision=self.known_unit.revision,
            age_sources={name: age.source for name, age in self.ages.items() if age.days is not None},
            changed_policy=self.changed_policy(),
            last_stay=self.last_stay_text(),
            notes=tuple(self.notes()),
            technician=technician,
            reason=reason,
        )

    def record(
        self,
        store: Store,
        decision: Decision,
        author: Author,
        today: date,
        reason: str = "",
        correction: str = "",
    ) -> RecordedDecision:
        """Store `decision.chosen` as the work done."""
        if decision.state != self.state() or decision.unit_type != self.unit_type:
            raise InputError(
                "The entries have changed since this plan was made. Check the new plan, then record."
            )
        # An age marked as a guess is stored too, so that it is still a guess at the next visit.
        stated = self.visit.estimated.union(self.visit.typed_ages)
        return record_repair(
            store,
            self.snapshot(decision, author.person, reason.strip()),
            author,
            today=today,
            stays=self.stays or (),
            entered_ages={name: days for name, days in decision.state.ages.items() if name in stated},
            corrects=self.known_unit.corrects,
            correction=correction.strip(),
        )
