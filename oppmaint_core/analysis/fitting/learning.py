"""Learning a type from its history. The window and the commands start here."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.fitting.checking.backtest import Trial, trial_of_learning
from oppmaint_core.analysis.fitting.checking.record import check_against_record
from oppmaint_core.analysis.fitting.current_check import note_as_learnt
from oppmaint_core.analysis.fitting.fleet_model import FleetModel, with_fleet
from oppmaint_core.analysis.fitting.history.evidence import (
    Evidence,
    RecordedLives,
    evidence_of,
    gather_evidence,
)
from oppmaint_core.analysis.fitting.joint.summary import multiplier
from oppmaint_core.analysis.fitting.life_data.kaplan_meier import KaplanMeier, kaplan_meier
from oppmaint_core.analysis.fitting.life_data.ranking import Wear
from oppmaint_core.analysis.fitting.posterior.borrowing import borrow
from oppmaint_core.analysis.fitting.posterior.life_table import LifeTable
from oppmaint_core.analysis.fitting.posterior.updating import Observed, unlearnt, update_lifetimes
from oppmaint_core.analysis.fitting.predicting.typical import typical_risk
from oppmaint_core.history.records.own_notes import LEARNT
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import Revision, current_revisions
from oppmaint_core.history.types.pictures import PicturedType
from oppmaint_core.history.types.revising import save_edit
from oppmaint_core.history.units.timeline import Timeline
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.model.lifetimes.life_data import LifeData
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.lifetimes.prior import Prior
from oppmaint_core.model.uncertainty import is_uncertain, plausible_of
from oppmaint_core.model.unit_type import Component, UnitType
from oppmaint_core.progress import Progress, no_progress, part_of
from oppmaint_core.samples import is_sample

_READING_SHARE = 0.3
# A lifetime has changed when, at some age that was seen, the share failed moves by a point and by a tenth.
_NOTABLE_POINTS, _NOTABLE_RATIO = 0.01, 0.1
# How often chance alone may make a type's history seem to contradict any of its given lifetimes.
_FALSE_ALARMS = 0.05
# A corrected export drops a few lives. Only a larger loss means that this is other history.
_MOST_LIVES = 0.95
_FORECAST_DAYS = 180


@dataclass(frozen=True)
class ComponentLearning:
    before: Component
    after: Component
    recorded: RecordedLives
    # The lives as the model weighs them, and their table if there are any.
    data: LifeData
    table: LifeTable | None
    # The part number of the type that it borrows from, if any.
    lender: str = ""
    # How many of the type's lifetimes are tested. The more there are, the likelier one looks wrong by chance.
    tested: int = 1

    @cached_property
    def wear(self) -> Wear:
        """Tell whether the lives alone show the risk to change with age."""
        return self.table.wear() if self.table else "unclear"

    @cached_property
    def misfits(self) -> bool:
        """Tell whether the failures fall at ages that the learnt lifetime cannot account for."""
        lifetime = LifetimeSet([self.after.predictive])
        return self.table is not None and self.table.misfits(lifetime.cumulative_hazard(self.table.edges))

    @cached_property
    def estimate(self) -> KaplanMeier | None:
        """Give the share still working as it was seen, or None if no life was."""
        return kaplan_meier(self.data, failures_apart=True) if self.table else None

    @cached_property
    def changes_notably(self) -> bool:
        """Tell whether the change is news. Learning moves even a true lifetime a little, and that is not."""
        if self.before == self.after:
            return False
        if self.before.is_guess != self.after.is_guess:
            return True
        return self._moves_enough() and (is_uncertain(self.before) or self._contradicted())

    def _contradicted(self) -> bool:
        """Test the stated lifetime against the plausible ones, by their likelihood ratio.

        A lifetime has two parameters, so luck alone gives a ratio above r about once in r times.
        """
        if (table := self.table) is None:
            return False
        rivals = LifetimeSet([self.before.lifetime, *plausible_of(self.after)])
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
    # The type as it was given, and as the history leaves it.
    unit_type: UnitType
    learnt_type: UnitType
    evidence: Evidence
    components: tuple[ComponentLearning, ...]
    # The back-test of this way of learning. None if the history is too short for one.
    trial: Trial | None = None

    @property
    def changes_anything(self) -> bool:
        return self.learnt_type != self.unit_type

    @property
    def is_trustworthy(self) -> bool:
        """Tell whether it may be stored with nobody looking: the history does not seem misread or short."""
        fleet = self.learnt_type.fleet
        return fleet is not None and fleet.check.cause not in ("no_parts", "only_returned", "fewer_returns")

    @property
    def news(self) -> str:
        """Say which lifetimes the history would change by enough to matter. It is empty if none."""
        return _news(self.components)

    @property
    def cautions(self) -> list[str]:
        """List what may make the learnt lifetimes wrong."""
        cautions = self.evidence.cautions()
        poorer = [
            each.before.label
            for each in self.components
            if each.before.learning and each.recorded.lives < _MOST_LIVES * each.before.learning.lives
        ]
        if poorer:
            cautions.append(
                tr(
                    "What is in use for {components} was learnt from more lives than are on file here. "
                    "Learning starts afresh, and would forget the others.",
                    components=fmt.listing(poorer, 3),
                )
            )
        return cautions


def _news(components: Sequence[ComponentLearning]) -> str:
    names = [each.before.label for each in components if each.changes_notably]
    if not names:
        return ""
    return tr_count(
        "The history on file would change the lifetime of {components}.",
        "The history on file would change the lifetimes of {components}.",
        len(names),
        components=fmt.listing(names, 4),
    )


def _lifetimes(
    evidence: Evidence, others: Sequence[UnitType], progress: Progress
) -> tuple[tuple[ComponentLearning, ...], FleetModel | None]:
    """Learn each lifetime from its prior, so that learning twice from one history counts nothing twice."""
    history, before = evidence.history, evidence.history.unit_type.components
    stated = [unlearnt(component) for component in before]
    priors = [Prior.about(each.lifetime, each.lifetime_source) for each in stated]

    def learning(share: float, _: str) -> None:
        progress(share, tr("Learning the lifetimes"))

    model = FleetModel.learnt(history, priors, others, part_of(learning, 0, 0.6))
    weighed, in_model = (model.lives() if model else []), history.stop_the_unit & bool(model)
    components, observed = [], []
    for place, recorded in enumerate(evidence.components.values()):
        # A spare's failure is no return, and is dated only when it is found, so the joint model has none.
        data = weighed[place] if in_model[place] else recorded.apart
        table = LifeTable.of(data) if len(data.time) and not stated[place].never_fails else None
        lender, loan = borrow(stated[place], recorded.lives, recorded.failures, others)
        seen = recorded.lives, recorded.failures, recorded.oldest_days
        observed.append(Observed(stated[place], priors[place], table, *seen, loan))
        components.append(
            ComponentLearning(before[place], stated[place], recorded, data, table, lender, len(before))
        )
    after = update_lifetimes(observed, part_of(learning, 0.6, 1))
    return tuple(replace(each, after=learnt) for each, learnt in zip(components, after, strict=True)), model


def learn_lifetimes(
    evidence: Evidence, others: Sequence[UnitType], progress: Progress
) -> tuple[ComponentLearning, ...]:
    """Learn only the lifetimes, for a caller that has no use for the fleet's behaviour or its check."""
    return _lifetimes(evidence, others, progress)[0]


