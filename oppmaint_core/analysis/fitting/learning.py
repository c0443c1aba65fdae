"""Learning a type's lifetimes from its history. The window and the commands start here."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.fitting.curves import KaplanMeier, kaplan_meier
from oppmaint_core.analysis.fitting.evidence import Evidence, evidence_of, gather_evidence
from oppmaint_core.analysis.fitting.life_table import LifeTable
from oppmaint_core.analysis.fitting.observed import ObservedLives
from oppmaint_core.analysis.fitting.ranking import Ranking, rank_families
from oppmaint_core.analysis.fitting.updating import update_lifetimes
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import Revision
from oppmaint_core.history.types.pictures import PicturedType
from oppmaint_core.history.types.revising import save_edit
from oppmaint_core.history.units.timeline import Timeline
from oppmaint_core.model.lifetimes.life_data import LifeData
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.uncertainty import is_uncertain, plausible_of
from oppmaint_core.model.unit_type import Component, UnitType
from oppmaint_core.progress import Progress, no_progress, part_of

_READING_SHARE, _LEARNT_SHARE = 0.4, 0.9
# A lifetime has changed when, at some age that was seen, the share failed moves by a point and by a tenth.
_NOTABLE_POINTS, _NOTABLE_RATIO = 0.01, 0.1
# How often chance alone may make a type's history seem to contradict any of its given lifetimes.
_FALSE_ALARMS = 0.05
# A corrected export drops a few lives. Only a larger loss means that this is other history.
_MOST_LIVES = 0.95


@dataclass(frozen=True)
class ComponentLearning:
    before: Component
    after: Component
    observed: ObservedLives
    # The lives as they were counted.
    data: LifeData
    # How many of the type's lifetimes are tested. The more there are, the likelier one looks wrong by chance.
    tested: int = 1

    @cached_property
    def ranking(self) -> Ranking:
        """Fit every family to the lives alone, by maximum likelihood."""
        return rank_families(self.data)

    @cached_property
    def estimate(self) -> KaplanMeier | None:
        """Give the share still working as it was seen, or None if no life was."""
        return kaplan_meier(self.data) if len(self.data.time) else None

    def prepare(self) -> None:
        """Work out now all that a screen would otherwise wait for."""
        _ = self.ranking.none_fits, self.estimate, self.changes_notably

    @cached_property
    def changes_notably(self) -> bool:
        """Tell whether the change is news. Learning moves even a true lifetime a little, and that is not."""
        if self.before.is_guess != self.after.is_guess:
            return True
        return self._moves_enough() and (is_uncertain(self.before) or self._contradicted())

    def _contradicted(self) -> bool:
        """Test the stated lifetime against the plausible ones, by their likelihood ratio.

        A lifetime has two parameters, so luck alone gives a ratio above r about once in r times.
        """
        table, rivals = (
            LifeTable.of(self.data),
            LifetimeSet([self.before.lifetime, *plausible_of(self.after)]),
        )
        with np.errstate(all="ignore"):
            stated, *others = table.loglik(rivals.cumulative_hazard(np.tile(table.edges, (rivals.size, 1))))
        return bool(max(others) - stated > np.log(self.tested / _FALSE_ALARMS))

    def _moves_enough(self) -> bool:
        oldest = max((c.learning.oldest_days for c in (self.before, self.after) if c.learning), default=0.0)
        lifetimes = LifetimeSet([self.before.predictive, self.after.predictive])
        old, new = -np.expm1(-lifetimes.cumulative_hazard(np.tile(np.linspace(0, oldest, 9), (2, 1))))
        return bool(
            (abs(new - old) > np.maximum(_NOTABLE_POINTS, _NOTABLE_RATIO * np.minimum(old, 1 - old))).any()
        )


@dataclass(frozen=True)
class Learning:
    # The type as it was given.
    unit_type: UnitType
    evidence: Evidence
    components: tuple[ComponentLearning, ...]

    @property
    def learnt_type(self) -> UnitType:
        return self.revised(self.unit_type.ids)

    def revised(self, accepted: Iterable[str]) -> UnitType:
        """Give the type with only these components' lifetimes updated."""
        wanted = set(accepted)
        components = tuple(
            each.after if each.before.id in wanted else each.before for each in self.components
        )
        return self.unit_type.model_copy(update={"components": components})

    @cached_property
    def updates(self) -> list[ComponentLearning]:
        """List the components whose stored lifetime would change at all."""
        return [each for each in self.components if each.after != each.before]

    @property
    def news(self) -> str:
        """Say which lifetimes the history would change by enough to matter. It is empty if none."""
        if not (names := [each.before.label for each in self.updates if each.changes_notably]):
            return ""
        lifetimes = "lifetimes" if len(names) > 1 else "lifetime"
        return f"The history on file would change the {lifetimes} of {fmt.listing(names, 4)}."

    @property
    def cautions(self) -> list[str]:
        """List what may make the learnt lifetimes wrong."""
        cautions = self.evidence.cautions()
        poorer = [
            each.before.label
            for each in self.components
            if each.before.learning and each.observed.lives < _MOST_LIVES * each.before.learning.lives
        ]
        if poorer:
            cautions.append(
                f"What is in use for {fmt.listing(poorer, 3)} was learnt from more lives than are on file "
                "here. Learning starts afresh from the history on file, and would forget the others."
            )
        return cautions


def _learning(unit_type: UnitType, evidence: Evidence, progress: Progress) -> Learning:
    observed = list(evidence.components.values())
    updated = update_lifetimes(observed, progress)
    components = (
        ComponentLearning(lives.component, after, lives, data, len(observed))
        for lives, (after, data) in zip(observed, updated, strict=True)
    )
    return Learning(unit_type, evidence, tuple(components))


def learn_from_history(store: Store, unit_type: UnitType, progress: Progress = no_progress) -> Learning:
    """Update the type's lifetimes by all its stored history. Nothing is stored."""
    evidence = gather_evidence(store, unit_type, part_of(progress, 0, _READING_SHARE))
    learning = _learning(unit_type, evidence, part_of(progress, _READING_SHARE, _LEARNT_SHARE))
    for each in learning.components:
        progress(_LEARNT_SHARE, "Comparing the families")
        each.prepare()
    return learning


def learn_from_timelines(
    unit_type: UnitType, timelines: Iterable[Timeline], progress: Progress = no_progress
) -> Learning:
    """Do as `learn_from_history` does, for a caller that has read the history already."""
    return _learning(unit_type, evidence_of(unit_type, timelines), progress)


def lifetime_news(store: Store, unit_type: UnitType, progress: Progress = no_progress) -> str:
    """Say which of the type's lifetimes its stored history would change. It is empty if none."""
    evidence = gather_evidence(store, unit_type, part_of(progress, 0, _READING_SHARE))
    return _learning(unit_type, evidence, part_of(progress, _READING_SHARE, 1)).news if evidence.units else ""


def save_learning(
    store: Store,
    learning: Learning,
    author: Author,
    based_on: Revision,
    accepted: Iterable[str] | None = None,
) -> Revision:
    """Store the learnt lifetimes, of all components or of those `accepted`, as the type's next revision."""
    unit_type = learning.learnt_type if accepted is None else learning.revised(accepted)
    note = f"Lifetimes learnt from the history of {fmt.count(learning.evidence.units, 'unit')}"
    return save_edit(store, PicturedType(unit_type), author, note, based_on)
