"""From a type's history to proposed lifetimes, and what they would do to recent decisions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from oppmaint_core.decision.decide import choose
from oppmaint_core.decision.result import PricedPlan
from oppmaint_core.fitting.curves import KaplanMeier, kaplan_meier
from oppmaint_core.fitting.evidence import Evidence, Visit, gather_evidence
from oppmaint_core.fitting.ranking import Ranking, rank_families
from oppmaint_core.lifetimes.families import Lifetime
from oppmaint_core.model.unit_type import Component, UnitType
from oppmaint_core.progress import Progress, no_progress, part_of
from oppmaint_core.storage.store import Store

_READING_SHARE = 0.7


@dataclass(frozen=True)
class ComponentFit:
    component: Component
    ranking: Ranking
    unknown_start: int
    # None when no life was watched.
    estimate: KaplanMeier | None

    @property
    def proposal(self) -> Lifetime | None:
        """None when the current lifetime is to be kept; the ranking's objection says why."""
        return None if self.ranking.objection else self.ranking.fits[0].lifetime()

    @property
    def in_use(self) -> bool:
        return self.proposal == self.component.lifetime and self.component.lifetime_source == "fitted"


@dataclass(frozen=True)
class TypeFit:
    unit_type: UnitType
    evidence: Evidence
    fits: tuple[ComponentFit, ...]

    @property
    def new_proposals(self) -> list[ComponentFit]:
        return [fit for fit in self.fits if fit.proposal and not fit.in_use]

    def revised(self, accepted: Iterable[str]) -> UnitType:
        """The type with the proposals for these components."""
        wanted = set(accepted)
        components = tuple(
            fit.component.model_copy(update={"lifetime": fit.proposal, "lifetime_source": "fitted"})
            if fit.component.id in wanted and fit.proposal
            else fit.component
            for fit in self.fits
        )
        return self.unit_type.model_copy(update={"components": components})


def fit_history(store: Store, unit_type: UnitType, progress: Progress = no_progress) -> TypeFit:
    evidence = gather_evidence(store, unit_type, part_of(progress, 0, _READING_SHARE))
    fitting, count = part_of(progress, _READING_SHARE, 1), len(unit_type.components)
    fits = []
    for done, component in enumerate(unit_type.components):
        data, unknown_start = evidence.components[component.id]
        ranking = rank_families(data, part_of(fitting, done / count, (done + 1) / count))
        estimate = kaplan_meier(data) if len(data.time) else None
        fits.append(ComponentFit(component, ranking, unknown_start, estimate))
    return TypeFit(unit_type, evidence, tuple(fits))


class Rerun(NamedTuple):
    """One past repair, decided under each type."""

    visit: Visit
    old: PricedPlan
    new: PricedPlan

    @property
    def changed(self) -> bool:
        return self.old.replace != self.new.replace


def rerun_visits(
    old: UnitType, new: UnitType, visits: Sequence[Visit], progress: Progress = no_progress
) -> list[Rerun]:
    reruns = []
    for done, visit in enumerate(visits):

        def report(share: float, status: str, done: int = done) -> None:
            progress(done / len(visits), f"Deciding repair {done + 1} of {len(visits)} again")

        before, after = (choose(each, visit.state, progress=report).recommended for each in (old, new))
        reruns.append(Rerun(visit, before, after))
    return reruns