def learn(
    evidence: Evidence,
    others: Sequence[UnitType] = (),
    progress: Progress = no_progress,
    *,
    kept: Collection[str] = (),
) -> Learning:
    """Learn the lifetimes and the fleet's behaviour, and check them. Those `kept` stay as they are."""
    given = evidence.history.unit_type
    components, model = _lifetimes(evidence, others, part_of(progress, 0, 0.7))
    lifetimes = tuple(each.before if each.before.id in kept else each.after for each in components)
    if model is None:
        return Learning(
            given, given.model_copy(update={"components": lifetimes, "fleet": None}), evidence, components
        )
    learnt, drift = model.with_lifetimes(lifetimes)
    trial = trial_of_learning(model, learnt, part_of(progress, 0.7, 1))
    # Half of the forecast's spread comes from how the level has moved, and half from how wrong it has been.
    variance = drift.variance_over(_FORECAST_DAYS) if drift.steady < 0.5 else 0.0
    if trial:
        # An error that kept recurring is taken out (intercept correction), and leaves the rest less sure.
        variance = (variance + trial.excess_variance) / 2 + trial.bias * trial.total.error
        assert learnt.fleet
        learnt = with_fleet(learnt, level=multiplier(learnt.fleet.level * math.exp(trial.bias)))
    spread = math.sqrt(min(variance, 1))
    learnt = with_fleet(
        learnt, returns=round(model.history.returns.sum()), typical=typical_risk(learnt, model.history)
    )
    check = check_against_record(learnt, evidence, model.history, trial, spread)
    return Learning(given, with_fleet(learnt, check=check), evidence, components, trial)


def given_ids(unit_type: UnitType) -> list[str]:
    """List the components whose lifetimes were given, which only a supervisor may have learnt."""
    return [each.id for each in unit_type.components if not (each.learning or each.is_guess)]


def other_types(store: Store, unit_type: UnitType) -> list[UnitType]:
    """List the stored types that this one may borrow from. Samples neither lend nor borrow."""
    if is_sample(unit_type.part_number):
        return []
    stored = (revision.unit_type for revision in current_revisions(store))
    own = unit_type.part_number.casefold()
    return [each for each in stored if each.part_number.casefold() != own and not is_sample(each.part_number)]


def learn_from_history(store: Store, unit_type: UnitType, progress: Progress = no_progress) -> Learning:
    """Learn a type from all its stored history. Nothing is stored."""
    evidence = gather_evidence(store, unit_type, part_of(progress, 0, _READING_SHARE))
    return learn(evidence, other_types(store, unit_type), part_of(progress, _READING_SHARE, 1))


def learn_from_timelines(
    unit_type: UnitType, timelines: Iterable[Timeline], progress: Progress = no_progress
) -> Learning:
    """Do as `learn_from_history` does, for a caller that has read the history already."""
    return learn(evidence_of(unit_type, timelines), (), progress)


def lifetime_news(store: Store, unit_type: UnitType, progress: Progress = no_progress) -> str:
    """Say which of the type's lifetimes its stored history would change. It is empty if none."""
    evidence = gather_evidence(store, unit_type, part_of(progress, 0, _READING_SHARE))
    if not evidence.units:
        return ""
    return _news(
        learn_lifetimes(evidence, other_types(store, unit_type), part_of(progress, _READING_SHARE, 1))
    )


def save_learning(store: Store, learning: Learning, author: Author, based_on: Revision) -> Revision:
    """Store what was learnt as the type's next revision."""
    revision = save_edit(store, PicturedType(learning.learnt_type), author, LEARNT, based_on)
    note_as_learnt(store, revision.unit_type)
    return revision
