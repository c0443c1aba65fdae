"""Estimates a year's worth of the advice, by deciding a systematic sample of recent returns.

The range comes from a bootstrap. Each replicate resamples the returns, and draws their number. It also scales
their later savings twice: by the failures prevented under lifetimes drawn from the posterior, and by a random
error of the size that the back-test found.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from scipy import special

from oppmaint_core.advice.decision.decide import choose, prepare
from oppmaint_core.advice.decision.result import Choice
from oppmaint_core.analysis.studies.subjects import recent_returns
from oppmaint_core.analysis.studies.worth.figures import YearlyWorth
from oppmaint_core.arrays import Floats
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.timeline import Timeline, all_timelines
from oppmaint_core.i18n import tr
from oppmaint_core.model.fleet import SAVING_ERROR, FleetBehaviour
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.uncertainty import plausible_of
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress, part_of

# The sample's size is this effort divided by the type's components, within limits. That takes about 2 s.
_EFFORT, _FEWEST_DECIDED, _MOST_DECIDED = 2400, 15, 120
_REPLICATES = 1000
_RANGE = (0.05, 0.95)
# A replacement is judged by the failures that it prevents in this time.
_DAYS_AHEAD = np.array([730.0])


def yearly_worth(
    store: Store,
    unit_type: UnitType,
    progress: Progress = no_progress,
    *,
    timelines: Iterable[Timeline] | None = None,
) -> YearlyWorth | None:
    """Work out what the advice is worth in a year. Give None if no recent return can be decided.

    A caller that has read the type's `timelines` already may pass them.
    """
    recent = recent_returns(
        all_timelines(store, unit_type) if timelines is None else timelines, part_of(progress, 0, 0)
    )
    usable = [each for each in recent.returns if each.can_be_decided] if recent else []
    if not (recent and usable):
        return None
    count = min(
        len(usable), int(np.clip(_EFFORT // len(unit_type.components), _FEWEST_DECIDED, _MOST_DECIDED))
    )
    prepare(unit_type, part_of(progress, 0, 0.6), data_folder=store.folder)
    states, choices = [], []
    for done in range(count):
        progress(0.6 + 0.4 * done / count, tr("Deciding"))
        states.append(usable[(2 * done + 1) * len(usable) // (2 * count)].state())
        choices.append(choose(unit_type, states[-1]))

    a_year = len(recent.returns) / recent.years
    savings = np.array([choice.net_benefit for choice in choices])
    value = a_year * savings.mean()
    low, high = np.quantile(
        _replicates(unit_type, states, choices, len(recent.returns)) / recent.years, _RANGE
    )
    return YearlyWorth(
        value=value,
        low=min(low, value),
        high=max(high, value),
        floor_price=a_year * np.maximum(-savings, 0).mean(),
        repairs_a_year=a_year,
        first_day=recent.first_day,
        last_day=recent.last_day,
        decided=count,
        objective=unit_type.policy.objective,
        currency=unit_type.currency,
    )


def _replicates(
    unit_type: UnitType, states: Sequence[UnitState], choices: Sequence[Choice], returns: int
) -> Floats:
    """Give each bootstrap replicate's total saving over a period like the one on file."""
    random = np.random.default_rng(0)
    later = np.array([each.corrective.cost.failure - each.recommended.cost.failure for each in choices])
    outlays = later - np.array([each.net_benefit for each in choices])
    margin = (unit_type.fleet or FleetBehaviour()).check.margin
    error = np.hypot(margin, SAVING_ERROR * (unit_type.policy.objective == "whole_life")) / special.ndtri(
        _RANGE[1]
    )
    scale = _failures_prevented(unit_type, states, choices, random) * random.lognormal(0, error, _REPLICATES)
    picks = random.integers(len(choices), size=(_REPLICATES, len(choices)))
    each_repair = scale * later[picks].mean(axis=1) - outlays[picks].mean(axis=1)
    return np.asarray(random.gamma(returns, size=_REPLICATES) * each_repair)


def _failures_prevented(
    unit_type: UnitType, states: Sequence[UnitState], choices: Sequence[Choice], random: np.random.Generator
) -> Floats:
    """Give the failures that the advice prevents in each replicate, as a share of those expected."""
    nesting, ages = unit_type.nesting(), defaultdict(list)
    owners = {name: component for component in unit_type.components for name in component.piece_ids}
    for state, choice in zip(states, choices, strict=True):
        extra = nesting.with_contents(set(choice.recommended.replace).difference(choice.corrective.replace))
        for name in sorted(extra - state.failed):
            ages[owners[name].id].append(state.ages.get(name, 0.0))
    expected, drawn = 0.0, np.zeros(_REPLICATES)
    for name, component in unit_type.by_id().items():
        if name in ages:
            lifetimes = LifetimeSet([component.predictive, *plausible_of(component)])
            new_and_kept = np.tile([0.0, *ages[name]], (lifetimes.size, 1))
            lasting = np.exp(-lifetimes.hazard_ahead(new_and_kept.ravel(), _DAYS_AHEAD)).reshape(
                lifetimes.size, -1
            )
            prevented = (lasting[:, :1] - lasting).sum(axis=1)
            expected, drawn = expected + prevented[0], drawn + random.choice(prevented[1:], _REPLICATES)
    return drawn / expected if expected > 1e-9 else np.ones(_REPLICATES)
